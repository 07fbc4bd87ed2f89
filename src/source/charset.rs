//! The bytes that a program stores for characters beyond ASCII.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{KOI8_R, WINDOWS_1252};

/// A character set of one byte for each character, in which text is stored.
///
/// Parse one from `koi7`, or from the name of an encoding such as `koi8-r` or `cp866`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset {
    encoding: &'static encoding_rs::Encoding,
    /// KOI-7 has the Cyrillic letters of KOI8-R, without their eighth bit.
    is_koi7: bool,
}

/// A name that is no known character set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is no character set of one byte for each character (koi7, koi8-r, cp866, latin1, ...)", .0.escape_debug())]
pub struct UnknownCharset(String);

impl Charset {
    /// The set in which a file in no known code page is read. It gives every byte back unchanged.
    pub(super) const GUESSED: Self = Self { encoding: WINDOWS_1252, is_koi7: false };

    pub(super) fn of(encoding: &'static encoding_rs::Encoding) -> Option<Self> {
        encoding.is_single_byte().then_some(Self { encoding, is_koi7: false })
    }

    pub(crate) fn encode(self, character: char) -> Option<u8> {
        let mut buffer = [0; 4];
        match self.encoding.encode(character.encode_utf8(&mut buffer)) {
            (_, _, true) => None,
            (bytes, ..) if self.is_koi7 => {
                (!(0o200..0o300).contains(&bytes[0])).then_some(bytes[0] & 0o177)
            }
            (bytes, ..) => Some(bytes[0]),
        }
    }
}

impl FromStr for Charset {
    type Err = UnknownCharset;

    fn from_str(name: &str) -> Result<Self, UnknownCharset> {
        if name.replace('-', "").eq_ignore_ascii_case("koi7") {
            return Ok(Self { encoding: KOI8_R, is_koi7: true });
        }
        // The standard for labels takes `ascii` for Windows-1252.
        let encoding = encoding_rs::Encoding::for_label(name.as_bytes());
        let encoding = encoding.filter(|_| !name.to_ascii_lowercase().contains("ascii"));
        encoding.and_then(Self::of).ok_or_else(|| UnknownCharset(name.to_owned()))
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_koi7 { "KOI-7" } else { self.encoding.name() })
    }
}
