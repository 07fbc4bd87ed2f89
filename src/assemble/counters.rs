//! The location counters of the sections.

use std::ops::Range;

use crate::diagnostic::Flag;
use crate::eval::Value;
use crate::isa::{Action, Feature};
use crate::limits::ADDRESS_SPACE;
use crate::object::{Place, SectionId};
use crate::report::Report;
use crate::source::Span;

pub struct Counters {
    section: SectionId,
    /// The section's labels are plain numbers.
    is_absolute: bool,
    /// Wider than an address, so that it can stand just past the last one.
    current: u32,
    /// For each section, where it was left, and the furthest that it has been in either pass.
    left: Vec<u32>,
    sizes: Vec<u16>,
    /// Reserved space has taken the counter through 0, so it is fit for offsets but not for code.
    has_wrapped: bool,
    /// What has been reserved in the absolute section in this pass.
    reserved: Vec<Range<u32>>,
}

impl Counters {
    pub fn new() -> Self {
        let count = 1 << u8::BITS;
        Self {
            section: SectionId::UNNAMED,
            is_absolute: false,
            current: 0,
            left: vec![0; count],
            sizes: vec![0; count],
            has_wrapped: false,
            reserved: Vec::new(),
        }
    }

    pub fn rewind(&mut self) {
        self.set(0);
        self.left.fill(0);
        self.reserved.clear();
    }

    /// The size of each section, and what is reserved in the absolute one.
    pub fn finish(mut self) -> (Vec<u16>, Vec<Range<u32>>) {
        self.note_size();
        (self.sizes, self.reserved)
    }

    /// The furthest that a section's counter has been.
    pub fn size(&self, section: SectionId) -> u16 {
        let current = if section == self.section { self.current } else { 0 };
        self.sizes[section.index()].max(current.try_into().unwrap_or(u16::MAX))
    }

    /// The value of `.`.
    pub fn here(&self) -> Value {
        match self.is_absolute {
            true => {
                Value { absolute_section: self.section, ..Value::absolute(self.current as u16) }
            }
            false => Value::at(self.storage()),
        }
    }

    /// Where the next byte goes in the module.
    pub fn storage(&self) -> Place {
        Place { section: self.section, offset: self.current as u16 }
    }

    fn note_size(&mut self) {
        self.sizes[self.section.index()] = self.size(self.section);
    }

    pub fn enter(&mut self, section: SectionId, is_absolute: bool) {
        self.note_size();
        self.left[self.section.index()] = self.current;
        self.has_wrapped = false;
        (self.section, self.is_absolute, self.current) =
            (section, is_absolute, self.left[section.index()]);
    }

    pub fn set(&mut self, offset: u16) {
        self.note_size();
        (self.current, self.has_wrapped) = (offset.into(), false);
    }

    /// Moves past bytes for which there is room.
    pub fn advance(&mut self, size: u16) {
        self.current += u32::from(size);
    }

    pub fn round_up(&mut self) {
        self.current = self.current.next_multiple_of(2);
    }

    /// Makes sure that a word can be stored next.
    pub fn align(&mut self, span: Span, report: &mut Report) {
        let address = self.current;
        if !address.is_multiple_of(2) {
            report
                .error(
                    Flag::B,
                    span,
                    format_args!("a word cannot start at the odd address {address:06o}"),
                )
                .help(format_args!("put `{}` after the bytes that come before it", Action::Even));
            self.round_up();
        }
    }

    /// Passes over `size` bytes without storing any.
    pub fn reserve(&mut self, size: u32, span: Span, report: &mut Report) {
        self.note_size();
        let start = self.current;
        self.current += size;
        if self.current >= ADDRESS_SPACE
            && self.is_absolute
            && report.language().has(Feature::NegativeOffsets)
        {
            (self.current, self.has_wrapped) = (self.current % ADDRESS_SPACE, true);
            return;
        } else if self.section == SectionId::ABSOLUTE && !self.has_wrapped && size > 0 {
            let end = self.current.min(u16::MAX.into());
            match self.reserved.last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => self.reserved.push(start.min(end)..end),
            }
        }
        self.make_room(0, span, report);
    }

    /// Wraps the counter, with an error, if `size` more bytes would pass the last address.
    pub fn make_room(&mut self, size: u16, span: Span, report: &mut Report) {
        // A relocatable section's size must itself fit in a word.
        if self.current + u32::from(size) > ADDRESS_SPACE - u32::from(!self.is_absolute)
            || (self.has_wrapped && size > 0)
        {
            self.wrap(span, report);
        }
    }

    #[cold]
    fn wrap(&mut self, span: Span, report: &mut Report) {
        report.error(Flag::A, span, format_args!("the location counter runs past 177777"));
        self.note_size();
        if !std::mem::take(&mut self.has_wrapped) {
            self.current = self.current.saturating_sub(ADDRESS_SPACE) % ADDRESS_SPACE;
        }
    }
}
