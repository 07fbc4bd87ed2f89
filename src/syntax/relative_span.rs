//! Places within one line or one operand. They are relative, since a parse serves every copy.

use std::ops::Range;

use crate::source::Span;

/// A line is short enough for these to be words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RelativeSpan {
    start: u16,
    end: u16,
}

impl RelativeSpan {
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u16, end: range.end as u16 }
    }

    pub fn range(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    pub fn at(self, start: u32) -> Span {
        Span::within(start, self.range())
    }
}

/// Consecutive items of a long list that belong together.
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(2))]
pub struct IndexRange {
    start: u32,
    length: u16,
}

impl IndexRange {
    /// The items from `start` to the end of `items`.
    pub fn since<T>(start: usize, items: &[T]) -> Self {
        Self { start: start as u32, length: (items.len() - start) as u16 }
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    pub fn of<T>(self, items: &[T]) -> &[T] {
        &items[self.start as usize..][..self.length.into()]
    }
}
