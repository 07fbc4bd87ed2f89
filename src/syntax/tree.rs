//! Parsed statements, stored flat. Operands with the same text share one parse.

use std::ops::Range;

use crate::isa::{Action, InstructionId};
use crate::radix50::Name;
use crate::source::Span;

/// Consecutive statements, with everything that they refer to.
#[derive(Default)]
pub struct Block {
    pub(super) statements: Vec<Stored>,
    pub(super) fields: Vec<Field>,
    pub(super) texts: Vec<Text>,
    pub(super) operands: Operands,
}

pub(super) struct Stored {
    pub span: Span,
    pub body: Body,
    /// Its fields run from the end of the last statement's up to here.
    pub fields_end: u32,
}

/// One use of a parsed operand.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub start: u32,
    pub operand: u32,
}

#[derive(Default)]
pub(super) struct Operands {
    pub parsed: Vec<Parsed>,
    pub terms: Vec<Term>,
    pub faults: Vec<(Fault, Extent)>,
}

#[derive(Default)]
pub(super) struct Parsed {
    pub shape: Shape,
    pub deferred: bool,
    pub lack: Option<Part>,
    pub extent: Extent,
    pub expression: Range<u32>,
    pub register: Range<u32>,
    pub faults: Range<u32>,
}

/// A stretch of an operand's text.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub(super) start: u16,
    pub(super) end: u16,
}

/// A label counts as a statement of its own, and a line with only a comment as none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Body {
    Label(Name),
    Assignment(Name),
    Instruction(InstructionId),
    Directive(Action),
    /// A directive that takes delimited text, and the index of that text.
    Text(Action, u32),
    /// Operands with no operator.
    ImpliedWord,
    /// A label or an assignment whose name is not a symbol.
    BadName,
    /// A `:` or `=` with no name before it.
    Nameless,
    /// The span is what was dropped from the line that follows.
    TooLong,
    /// The span is the whole source that follows.
    SourceStart,
}

#[derive(Clone, Copy, Default)]
pub struct Text {
    pub delimiter: Option<Span>,
    pub content: Span,
    pub closed: bool,
    pub surplus: Option<Span>,
}

/// How an operand is written, apart from a leading `@`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Plain,
    Parenthesised,
    Autoincrement,
    Autodecrement,
    Indexed,
    Immediate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Expression,
    Register,
}

#[derive(Clone, Copy)]
pub struct Term {
    pub operator: Operator,
    /// A `%` stands before it.
    pub register: bool,
    pub atom: Atom,
    /// The atom, or for a missing one the `%` or operator before it.
    pub(super) extent: Extent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Atom {
    Symbol(Name),
    Number(u16),
    Missing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Illegal,
    BadNumber,
    Stray,
    MissingCharacter,
    MissingOperator,
    DoubledOperator,
    DecimalDigit,
    Overflow,
}

impl Fault {
    /// Whether the operand's meaning is lost.
    pub fn is_fatal(self) -> bool {
        matches!(self, Self::Illegal | Self::BadNumber | Self::Stray | Self::MissingCharacter)
    }
}

impl Extent {
    fn at(self, start: u32) -> Span {
        Span::within(start, self.start.into()..self.end.into())
    }
}

pub(super) fn slice<'a, T>(items: &'a [T], range: &Range<u32>) -> &'a [T] {
    &items[range.start as usize..range.end as usize]
}

impl Block {
    pub fn statements(&self) -> impl Iterator<Item = Statement<'_>> {
        let mut start = 0;
        self.statements.iter().map(move |&Stored { span, body, fields_end }| {
            let fields = slice(&self.fields, &(start..fields_end));
            start = fields_end;
            Statement { span, body, fields, block: self }
        })
    }
}

pub struct Statement<'a> {
    /// The label, the assigned name or the operator; for an implied word, its first word.
    pub span: Span,
    pub body: Body,
    fields: &'a [Field],
    block: &'a Block,
}

impl<'a> Statement<'a> {
    pub fn operands(&self) -> impl ExactSizeIterator<Item = Operand<'a>> + use<'a> {
        let all = &self.block.operands;
        let operand = move |field: &Field| Operand {
            start: field.start,
            parsed: &all.parsed[field.operand as usize],
            all,
        };
        self.fields.iter().map(operand)
    }

    pub fn text(&self, index: u32) -> Text {
        self.block.texts[index as usize]
    }
}

#[derive(Clone, Copy)]
pub struct Operand<'a> {
    start: u32,
    parsed: &'a Parsed,
    all: &'a Operands,
}

impl<'a> Operand<'a> {
    pub fn shape(self) -> Shape {
        self.parsed.shape
    }

    pub fn is_deferred(self) -> bool {
        self.parsed.deferred
    }

    /// The part that its shape calls for, if that has no symbol and no number.
    pub fn lack(self) -> Option<Part> {
        self.parsed.lack
    }

    /// Whether it is an expression and nothing more.
    pub fn is_plain(self) -> bool {
        self.shape() == Shape::Plain && !self.is_deferred()
    }

    pub fn span(self) -> Span {
        self.parsed.extent.at(self.start)
    }

    /// The expression outside any parentheses.
    pub fn expression(self) -> Expression<'a> {
        Expression { terms: slice(&self.all.terms, &self.parsed.expression), start: self.start }
    }

    /// The expression in parentheses.
    pub fn register(self) -> Expression<'a> {
        Expression { terms: slice(&self.all.terms, &self.parsed.register), start: self.start }
    }

    pub fn faults(self) -> impl ExactSizeIterator<Item = (Fault, Span)> {
        let faults = slice(&self.all.faults, &self.parsed.faults).iter();
        faults.map(move |&(fault, extent)| (fault, extent.at(self.start)))
    }
}

#[derive(Clone, Copy)]
pub struct Expression<'a> {
    pub terms: &'a [Term],
    start: u32,
}

impl Expression<'_> {
    pub fn span_of(self, term: &Term) -> Span {
        term.extent.at(self.start)
    }

    pub fn span(self) -> Span {
        match self.terms {
            [] => Span::at(self.start),
            [first @ last] | [first, .., last] => self.span_of(first).to(self.span_of(last)),
        }
    }
}
