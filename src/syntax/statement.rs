//! A statement, as a handler sees its operands.

use super::operand::{Operand, Operands};
use crate::source::Span;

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
