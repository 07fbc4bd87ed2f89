//! One source file: bytes in, clean text out.

use std::sync::{Arc, OnceLock};

use super::charset::Charset;
use super::clean;
use super::encoding::{Decoder, Encoding};
use crate::limits::MAX_SOURCE_BYTES;

/// Ends a statement, as a line feed does, and starts a page.
pub const FORM_FEED: u8 = 0x0c;

/// Where the first line of `text` ends, if it has an end.
pub fn line_end(text: &str) -> Option<usize> {
    memchr::memchr2(b'\n', FORM_FEED, text.as_bytes())
}

/// The first line of `text`, without its end.
#[inline]
pub fn first_line(text: &str) -> &str {
    &text[..line_end(text).unwrap_or(text.len())]
}

/// Where the last line of `text` starts.
pub fn line_start(text: &str) -> usize {
    memchr::memrchr2(b'\n', FORM_FEED, text.as_bytes()).map_or(0, |end| end + 1)
}

/// The text of a file of any size, in any encoding that a source may be in.
pub fn decode(bytes: &[u8]) -> String {
    clean::clean(Encoding::default().decoder(bytes).decode(bytes.into()).0).text
}

/// One source file, decoded. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    file: Arc<File>,
    first_pass_only: bool,
}

#[derive(Debug)]
struct File {
    name: String,
    text: String,
    size: usize,
    encoding: Encoding,
    decoder: Decoder,
    is_tape: bool,
    parity_fault: Option<usize>,
    /// Only messages and the cross reference need lines, so they are found on first use.
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// Decodes a text file or a paper-tape image. `name` is what diagnostics call it.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self::with_encoding(name, bytes, Encoding::default())
    }

    /// Decodes a file whose encoding is known.
    pub fn with_encoding(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        encoding: Encoding,
    ) -> Self {
        let mut bytes: Vec<u8> = bytes.into();
        let size = bytes.len();
        if size > MAX_SOURCE_BYTES {
            // Whatever reads the source refuses it by its size.
            bytes = Vec::new();
        }
        let decoder = encoding.decoder(&bytes);
        let (text, damage) = decoder.decode(bytes);
        let parity_fault = damage.map(|at| clean::normalise(text[..at].into()).len());
        let clean::Cleaned { text, is_tape } = clean::clean(text);
        let is_tape = is_tape || matches!(decoder, Decoder::Tape(_));
        let parity_fault = parity_fault.filter(|&at| at < text.len());
        let (name, line_starts) = (name.into(), OnceLock::new());
        let file = File { name, text, size, encoding, decoder, is_tape, parity_fault, line_starts };
        Self { file: Arc::new(file), first_pass_only: false }
    }

    /// Has the assembler read this source in pass 1 only, as chapter 9's `/PASS:1` does.
    #[must_use]
    pub fn first_pass_only(self) -> Self {
        Self { first_pass_only: true, ..self }
    }

    /// The same source without the codes 016 and 017, which switch a terminal's alphabet.
    pub(crate) fn without_shift_codes(self) -> Self {
        const CODES: [u8; 2] = [0o16, 0o17];
        if memchr::memchr2(CODES[0], CODES[1], self.text().as_bytes()).is_none() {
            return self;
        }
        let strip = |text: &str| text.replace(CODES.map(char::from), "");
        let file = File {
            name: self.name().to_owned(),
            text: strip(self.text()),
            parity_fault: self.parity_fault().map(|at| strip(&self.text()[..at]).len()),
            line_starts: OnceLock::new(),
            ..*self.file
        };
        Self { file: Arc::new(file), ..self }
    }

    /// If the file is too large to have been decoded, says so.
    pub(crate) fn size_fault(&self) -> Option<String> {
        let (name, limit) = (self.name(), MAX_SOURCE_BYTES >> 20);
        (self.size() > MAX_SOURCE_BYTES)
            .then(|| format!("{name} is too large: the limit is {limit} MiB"))
    }

    /// The encoding that was asked for, which the files that it includes share.
    pub(crate) fn encoding(&self) -> Encoding {
        self.file.encoding
    }

    /// The encoding of what [`Self::encode`] gives.
    pub(crate) fn text_encoding(&self) -> Encoding {
        if self.charset().is_some() { self.encoding() } else { Encoding::default() }
    }

    pub(crate) fn is_first_pass_only(&self) -> bool {
        self.first_pass_only
    }

    pub(crate) fn name(&self) -> &str {
        &self.file.name
    }

    /// The text, with line feeds for line ends and without nulls and rubouts.
    pub(crate) fn text(&self) -> &str {
        &self.file.text
    }

    /// The size of the file as it was given.
    pub(crate) fn size(&self) -> usize {
        self.file.size
    }

    /// Whether the file came off paper tape, and so may end in a punched pattern.
    pub(crate) fn is_tape(&self) -> bool {
        self.file.is_tape
    }

    /// The offset of the first character whose parity is not that of the rest of the tape.
    pub(crate) fn parity_fault(&self) -> Option<usize> {
        self.file.parity_fault
    }

    /// The file's own character set, if the set has one byte for each character.
    pub(crate) fn charset(&self) -> Option<Charset> {
        match self.file.decoder {
            Decoder::Text(encoding) => Charset::of(encoding),
            Decoder::UnknownCodePage => Some(Charset::GUESSED),
            Decoder::Tape(_) => None,
        }
    }

    /// A part of the text, in the file's character set or else in UTF-8.
    #[doc(hidden)]
    pub fn encode(&self, text: &str) -> Vec<u8> {
        match self.charset() {
            Some(charset) => {
                text.chars().map(|character| charset.encode(character).unwrap_or(b'?')).collect()
            }
            None => text.into(),
        }
    }

    pub(crate) fn code_page_is_guessed(&self) -> bool {
        self.file.decoder == Decoder::UnknownCodePage
    }

    /// Whether control characters are as thick here as in compiled or compressed data.
    pub(crate) fn looks_binary(&self) -> bool {
        let is_thick = |text: &str| {
            let controls =
                text.chars().filter(|c| c.is_control() && !c.is_ascii_whitespace()).count();
            controls >= 8 && controls * 20 > text.chars().count()
        };
        // A glance at the start is enough to clear an ordinary source.
        is_thick(&self.text()[..self.text().floor_char_boundary(2048)]) && is_thick(self.text())
    }

    /// The number, from 1, and the start of the line that holds `offset`.
    pub(super) fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.file.line_starts.get_or_init(|| {
            let after_ends =
                memchr::memchr_iter(b'\n', self.text().as_bytes()).map(|at| at as u32 + 1);
            [0].into_iter().chain(after_ends).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= offset);
        (line, starts[line - 1] as usize)
    }
}
