//! Numbering the names in the text, so that a later use of one needs no search.

use rustc_hash::FxHashMap;

use crate::isa::{Feature, Language, Permanent};
use crate::radix50::{NAME_LENGTH, Name};

const LONG: u32 = 1 << 31;
const LOCAL: u32 = u32::MAX;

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

    /// These count up from 0, except that a local label's is past any table's end.
    pub fn index(self) -> usize {
        (self.number & !LONG) as usize
    }

    /// Whether the name has characters that [`Self::name`] lacks.
    pub fn is_long(self) -> bool {
        self.number & LONG != 0
    }

    pub fn is_local(self) -> bool {
        self.number == LOCAL
    }
}

pub struct Names {
    language: Language,
    numbers: FxHashMap<Name, u32>,
    /// The names that Radix-50 cannot hold. `None` unless every character counts.
    long: Option<FxHashMap<String, u32>>,
    /// By number.
    meanings: Vec<Option<Permanent>>,
}

impl Names {
    pub fn new(language: Language, are_long: bool, capacity: usize) -> Self {
        let numbers = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        let mut names = Self {
            language,
            numbers,
            long: are_long.then(FxHashMap::default),
            meanings: Vec::with_capacity(capacity),
        };
        names.identify(".");
        names
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn are_long(&self) -> bool {
        self.long.is_some()
    }

    /// `text` is spelt as a symbol, with no underscore.
    pub fn identify(&mut self, text: &str) -> Identifier {
        if text.len() > NAME_LENGTH
            && let Some(long) = self.identify_long(text)
        {
            return long;
        }
        let name = Name::new(text);
        let number = *self.numbers.entry(name).or_insert_with(|| {
            self.meanings.push(self.language.lookup(name));
            self.meanings.len() as u32 - 1
        });
        Identifier { name, number }
    }

    /// As [`Self::identify`], but `text` may have underscores, which only long names take.
    pub fn identify_any(&mut self, text: &str) -> Option<Identifier> {
        if text.contains('_') { self.identify_long(text) } else { Some(self.identify(text)) }
    }

    /// The local label that `text` spells, such as `1$`, if its number is in range.
    pub fn identify_local(&self, text: &str) -> Option<Identifier> {
        let number = text.trim_end_matches('$').parse().ok();
        let number =
            number.filter(|&number| number > 0 || self.language.has(Feature::LocalLabelZero))?;
        Some(Identifier { name: Name::from_words([u16::MAX, number]), number: LOCAL })
    }

    /// An object still has six characters for it. They end at any underscore, unless the dialect
    /// stores that as a dot.
    fn identify_long(&mut self, text: &str) -> Option<Identifier> {
        let long = self.long.as_mut()?;
        let name = match self.language.has(Feature::UnderscoreGlobals) {
            true => Name::new(&text.replace('_', ".")),
            false => Name::new(text.split('_').next().unwrap_or_default()),
        };
        let number = *long.entry(text.to_ascii_uppercase()).or_insert_with_key(|spelt| {
            let is_so_spelt = |meaning: &Permanent| matches!(meaning, Permanent::Directive(id) if id.get().name == spelt);
            self.meanings.push(self.language.lookup(name).filter(is_so_spelt));
            self.meanings.len() as u32 - 1
        });
        Some(Identifier { name, number: number | LONG })
    }

    /// Each long name's index and text.
    pub fn into_spellings(self) -> impl Iterator<Item = (usize, String)> {
        self.long.into_iter().flatten().map(|(text, number)| (number as usize, text))
    }

    pub fn meaning(&self, identifier: Identifier) -> Option<Permanent> {
        *self.meanings.get(identifier.index())?
    }
}
