//! Sections, their attributes, and places within them.

use std::fmt;

use crate::isa::{self, Attribute};
use crate::radix50::Name;

pub const ABSOLUTE_SECTION_NAME: Name = Name::new(". ABS.");

/// How messages name a section.
pub fn section_described(name: Name) -> String {
    match name {
        Name::BLANK => "the unnamed section".into(),
        ABSOLUTE_SECTION_NAME => "the absolute section".into(),
        _ => format!("section {name}"),
    }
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
    /// In bytes. In PAL-11R's form, the absolute section has none.
    pub size: u16,
    pub attributes: Attributes,
}

/// An address within a section.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub section: SectionId,
    pub offset: u16,
}

/// The flag byte of a section in MACRO-11's form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attributes(u8);

const fn bit(attribute: Attribute) -> u8 {
    match attribute {
        Attribute::Saved => 0o1,
        Attribute::Overlaid => 0o4,
        Attribute::ReadOnly => 0o20,
        Attribute::Relocatable => 0o40,
        Attribute::Global => 0o100,
        Attribute::Data => 0o200,
    }
}

impl Attributes {
    pub const ABSOLUTE: Self = Self(bit(Attribute::Overlaid) | bit(Attribute::Global));
    /// The attributes of the unnamed section, and of any other unless it says otherwise.
    pub const CONCATENATED: Self = Self(bit(Attribute::Relocatable));
    /// The attributes of PAL-11R's named sections.
    pub const COMMON: Self = Self(Self::ABSOLUTE.0 | bit(Attribute::Relocatable));

    /// Bits that are no attribute are dropped.
    pub fn from_bits(bits: u8) -> Self {
        Self(bits & 0o365)
    }

    pub fn bits(self) -> u8 {
        self.0
    }

    pub fn has(self, attribute: Attribute) -> bool {
        self.0 & bit(attribute) != 0
    }

    #[must_use]
    pub const fn with(self, attribute: Attribute, is_on: bool) -> Self {
        Self(if is_on { self.0 | bit(attribute) } else { self.0 & !bit(attribute) })
    }
}

/// As a program would write them.
impl fmt::Display for Attributes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelt = |attribute: Attribute| {
            let name =
                isa::keyword_for((attribute, self.has(attribute)), |table| &table.attributes);
            name.map(|name| name.to_string())
        };
        let usual = [
            Attribute::ReadOnly,
            Attribute::Data,
            Attribute::Global,
            Attribute::Relocatable,
            Attribute::Overlaid,
        ];
        let shown =
            usual.into_iter().chain(Some(Attribute::Saved).filter(|&saved| self.has(saved)));
        f.write_str(&shown.filter_map(spelt).collect::<Vec<_>>().join(","))
    }
}
