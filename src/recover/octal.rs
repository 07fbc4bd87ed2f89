//! Octal numbers, as a typist or a scanner gives them back.

use std::ops::Range;

/// The digits of a word, and of a byte.
pub const WORD: usize = 6;
pub const BYTE: usize = 3;

/// One number in a listing.
#[derive(Clone, Debug)]
pub struct Octal {
    /// With zeros for the digits that cannot be read.
    pub value: u32,
    /// The bits of those digits.
    pub unread: u32,
    pub digits: usize,
    /// The listing's line, and the bytes in it.
    pub line: usize,
    pub range: Range<usize>,
}

/// The digit that `character` is, or is a common misreading of.
fn digit(character: u8) -> Option<u32> {
    match character {
        b'0'..=b'7' => Some((character - b'0').into()),
        b'O' | b'o' => Some(0),
        b'l' | b'I' => Some(1),
        _ => None,
    }
}

impl Octal {
    /// `None` unless `text` is more like a number than a name. A `B`, an 8 or a 9 may be any digit,
    /// and so may one other character in a whole word.
    pub fn read(text: &str, line: usize, start: usize) -> Option<Self> {
        let count =
            |is_wanted: fn(u8) -> bool| text.bytes().filter(|&byte| is_wanted(byte)).count();
        let foreign = count(|byte| digit(byte).is_none() && !b"B89".contains(&byte));
        let has_digits = count(|byte| byte.is_ascii_digit()) > 0
            || count(|byte| b"Ol".contains(&byte)) + 1 >= text.len().max(4)
            || count(|byte| b"Ol".contains(&byte)) == text.len();
        let is_number = (2..=WORD + 1).contains(&text.len())
            && has_digits
            && foreign <= usize::from(text.len() >= WORD);
        let pack =
            |bits: fn(u8) -> u32| text.bytes().fold(0, |number, byte| number << 3 | bits(byte));
        is_number.then(|| Self {
            value: pack(|byte| digit(byte).unwrap_or(0)),
            unread: pack(|byte| if digit(byte).is_some() { 0 } else { 7 }),
            digits: text.len(),
            line,
            range: start..start + text.len(),
        })
    }

    /// Whether the number can be `value`. DOS's MACRO drops the first digits of an address to make room.
    pub fn may_be(&self, value: u16) -> bool {
        u32::from(value) & !self.unread & ((1 << (3 * self.digits)) - 1) == self.value
    }

    /// How far the number is above `value`, counting only as many digits as are printed.
    pub fn above(&self, value: u16) -> i16 {
        let spare = 16_usize.saturating_sub(3 * self.digits);
        let difference = (self.value | u32::from(value) & self.unread).wrapping_sub(value.into());
        ((difference as u16) << spare).cast_signed() >> spare
    }

    /// How many bytes of code the number stands for.
    pub fn size(&self) -> u16 {
        if self.digits > BYTE + 1 { 2 } else { 1 }
    }
}
