//! The sources of one module, laid end to end so that one number names a place in any of them.

use std::ops::Range;

use super::Source;
use crate::diagnostic::Location;
use crate::limits::LINE_LENGTH;

/// How many bytes of a line a [`Location`] keeps after its span.
const CONTEXT: usize = 200;

/// A stretch of source text, in the offsets of a [`SourceMap`].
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

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// Each source with the offset of its first byte.
    files: Vec<(u32, Source)>,
}

impl SourceMap {
    pub fn new(sources: impl IntoIterator<Item = Source>) -> Self {
        let mut next = 0;
        let files = sources.into_iter().map(|source| {
            let base = next;
            // The gap gives the end of each file an offset of its own.
            next += source.text().len() as u32 + 1;
            (base, source)
        });
        Self { files: files.collect() }
    }

    pub fn files(&self) -> impl DoubleEndedIterator<Item = (u32, &Source)> {
        self.files.iter().map(|(base, source)| (*base, source))
    }

    /// The source that holds `offset`, and the offset within it.
    pub fn file_at(&self, offset: u32) -> (&Source, usize) {
        let (base, source) =
            &self.files[self.files.partition_point(|(base, _)| *base <= offset) - 1];
        (source, (offset - base) as usize)
    }

    pub fn text(&self, span: Span) -> &str {
        let (source, start) = self.file_at(span.start);
        &source.text()[start..start + span.len()]
    }

    /// The file's name and the line's number.
    pub fn line(&self, offset: u32) -> (&str, usize) {
        let (source, offset) = self.file_at(offset);
        (source.name(), source.line_at(offset).0)
    }

    pub fn locate(&self, span: Span) -> Location {
        let (source, start) = self.file_at(span.start);
        let (text, end) = (source.text(), start + span.len());
        let (line, line_start) = source.line_at(start);
        let first = text.ceil_char_boundary(line_start.max(start.saturating_sub(LINE_LENGTH)));
        let after = &text[end..text.floor_char_boundary(end + CONTEXT)];
        let last = end + after.find('\n').unwrap_or(after.len());
        Location {
            file: source.name().to_owned(),
            line,
            column: text[line_start..start].chars().count() + 1,
            text: text[first..last].to_owned(),
            range: start - first..end - first,
        }
    }
}
