//! The loader's own bytes, and the characters that the loader takes and gives. `loader.pal` defines both.

use std::ops::Range;

use pal11r::{Image, Object, Placement, model};

/// `loader.pal`, assembled.
const OBJECT: &[u8] = include_bytes!("loader.obj");

/// The loader's stack is a little above its first word, and a stack below 400 traps.
const LOWEST: u16 = 0o320;

/// Memory comes in banks of 4K words.
const BANK: u16 = 0o20000;

/// The top of memory is left to the absolute loader and the bootstrap loader.
const RESERVED: u16 = 0o1000;

/// What the first stage prints when it is ready for the second.
pub const READY: u8 = b'>';

/// This character makes the first stage start again. A console takes the character for a harmless mistake.
pub const RESTART: u8 = b'!';

/// A reply is this many characters, each with four bits added to `DIGIT`.
pub const REPLY_LENGTH: usize = 12;
pub const DIGIT: u8 = 0o100;

/// The loader, linked for the place that it is to run in. The fields are the addresses of its globals.
pub struct LoaderImage {
    image: Image,
    pub first: u16,
    pub second: u16,
    sum: u16,
    get: u16,
    pub eight: u16,
    pub seven: u16,
    pub check: u16,
    pub start: u16,
    pub stop: u16,
    pub fault: u16,
}

impl LoaderImage {
    /// Puts it in the lowest gap that `program` leaves, in memory that the program needs too.
    pub fn beside(program: &Image) -> Option<Self> {
        let size = Self::at(0)?.sum + 2;
        let limit = end_of_banks(program) - RESERVED;
        let mut free = LOWEST;
        for taken in program.addresses().filter(|&address| address < limit).chain([limit]) {
            if free + size <= taken & !1 {
                return Self::at((taken & !1) - size);
            }
            free = free.max(taken + 1);
        }
        None
    }

    /// Puts it at `bottom`, if `program` loads nothing there.
    pub fn clear_of(program: &Image, bottom: u16) -> Option<Self> {
        let end = bottom
            .checked_add(Self::at(0)?.sum + 2)
            .filter(|&end| bottom >= LOWEST && end <= Image::IO_PAGE)?;
        (bottom..end).all(|address| program.byte(address).is_none()).then(|| Self::at(bottom))?
    }

    fn at(bottom: u16) -> Option<Self> {
        let linked = pal11r::link(&Object::read("loader", OBJECT).ok()?, Placement::Bottom(bottom));
        let program = model::Program::new(&[], Some(&linked));
        let global = |name: &str| program.values_of(name).first().map(|&(_, value)| value);
        Some(Self {
            image: linked.image().clone(),
            first: global("first")?,
            second: global("second")?,
            sum: global("sum")?,
            get: global("get")?,
            eight: global("eight")?,
            seven: global("seven")?,
            check: global("check")?,
            start: global("start")?,
            stop: global("stop")?,
            fault: global("fault")?,
        })
    }

    fn words(&self, range: Range<u16>) -> impl Iterator<Item = (u16, u16)> {
        range.filter_map(|address| Some((address, self.image.word(address)?)))
    }

    /// The addresses and the words of the first stage.
    pub fn first_stage(&self) -> Vec<(u16, u16)> {
        self.words(self.first..self.second).collect()
    }

    /// The words of the second stage, the last of which makes them add up to zero.
    pub fn second_stage(&self) -> Vec<u16> {
        let mut words: Vec<_> = self.words(self.second..self.sum).map(|(_, word)| word).collect();
        words.push(complement(&words));
        words
    }

    /// The start of a block that is for `routine`. The reply will start with the `tag`.
    pub fn header(&self, tag: u16, routine: u16, address: u16, count: u16) -> Vec<u8> {
        let words =
            [complement(&[self.get, tag, routine, address, count]), tag, routine, address, count];
        [b'*'].into_iter().chain(words.into_iter().flat_map(digits)).collect()
    }
}

/// The first address above the banks that `program` needs.
pub fn end_of_banks(program: &Image) -> u16 {
    (program.addresses().next_back().unwrap_or(0) / BANK + 1) * BANK
}

fn digits(word: u16) -> [u8; 4] {
    [12, 8, 4, 0].map(|shift| DIGIT | (word >> shift) as u8 & 0o17)
}

/// The word that makes `words` add up to zero.
fn complement(words: &[u16]) -> u16 {
    words.iter().fold(0, |sum, &word| sum.wrapping_sub(word))
}

pub fn to_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// `words` as the first stage reads them.
pub fn in_six_bits(words: &[u16]) -> Vec<u8> {
    let sixes =
        |word: u16| [word >> 10, word >> 4, word << 2].map(|bits| DIGIT | bits as u8 & 0o77);
    words.iter().copied().flat_map(sixes).collect()
}

/// `bytes` as the routine for a seven-bit line reads them.
pub fn in_seven_bits(bytes: &[u8]) -> Vec<u8> {
    let group = |bytes: &[u8]| {
        let tops = bytes.iter().zip(1..).map(|(byte, shift)| (byte & 0o200) >> shift).sum();
        [tops].into_iter().chain(bytes.iter().map(|byte| byte & 0o177)).collect::<Vec<u8>>()
    };
    bytes.chunks(7).flat_map(group).collect()
}

/// The reply of a loader that holds `bytes`. The processor extends the sign of each.
pub fn sums(bytes: &[u8]) -> [u16; 2] {
    let add = |a: u16, b: u16| {
        let (sum, carry) = a.overflowing_add(b);
        sum + u16::from(carry)
    };
    bytes.iter().fold([0, 0], |[first, second], &byte| {
        let first = add(first, i16::from(byte.cast_signed()).cast_unsigned());
        [first, add(second, first)]
    })
}

/// If `heard` ends with a whole reply that has this `tag`, the reply's two words.
pub fn parse_reply(heard: &[u8], tag: u16) -> Option<[u16; 2]> {
    let word = |digits: &[u8]| {
        digits.iter().try_fold(0, |word: u16, &digit| {
            (digit & !0o17 == DIGIT).then_some(word << 4 | u16::from(digit & 0o17))
        })
    };
    let (first, second) =
        heard.last_chunk::<REPLY_LENGTH>()?.strip_prefix(&digits(tag))?.split_at(4);
    Some([word(first)?, word(second)?])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stuck_bit_changes_the_sums_of_any_block() {
        for bit in 0..16 {
            for (word, count) in
                [0, u16::MAX].into_iter().flat_map(|it| [(it, 512), (it, 2048), (it, 16384)])
            {
                let [stored, held] =
                    [word, word ^ 1 << bit].map(|it| sums(&to_bytes(&vec![it; count])));
                assert_ne!(stored, held, "bit {bit} of {count} words");
            }
        }
    }

    #[test]
    fn a_reply_is_found_by_its_tag_after_whatever_is_left_of_others() {
        assert_eq!(parse_reply(b"A@@@A@@@B@@@C@@@B@@@D@@@E", 2), Some([4, 5]));
        assert_eq!(parse_reply(b"@@@A@@@B@@@C", 2), None);
    }
}
