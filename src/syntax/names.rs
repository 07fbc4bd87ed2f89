//! Numbering the names in the text, so that a later use of one needs no search.

use rustc_hash::FxHashMap;

use crate::isa::{Language, Permanent};
use crate::radix50::Name;

/// A name as the parser found it. Two are equal if they are the same symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identifier {
    name: Name,
    number: u32,
}

impl Identifier {
    /// The location counter.
    pub const DOT: Self = Self { name: Name::DOT, number: 0 };

    pub fn name(self) -> Name {
        self.name
    }

    /// These count up from 0.
    pub fn index(self) -> usize {
        self.number as usize
    }
}

pub struct Names {
    language: Language,
    numbers: FxHashMap<Name, u32>,
    /// By number.
    meanings: Vec<Option<Permanent>>,
}

impl Names {
    pub fn new(language: Language, capacity: usize) -> Self {
        let numbers = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        let mut names = Self { language, numbers, meanings: Vec::new() };
        names.identify(".");
        names
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// `text` is spelt as a symbol.
    pub fn identify(&mut self, text: &str) -> Identifier {
        let name = Name::new(text);
        let number = *self.numbers.entry(name).or_insert_with(|| {
            self.meanings.push(self.language.lookup(name));
            self.meanings.len() as u32 - 1
        });
        Identifier { name, number }
    }

    pub fn meaning(&self, identifier: Identifier) -> Option<Permanent> {
        self.meanings[identifier.index()]
    }
}
