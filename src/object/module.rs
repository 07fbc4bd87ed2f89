//! The one model of a relocatable module.

use std::ops::Range;

use super::relocation_expr::Step;
use super::section::{ABSOLUTE_SECTION_NAME, Attributes, Place, Section, SectionId};
use crate::isa::Attribute;
use crate::limits::IO_PAGE;
use crate::radix50::Name;

/// The title of a module that has none.
const DEFAULT_TITLE: Name = Name::new(".MAIN.");

/// The transfer address that means none.
pub const NO_TRANSFER: Place = Place { section: SectionId::ABSOLUTE, offset: 1 };

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    pub name: Name,
    /// The module is written in MACRO-11's form.
    pub is_macro11: bool,
    pub version: Option<Name>,
    /// Indexed by [`SectionId`].
    pub sections: Vec<Section>,
    /// In the order of their names.
    pub globals: Vec<Global>,
    pub transfer: Option<Place>,
    pub runs: Vec<Run>,
    /// In the order of the fix-ups that use them.
    pub relocation_exprs: Vec<Vec<Step>>,
    /// The addresses that the absolute section reserves without storing anything.
    pub reserved: Vec<Range<u16>>,
    /// How many sections the directory declares before the unnamed one. FORTRAN's may declare none.
    pub unnamed_position: Option<usize>,
}

#[derive(Clone, Copy, Debug, Eq)]
pub struct Global {
    pub name: Name,
    /// `None` for an external.
    pub place: Option<Place>,
    /// If nothing defines it, it is 0.
    pub is_weak: bool,
    /// The global's position in the directory that it was read from. That only orders the overlay stubs of
    /// globals that share an address, so it does not count for equality.
    pub position: usize,
}

impl Global {
    pub fn key(&self) -> (Name, Option<Place>, bool) {
        (self.name, self.place, self.is_weak)
    }
}

impl PartialEq for Global {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

/// Bytes that load one after another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub start: Place,
    pub bytes: Vec<u8>,
    /// Each with the index in `bytes` of its first byte; in order, and none overlapping.
    pub fixups: Vec<(u16, Fixup)>,
}

/// What an address is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Section(SectionId),
    External(Name),
    /// The value of the relocation expression with this index.
    Complex(u32),
}

impl Base {
    pub const ABSOLUTE: Self = Self::Section(SectionId::ABSOLUTE);
}

/// Bytes that the linker fills in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixup {
    /// A base plus a constant; less the address of the next word if `displaced`.
    Address { base: Base, constant: u16, displaced: bool, byte: bool },
    /// The program's low and high limits.
    Limits,
}

impl Fixup {
    /// How many bytes it fills.
    pub fn size(self) -> usize {
        match self {
            Self::Address { byte: true, .. } => 1,
            Self::Address { byte: false, .. } => 2,
            Self::Limits => 4,
        }
    }
}

impl Default for Module {
    fn default() -> Self {
        let sections = [
            (ABSOLUTE_SECTION_NAME, Attributes::ABSOLUTE),
            (Name::BLANK, Attributes::CONCATENATED),
        ]
        .map(|(name, attributes)| Section { name, size: 0, attributes });
        Self {
            name: DEFAULT_TITLE,
            is_macro11: false,
            version: None,
            relocation_exprs: Vec::new(),
            reserved: Vec::new(),
            unnamed_position: Some(SectionId::UNNAMED.index()),
            sections: sections.into(),
            globals: Vec::new(),
            transfer: None,
            runs: Vec::new(),
        }
    }
}

impl Module {
    pub fn section_ids(&self) -> impl Iterator<Item = (SectionId, &Section)> {
        (0..=u8::MAX).map(SectionId).zip(&self.sections)
    }

    /// The sections in the order of the directory.
    pub fn declared(&self) -> Vec<SectionId> {
        let ids = self.section_ids().map(|(id, _)| id);
        let mut ids: Vec<_> = ids.filter(|&id| id != SectionId::UNNAMED).collect();
        if let Some(position) = self.unnamed_position {
            ids.insert(position.min(ids.len()), SectionId::UNNAMED);
        }
        ids
    }

