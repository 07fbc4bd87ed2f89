//! The value of an expression.

use crate::object::{Base, Place, SectionId};

/// A value is absolute, relocatable in a section, or external. In MACRO-11 it may be complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub word: u16,
    /// The 16 bits above those, if the arithmetic had been done on 32.
    pub high: u16,
    pub base: Base,
    /// For an absolute value, the absolute section that it is an offset in. The assembler works with
    /// the offset, and the linker adds the room that earlier modules took in that section.
    pub absolute_section: SectionId,
    /// The value was written with `%`, or comes from a symbol that was.
    pub register: bool,
    /// False if an error made it meaningless.
    pub valid: bool,
    /// The value uses a symbol that is defined further on, so pass 1 did not know it.
    pub forward: bool,
    /// The value is a mnemonic's opcode, and nothing more.
    pub opcode: bool,
}

impl Value {
    pub const ERROR: Self = Self { valid: false, ..Self::absolute(0) };

    pub const fn absolute(word: u16) -> Self {
        Self {
            word,
            high: 0,
            base: Base::ABSOLUTE,
            absolute_section: SectionId::ABSOLUTE,
            register: false,
            valid: true,
            forward: false,
            opcode: false,
        }
    }

    pub fn wide(self) -> u32 {
        u32::from(self.high) << 16 | u32::from(self.word)
    }

    #[must_use]
    pub fn with_wide(self, wide: u32) -> Self {
        Self { word: wide as u16, high: (wide >> 16) as u16, ..self }
    }

    pub fn at(place: Place) -> Self {
        Self { base: Base::Section(place.section), ..Self::absolute(place.offset) }
    }

    /// What the linker must add to it.
    pub fn link_base(self) -> Base {
        if self.base == Base::ABSOLUTE { Base::Section(self.absolute_section) } else { self.base }
    }

    /// Where the value points. `None` if only the linker knows.
    pub fn place(self) -> Option<Place> {
        match self.link_base() {
            Base::Section(section) => Some(Place { section, offset: self.word }),
            Base::External(_) | Base::Complex(_) => None,
        }
    }

    /// Whether both would be stored as the same word.
    pub fn is_same(self, other: Self) -> bool {
        (self.word, self.base) == (other.word, other.base)
    }

    pub fn is_relocatable(self) -> bool {
        matches!(self.base, Base::Section(section) if section != SectionId::ABSOLUTE)
    }

    /// The manual's word for its mode.
    pub fn mode(self) -> &'static str {
        match self.base {
            Base::ABSOLUTE => "absolute",
            Base::Section(_) => "relocatable",
            Base::External(_) => "external",
            Base::Complex(_) => "complex",
        }
    }
}
