//! One version of one file, and positions in it.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use super::host::Stamp;
use crate::model::Token;
use crate::{Encoding, Location};

pub struct Document {
    /// The path by which the editor knows the file.
    pub path: PathBuf,
    /// The same for every name of the file.
    pub identity: PathBuf,
    pub(super) origin: Origin,
    /// The text as an editor shows it, with a line feed for each line end.
    text: String,
    /// The bytes to assemble, if they are not the text's own.
    bytes: Option<Vec<u8>>,
    line_starts: OnceLock<Vec<usize>>,
}

pub(super) enum Origin {
    Disk(Option<Stamp>),
    /// For a file in a one-byte encoding, `code_page` has the byte of each character of the encoding.
    Editor {
        version: i32,
        code_page: HashMap<char, u8>,
    },
}

/// A stretch of one line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// From 1, as in the model.
    pub line: usize,
    /// Bytes of the line.
    pub range: Range<usize>,
}

#[derive(Clone)]
pub struct Place<'a> {
    pub document: &'a Document,
    pub span: Span,
}

impl Span {
    /// The empty span before byte `column` of `line`.
    pub fn at(line: usize, column: usize) -> Self {
        Self { line, range: column..column }
    }
}

impl From<&Token> for Span {
    fn from(token: &Token) -> Self {
        Self { line: token.line, range: token.range.clone() }
    }
}

impl Document {
    pub(super) fn from_text(
        path: PathBuf,
        identity: PathBuf,
        origin: Origin,
        text: String,
    ) -> Self {
        let text = with_line_feeds(text);
        let bytes = match &origin {
            Origin::Editor { code_page, .. } if !code_page.is_empty() => {
                let byte = |c: char| {
                    code_page.get(&c).copied().unwrap_or(if c.is_ascii() { c as u8 } else { b'?' })
                };
                Some(text.chars().map(byte).collect())
            }
            _ => None,
        };
        Self { path, identity, origin, text, bytes, line_starts: OnceLock::new() }
    }

    pub(super) fn from_bytes(
        path: PathBuf,
        identity: PathBuf,
        origin: Origin,
        bytes: Vec<u8>,
    ) -> Self {
        match String::from_utf8(bytes) {
            // Nulls are in tapes and in objects, whose bytes must all stay.
            Ok(text) if !text.contains('\0') => {
                let text = text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text);
                Self::from_text(path, identity, origin, text)
            }
            other => {
                let bytes = other.map_or_else(|fault| fault.into_bytes(), String::into_bytes);
                // The encoding does not matter for positions: each byte takes one column.
                let text = bytes.iter().copied().map(char::from).collect();
                Self { bytes: Some(bytes), ..Self::from_text(path, identity, origin, text) }
            }
        }
    }

    /// The next version, with `text` in place of what lies from the start of one span to the end of another,
    /// or else in place of everything.
    pub fn edited(&self, between: Option<[&Span; 2]>, text: &str, version: i32) -> Self {
        let offset = |line: usize, column: usize| {
            self.line_starts().get(line - 1).map_or(self.text.len(), |start| start + column)
        };
        let (start, end) = between.map_or((0, self.text.len()), |[from, to]| {
            (offset(from.line, from.range.start), offset(to.line, to.range.end))
        });
        let text = [&self.text[..start], text, &self.text[end.max(start)..]].concat();
        let code_page = match &self.origin {
            Origin::Editor { code_page, .. } => code_page.clone(),
            Origin::Disk(_) if self.bytes.is_some() => {
                (0x80..=0xff).map(|byte| (byte.into(), byte)).collect()
            }
            Origin::Disk(_) => HashMap::new(),
        };
        Self::from_text(
            self.path.clone(),
            self.identity.clone(),
            Origin::Editor { version, code_page },
            text,
        )
    }

    pub fn bytes(&self) -> &[u8] {
        self.bytes.as_deref().unwrap_or(self.text.as_bytes())
    }

    /// As [`Self::bytes`], for an assembler that expects `encoding`. An editor hands over UTF-16 as plain text.
    pub fn bytes_in(&self, encoding: Encoding) -> Vec<u8> {
        let units = self.text.encode_utf16();
        match self.origin {
            Origin::Editor { .. } if "utf-16le".parse() == Ok(encoding) => {
                units.flat_map(u16::to_le_bytes).collect()
            }
            Origin::Editor { .. } if "utf-16be".parse() == Ok(encoding) => {
                units.flat_map(u16::to_be_bytes).collect()
            }
            _ => self.bytes().to_vec(),
        }
    }

    /// Whether the file is closed and is not UTF-8. An editor might open such a file in the wrong encoding.
    pub fn has_unknown_encoding(&self) -> bool {
        matches!(self.origin, Origin::Disk(_)) && self.bytes.is_some()
    }

    pub fn version(&self) -> Option<i32> {
        match self.origin {
            Origin::Editor { version, .. } => Some(version),
            Origin::Disk(_) => None,
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.split('\n')
    }

    /// A line past the end is empty.
    pub fn line(&self, line: usize) -> &str {
        let rest = self.line_starts().get(line - 1).map_or("", |&start| &self.text[start..]);
        rest.split('\n').next().unwrap_or(rest)
    }

    pub fn text(&self, span: &Span) -> &str {
        &self.line(span.line)[span.range.clone()]
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            [0].into_iter().chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        })
    }

    /// The span of `location`. The assembler's columns count characters, and leave out the nulls and rubouts of a tape, and
    /// in some dialects the shift codes.
    pub fn span(&self, location: &Location) -> Span {
        let text = self.line(location.line);
        let counted = text.char_indices().filter(|&(at, character)| {
            let is_dropped =
                matches!(character, '\x0e' | '\x0f') && !location.text.contains(character);
            !matches!(character, '\0' | '\x7f') && !is_dropped && (at, character) != (0, '\u{feff}')
        });
        let length = location.text[location.range.clone()].chars().count();
        let mut covered = counted.skip(location.column - 1).peekable();
        let start = covered.peek().map_or(text.len(), |&(at, _)| at);
        let end = covered.take(length).last().map_or(start, |(at, last)| at + last.len_utf8());
        Span { line: location.line, range: start..end }
    }

    pub(super) fn place(&self, span: Span) -> Place<'_> {
        Place { document: self, span }
    }
}

/// An editor ends a line at a line feed, a carriage return, or the two together.
fn with_line_feeds(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
