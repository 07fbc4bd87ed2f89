//! A value that the user asked for.

use std::fmt;

use crate::run::{Place, characters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub number: u16,
    /// Where the value is kept. `None` for a constant.
    pub(super) place: Option<Place>,
}

impl Value {
    pub fn is_byte(self) -> bool {
        matches!(self.place, Some(Place::Byte(_)))
    }

    /// The value's address, if the value is in memory.
    pub fn address(self) -> Option<u16> {
        self.place?.address()
    }

    pub(super) fn signed(self) -> i16 {
        if self.is_byte() { (self.number as i8).into() } else { self.number.cast_signed() }
    }
}

impl From<u16> for Value {
    fn from(number: u16) -> Self {
        Self { number, place: None }
    }
}

/// In octal, in signed decimal and as characters.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, number) = (if self.is_byte() { 1 } else { 2 }, self.number);
        write!(
            f,
            "{number:06o}  {}.  \"{}\"",
            self.signed(),
            characters(&number.to_le_bytes()[..size])
        )
    }
}
