//! The one loop that reads lines. It owns every part, and lends them out a statement at a time.

use std::sync::Arc;

use super::assembly::Assembly;
use super::dispatch::{self, Parts};
use super::emitter::Emitter;
use super::flow::Flow;
use super::macro11::{self, Files, Kind, Later, Loader};
use super::options::Options;
use super::reader::{self, Margin};
use super::reel::{self, Reel};
use super::trace::{Showing, Trace};
use super::{ending, module};
use crate::eval::{Evaluator, Reading, Rules, Symbols};
use crate::input::{Conditionals, Input, Insert};
use crate::isa::{Feature, Grammar, Language, Steering, Switch};
use crate::object::{Object, Origin, SectionId};
use crate::report::Report;
use crate::source::{BufferId, Source, Span};
use crate::syntax::{GaveUp, Head, Identifier, Line, Notation, Syntax, Word};

/// What a stored word counts for against the limit on expansion.
const WORD_COST: usize = 16;

/// Reads `sources` twice. The first holds the definitions from outside, and is not listed.
pub fn run(
    sources: impl Iterator<Item = Source>,
    options: &Options,
    loader: &mut dyn Loader,
) -> Result<Assembly, GaveUp> {
    let mut input = Input::default();
    let files: Vec<_> =
        sources.map(|source| (source.is_first_pass_only(), input.add(source, None))).collect();
    let mut pass = Pass::new(input, options, loader);
    let first = files
        .iter()
        .map(|&(only, buffer)| (buffer, if only { Reading::Checking } else { Reading::Sizing }));
    let second =
        files.iter().filter(|(only, _)| !only).map(|&(_, buffer)| (buffer, Reading::Final));
    if pass.read_all(first, false) != Stop::Excess && pass.read_all(second, true) == Stop::RanOut {
        pass.report_missing_end();
    }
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
    later: Later,
    files: Files<'a>,
    emitter: Emitter,
    report: Report,
    is_listed: bool,
}

/// Why the reading stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    RanOut,
    End(Span),
    /// Expansion has passed a limit, so there is no point in going on.
    Excess,
}

impl<'a> Pass<'a> {
    fn new(input: Input, options: &'a Options, loader: &'a mut dyn Loader) -> Self {
        let language = Language::new(options.dialect, options.isa);
        Self {
            options,
            rules: Rules::new(language, options.registers),
            reel: Reel::default(),
            syntax: Syntax::new(
                language,
                options.long_names && language.grammar() == Grammar::Macro11,
                input.sources().size(),
            ),
            symbols: Symbols::with_capacity(input.sources().size() / 16),
            input,
            conditionals: Conditionals::default(),
            later: Later::default(),
            files: Files::new(loader),
            emitter: Emitter::new(language.has(Feature::LaterObjects)),
            report: Report::new(language),
            is_listed: false,
        }
    }

    fn finish(mut self) -> Result<Assembly, GaveUp> {
        self.symbols.set_spellings(self.syntax.finish()?);
        module::check_collisions(&self.symbols, &mut self.report);
        let (counter, sources) = (self.emitter.here(), Arc::new(self.input.into_sources()));
        let (mut module, used, trace) = self.emitter.finish();
        module.globals = self.symbols.globals();
        let (externals, names) = (self.symbols.take_externals(), self.symbols.defined().collect());
        let origin = Origin {
            sources: Arc::clone(&sources),
            language: self.rules.language,
            externals,
            names,
        };
        let object = Object { origin: Some(Arc::new(origin)), ..Object::new("", module) };
        let (diagnostics, trace) =
            (self.report.finish(&sources), trace.or(self.options.listing.then(Trace::default)));
        Ok(Assembly { object, diagnostics, used, sources, symbols: self.symbols, counter, trace })
    }

    fn begin_pass(&mut self, is_last: bool) {
        let Options { asect, listing, cross_reference, registers, absolute_addressing, .. } =
            *self.options;
        let section = if asect { SectionId::ABSOLUTE } else { SectionId::UNNAMED };
        self.emitter.begin_pass(section, (is_last && listing).then(Trace::default));
        self.symbols.begin_pass(is_last && listing && cross_reference, self.emitter.section_ends());
        self.rules = Rules::new(self.rules.language, registers);
        self.rules.set(Switch::AbsoluteAddressing, absolute_addressing);
        self.syntax.set_notation(Notation::default());
        self.input.begin_pass();
        self.later.begin_pass();
        self.files.begin_pass();
        (self.conditionals, self.is_listed) = (Conditionals::default(), false);
    }

