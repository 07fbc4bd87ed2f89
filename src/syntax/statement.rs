//! One reading of a line, and of its operands.

use super::extent::Extent;
use super::line::{Head, Slot, Word};
use super::operand::{Operand, Operands};
use crate::isa::{Directive, Permanent, Steering};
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

    pub fn directive(&self) -> Option<&'static Directive> {
        match self.head {
            Head::Operator(Permanent::Directive(id)) => Some(id.get()),
            _ => None,
        }
    }

    pub fn steering(&self) -> Option<Steering> {
        self.directive()?.action.steering()
    }

    pub fn whole(&self) -> Stretch<'a> {
        Stretch { text: self.text, start: self.start }
    }

    /// All that follows its word.
    pub fn tail(&self) -> Stretch<'a> {
        self.whole().from(self.span.end)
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
