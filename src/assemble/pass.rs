//! The assembler's state, and the walk over the statements that both passes make.

use super::conditional::Conditionals;
use super::counter::{Counters, Datum};
use super::define::Phase;
use super::report::Report;
use super::symbols::{self, Symbols};
use super::trace::Trace;
use super::{Assembly, Options};
use crate::diagnostic::Flag;
use crate::isa::{Action, Isa};
use crate::limits::{LINE_LENGTH, STRICT_LINE_LENGTH};
use crate::object::{Base, Global, Module, Object, Place, SectionId};
use crate::source::{SourceMap, Span};
use crate::syntax::{Block, Body, Statement};

pub struct Assembler<'a> {
    pub sources: &'a SourceMap,
    pub options: &'a Options,
    pub report: Report<'a>,
    pub symbols: Symbols,
    pub module: Module,
    pub used: Isa,
    /// Present in pass 2, if a listing was asked for.
    pub trace: Option<Trace>,
    pub second_pass: bool,
    pub counters: Counters,
    pub conditionals: Conditionals,
    pub phase: Phase,
    /// The `.END`, once it has been read.
    pub end: Option<Span>,
    /// The words that follow the current instruction's first.
    pub extra_words: Vec<Datum>,
}

impl<'a> Assembler<'a> {
    pub fn new(sources: &'a SourceMap, options: &'a Options) -> Self {
        Self {
            sources,
            options,
            report: Report::new(sources),
            symbols: Symbols::default(),
            module: Module::default(),
            used: Isa::default(),
            trace: None,
            second_pass: false,
            counters: Counters::new(SectionId::UNNAMED),
            conditionals: Conditionals::default(),
            phase: Phase::default(),
            end: None,
            extra_words: Vec::new(),
        }
    }

    pub fn run(mut self, blocks: &[Block]) -> Assembly {
        self.pass(blocks);
        self.second_pass = true;
        let mentions = self.options.cross_reference.then(Vec::new);
        self.trace = self.options.listing.then(|| Trace { mentions, ..Trace::default() });
        self.pass(blocks);
        self.check_ending();
        self.module.globals = globals(&self.symbols);
        let counter = self.here();
        let (diagnostics, flags) = self.report.finish();
        Assembly {
            object: Object { file: String::new(), module: self.module },
            diagnostics,
            used: self.used,
            sources: self.sources.clone(),
            symbols: self.symbols,
            counter,
            trace: self.trace.map(|trace| Trace { flags, ..trace }),
        }
    }

    fn pass(&mut self, blocks: &[Block]) {
        self.counters = Counters::new(if self.options.asect {
            SectionId::ABSOLUTE
        } else {
            SectionId::UNNAMED
        });
        (self.conditionals, self.phase, self.end) =
            (Conditionals::default(), Phase::default(), None);
        self.module.transfer = None;
        // Whether the rest of this source is passed over, and whether its reel has ended.
        let (mut passing, mut reel_ended) = (false, false);
        for statement in blocks.iter().flat_map(Block::statements) {
            self.report.begin_statement(statement.span.start);
            match statement.body {
                Body::SourceStart => {
                    (passing, reel_ended) = (!self.start_source(statement.span), false)
                }
                _ if passing => {}
                Body::Trailer if reel_ended || self.end.is_some() => {
                    passing = true;
                    self.stop_listing(statement.span.start);
                }
                Body::Trailer => {}
                Body::Directive(Action::End | Action::EndOfTape) if self.end.is_some() => {}
                _ if self.end.is_some() => {
                    self.warn_of_unread(statement.span);
                    break;
                }
                body => {
                    reel_ended = body == Body::Directive(Action::EndOfTape);
                    self.statement(&statement);
                }
            }
        }
        self.note_size();
    }

    /// Says whether this pass reads the source.
    fn start_source(&mut self, span: Span) -> bool {
        let (source, _) = self.sources.file_at(span.start);
        let is_read = !(self.second_pass && source.first_pass_only);
        if is_read && self.end.is_none() {
            self.report.active = self.second_pass || source.first_pass_only;
            if let Some(offset) = source.parity_fault() {
                let at = Span::within(span.start, offset..offset + 1);
                let cause =
                    format_args!("this character has the wrong parity: the tape may be damaged");
                self.report.warning(at, cause).help("pass --encoding tape to ignore parity");
            }
            // The first source holds the definitions from outside, which are not listed.
            if let Some(trace) = self.trace.as_mut().filter(|_| span.start > 0) {
                trace.read.push(span);
            }
        }
        is_read
    }

    /// Leaves the current source out of the listing from `offset` on.
    pub fn stop_listing(&mut self, offset: u32) {
        if let Some(read) = self.trace.as_mut().and_then(|trace| trace.read.last_mut()) {
            read.end = read.end.min(offset);
        }
    }

    fn statement(&mut self, statement: &Statement<'_>) {
        let span = statement.span;
        match statement.body {
            Body::TooLong => self.too_long(span),
            _ if self.conditionals.is_skipping() => self.skip(statement),
            Body::Instruction(id) => self.instruction(id.get(), statement),
            Body::Label(name) => self.label(name, span),
            Body::Assignment(name) => self.assignment(name, statement),
            Body::Directive(action) => self.directive(action, statement),
            Body::Text(action, index) => self.text(action, statement.text(index), span),
            Body::ImpliedWord => self.implied_word(statement),
            Body::BadName => self.bad_name(span),
            Body::Nameless => self.nameless(span),
            Body::SourceStart | Body::Trailer => {}
        }
    }

    fn too_long(&mut self, excess: Span) {
        let (limit, effect) = match self.options.strict {
            true => (STRICT_LINE_LENGTH, "; the rest is dropped"),
            false => (LINE_LENGTH, " before its comment"),
        };
        let text = self.sources.text(excess);
        let shown = Span::within(excess.start, 0..text.floor_char_boundary(STRICT_LINE_LENGTH));
        self.report.error(
            Flag::L,
            shown,
            format_args!("the line has more than {limit} characters{effect}"),
        );
    }

    fn warn_of_unread(&mut self, span: Span) {
        let end = self.end.unwrap_or(span);
        let cause = format_args!("nothing from here on is assembled");
        self.report.warning(span, cause).related(end, "the source ends here");
    }

    fn check_ending(&mut self) {
        let Some((base, source)) = self.sources.files().next_back().filter(|_| self.end.is_none())
        else {
            return;
        };
        let text =
            &source.text()[..source.trailer().filter(|&at| at > 0).unwrap_or(source.text().len())];
        let end = Span::at(base + text.trim_end().len() as u32);
        self.report.begin_statement(end.start);
        if !self.check_conditionals_closed(end) {
            return;
        }
        self.report
            .warning(end, format_args!("the source has no `.END`"))
            .help("end it with `.END`, or with `.END START` to give the transfer address");
    }
}

fn globals(symbols: &Symbols) -> Vec<Global> {
    let globals: Symbols =
        symbols.iter().filter(|(_, symbol)| symbol.global).map(|(&n, &s)| (n, s)).collect();
    let global = |(name, symbol): (_, &symbols::Symbol)| {
        let place = symbol.value.and_then(|value| match value.base {
            Base::Section(section) => Some(Place { section, offset: value.word }),
            Base::External(_) => None,
        });
        Global { name, place }
    };
    symbols::sorted(&globals).into_iter().map(global).collect()
}
