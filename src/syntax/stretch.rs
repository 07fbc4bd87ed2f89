//! Text together with its place.

use super::extent::Extent;
use crate::source::Span;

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
