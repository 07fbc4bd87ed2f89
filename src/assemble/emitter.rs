//! The only writer of the module: its sections, its bytes and their fix-ups.

use super::counters::Counters;
use super::statement_log::{Cell, Relocation, Row, StatementLog};
use crate::eval::{Evaluator, PassKind, Value};
use crate::isa::{Attribute, Instruction, Isa, Switch};
use crate::limits::NAMED_SECTIONS;
use crate::object::{Attributes, Base, Fixup, Module, Place, SectionId};
use crate::radix50::Name;
use crate::report::{ErrorKind, Report};
use crate::source::Span;

pub struct Emitter {
    module: Module,
    counters: Counters,
    used: Isa,
    /// Present in pass 2, if a listing or the model was asked for.
    log: Option<StatementLog>,
    /// How many words and bytes have been stored since this was last taken.
    stored: usize,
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
    /// `is_macro11` asks for an object in MACRO-11's form.
    pub fn new(is_macro11: bool) -> Self {
        Self {
            module: Module { is_macro11, ..Module::default() },
            counters: Counters::new(),
            used: Isa::default(),
            log: None,
            stored: 0,
            has_run_out_of_sections: false,
            has_lost_code: false,
        }
    }

    pub fn begin_pass(&mut self, section: SectionId, log: Option<StatementLog>) {
        self.counters.rewind();
        self.enter(section);
        (self.log, self.module.transfer, self.has_run_out_of_sections) = (log, None, false);
    }

    pub fn finish(mut self) -> (Module, Isa, Option<StatementLog>) {
        let (sizes, reserved) = self.counters.finish();
        // In PAL-11R's form, the absolute section has no size.
        let sized = self.module.sections.iter_mut().zip(sizes);
        sized
            .skip(usize::from(!self.module.is_macro11))
            .for_each(|(section, size)| section.size = size);
        self.module.set_reserved(reserved);
        (self.module, self.used, self.log)
    }

    /// How far each section has reached.
    pub fn section_ends(&self) -> Vec<(Name, Place)> {
        let end = |section: SectionId| Place { section, offset: self.counters.size(section) };
        self.module.section_ids().map(|(id, section)| (section.name, end(id))).collect()
    }

    pub fn log(&mut self) -> Option<&mut StatementLog> {
        self.log.as_mut()
    }

    pub fn counters(&mut self) -> &mut Counters {
        &mut self.counters
    }

    pub fn here(&self) -> Value {
        self.counters.here()
    }

    /// Whether the current section is a named absolute one, whose labels only serve as offsets.
    pub fn is_in_offset_section(&self) -> bool {
        self.here().absolute_section != SectionId::ABSOLUTE
    }

    pub fn take_count(&mut self) -> usize {
        std::mem::take(&mut self.stored)
    }

    pub fn set_title(&mut self, name: Name) {
        self.module.name = name;
    }

    pub fn set_version(&mut self, version: Name) {
        self.module.version = Some(version);
    }

    pub fn set_transfer(&mut self, place: Option<Place>) {
        self.module.transfer = place;
    }

    pub fn note_use(&mut self, instruction: &Instruction) {
        self.used.include(instruction);
    }

    /// The section of this name, which has these `attributes` if it is new. `None` if there is no
    /// room for it.
    pub fn declare(
        &mut self,
        name: Name,
        attributes: Attributes,
        span: Span,
        report: &mut Report,
    ) -> Option<SectionId> {
        let section = self.module.declare_section(name, attributes);
        if section.is_none() && std::mem::replace(&mut self.has_run_out_of_sections, true) {
            report.flag(ErrorKind::Syntax);
        } else if section.is_none() {
            report.error(
                ErrorKind::Syntax,
                span,
                format_args!("a module has at most {NAMED_SECTIONS} named sections"),
            );
        }
        section
    }

    pub fn set_attribute(&mut self, section: SectionId, attribute: Attribute, is_on: bool) {
        let attributes = &mut self.module.sections[section.index()].attributes;
        *attributes = attributes.with(attribute, is_on);
    }

    pub fn enter(&mut self, section: SectionId) {
        let attributes = self.module.sections[section.index()].attributes;
        self.counters.enter(section, !attributes.has(Attribute::Relocatable));
    }

    /// Lists a value that is not stored.
    pub fn show(&mut self, value: u16) {
        self.list(Cell::Value, value, None);
    }

    /// Lists a zero byte that is not stored.
    pub fn list_padding(&mut self) {
        self.list(Cell::Byte, 0, None);
    }

