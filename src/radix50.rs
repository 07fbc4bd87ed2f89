//! Radix-50, which packs three characters into a word and a symbol's name into two.

use std::fmt;

/// Each character stands at its code. Code 35 (octal) is unassigned.
const ALPHABET: &[u8; 40] = b" ABCDEFGHIJKLMNOPQRSTUVWXYZ$.?0123456789";
pub const RADIX: u16 = ALPHABET.len() as u16;

/// How many characters of a symbol count.
pub const NAME_LENGTH: usize = 6;

/// Its other bits are the code of a space.
const NO_CODE: u8 = 1 << 7;

/// The code of every byte, with lower case folded.
static CODES: [u8; 256] = {
    let (mut codes, mut code) = ([NO_CODE; 256], 0);
    while code < ALPHABET.len() {
        codes[ALPHABET[code] as usize] = code as u8;
        codes[ALPHABET[code].to_ascii_lowercase() as usize] = code as u8;
        code += 1;
    }
    codes[b'?' as usize] = NO_CODE;
    codes
};

/// Whether Radix-50 has this character, in either case.
pub const fn holds(character: u8) -> bool {
    CODES[character as usize] != NO_CODE
}

/// A character that Radix-50 lacks counts as a space.
pub const fn code(character: u8) -> u16 {
    (CODES[character as usize] & !NO_CODE) as u16
}

const fn code_at(text: &[u8], at: usize) -> u16 {
    if at < text.len() { code(text[at]) } else { 0 }
}

/// Packs the three characters from `start` on. Missing and unknown ones count as spaces.
#[inline]
pub const fn pack(text: &[u8], start: usize) -> u16 {
    (code_at(text, start) * RADIX + code_at(text, start + 1)) * RADIX + code_at(text, start + 2)
}

/// The first six characters of a symbol, packed. Names order as DEC's tables do.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

    /// Packs text from outside a source. `None` if Radix-50 lacks one of its characters.
    pub fn parse(text: &str) -> Option<Self> {
        text.bytes().all(holds).then(|| Self::new(text))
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