    fn read_all(
        &mut self,
        mut files: impl Iterator<Item = (BufferId, Reading)>,
        is_last: bool,
    ) -> Stop {
        self.begin_pass(is_last);
        while let Some((buffer, reading)) = files.next() {
            self.rules.reading = reading;
            self.report.mute(reading == Reading::Sizing);
            self.reel = Reel::new(self.input.open(buffer));
            let stop = self.read_source();
            self.reel.check_parity(self.input.sources(), &mut self.report);
            if let Stop::End(end) = stop
                && reading != Reading::Sizing
            {
                let (others, margin) = (files.by_ref().map(|(buffer, _)| buffer), self.margin());
                ending::check_nothing_follows(
                    end,
                    others,
                    margin,
                    &mut self.input,
                    &mut self.syntax,
                    &mut self.report,
                );
            }
            if stop != Stop::RanOut {
                return stop;
            }
            self.is_listed = true;
        }
        Stop::RanOut
    }

    fn read_source(&mut self) -> Stop {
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

    fn margin(&self) -> Margin {
        match self.rules.is_on(Switch::CardColumns) {
            true => Margin::Card,
            false if self.options.strict => Margin::Strict,
            false => Margin::Wide,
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

    /// Does what the `statement` in `line` asks of the input.
    #[inline(never)]
    fn follow(&mut self, flow: Flow, line: Span, statement: Span) -> Option<Stop> {
        let (mut kind, mut skip_to, mut insert, mut exits) = (Kind::Ordinary, 0, None, false);
        match flow {
            Flow::Next | Flow::Rest(_) => {}
            Flow::Skip(end, then) => {
                (kind, skip_to, insert) = (Kind::Definition, end, then.map(|then| *then))
            }
            Flow::Call(call) => (kind, insert) = (Kind::Call, Some(*call)),
            Flow::Exit if self.input.can_exit() => exits = true,
            Flow::Exit => macro11::misplaced(
                statement,
                "this is not inside a macro or a repeat",
                &mut self.report,
            ),
            Flow::Include(name) => {
                insert = self.files.include(name, &self.input, &mut self.report).map(Insert::File)
            }
            Flow::Library(name) => self.files.add_library(name, &self.input, &mut self.report),
            Flow::LoadMacros(library, names) => {
                if let Some(name) = library {
                    self.files.try_library(name, self.input.sources());
                }
                names.into_iter().for_each(|name| self.load_macro(name, true));
            }
            Flow::Trailer => {
                self.reel.stop_at(line.start);
                return Some(Stop::RanOut);
            }
            Flow::End => {
                ending::check_end(
                    statement,
                    self.rules.reading,
                    &self.input,
                    &self.conditionals,
                    &mut self.report,
                );
                self.reel.stop_at(self.input.outermost());
                self.list(line, kind);
                return Some(Stop::End(statement));
            }
        }
        self.list(line, kind);
        while let Some(line) = self.input.advance_before(skip_to) {
            self.list(line, kind);
        }
        if let Some(insert) = insert {
            self.input.insert(insert, statement, self.conditionals.depth());
        } else if exits && let Some(depth) = self.input.exit() {
            self.conditionals.close_down_to(depth);
        }
        None
    }

    #[inline(always)]
    fn list(&mut self, line: Span, kind: Kind) {
        let flags = self.report.take_flags();
        if let Some(trace) = self.emitter.trace() {
            let showing = self.later.listing.showing(kind, self.input.is_expanding(), &self.rules);
            trace.add_line(line, flags, if self.is_listed { showing } else { Showing::Never });
        }
    }

    fn load_macro(&mut self, (name, span): (Identifier, Span), is_needed: bool) {
        if self.later.macros.get(name).is_none() {
            let Self { files, input, syntax, later, report, .. } = self;
            let found = files.load_macro((name, span), input, syntax, &mut later.macros, report);
            if is_needed {
                macro11::report_search(found, span, input.sources(), report);
            }
        }
    }

    /// Looks in the libraries for a line's operator, if nothing else has that name.
    #[cold]
    fn load_operator(&mut self, span: Span, margin: Margin) {
        let line = reader::read(span, &self.input, &mut self.syntax, false, margin).line;
        if let Some(Line { head: Head::ImpliedWord, word: Word::Symbol(name), span, .. }) = line
            && !name.is_local()
            && self.symbols.get(name).is_none()
        {
            self.load_macro((name, span), false);
        }
    }

    fn report_missing_end(&mut self) {
        let end = self.reel.end(self.input.sources());
        ending::report_missing_end(end, &self.conditionals, &mut self.report);
        if let Some(trace) = self.emitter.trace() {
            trace.add_flags(end.start, self.report.take_flags());
        }
    }
}
