//! The one loop that reads lines, and lends the parts out a statement at a time.

use super::{Pass, Stop};
use crate::assemble::flow::Flow;
use crate::assemble::macro11::Kind;
use crate::assemble::parts::Parts;
use crate::assemble::reader::{self, Margin};
use crate::assemble::{dispatch, ending, reel};
use crate::eval::Evaluator;
use crate::isa::{Steering, Switch};
use crate::report::Report;
use crate::source::Span;
use crate::syntax::Line;

/// What a stored word counts for against the limit on expansion.
const WORD_COST: usize = 16;

impl Pass<'_> {
    pub(super) fn read_source(&mut self) -> Stop {
        while let Some(span) = self.input.advance() {
            let was_skipping = self.conditionals.is_skipping();
            let (flow, statement) = self.read_line(span);
            if let Flow::Next = flow {
                let is_skipped = was_skipping && self.conditionals.is_skipping();
                self.list(span, if is_skipped { Kind::Skipped } else { Kind::Ordinary });
            } else if let Some(stop) = self.follow(flow, span, statement) {
                return stop;
            }
            if self.conditionals.is_skipping() {
                self.pass_over_skipped();
            }
            let stored = self.emitter.take_count();
            if self.input.is_nested() {
                self.input.spend(stored * WORD_COST);
                if ending::report_excess(&self.input, &mut self.report) {
                    return Stop::Excess;
                }
            }
        }
        Stop::RanOut
    }

    /// Skipped lines need no reading one by one, unless they are listed or may be at fault.
    fn pass_over_skipped(&mut self) {
        if self.emitter.trace().is_none() && self.margin() == Margin::Wide && !self.reel.has_ended()
        {
            self.input.pass_over(|text| self.rules.language.find_steering(text));
        }
    }

    /// Carries out a line, and returns the span of its last statement too.
    #[inline(always)]
    fn read_line(&mut self, span: Span) -> (Flow, Span) {
        let margin = self.margin();
        if self.rules.is_on(Switch::AutomaticCalls) && !self.conditionals.is_skipping() {
            self.load_operator(span, margin);
        }
        let Self {
            input, reel, syntax, conditionals, symbols, later, emitter, report, rules, ..
        } = self;
        let begin = |span: Span, report: &mut Report| {
            report.begin_statement(span.start, input.moment(span.start))
        };
        // After the end of a reel, any line may be where a trailer starts.
        let is_skipped = conditionals.is_skipping();
        let read = reader::read(span, input, syntax, is_skipped && !reel.has_ended(), margin);
        if read.is_empty() {
            return (Flow::Next, span);
        } else if reel.has_ended() {
            begin(span, report);
            if reel::is_trailer(span.start, input.sources(), rules.language, report) {
                return (Flow::Trailer, span);
            }
        }
        let steering = read.line.as_ref().and_then(Line::steering);
        reel.set_ended(steering == Some(Steering::EndsReel) && !input.is_nested());
        if let Some(excess) = read.excess {
            begin(excess, report);
            reader::report_excess(excess, margin == Margin::Strict, input.sources(), report);
        }
        let Some(mut line) = read.line else { return (Flow::Next, span) };
        let eval = Evaluator::new(symbols, report, input.sources(), rules, emitter.here());
        let parts = &mut Parts { input, syntax, eval, conditionals, later, out: emitter };
        if is_skipped {
            dispatch::skipped(&line, parts);
            return (Flow::Next, span);
        }
        loop {
            if line.has_labels {
                dispatch::labels(&line, parts);
            }
            match dispatch::statement(&line, parts) {
                Flow::Rest(offset) => line = parts.syntax.line(line.whole().from(offset)),
                flow => return (flow, line.span),
            }
        }
    }
}
