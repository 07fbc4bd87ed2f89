//! Text together with its place.

use super::relative_span::RelativeSpan;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct SpannedStr<'a> {
    pub text: &'a str,
    pub start: u32,
}

impl SpannedStr<'_> {
    pub fn span(self) -> Span {
        Span::within(self.start, 0..self.text.len())
    }

    /// The part from `offset` on.
    pub fn from(self, offset: u32) -> Self {
        Self { text: &self.text[(offset - self.start) as usize..], start: offset }
    }

    pub(super) fn part(self, relative: RelativeSpan) -> Self {
        Self { text: &self.text[relative.range()], start: relative.at(self.start).start }
    }
}
