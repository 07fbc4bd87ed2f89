//! A dialect together with a choice of instruction sets.

use super::choice::Isa;
use super::tables::{DIALECTS, DialectTable, Directive, Permanent};
use super::vocabulary::Grammar;
use crate::radix50::{self, NAME_LENGTH, Name};

/// The permanent symbols of one assembly.
#[derive(Clone, Copy)]
pub struct Language {
    table: &'static DialectTable,
    isa: Isa,
}

impl Language {
    /// The manual's own dialect.
    pub fn new(isa: Isa) -> Self {
        Self { table: &DIALECTS[0], isa }
    }

    pub fn isa(self) -> Isa {
        self.isa
    }

    pub fn grammar(self) -> Grammar {
        self.table.grammar
    }

    pub fn lookup(self, name: Name) -> Option<Permanent> {
        self.table.permanent.get(&name.key()).copied().filter(|permanent| match permanent {
            Permanent::Instruction(id) => self.isa.has(id.get()),
            Permanent::Directive(_) => true,
        })
    }

    pub fn directives(self) -> impl Iterator<Item = &'static Directive> {
        self.table.directives.iter().map(|id| id.get())
    }

    /// The first place in `text` where a directive that steers the reading may be spelt.
    ///
    /// This is a search, not a parse. It lets most skipped lines go by unparsed.
    pub fn find_steering(self, text: &str) -> Option<usize> {
        let Some(names) = self.table.steering else { return Some(0) };
        memchr::memchr_iter(b'.', text.as_bytes()).find(|&at| {
            let spelt = text[at..].bytes().take(NAME_LENGTH);
            let length = spelt.take_while(|&byte| byte != b' ' && radix50::holds(byte)).count();
            names.contains(&Name::new(&text[at..at + length]))
        })
    }
}