    pub fn is_relocatable(&self, section: SectionId) -> bool {
        self.sections[section.index()].attributes.has(Attribute::Relocatable)
    }

    /// The addresses that the absolute section stores.
    fn absolute_text(&self) -> impl Iterator<Item = Range<usize>> {
        let runs = self.runs.iter().filter(|run| run.start.section == SectionId::ABSOLUTE);
        runs.map(|run| run.start.offset.into()..run.end())
    }

    /// The addresses that the absolute section stores or reserves.
    ///
    /// DEC's objects give only that section's size. So if it is larger than these account for, all
    /// from the last of them up is taken to be reserved.
    pub fn absolute_ranges(&self) -> Vec<Range<usize>> {
        // Space that is reserved in the I/O page only names the registers of devices.
        let reserved = self.reserved.iter().filter(|range| range.start < IO_PAGE);
        let reserved = reserved.map(|range| range.start.into()..range.end.into());
        let mut ranges: Vec<_> = self.absolute_text().chain(reserved).collect();
        let (end, size) =
            (ranges.iter().map(|range| range.end).max().unwrap_or(0), self.absolute_size());
        if end < size && size <= IO_PAGE.into() {
            ranges.push(end..size);
        }
        ranges
    }

    /// The absolute section's size, or 0 in PAL-11R's form.
    pub fn absolute_size(&self) -> usize {
        self.sections[SectionId::ABSOLUTE.index()].size.into()
    }

    /// An empty range at the section's end says that the rest of its size is not reserved.
    pub fn set_reserved(&mut self, ranges: Vec<Range<u32>>) {
        self.reserved = ranges.iter().map(|range| range.start as u16..range.end as u16).collect();
        let ends = self.absolute_text().map(|range| range.end);
        let size = self.absolute_size();
        if size > ends.chain(ranges.iter().map(|range| range.end as usize)).max().unwrap_or(0) {
            self.reserved.push(size as u16..size as u16);
        }
    }

    /// The globals that the module defines.
    pub fn entry_points(&self) -> impl Iterator<Item = Name> {
        self.globals.iter().filter(|global| global.place.is_some()).map(|global| global.name)
    }

    pub fn section_named(&self, name: Name) -> Option<SectionId> {
        self.section_ids().find(|(_, section)| section.name == name).map(|(id, _)| id)
    }

    /// The section of this name, added if it is new; `None` if there is no room for it.
    pub fn declare_section(&mut self, name: Name, attributes: Attributes) -> Option<SectionId> {
        self.section_named(name).or_else(|| {
            let id = u8::try_from(self.sections.len()).ok()?;
            self.sections.push(Section { name, size: 0, attributes });
            Some(SectionId(id))
        })
    }

    pub fn add_relocation_expr(&mut self, steps: Vec<Step>) -> Base {
        self.relocation_exprs.push(steps);
        Base::Complex(self.relocation_exprs.len() as u32 - 1)
    }

    /// Adds bytes that load at `place`.
    pub fn load(&mut self, place: Place, bytes: &[u8]) {
        match self.runs.last_mut() {
            Some(run)
                if run.start.section == place.section && run.end() == usize::from(place.offset) =>
            {
                run.bytes.extend_from_slice(bytes);
            }
            _ => self.runs.push(Run { start: place, bytes: bytes.into(), fixups: Vec::new() }),
        }
    }

    /// Adds a fix-up at `offset`, which must lie in the bytes that were loaded last.
    pub fn fix(&mut self, offset: u16, fixup: Fixup) {
        if let Some(run) = self.runs.last_mut() {
            run.fixups.push((offset - run.start.offset, fixup));
        }
    }
}

impl Run {
    pub fn end(&self) -> usize {
        usize::from(self.start.offset) + self.bytes.len()
    }
}
