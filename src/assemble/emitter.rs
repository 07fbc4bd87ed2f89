//! The only writer of the module: its location counters, its bytes and their fix-ups.

use super::trace::{Cell, Row, Trace};
use crate::diagnostic::Flag;
use crate::eval::{Reading, Value};
use crate::isa::{Instruction, Isa};
use crate::limits::{ADDRESS_SPACE, NAMED_SECTIONS};
use crate::object::{Base, Fixup, Module, Place, SectionId};
use crate::radix50::Name;
use crate::report::Report;
use crate::source::Span;

pub struct Emitter {
    module: Module,
    used: Isa,
    /// Present in pass 2, if a listing was asked for.
    trace: Option<Trace>,
    reading: Reading,
    section: SectionId,
    /// Wider than an address, so that it can stand just past the last one.
    counter: u32,
    /// Where each other section was left.
    saved: Vec<u32>,
    has_run_out_of_sections: bool,
    has_lost_code: bool,
}

/// A word or byte to store.
#[derive(Clone, Copy)]
pub struct Datum {
    pub value: Value,
    /// Store its distance from the next word instead.
    pub displaced: bool,
}

impl From<Value> for Datum {
    fn from(value: Value) -> Self {
        Self { value, displaced: false }
    }
}

impl Emitter {
    pub fn new() -> Self {
        Self {
            module: Module::default(),
            used: Isa::default(),
            trace: None,
            reading: Reading::Sizing,
            section: SectionId::UNNAMED,
            counter: 0,
            saved: Vec::new(),
            has_run_out_of_sections: false,
            has_lost_code: false,
        }
    }

    pub fn begin_pass(&mut self, section: SectionId, trace: Option<Trace>) {
        self.note_size();
        (self.section, self.counter, self.saved) = (section, 0, vec![0; 1 << u8::BITS]);
        (self.trace, self.module.transfer, self.has_run_out_of_sections) = (trace, None, false);
    }

    pub fn set_reading(&mut self, reading: Reading) {
        self.reading = reading;
    }

    pub fn finish(mut self) -> (Module, Isa, Option<Trace>) {
        self.note_size();
        (self.module, self.used, self.trace)
    }

    pub fn trace(&mut self) -> Option<&mut Trace> {
        self.trace.as_mut()
    }

    pub fn set_title(&mut self, name: Name) {
        self.module.name = name;
    }

    pub fn set_transfer(&mut self, place: Option<Place>) {
        self.module.transfer = place;
    }

    pub fn note_use(&mut self, instruction: &Instruction) {
        self.used.include(instruction);
    }

    pub fn here(&self) -> Place {
        Place { section: self.section, offset: self.counter as u16 }
    }

    /// A section is as large as its counter has ever been, in either pass.
    fn note_size(&mut self) {
        if self.section != SectionId::ABSOLUTE {
            let size = &mut self.module.sections[self.section.index()].size;
            *size = (*size).max(self.counter.try_into().unwrap_or(u16::MAX));
        }
    }

    pub fn enter_section(&mut self, name: Name, span: Span, report: &mut Report) {
        self.note_size();
        if let Some(section) = self.module.declare_section(name) {
            self.saved[self.section.index()] = self.counter;
            (self.section, self.counter) = (section, self.saved[section.index()]);
        } else if std::mem::replace(&mut self.has_run_out_of_sections, true) {
            report.flag(Flag::Q);
        } else {
            report.error(
                Flag::Q,
                span,
                format_args!("a module has at most {NAMED_SECTIONS} named sections"),
            );
        }
        self.show(self.here().offset);
    }

    pub fn round_up(&mut self) {
        self.counter = self.counter.next_multiple_of(2);
    }

    /// Makes sure that a word can be stored next.
    pub fn align(&mut self, span: Span, report: &mut Report) {
        let address = self.counter;
        if !address.is_multiple_of(2) {
            report
                .error(
                    Flag::B,
                    span,
                    format_args!("a word cannot start at the odd address {address:06o}"),
                )
                .help("put `.EVEN` after the bytes that come before it");
            self.round_up();
        }
    }

