//! Numbering distinct texts, so that each is parsed once however often it is read.

use rustc_hash::FxHashMap;

pub struct Interner {
    /// Nearly every operand fits in a number, which is quicker to hash and to compare.
    short: FxHashMap<u64, u32>,
    long: FxHashMap<Box<str>, u32>,
}

impl Interner {
    pub fn with_capacity(texts: usize) -> Self {
        let short = FxHashMap::with_capacity_and_hasher(texts, Default::default());
        Self { short, long: FxHashMap::default() }
    }

    /// Numbers count up from 0. Source text has no nulls, so a short one's number is its own.
    #[inline]
    pub fn intern(&mut self, text: &str) -> u32 {
        let next = (self.short.len() + self.long.len()) as u32;
        if text.len() <= size_of::<u64>() {
            let packed = text.bytes().fold(0, |packed, byte| packed << 8 | u64::from(byte));
            return *self.short.entry(packed).or_insert(next);
        }
        match self.long.get(text) {
            Some(&number) => number,
            None => *self.long.entry(text.into()).or_insert(next),
        }
    }
}
