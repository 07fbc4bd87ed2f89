//! From a file's bytes to text: telling parity, Unicode and code pages apart.

use std::str::FromStr;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const PARITY_BIT: u8 = 0x80;

/// More line feeds than a punched pattern holds.
const PATTERN_LINES: usize = 8;

/// How the bytes of a source stand for characters. The default goes by the evidence.
///
/// Parse one from `auto`, `tape` (seven bits and any parity), or the name of a character
/// encoding such as `utf-8`, `utf-16le` or `koi8-r`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding(Option<Decoder>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoder {
    Tape(Parity),
    Text(&'static encoding_rs::Encoding),
    /// Eight-bit text in a code page that nothing names.
    UnknownCodePage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    Even,
    Odd,
    Mark,
    Unchecked,
}

impl Parity {
    fn rejects(self, byte: u8) -> bool {
        byte != 0
            && match self {
                Self::Even => !byte.count_ones().is_multiple_of(2),
                Self::Odd => byte.count_ones().is_multiple_of(2) && byte != u8::MAX,
                Self::Mark => byte < PARITY_BIT,
                Self::Unchecked => false,
            }
    }
}

/// A name that is no known encoding.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is not auto, tape or a known encoding (utf-8, utf-16le, koi8-r, ...)", .0.escape_debug())]
pub struct UnknownEncoding(String);

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Self, UnknownEncoding> {
        match name.to_ascii_lowercase().as_str() {
            "auto" => Ok(Self(None)),
            "tape" => Ok(Self(Some(Decoder::Tape(Parity::Unchecked)))),
            _ => encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
                .map(|encoding| Self(Some(Decoder::Text(encoding))))
                .ok_or_else(|| UnknownEncoding(name.to_owned())),
        }
    }
}

impl Encoding {
    pub(super) fn decoder(self, bytes: &[u8]) -> Decoder {
        match self.0 {
            // A name such as `utf-16` leaves the order of the bytes to the file's own mark.
            Some(Decoder::Text(named)) => Decoder::Text(marked_unicode(bytes).unwrap_or(named)),
            Some(decoder) => decoder,
            None => detect(bytes),
        }
    }
}

fn detect(bytes: &[u8]) -> Decoder {
    if let Some(encoding) = marked_unicode(bytes).or_else(|| unmarked_utf16(bytes)) {
        return Decoder::Text(encoding);
    }
    if str::from_utf8(bytes).is_ok() {
        return Decoder::Text(UTF_8);
    }
    let body = before_trailer(bytes);
    if let Some(parity) = parity(body) {
        return Decoder::Tape(parity);
    }
    // Seven-bit text, or UTF-8, may still have junk in its trailer.
    if !body.is_ascii() && str::from_utf8(body).is_ok() {
        Decoder::Text(UTF_8)
    } else {
        Decoder::UnknownCodePage
    }
}

/// A mark-parity tape may open with a rubout and a `~`, which look like a UTF-16 mark; but only
/// UTF-16 has a zero byte in its first line end.
fn marked_unicode(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (encoding, _) = encoding_rs::Encoding::for_bom(bytes)?;
    (encoding == UTF_8 || bytes.len() == 2 || bytes.contains(&0)).then_some(encoding)
}

/// UTF-16 text has its zeros all on one side; a tape has them in runs.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    memchr::memchr(0, sample)?;
    let (pairs, _) = sample.as_chunks::<2>();
    let ascii = |side: usize| {
        pairs
            .iter()
            .filter(|pair| (1..PARITY_BIT).contains(&pair[side]) && pair[1 - side] == 0)
            .count()
    };
    let (little, big) = (ascii(0), ascii(1));
    let likely =
        |count: usize, other: usize| count >= 4 && count * 10 >= pairs.len() && other * 10 < count;
    let has_gap = pairs.contains(&[0, 0]);
    match (likely(little, big), likely(big, little)) {
        (true, _) if !has_gap => Some(UTF_16LE),
        (_, true) if !has_gap => Some(UTF_16BE),
        _ => None,
    }
}

/// The bytes up to the last line end. What follows may be a punched pattern with any parity, and
/// since that may hold a line feed too, a tape's lines are those that end in CR LF.
fn before_trailer(bytes: &[u8]) -> &[u8] {
    let ends = |end: u8| memchr::memchr2_iter(end, end | PARITY_BIT, bytes).rev();
    let follows_return = |&at: &usize| at > 0 && bytes[at - 1] & !PARITY_BIT == b'\r';
    let last = ends(b'\n').take(PATTERN_LINES).find(follows_return);
    let last = last.or_else(|| ends(b'\n').next()).or_else(|| ends(b'\r').next());
    last.map_or(bytes, |at| &bytes[..=at])
}

/// The parity that nearly every frame keeps. In eight-bit text about half of the ASCII
/// characters break even and odd parity, and every line end breaks mark parity.
fn parity(body: &[u8]) -> Option<Parity> {
    if body.is_ascii() {
        return None;
    }
    let mut counts = [0usize; 256];
    for &byte in body {
        counts[usize::from(byte)] += 1;
    }
    let count = |test: &dyn Fn(u8) -> bool| -> usize {
        (1..=u8::MAX).filter(|&byte| test(byte)).map(|byte| counts[usize::from(byte)]).sum()
    };
    let is_line_end = |byte: u8| matches!(byte & !PARITY_BIT, b'\n' | b'\r');
    let mostly_keep = |parity: Parity, test: &dyn Fn(u8) -> bool| {
        count(&|byte| test(byte) && parity.rejects(byte)) * 20 <= count(test)
    };
    [Parity::Mark, Parity::Even, Parity::Odd].into_iter().find(|&parity| {
        mostly_keep(parity, &|_| true)
            && match parity {
                Parity::Mark => mostly_keep(parity, &is_line_end),
                _ => mostly_keep(parity, &|byte| byte < PARITY_BIT),
            }
    })
}

impl Decoder {
    /// The text, and the offset in it of the first frame with wrong parity.
    pub(super) fn decode(self, mut bytes: Vec<u8>) -> (String, Option<usize>) {
        let (encoding, damage) = match self {
            Self::Tape(parity) => {
                let damage = before_trailer(&bytes).iter().position(|&byte| parity.rejects(byte));
                bytes.iter_mut().for_each(|byte| *byte &= !PARITY_BIT);
                (UTF_8, damage)
            }
            Self::Text(encoding) => (encoding, None),
            Self::UnknownCodePage => (WINDOWS_1252, None),
        };
        if encoding == UTF_8 {
            // The usual case takes over the buffer instead of copying it.
            match String::from_utf8(bytes) {
                Ok(text) => return (text, damage),
                Err(error) => bytes = error.into_bytes(),
            }
        }
        (encoding.decode_without_bom_handling(&bytes).0.into_owned(), damage)
    }
}
