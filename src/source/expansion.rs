//! Text that is made from a macro's body and its arguments.

use super::span::Span;

#[derive(Clone, Debug, Default)]
pub struct Expansion {
    text: String,
    segments: Vec<Segment>,
}

/// A piece of the body, or what stands in place of one parameter.
#[derive(Clone, Copy, Debug)]
struct Segment {
    start: u32,
    /// The body's text that it stands for.
    body: Span,
    /// Where these very characters were written, unless the assembler made them up.
    copied_from: Option<u32>,
}

impl Expansion {
    pub fn with_capacity(bytes: usize, segments: usize) -> Self {
        Self { text: String::with_capacity(bytes), segments: Vec::with_capacity(segments) }
    }

    /// What the expansion counts for against the limit. Its text costs a parse, as well as its room.
    pub fn cost(&self) -> usize {
        2 * self.text.len() + self.segments.len() * size_of::<Segment>()
    }

    pub fn push(&mut self, text: &str, body: Span, copied_from: Option<u32>) {
        if !text.is_empty() {
            self.segments.push(Segment { start: self.text.len() as u32, body, copied_from });
            self.text.push_str(text);
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// For `start..end` of this text: the part of the body that made it, and the argument's text
    /// if it all comes from one. It must not be empty.
    pub(super) fn origin(&self, start: u32, end: u32) -> (Span, Option<Span>) {
        let holder = |at: u32| {
            self.segments[self.segments.partition_point(|segment| segment.start <= at) - 1]
        };
        let (first, last) = (holder(start), holder(end.saturating_sub(1).max(start)));
        let copy =
            |segment: Segment, at: u32| segment.copied_from.map(|from| from + at - segment.start);
        let in_body = |segment: Segment, at: u32| {
            copy(segment, at).filter(|_| segment.copied_from == Some(segment.body.start))
        };
        let from = in_body(first, start).unwrap_or(first.body.start);
        let body = Span { start: from, end: in_body(last, end).unwrap_or(last.body.end).max(from) };
        let argument = copy(first, start).filter(|&at| first.start == last.start && at != from);
        (body, argument.map(|at| Span { start: at, end: at + end - start }))
    }
}
