//! The one loop that reads lines and hands each statement to its handler.

use super::{Pass, Stop};
use crate::assemble::context::Context;
use crate::assemble::flow::Flow;
use crate::assemble::macro11;
use crate::assemble::reader::{self, LineFormat, Margin};
use crate::assemble::statement_log::LineKind;
use crate::assemble::{dispatch, ending, reel};
use crate::eval::Evaluator;
use crate::isa::BlockRole;
use crate::report::Report;
use crate::source::Span;
use crate::syntax::{Line, SpannedStr};

/// What a stored word counts for against the limit on expansion.
const WORD_COST: usize = 16;

impl Pass<'_> {
    pub(super) fn read_source(&mut self) -> Stop {
        while let Some(span) = self.input.advance() {
            let was_skipping = self.conditionals.is_skipping();
            let (flow, statement) = match self.remark {
                None => self.read_line(span),
                Some(_) => (self.read_remark(span), span),
            };
            if let Flow::Next = flow {
                let is_skipped = was_skipping && self.conditionals.is_skipping();
                self.list(
                    span,
                    statement,
                    if is_skipped { LineKind::Skipped } else { LineKind::Ordinary },
                );
            } else if let Some(stop) = self.apply_flow(flow, span, statement) {
                return stop;
            }
            if self.conditionals.is_skipping() {
                self.pass_over_skipped();
            }
            let stored = self.emitter.take_count();
            if self.input.is_nested() {
                self.input.spend(stored * WORD_COST);
                if ending::report_excess(&self.input, &mut self.report) {
                    return Stop::LimitExceeded;
                }
            }
        }
        Stop::RanOut
    }

    /// Skipped lines need no reading one by one, unless they are listed or may be at fault.
    fn pass_over_skipped(&mut self) {
        if self.emitter.log().is_none()
            && self.line_format().margin == Margin::Wide
            && !self.reel.has_ended()
        {
            self.input.pass_over(|text| self.settings.language.find_block_directive(text));
        }
    }

    /// Passes over text that a long comment has taken in, and closes that if its delimiter is there.
    #[cold]
    pub(super) fn read_remark(&mut self, span: Span) -> Flow {
        let text = SpannedStr { text: self.input.line(span), start: span.start };
        if let Some((delimiter, _)) = self.remark
            && macro11::notices::closes_remark(delimiter, text, &mut self.syntax, &mut self.report)
        {
            self.remark = None;
        }
        Flow::Skip(0, None)
    }

    /// Carries out a line, and returns the span of its last statement too.
    #[inline(always)]
    fn read_line(&mut self, span: Span) -> (Flow, Span) {
        let (mut flow, mut statement) = self.read_statements(span, None);

        while let Flow::LoadOperator(name) = flow {
            self.load_macro((name, statement), false);
            (flow, statement) = self.read_statements(span, Some(statement.start));
        }
        (flow, statement)
    }

    /// Carries out a line. It is resumed at a statement once that one's operator has been sought.
    #[inline(always)]
    fn read_statements(&mut self, span: Span, mut resume_at: Option<u32>) -> (Flow, Span) {
        let format @ LineFormat { margin, folds_case } = self.line_format();
        let Self {
            input,
            reel,
            syntax,
            conditionals,
            symbols,
            macro11,
            emitter,
            report,
            settings,
            folded,
            ..
        } = self;
        let mut whole = SpannedStr { text: input.line(span), start: span.start };
        if folds_case {
            whole.text.clone_into(folded);
            folded.make_ascii_uppercase();
            whole.text = folded;
        }
        let begin = |span: Span, report: &mut Report| {
            report.begin_statement(span.start, input.sequence_point(span.start))
        };
        // After the end of a reel, any line may be where a trailer starts.
        let is_skipped = conditionals.is_skipping();
        let read = reader::read(whole, syntax, is_skipped && !reel.has_ended(), margin);
        if read.is_empty() {
            return (Flow::Next, span);
        } else if reel.has_ended() {
            begin(span, report);
            if reel::is_trailer(span.start, input.sources(), settings.language, report) {
                return (Flow::Trailer, span);
            }
        }
        let block_role = read.line.as_ref().and_then(Line::block_role);
        reel.set_ended(block_role == Some(BlockRole::EndsReel) && !input.is_nested());
        if let Some(excess) = read.excess.filter(|_| resume_at.is_none()) {
            begin(excess, report);
            reader::report_excess(excess, margin == Margin::Strict, input.sources(), report);
        }
        let Some(mut line) = read.line else { return (Flow::Next, span) };
        let eval = Evaluator::new(symbols, report, input.sources(), settings, emitter.here());
        let context =
            &mut Context { input, syntax, eval, conditionals, macro11, out: emitter, format };
        if is_skipped {
            dispatch::skipped(&line, context);
            return (Flow::Next, span);
        } else if let Some(offset) = resume_at {
            line = context.syntax.line(line.whole().from(offset));
        }
        loop {
            if line.has_labels {
                dispatch::labels(&line, context);
            }
            if let Some(name) = dispatch::unknown_operator(&line, context)
                && resume_at.take() != Some(line.span.start)
            {
                return (Flow::LoadOperator(name), line.span);
            }
            match dispatch::statement(&line, context) {
                Flow::Rest(offset) => line = context.syntax.line(line.whole().from(offset)),
                flow => return (flow, line.span),
            }
        }
    }
}
