//! The error flags of the manual's chapter 10.

use std::fmt;

/// The letter that marks an error in the listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flag {
    /// Addressing error.
    A,
    /// Boundary error: a word at an odd address.
    B,
    /// Use of a doubly defined label.
    D,
    /// Illegal character.
    I,
    /// Line too long.
    L,
    /// Multiple definition of a label.
    M,
    /// Number with 8 or 9 but no decimal point.
    N,
    /// Phase error: a label differs between the passes.
    P,
    /// Questionable syntax.
    Q,
    /// Register error.
    R,
    /// Truncation.
    T,
    /// Undefined symbol.
    U,
    /// In MACRO-11, a warning: the source has no end.
    E,
    /// In MACRO-11: a directive is out of place.
    O,
    /// In MACRO-11, a warning: processors differ on this instruction.
    Z,
}

impl fmt::Display for Flag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// The flags of one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u16);

impl Flags {
    pub fn insert(&mut self, flag: Flag) {
        self.0 |= 1 << flag as u16;
    }

    pub fn merge(&mut self, other: Self) {
        self.0 |= other.0;
    }

    /// The flags that are more than warnings.
    pub fn errors(self) -> impl Iterator<Item = Flag> {
        self.iter().filter(|flag| !matches!(flag, Flag::E | Flag::Z))
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The flags in the order that DEC's listings show them.
    pub fn iter(self) -> impl Iterator<Item = Flag> {
        use Flag::{A, B, D, E, I, L, M, N, O, P, Q, R, T, U, Z};
        [Q, R, P, A, B, D, I, L, M, N, T, U, E, O, Z]
            .into_iter()
            .filter(move |&f| self.0 >> f as u16 & 1 == 1)
    }
}
