//! Parsed operands, stored flat, and the views that place one in a statement.

use super::names::Identifier;
use super::relative_span::{IndexRange, RelativeSpan};
use crate::source::Span;

pub struct Operands {
    pub(super) parsed: Vec<Parsed>,
    pub(super) terms: Vec<Term>,
    pub(super) faults: Vec<(Fault, RelativeSpan)>,
}

#[derive(Default)]
pub(super) struct Parsed {
    pub syntax: AddressSyntax,
    pub deferred: bool,
    pub has_local_label: bool,
    pub missing: Option<Part>,
    pub relative: RelativeSpan,
    pub expression: IndexRange,
    pub register: IndexRange,
    pub faults: IndexRange,
}

/// How an operand is written, apart from a leading `@`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AddressSyntax {
    #[default]
    Plain,
    Parenthesised,
    Autoincrement,
    Autodecrement,
    Indexed,
    Immediate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub(super) relative: RelativeSpan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    And,
    Or,
    Multiply,
    Divide,
    /// To the left, or to the right if the count is negative.
    Shift,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Symbol(Identifier),
    /// Only a dialect with wide arithmetic uses more than the low 16 bits.
    Number(u32),
    /// A character constant that goes beyond ASCII. Its value depends on the character set.
    Characters,
    Missing,
    /// The terms up to the matching [`Self::Close`] count as one, to which this term's operator applies.
    Open,
    Close,
    /// The bounds of this module's part of a section.
    SectionStart(Identifier),
    SectionEnd(Identifier),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Illegal,
    NonAscii,
    BadNumber,
    Stray,
    MissingCharacter,
    MissingOperator,
    DoubledOperator,
    DecimalDigit,
    Overflow,
    // Only MACRO-11 has the rest.
    LargeDigit,
    MissingTerm,
    Unclosed,
    UnknownOperator,
    FloatRange,
}

impl Fault {
    /// Whether the operand's meaning is lost.
    pub fn is_fatal(self) -> bool {
        matches!(
            self,
            Self::Illegal
                | Self::NonAscii
                | Self::BadNumber
                | Self::Stray
                | Self::MissingCharacter
                | Self::UnknownOperator
        )
    }
}

impl Operands {
    /// The operand with this number, as written at `start`.
    pub(super) fn at(&self, number: usize, start: u32) -> Operand<'_> {
        Operand { start, parsed: &self.parsed[number], all: self }
    }
}

#[derive(Clone, Copy)]
pub struct Operand<'a> {
    start: u32,
    parsed: &'a Parsed,
    all: &'a Operands,
}

impl<'a> Operand<'a> {
    pub fn syntax(self) -> AddressSyntax {
        self.parsed.syntax
    }

    pub fn is_deferred(self) -> bool {
        self.parsed.deferred
    }

    /// The part that the operand's shape calls for, if the part has no symbol and no number.
    pub fn missing_part(self) -> Option<Part> {
        self.parsed.missing
    }

    /// Whether the operand is an expression and nothing more.
    pub fn is_plain(self) -> bool {
        self.syntax() == AddressSyntax::Plain && !self.is_deferred()
    }

    pub fn span(self) -> Span {
        self.parsed.relative.at(self.start)
    }

    /// The expression outside any parentheses.
    pub fn expression(self) -> Expression<'a> {
        Expression { terms: self.parsed.expression.of(&self.all.terms), start: self.start }
    }

    /// The expression in parentheses.
    pub fn register(self) -> Expression<'a> {
        Expression { terms: self.parsed.register.of(&self.all.terms), start: self.start }
    }

    pub fn has_local_label(self) -> bool {
        self.parsed.has_local_label
    }

    pub fn has_faults(self) -> bool {
        !self.parsed.faults.is_empty()
    }

    pub fn faults(self) -> impl Iterator<Item = (Fault, Span)> {
        let faults = self.parsed.faults.of(&self.all.faults).iter();
        faults.map(move |&(fault, relative)| (fault, relative.at(self.start)))
    }

    /// The symbol that the operand starts with.
    pub fn leading_name(self) -> Option<(Identifier, Span)> {
        let term = self.expression().terms.first()?;
        let span = self.expression().span_of(term);
        match term.atom {
            Atom::Symbol(name) if span.start == self.span().start => Some((name, span)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Expression<'a> {
    pub terms: &'a [Term],
    start: u32,
}

impl Expression<'_> {
    pub fn span_of(self, term: &Term) -> Span {
        term.relative.at(self.start)
    }

    pub fn span(self) -> Span {
        match self.terms {
            [] => Span::at(self.start),
            [first @ last] | [first, .., last] => self.span_of(first).to(self.span_of(last)),
        }
    }
}
