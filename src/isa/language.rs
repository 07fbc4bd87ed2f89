//! A dialect together with a choice of instruction sets.

use super::choice::Isa;
use super::dialect::Dialect;
use super::tables::{DialectTable, INSTRUCTIONS, InstructionId, Permanent, Row};
use super::vocabulary::{Feature, Grammar};
use crate::radix50::{self, NAME_LENGTH, Name};
use crate::spelling::nearest;

/// The permanent symbols of one assembly.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    dialect: Dialect,
    isa: Isa,
}

impl Language {
    pub fn new(dialect: Dialect, isa: Isa) -> Self {
        let language = Self { dialect, isa };
        let takes_all = language.has(Feature::AllSets) && isa.is_only_files();
        if takes_all { language.with_all_sets() } else { language }
    }

    pub fn with_all_sets(self) -> Self {
        Self { isa: self.isa.union(Isa::all()), ..self }
    }

    pub fn table(self) -> &'static DialectTable {
        self.dialect.table()
    }

    pub fn has(self, feature: Feature) -> bool {
        self.table().features >> feature as u8 & 1 == 1
    }

    pub fn grammar(self) -> Grammar {
        self.table().grammar
    }

    pub fn lookup(self, name: Name) -> Option<Permanent> {
        let built_in = match self.table().permanent.get(&name.key()) {
            Some(&Row::Directive(id)) => return Some(Permanent::Directive(id)),
            Some(&Row::Instruction(index)) => {
                let rows =
                    [Some(index), INSTRUCTIONS[usize::from(index)].overrides].into_iter().flatten();
                rows.map(|index| &INSTRUCTIONS[usize::from(index)]).find(|row| self.isa.has(row))
            }
            None => None,
        };
        let from_file = || {
            self.isa
                .file_rows()
                .filter(|row| Name::new(row.name) == name)
                .min_by_key(|row| row.is_overridable)
        };
        let row = built_in.filter(|row| !row.is_overridable).or_else(from_file).or(built_in)?;
        Some(Permanent::Instruction(InstructionId(row)))
    }

    /// The same for any text. It means nothing unless all of it fits in a name.
    pub fn lookup_text(self, text: &str) -> Option<Permanent> {
        self.lookup(Name::parse(text).filter(|_| text.len() <= radix50::NAME_LENGTH)?)
    }

    /// The names of all its instructions and directives, in no order.
    pub fn names(self) -> impl Iterator<Item = Name> {
        let keys = self.table().permanent.keys();
        let names = keys.map(|&key| Name::from_words([(key >> 16) as u16, key as u16]));
        let from_files = self
            .isa
            .file_rows()
            .map(|row| Name::new(row.name))
            .filter(move |name| !self.table().permanent.contains_key(&name.key()));
        names.filter(move |&name| self.lookup(name).is_some()).chain(from_files)
    }

    /// The instruction or directive that `name` may be a slip for.
    pub fn nearest_operator(self, name: Name) -> Option<&'static str> {
        self.lookup(nearest(name, self.names())?).map(Permanent::name)
    }

    /// The first place in `text` where a directive that steers the reading may be spelt.
    ///
    /// This is a search, not a parse. It lets most skipped lines go by unparsed.
    pub fn find_block_directive(self, text: &str) -> Option<usize> {
        let Some(names) = self.table().block_role else { return Some(0) };
        memchr::memchr_iter(b'.', text.as_bytes()).find(|&at| {
            let spelt = text[at..].bytes().take(NAME_LENGTH);
            let length = spelt.take_while(|&byte| byte != b' ' && radix50::holds(byte)).count();
            names.contains(&Name::new(&text[at..at + length]))
        })
    }
}