    pub fn show_counter(&mut self) {
        self.show(self.here().word);
    }

    fn list(&mut self, cell: Cell, value: u16, fixup: Option<Fixup>) {
        if let Some(log) = &mut self.log {
            let is_absolute = |fixup: &Fixup| {
                matches!(*fixup, Fixup::Address { base: Base::Section(id), .. }
                    if id != SectionId::ABSOLUTE && !self.module.is_relocatable(id))
            };
            let relocation = fixup.filter(|fixup| !is_absolute(fixup)).map(|fixup| match fixup {
                Fixup::Address { base: Base::External(_), .. } => Relocation::External,
                Fixup::Address { base: Base::Complex(_), .. } => Relocation::Complex,
                Fixup::Address { base: Base::Section(_), .. } | Fixup::Limits => {
                    Relocation::Section
                }
            });
            log.add_row(Row { cell, place: self.counters.storage(), value, relocation });
        }
    }

    fn make_room_for(&mut self, cell: Cell, report: &mut Report) {
        self.counters.make_room(cell.size(), Span::at(report.statement()), report);
    }

    /// Moves the counter as storing a word would.
    pub fn skip_word(&mut self, report: &mut Report) {
        self.make_room_for(Cell::Word, report);
        self.counters.advance(Cell::Word.size());
    }

    /// Stores a word, or a byte if `cell` says so.
    pub fn store(&mut self, cell: Cell, datum: impl Into<Datum>, eval: &mut Evaluator<'_>) {
        let Datum { value, displaced } = datum.into();
        let (word, base) = (value.word, value.link_base());
        self.make_room_for(cell, eval.report());
        let (here, byte) = (self.counters.storage(), cell == Cell::Byte);
        let is_known = base == if displaced { Base::Section(here.section) } else { Base::ABSOLUTE };
        let next_word = if displaced && is_known { here.offset.wrapping_add(2) } else { 0 };
        let fixup = (!is_known).then_some(Fixup::Address { base, constant: word, displaced, byte });
        self.put(cell, word.wrapping_sub(next_word), fixup, eval);
    }

    /// Stores an instruction's first word, whose low byte the linker may have to fill.
    pub fn store_instruction_word(
        &mut self,
        word: u16,
        low_byte: Option<Value>,
        eval: &mut Evaluator<'_>,
    ) {
        self.make_room_for(Cell::Word, eval.report());
        let fixup = |value: Value| Fixup::Address {
            base: value.link_base(),
            constant: value.word,
            displaced: false,
            byte: true,
        };
        self.put(Cell::Word, word, low_byte.map(fixup), eval);
    }

    /// Stores the two words that the linker fills with the program's limits.
    pub fn store_limits(&mut self, span: Span, eval: &mut Evaluator<'_>) {
        self.counters.align(span, eval.report());
        self.counters.make_room(Fixup::Limits.size() as u16, span, eval.report());
        let start = self.here().word;
        for cell in [Cell::Word, Cell::ExtraWord] {
            self.put(cell, 0, None, eval);
        }
        if eval.settings().pass == PassKind::Final && eval.settings().is_on(Switch::Code) {
            self.module.fix(start, Fixup::Limits);
        }
    }

    fn put(&mut self, cell: Cell, value: u16, fixup: Option<Fixup>, eval: &mut Evaluator<'_>) {
        let statement = eval.report().statement();
        match eval.settings().pass {
            PassKind::Final => {
                if eval.settings().is_on(Switch::Code) {
                    self.load(&value.to_le_bytes()[..cell.size().into()], fixup, eval);
                }
                let now = eval.report().now();
                eval.symbols().forward().store(now);
                self.list(cell, value, fixup);
            }
            PassKind::Checking if !std::mem::replace(&mut self.has_lost_code, true) => {
                let cause =
                    format_args!("this is not stored, because pass 2 does not read this source");
                eval.report().warning(Span::at(statement), cause);
            }
            PassKind::Sizing | PassKind::Checking => {}
        }
        self.counters.advance(cell.size());
        self.stored += 1;
    }

    fn load(&mut self, bytes: &[u8], fixup: Option<Fixup>, eval: &Evaluator<'_>) {
        let place = self.counters.storage();
        self.module.load(place, bytes);
        let Some(mut fixup) = fixup else { return };
        if let Fixup::Address { base, .. } = &mut fixup
            && let Base::Complex(index) = *base
        {
            *base = self.module.add_relocation_expr(eval.relocation_expr(index).to_vec());
        }
        self.module.fix(place.offset, fixup);
    }
}
