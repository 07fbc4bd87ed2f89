//! Numbering distinct texts, so that each is parsed once however often it is read.

use std::hash::Hasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

pub struct Interner {
    /// Every text, end to end.
    all: String,
    /// Where each text starts, and then where the next one will.
    starts: Vec<u32>,
    /// Each text's hash and number.
    table: HashTable<(u32, u32)>,
}

/// The table takes its bits from both ends.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Interner {
    pub fn with_capacity(bytes: usize, texts: usize) -> Self {
        let mut starts = Vec::with_capacity(4 * texts + 1);
        starts.push(0);
        Self { all: String::with_capacity(bytes), starts, table: HashTable::with_capacity(texts) }
    }

    /// Numbers count up from 0.
    pub fn intern(&mut self, text: &str) -> usize {
        let mut hasher = FxHasher::default();
        hasher.write(text.as_bytes());
        let hash = hasher.finish() as u32;
        let is_same = |&(known, number): &(u32, u32)| {
            known == hash && self.all.as_bytes()[self.range(number as usize)] == *text.as_bytes()
        };
        match self.table.find(widen(hash), is_same) {
            Some(&(_, number)) => number as usize,
            None => self.add(hash, text),
        }
    }

    #[inline(never)]
    fn add(&mut self, hash: u32, text: &str) -> usize {
        let number = self.len();
        self.table.insert_unique(widen(hash), (hash, number as u32), |&(hash, _)| widen(hash));
        self.all.push_str(text);
        self.starts.push(self.all.len() as u32);
        number
    }

    fn range(&self, number: usize) -> Range<usize> {
        self.starts[number] as usize..self.starts[number + 1] as usize
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }
}
