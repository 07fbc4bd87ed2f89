//! The bytes that a program stores for characters beyond ASCII.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{KOI8_R, WINDOWS_1252};

/// A character set of one byte for each character, in which text is stored.
///
/// Parse one from `koi7`, from `bk`, or from the name of an encoding such as `koi8-r` or `cp866`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset {
    encoding: &'static encoding_rs::Encoding,
    variant: Option<Variant>,
}

/// The sets that have the Cyrillic letters of KOI8-R.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Variant {
    /// KOI-7, which has Cyrillic letters without their eighth bit.
    Koi7,
    /// The BK-0010 has signs of its own before them.
    Bk,
}

/// The BK's characters from 240 to 277.
const BK_SIGNS: &str = "¶┴♥┐╡├└═╤♠┌┬╨↓┼║┤←╬↑♣─╫│♦┘╪╥╧╞→▓";

/// A name that is no known character set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` is no character set of one byte for each character (koi7, koi8-r, bk, cp866, latin1, ...)", .0.escape_debug())]
pub struct UnknownCharset(String);

impl Charset {
    /// The set in which a file in no known code page is read. It gives every byte back unchanged.
    pub(super) const GUESSED: Self = Self { encoding: WINDOWS_1252, variant: None };

    pub(super) fn of(encoding: &'static encoding_rs::Encoding) -> Option<Self> {
        encoding.is_single_byte().then_some(Self { encoding, variant: None })
    }

    pub(crate) fn encode(self, character: char) -> Option<u8> {
        let sign =
            BK_SIGNS.chars().zip(0o240..).chain([('¤', b'$')]).find(|&(sign, _)| sign == character);
        if let (Some(Variant::Bk), Some((_, byte))) = (self.variant, sign) {
            return Some(byte);
        }
        let mut buffer = [0; 4];
        match self.encoding.encode(character.encode_utf8(&mut buffer)) {
            (_, _, true) => None,
            (bytes, ..) if self.variant.is_some() && (0o200..0o300).contains(&bytes[0]) => None,
            (bytes, ..) if self.variant == Some(Variant::Koi7) => Some(bytes[0] & 0o177),
            (bytes, ..) => Some(bytes[0]),
        }
    }
}

impl FromStr for Charset {
    type Err = UnknownCharset;

    fn from_str(name: &str) -> Result<Self, UnknownCharset> {
        if name.replace('-', "").eq_ignore_ascii_case("koi7") {
            return Ok(Self { encoding: KOI8_R, variant: Some(Variant::Koi7) });
        } else if name.eq_ignore_ascii_case("bk") {
            return Ok(Self { encoding: KOI8_R, variant: Some(Variant::Bk) });
        }
        // The standard for labels takes `ascii` for Windows-1252.
        let encoding = encoding_rs::Encoding::for_label(name.as_bytes());
        let encoding = encoding.filter(|_| !name.to_ascii_lowercase().contains("ascii"));
        encoding.and_then(Self::of).ok_or_else(|| UnknownCharset(name.to_owned()))
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.variant {
            Some(Variant::Koi7) => "KOI-7",
            Some(Variant::Bk) => "the BK's character set",
            None => self.encoding.name(),
        })
    }
}
