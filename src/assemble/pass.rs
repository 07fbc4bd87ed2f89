//! The one loop that reads lines. It owns every part, and lends them out a statement at a time.

use super::assembly::Assembly;
use super::dispatch::{self, Flow};
use super::emitter::Emitter;
use super::options::Options;
use super::reader::{self, Interest};
use super::reel::{self, Reel};
use super::trace::Trace;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Reading, Rules, Symbols};
use crate::input::{Conditionals, Input};
use crate::isa::{Language, Steering};
use crate::object::{Object, SectionId};
use crate::report::Report;
use crate::source::{BufferId, Source, Span};
use crate::syntax::{GaveUp, Line, Rest, Syntax};

/// Reads `sources` twice. The first holds the definitions from outside, and is not listed.
pub fn run(sources: impl Iterator<Item = Source>, options: &Options) -> Result<Assembly, GaveUp> {
    let mut input = Input::default();
    let files: Vec<_> =
        sources.map(|source| (source.is_first_pass_only(), input.add(source))).collect();
    let mut pass = Pass::new(input, options);
    let first = files
        .iter()
        .map(|&(only, buffer)| (buffer, if only { Reading::Checking } else { Reading::Sizing }));
    pass.read_all(first, false);
    let second =
        files.iter().filter(|(only, _)| !only).map(|&(_, buffer)| (buffer, Reading::Final));
    pass.read_all(second, true);
    pass.finish()
}

struct Pass<'a> {
    options: &'a Options,
    rules: Rules,
    input: Input,
    reel: Reel,
    syntax: Syntax,
    conditionals: Conditionals,
    symbols: Symbols,
    emitter: Emitter,
    report: Report,
}

impl<'a> Pass<'a> {
    fn new(input: Input, options: &'a Options) -> Self {
        let (language, &Options { registers, absolute_addressing, .. }) =
            (Language::new(options.isa), options);
        Self {
            options,
            rules: Rules { language, reading: Reading::Sizing, registers, absolute_addressing },
            reel: Reel::default(),
            syntax: Syntax::new(language, input.sources().size()),
            input,
            conditionals: Conditionals::default(),
            symbols: Symbols::default(),
            emitter: Emitter::new(),
            report: Report::default(),
        }
    }

    fn finish(self) -> Result<Assembly, GaveUp> {
        self.syntax.finish()?;
        let (counter, sources) = (self.emitter.here(), self.input.into_sources());
        let (mut module, used, trace) = self.emitter.finish();
        module.globals = self.symbols.globals();
        let (object, diagnostics) =
            (Object { file: String::new(), module }, self.report.finish(&sources));
        Ok(Assembly { object, diagnostics, used, sources, symbols: self.symbols, counter, trace })
    }

    fn read_all(&mut self, mut files: impl Iterator<Item = (BufferId, Reading)>, is_last: bool) {
        let section = if self.options.asect { SectionId::ABSOLUTE } else { SectionId::UNNAMED };
        self.emitter.begin_pass(section, (is_last && self.options.listing).then(Trace::default));
        self.symbols.begin_pass(is_last && self.options.listing && self.options.cross_reference);
        self.conditionals = Conditionals::default();
        let mut is_shown = false;
        while let Some((buffer, reading)) = files.next() {
            self.rules.reading = reading;
            self.emitter.set_reading(reading);
            self.report.mute(reading == Reading::Sizing);
            self.reel = Reel::new(self.input.open(buffer));
            let end = self.read_source(std::mem::replace(&mut is_shown, true));
            self.reel.check_parity(self.input.sources(), &mut self.report);
            if let Some(end) = end {
                return self.check_nothing_follows(end, files.map(|(buffer, _)| buffer));
            }
        }
        if is_last {
            self.report_missing_end();
        }
    }

