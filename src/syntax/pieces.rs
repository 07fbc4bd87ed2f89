//! Cutting sources into pieces of whole lines. Small pieces bound pest's memory, whatever the
//! input, and can be parsed side by side.

use std::borrow::Cow;

use crate::source::{FORM_FEED, SourceMap, Span};

pub struct Piece<'a> {
    /// Whole lines, except that the last may lack its end.
    pub text: &'a str,
    pub start: u32,
    /// What was cut from the piece's only line, because that is too long.
    pub excess: Option<Span>,
    /// The span of the source, if this is its first piece.
    pub opens_source: Option<Span>,
}

/// The tokens of this many bytes stay in the processor's first cache.
const PIECE_SIZE: usize = 1536;

impl Piece<'_> {
    /// The text as the grammar wants it, with a line feed after every statement.
    pub fn lines(&self) -> Cow<'_, str> {
        if self.text.ends_with('\n') && memchr::memchr(FORM_FEED, self.text.as_bytes()).is_none() {
            return self.text.into();
        }
        let mut lines = self.text.replace(char::from(FORM_FEED), "\n");
        if !lines.ends_with('\n') {
            lines.push('\n');
        }
        lines.into()
    }
}

pub fn split(sources: &SourceMap, line_length: usize) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    for (base, source) in sources.files() {
        let text = source.text();
        let mut at = 0;
        // An empty source gets an empty piece, so that it is still opened.
        loop {
            let rest = &text[at..];
            let (kept, taken) = first_piece(rest, line_length);
            let line = rest[..taken].trim_end_matches(['\n', char::from(FORM_FEED)]).len();
            pieces.push(Piece {
                text: &rest[..kept],
                start: base + at as u32,
                excess: (kept < line).then(|| Span::within(base, at + kept..at + line)),
                opens_source: (at == 0).then(|| Span::within(base, 0..text.len())),
            });
            at += taken;
            if at == text.len() {
                break;
            }
        }
    }
    pieces
}

/// How many bytes of `text` to parse, and how many to move on by.
fn first_piece(text: &str, line_length: usize) -> (usize, usize) {
    let bytes = text.as_bytes();
    let size = PIECE_SIZE.min(line_length);
    if bytes.len() <= size {
        return (bytes.len(), bytes.len());
    }
    if let Some(end) = memchr::memrchr2(b'\n', FORM_FEED, &bytes[..=size]) {
        return (end + 1, end + 1);
    }
    let taken = memchr::memchr2(b'\n', FORM_FEED, bytes).map_or(bytes.len(), |end| end + 1);
    (text[..taken].char_indices().nth(line_length).map_or(taken, |(cut, _)| cut), taken)
}

/// How many bytes there are to parse.
pub fn size(pieces: &[Piece<'_>]) -> usize {
    pieces.iter().map(|piece| piece.text.len()).sum()
}
