//! The value of an expression.

use crate::object::{Base, Place, SectionId};

/// A value is absolute, relocatable in a section, or external. In MACRO-11 it may be complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub word: u16,
    pub base: Base,
    /// It was written with `%`, or comes from a symbol that was.
    pub register: bool,
    /// False if an error made it meaningless.
    pub sound: bool,
    /// It uses a symbol that is defined further on, so pass 1 did not know it.
    pub forward: bool,
    /// It is a mnemonic's opcode, and nothing more.
    pub opcode: bool,
}

impl Value {
    pub const UNSOUND: Self = Self { sound: false, ..Self::absolute(0) };

    pub const fn absolute(word: u16) -> Self {
        Self {
            word,
            base: Base::ABSOLUTE,
            register: false,
            sound: true,
            forward: false,
            opcode: false,
        }
    }

    pub fn at(place: Place) -> Self {
        Self { base: Base::Section(place.section), ..Self::absolute(place.offset) }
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
