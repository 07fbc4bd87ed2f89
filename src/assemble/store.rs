//! Storing words and bytes, with their fix-ups and their rows in the listing.

use super::pass::Assembler;
use super::trace::{Cell, Row};
use super::value::Value;
use crate::object::{Base, Fixup};
use crate::source::Span;

/// A word or byte to store.
#[derive(Clone, Copy)]
pub struct Datum {
    pub word: u16,
    pub base: Base,
    /// Store its distance from the next word instead.
    pub displaced: bool,
}

impl From<Value> for Datum {
    fn from(value: Value) -> Self {
        Self { word: value.word, base: value.base, displaced: false }
    }
}

impl Assembler<'_> {
    /// Lists a value that is not stored.
    pub fn show(&mut self, value: u16) {
        self.list(Cell::Value, value, false);
    }

    fn list(&mut self, cell: Cell, value: u16, relocated: bool) {
        let (at, place) = (self.report.statement(), self.here());
        if let Some(trace) = &mut self.trace {
            trace.rows.push(Row { at, cell, place, value, relocated });
        }
    }

    fn make_room_for(&mut self, cell: Cell) {
        self.make_room(cell.size().into(), Span::at(self.report.statement()));
    }

    /// Moves the counter as storing this many words would.
    pub fn skip_words(&mut self, count: u32) {
        for _ in 0..count {
            self.make_room_for(Cell::Word);
            self.advance(Cell::Word.size().into());
        }
    }

    /// Stores a word, or a byte if `cell` says so.
    pub fn store(&mut self, cell: Cell, Datum { word, base, displaced }: Datum) {
        let byte = cell == Cell::Byte;
        self.make_room_for(cell);
        let here = self.here();
        let is_known = base == if displaced { Base::Section(here.section) } else { Base::ABSOLUTE };
        let next_word = if displaced && is_known { here.offset.wrapping_add(2) } else { 0 };
        let fixup = (!is_known).then_some(Fixup::Address { base, constant: word, displaced, byte });
        self.put(cell, word.wrapping_sub(next_word), fixup);
    }

    /// Stores an instruction's first word, whose low byte the linker may have to fill.
    pub fn store_instruction_word(&mut self, word: u16, low_byte: Option<Value>) {
        self.make_room_for(Cell::Word);
        let fixup = |Value { base, word, .. }| Fixup::Address {
            base,
            constant: word,
            displaced: false,
            byte: true,
        };
        self.put(Cell::Word, word, low_byte.map(fixup));
    }

    fn put(&mut self, cell: Cell, value: u16, fixup: Option<Fixup>) {
        if self.second_pass {
            let here = self.here();
            self.module.load(here, &value.to_le_bytes()[..cell.size().into()]);
            if let Some(fixup) = fixup {
                self.module.fix(here.offset, fixup);
            }
            self.list(cell, value, fixup.is_some());
        } else if self.report.active && !std::mem::replace(&mut self.has_lost_code, true) {
            let cause =
                format_args!("this is not stored, because pass 2 does not read this source");
            self.report.warning(Span::at(self.report.statement()), cause);
        }
        self.advance(cell.size().into());
    }

    /// Stores the two words that the linker fills with the program's limits.
    pub fn store_limits(&mut self, span: Span) {
        self.make_room(Fixup::Limits.size() as u32, span);
        let start = self.here().offset;
        for cell in [Cell::Word, Cell::ExtraWord] {
            self.put(cell, 0, None);
        }
        if self.second_pass {
            self.module.fix(start, Fixup::Limits);
        }
    }
}
