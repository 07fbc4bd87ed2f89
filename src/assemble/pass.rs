//! The assembler's state, and the two passes.

use super::conditional::Conditionals;
use super::counter::Counters;
use super::define::Phase;
use super::report::Report;
use super::store::Datum;
use super::symbols::{self, Symbols};
use super::trace::Trace;
use super::{Assembly, Options};
use crate::isa::Isa;
use crate::object::{Module, Object, SectionId};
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
    pub has_lost_code: bool,
    pub read_up_to: u32,
    /// A frame with the wrong parity in the source that is being read.
    pub parity_fault: Option<u32>,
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
            has_lost_code: false,
            read_up_to: 0,
            parity_fault: None,
        }
    }

    pub fn run(mut self, blocks: &[Block]) -> Assembly {
        self.pass(blocks);
        self.second_pass = true;
        let mentions = self.options.cross_reference.then(Vec::new);
        self.trace = self.options.listing.then(|| Trace { mentions, ..Trace::default() });
        self.pass(blocks);
        self.check_ending();
        self.module.globals = symbols::globals(&self.symbols);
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
        let section = if self.options.asect { SectionId::ABSOLUTE } else { SectionId::UNNAMED };
        self.counters = Counters::new(section);
        self.conditionals = Conditionals::default();
        self.phase = Phase::default();
        self.end = None;
        self.module.transfer = None;
        self.read(blocks);
        self.note_size();
    }

    pub fn statement(&mut self, statement: &Statement<'_>) {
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
            Body::SourceStart => {}
        }
    }
}
