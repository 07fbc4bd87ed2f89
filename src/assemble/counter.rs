//! The location counters of the sections.

use super::pass::Assembler;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::limits::{ADDRESS_SPACE, NAMED_SECTIONS};
use crate::object::{Base, Place, SectionId};
use crate::radix50::Name;
use crate::source::Span;
use crate::syntax::{Atom, Operand, Operator, Term};

pub struct Counters {
    section: SectionId,
    /// Wider than an address, so that it can stand just past the last one.
    current: u32,
    /// Where each other section was left.
    saved: Vec<u32>,
    out_of_sections: bool,
}

impl Counters {
    pub fn new(section: SectionId) -> Self {
        Self { section, current: 0, saved: vec![0; 1 << u8::BITS], out_of_sections: false }
    }
}

impl Assembler<'_> {
    pub fn here(&self) -> Place {
        Place { section: self.counters.section, offset: self.counters.current as u16 }
    }

    /// A section is as large as its counter has ever been, in either pass.
    pub fn note_size(&mut self) {
        let Counters { section, current, .. } = self.counters;
        if section != SectionId::ABSOLUTE {
            let size = &mut self.module.sections[section.index()].size;
            *size = (*size).max(current.try_into().unwrap_or(u16::MAX));
        }
    }

    pub fn enter_section(&mut self, name: Name, span: Span) {
        self.note_size();
        let counters = &mut self.counters;
        if let Some(section) = self.module.declare_section(name) {
            counters.saved[counters.section.index()] = counters.current;
            (counters.section, counters.current) = (section, counters.saved[section.index()]);
        } else if std::mem::replace(&mut counters.out_of_sections, true) {
            self.report.flag(Flag::Q);
        } else {
            self.report.error(
                Flag::Q,
                span,
                format_args!("a module has at most {NAMED_SECTIONS} named sections"),
            );
        }
        self.show(self.here().offset);
    }

    pub fn round_up(&mut self) {
        self.counters.current = self.counters.current.next_multiple_of(2);
    }

    /// Makes sure that a word can be stored next.
    pub fn align(&mut self, span: Span) {
        let address = self.counters.current;
        if !address.is_multiple_of(2) {
            self.report
                .error(
                    Flag::B,
                    span,
                    format_args!("a word cannot start at the odd address {address:06o}"),
                )
                .help("put `.EVEN` after the bytes that come before it");
            self.round_up();
        }
    }

    /// Carries out `.=`.
    pub fn set_counter(&mut self, value: Value, operand: Operand<'_>) {
        let (here, span) = (self.here(), operand.span());
        if !value.sound {
            return;
        }
        self.phase.suspect(value.forward, span);
        if value.base != Base::Section(here.section) {
            let mode = value.mode();
            let (section, help) = match (here.section, value.base) {
                (_, Base::ABSOLUTE) => {
                    ("a relocatable", "for fixed addresses, write `.ASECT` first or pass --asect")
                }
                (SectionId::ABSOLUTE, _) => {
                    ("the absolute", "give it an absolute value, or write `.CSECT` first")
                }
                _ => ("this", "give it a value from this section, such as `.+10`"),
            };
            let cause = format_args!(
                "the location counter of {section} section cannot take this {mode} value"
            );
            self.report.error(Flag::A, span, cause).help(help);
        } else if value.register {
            self.report.error(
                Flag::Q,
                span,
                format_args!("the location counter cannot be a register"),
            );
        }
        if matches!(value.base, Base::External(_)) {
            return;
        }
        self.note_size();
        let step = value.word.wrapping_sub(here.offset);
        let target = self.counters.current + u32::from(step);
        self.counters.current = value.word.into();
        if reserves(operand, step) && target >= ADDRESS_SPACE {
            self.counters.current = target;
            self.make_room(0, span);
        }
    }

    /// Wraps the counter, with an error, if `size` more bytes would pass the last address.
    pub fn make_room(&mut self, size: u32, span: Span) {
        // A relocatable section's size must itself fit in a word.
        let limit = ADDRESS_SPACE - u32::from(self.counters.section != SectionId::ABSOLUTE);
        if self.counters.current + size > limit {
            self.wrap(span);
        }
    }

    #[cold]
    fn wrap(&mut self, span: Span) {
        self.report.error(Flag::A, span, format_args!("the location counter runs past 177777"));
        self.note_size();
        self.counters.current = self.counters.current.saturating_sub(ADDRESS_SPACE);
    }

    /// Moves past bytes for which there is room.
    pub fn advance(&mut self, size: u32) {
        self.counters.current += size;
    }
}

/// Whether `.=operand`, which moves the counter by `step`, means to move it forward from where
/// it is. Arithmetic wraps, so a large step could as well be a small one back.
fn reserves(operand: Operand<'_>, step: u16) -> bool {
    let [first, rest @ ..] = operand.expression().terms else { return false };
    let adds = |term: &Term| term.operator == Operator::Add;
    let masks = rest.iter().any(|term| matches!(term.operator, Operator::And | Operator::Or));
    let adds_numbers = rest.iter().all(|term| adds(term) && matches!(term.atom, Atom::Number(_)));
    first.atom == Atom::Symbol(Name::DOT)
        && rest.first().is_none_or(adds)
        && !masks
        && (step.cast_signed() > 0 || adds_numbers)
}