    /// Reads until the input runs out, or up to an `.END`, which it returns.
    fn read_source(&mut self, is_shown: bool) -> Option<Span> {
        while let Some(span) = self.input.advance() {
            let flow = self.read_line(span);
            if let Flow::Trailer = flow {
                self.reel.stop_at(span.start);
                break;
            } else if let Flow::End(end) = flow {
                self.check_end(end);
                self.reel.stop_at(span.end);
            }
            let flags = self.report.take_flags();
            if let Some(trace) = self.emitter.trace() {
                trace.add_line(span, flags, is_shown);
            }
            if let Flow::End(end) = flow {
                return Some(end);
            }
        }
        None
    }

    fn read_line(&mut self, span: Span) -> Flow {
        let Self { input, reel, syntax, conditionals, symbols, emitter, report, rules, options } =
            self;
        let begin = |span: Span, report: &mut Report| {
            report.begin_statement(span.start, input.moment(span.start))
        };
        let interest = match conditionals.is_skipping() {
            false => Interest::All,
            true if reel.has_ended() => Interest::Shape,
            true => Interest::Steering,
        };
        let read = reader::read(span, input, syntax, interest, options.strict);
        if read.is_empty() {
            return Flow::Next;
        } else if reel.has_ended() {
            begin(span, report);
            if reel::is_trailer(span.start, input.sources(), rules.language, report) {
                return Flow::Trailer;
            }
        }
        let steering = read.line.as_ref().and_then(Line::steering);
        reel.set_ended(steering == Some(Steering::EndsReel));
        if let Some(excess) = read.excess {
            begin(excess, report);
            reader::report_excess(excess, options.strict, input.sources(), report);
        }
        let Some(line) = &read.line else { return Flow::Next };
        if conditionals.is_skipping() {
            begin(line.span, report);
            conditionals.skip(steering, line.span, report);
            return Flow::Next;
        }
        let eval = &mut Evaluator::new(symbols, report, input.sources(), rules, emitter.here());
        if line.has_labels {
            for (word, span) in syntax.labels(line) {
                begin(span, eval.report());
                dispatch::label(word, span, eval, emitter);
            }
        }
        begin(line.span, eval.report());
        dispatch::statement(line, syntax, eval, conditionals, emitter)
    }

    fn begin_statement(&mut self, span: Span) {
        self.report.begin_statement(span.start, self.input.moment(span.start));
    }

    fn check_end(&mut self, end: Span) {
        self.report.next_operand();
        if self.rules.reading == Reading::Checking {
            self.report
                .error(
                    Flag::Q,
                    end,
                    format_args!("this ends pass 1, but pass 2 does not read this source"),
                )
                .help("a source for pass 1 alone holds assignments, and comes before the others");
        }
        self.conditionals.check_closed(end, &mut self.report);
    }

    /// Warns of a statement after the `.END`, in this source or in the `others`.
    fn check_nothing_follows(&mut self, end: Span, mut others: impl Iterator<Item = BufferId>) {
        while self.rules.reading != Reading::Sizing {
            let Some(span) = self.input.advance() else {
                let Some(buffer) = others.next() else { return };
                self.input.open(buffer);
                continue;
            };
            let read = reader::read(
                span,
                &self.input,
                &mut self.syntax,
                Interest::Shape,
                self.options.strict,
            );
            let Some(first) = read.first_statement(&self.syntax) else { continue };
            let ending =
                read.line.filter(|line| line.span == first).and_then(|line| line.steering());
            if reel::rest(span.start, self.input.sources(), self.rules.language) != Rest::Source {
                self.input.close();
            } else if !matches!(ending, Some(Steering::EndsReel | Steering::EndsSource)) {
                self.begin_statement(first);
                let cause = format_args!("nothing from here on is assembled");
                self.report.warning(first, cause).related(end, "the source ends here");
                return;
            }
        }
    }

    fn report_missing_end(&mut self) {
        let end = self.reel.end(self.input.sources());
        self.begin_statement(end);
        if self.conditionals.check_closed(end, &mut self.report) {
            self.report
                .warning(end, format_args!("the source has no `.END`"))
                .help("end it with `.END`, or with `.END START` to give the transfer address");
        }
        if let Some(trace) = self.emitter.trace() {
            trace.add_flags(end.start, self.report.take_flags());
        }
    }
}