    pub fn set_counter(&mut self, offset: u16) {
        self.note_size();
        self.counter = offset.into();
    }

    /// Passes over `size` bytes without storing any.
    pub fn reserve(&mut self, size: u32, span: Span, report: &mut Report) {
        self.note_size();
        self.counter += size;
        self.make_room(0, span, report);
    }

    /// Wraps the counter, with an error, if `size` more bytes would pass the last address.
    fn make_room(&mut self, size: u32, span: Span, report: &mut Report) {
        // A relocatable section's size must itself fit in a word.
        let limit = ADDRESS_SPACE - u32::from(self.section != SectionId::ABSOLUTE);
        if self.counter + size > limit {
            self.wrap(span, report);
        }
    }

    #[cold]
    fn wrap(&mut self, span: Span, report: &mut Report) {
        report.error(Flag::A, span, format_args!("the location counter runs past 177777"));
        self.note_size();
        self.counter = self.counter.saturating_sub(ADDRESS_SPACE);
    }

    fn make_room_for(&mut self, cell: Cell, report: &mut Report) {
        self.make_room(cell.size().into(), Span::at(report.statement()), report);
    }

    /// Moves the counter as storing a word would.
    pub fn skip_word(&mut self, report: &mut Report) {
        self.make_room_for(Cell::Word, report);
        self.counter += 2;
    }

    /// Lists a value that is not stored.
    pub fn show(&mut self, value: u16) {
        self.list(0, Cell::Value, value, false);
    }

    fn list(&mut self, at: u32, cell: Cell, value: u16, relocated: bool) {
        let place = self.here();
        if let Some(trace) = &mut self.trace {
            trace.add_row(Row { at, cell, place, value, relocated });
        }
    }

    /// Stores a word, or a byte if `cell` says so.
    pub fn store(&mut self, cell: Cell, datum: impl Into<Datum>, report: &mut Report) {
        let Datum { value: Value { word, base, .. }, displaced } = datum.into();
        self.make_room_for(cell, report);
        let (here, byte) = (self.here(), cell == Cell::Byte);
        let is_known = base == if displaced { Base::Section(here.section) } else { Base::ABSOLUTE };
        let next_word = if displaced && is_known { here.offset.wrapping_add(2) } else { 0 };
        let fixup = (!is_known).then_some(Fixup::Address { base, constant: word, displaced, byte });
        self.put(cell, word.wrapping_sub(next_word), fixup, report);
    }

    /// Stores an instruction's first word, whose low byte the linker may have to fill.
    pub fn store_instruction_word(
        &mut self,
        word: u16,
        low_byte: Option<Value>,
        report: &mut Report,
    ) {
        self.make_room_for(Cell::Word, report);
        let fixup = |Value { base, word, .. }| Fixup::Address {
            base,
            constant: word,
            displaced: false,
            byte: true,
        };
        self.put(Cell::Word, word, low_byte.map(fixup), report);
    }

    /// Stores the two words that the linker fills with the program's limits.
    pub fn store_limits(&mut self, span: Span, report: &mut Report) {
        self.make_room(Fixup::Limits.size() as u32, span, report);
        let start = self.here().offset;
        for cell in [Cell::Word, Cell::ExtraWord] {
            self.put(cell, 0, None, report);
        }
        if self.reading == Reading::Final {
            self.module.fix(start, Fixup::Limits);
        }
    }

    fn put(&mut self, cell: Cell, value: u16, fixup: Option<Fixup>, report: &mut Report) {
        match self.reading {
            Reading::Final => {
                let here = self.here();
                self.module.load(here, &value.to_le_bytes()[..cell.size().into()]);
                if let Some(fixup) = fixup {
                    self.module.fix(here.offset, fixup);
                }
                self.list(report.statement(), cell, value, fixup.is_some());
            }
            Reading::Checking if !std::mem::replace(&mut self.has_lost_code, true) => {
                let cause =
                    format_args!("this is not stored, because pass 2 does not read this source");
                report.warning(Span::at(report.statement()), cause);
            }
            Reading::Sizing | Reading::Checking => {}
        }
        self.counter += u32::from(cell.size());
    }
}
