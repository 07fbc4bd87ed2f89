//! One reading of a line, and of its operands.

use super::line::{Head, Slot, Word};
use super::operand::{Operand, Operands};
use crate::isa::{Permanent, Steering};
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub(super) text: &'a str,
    pub(super) number: u32,
    pub(super) start: u32,
    pub has_labels: bool,
    pub head: Head,
    pub word: Word,
    /// The assigned name or the operator; for an implied word, its first word.
    pub span: Span,
}

impl<'a> Line<'a> {
    /// Whether it is blank, or only a comment.
    pub fn is_empty(&self) -> bool {
        self.head == Head::Nothing && !self.has_labels
    }

    pub fn steering(&self) -> Option<Steering> {
        match self.head {
            Head::Operator(Permanent::Directive(id)) => id.get().action.steering(),
            _ => None,
        }
    }

    /// All that follows its word.
    pub(super) fn tail(&self) -> &'a str {
        &self.text[(self.span.end - self.start) as usize..]
    }
}

/// A statement whose operands have been parsed.
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    /// As [`Line::span`].
    pub span: Span,
    pub(super) start: u32,
    pub(super) uses: &'a [Slot],
    pub(super) all: &'a Operands,
}

impl<'a> Statement<'a> {
    pub fn operands(self) -> impl ExactSizeIterator<Item = Operand<'a>> {
        self.uses
            .iter()
            .map(move |used| self.all.at(used.operand as usize, used.extent.at(self.start).start))
    }

    pub fn first(self) -> Option<Operand<'a>> {
        self.operands().next()
    }
}
