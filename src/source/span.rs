//! Places in the text of an assembly.

use std::ops::Range;

/// A stretch of source text, in the offsets of the source map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The bytes `range` of a text that starts at `base`.
    pub fn within(base: u32, range: Range<usize>) -> Self {
        Self { start: base + range.start as u32, end: base + range.end as u32 }
    }

    pub fn at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// When a statement is read. Unlike a span, this orders statements that come from macros, and it
/// means the same in both passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SequencePoint {
    /// The offset of the statement in one of the module's own sources that is being carried out.
    pub outermost: u32,
    /// How many lines that statement has brought in so far.
    pub step: u32,
}
