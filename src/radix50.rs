//! Radix-50, which packs three characters into a word and a symbol's name into two.

use std::fmt;

/// Each character stands at its code. Code 35 (octal) is unassigned.
const ALPHABET: &[u8; 40] = b" ABCDEFGHIJKLMNOPQRSTUVWXYZ$.?0123456789";
const RADIX: u16 = ALPHABET.len() as u16;

/// How many characters of a symbol count.
pub const NAME_LENGTH: usize = 6;

/// The code of a character, lower case folded; `None` if Radix-50 lacks it.
pub const fn code(character: u8) -> Option<u16> {
    Some(match character {
        b' ' => 0,
        b'A'..=b'Z' => character - b'A' + 1,
        b'a'..=b'z' => character - b'a' + 1,
        b'$' => 27,
        b'.' => 28,
        b'0'..=b'9' => character - b'0' + 30,
        _ => return None,
    } as u16)
}

/// Packs the three characters from `start` on. Missing and unknown ones count as spaces.
pub const fn pack(text: &[u8], start: usize) -> u16 {
    let mut word = 0;
    let mut at = start;
    while at < start + 3 {
        word *= RADIX;
        if at < text.len()
            && let Some(code) = code(text[at])
        {
            word += code;
        }
        at += 1;
    }
    word
}

/// The first six characters of a symbol, packed. Names order as DEC's tables do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    /// The name of the unnamed section.
    pub const BLANK: Self = Self::new("");
    /// The location counter.
    pub const DOT: Self = Self::new(".");

    /// Packs text that is known to hold Radix-50 characters only.
    pub const fn new(text: &str) -> Self {
        Self::from_words([pack(text.as_bytes(), 0), pack(text.as_bytes(), 3)])
    }

    /// Packs `text` if it is spelt as a symbol must be.
    pub fn of_symbol(text: &str) -> Option<Self> {
        let starts_well = text.bytes().next().is_some_and(|first| !first.is_ascii_digit());
        let packs = text.bytes().all(|character| code(character).is_some_and(|code| code != 0));
        (starts_well && packs).then(|| Self::new(text))
    }

    pub const fn from_words([high, low]: [u16; 2]) -> Self {
        Self((high as u32) << 16 | low as u32)
    }

    pub fn words(self) -> [u16; 2] {
        [(self.0 >> 16) as u16, self.0 as u16]
    }

    /// The key of this name in the permanent symbol table.
    pub fn key(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let codes =
            self.words().map(|word| [word / (RADIX * RADIX), word / RADIX % RADIX, word % RADIX]);
        let character =
            |&code: &u16| ALPHABET.get(usize::from(code)).map_or('?', |&c| char::from(c));
        f.pad(codes.as_flattened().iter().map(character).collect::<String>().trim_end())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{self}>")
    }
}
