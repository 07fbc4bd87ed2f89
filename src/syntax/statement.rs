//! Stretches of text, and a statement with its operands.

use super::extent::Extent;
use super::operand::{Operand, Operands};
use crate::source::Span;

/// Some text, and where it starts.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    pub text: &'a str,
    pub start: u32,
}

impl Stretch<'_> {
    pub fn span(self) -> Span {
        Span::within(self.start, 0..self.text.len())
    }

    /// The part from `offset` on.
    pub fn from(self, offset: u32) -> Self {
        Self { text: &self.text[(offset - self.start) as usize..], start: offset }
    }

    pub(super) fn part(self, extent: Extent) -> Self {
        Self { text: &self.text[extent.range()], start: extent.at(self.start).start }
    }
}

/// An operand where it is used: its number among the parsed ones, and its offset.
pub(super) type Use = (u32, u32);

/// A statement whose operands have been parsed.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    /// The span of its line's word.
    pub span: Span,
    pub(super) uses: &'a [Use],
    pub(super) all: &'a Operands,
}

impl<'a> Statement<'a> {
    pub fn operands(self) -> impl ExactSizeIterator<Item = Operand<'a>> {
        self.uses.iter().map(move |&(number, start)| self.all.at(number as usize, start))
    }

    pub fn first(self) -> Option<Operand<'a>> {
        self.operands().next()
    }
}
