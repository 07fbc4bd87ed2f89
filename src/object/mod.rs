//! The relocatable object module: one model, with `format` defining its records.

mod dump;
mod format;
mod read;
mod write;

pub use dump::dump;

use crate::radix50::Name;
use crate::record::FormatError;

pub const ABSOLUTE_SECTION_NAME: Name = Name::new(". ABS.");

/// The title of a module that has none.
const DEFAULT_TITLE: Name = Name::new(".MAIN.");

/// The transfer address that means none.
pub const NO_TRANSFER: Place = Place { section: SectionId::ABSOLUTE, offset: 1 };

/// A relocatable object module. Two are equal if their contents are.
#[derive(Clone, Debug)]
pub struct Object {
    /// Where it came from, for messages: most modules have the same default title.
    pub(crate) file: String,
    pub(crate) module: Module,
}

impl Object {
    /// Reads every module in an object file. `file` is what the linker's messages call them.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt, or uses what only MACRO-11's objects have.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Vec<Self>, FormatError> {
        let modules = read::modules(bytes)?;
        Ok(modules.into_iter().map(|module| Self { file: file.to_owned(), module }).collect())
    }

    /// The bytes of the object file.
    pub fn to_bytes(&self) -> Vec<u8> {
        write::module(&self.module)
    }

    /// The module's name, which `.TITLE` gives.
    pub fn name(&self) -> String {
        self.module.name.to_string()
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.module == other.module
    }
}

impl Eq for Object {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    pub name: Name,
    /// Indexed by [`SectionId`].
    pub sections: Vec<Section>,
    /// In the order of their names.
    pub globals: Vec<Global>,
    pub transfer: Option<Place>,
    pub runs: Vec<Run>,
}

/// A section of one module: the absolute one, the unnamed one, then the named ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SectionId(pub u8);

impl SectionId {
    pub const ABSOLUTE: Self = Self(0);
    pub const UNNAMED: Self = Self(1);

    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    pub fn is_named(self) -> bool {
        self.0 > Self::UNNAMED.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Section {
    pub name: Name,
    /// In bytes. The absolute section has none.
    pub size: u16,
}

/// An address within a section.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub section: SectionId,
    pub offset: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Global {
    pub name: Name,
    /// `None` for an external.
    pub place: Option<Place>,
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
        let sections = [ABSOLUTE_SECTION_NAME, Name::BLANK].map(|name| Section { name, size: 0 });
        Self {
            name: DEFAULT_TITLE,
            sections: sections.into(),
            globals: Vec::new(),
            transfer: None,
            runs: Vec::new(),
        }
    }
}

impl Module {
    pub fn without_text(&self) -> Self {
        let (sections, globals) = (self.sections.clone(), self.globals.clone());
        Self { sections, globals, runs: Vec::new(), ..*self }
    }

    pub fn section_ids(&self) -> impl Iterator<Item = (SectionId, &Section)> {
        (0..=u8::MAX).map(SectionId).zip(&self.sections)
    }

    pub fn section_named(&self, name: Name) -> Option<SectionId> {
        self.section_ids().find(|(_, section)| section.name == name).map(|(id, _)| id)
    }

    /// The section of this name, added if it is new; `None` if there is no room for it.
    pub fn declare_section(&mut self, name: Name) -> Option<SectionId> {
        self.section_named(name).or_else(|| {
            let id = u8::try_from(self.sections.len()).ok()?;
            self.sections.push(Section { name, size: 0 });
            Some(SectionId(id))
        })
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
