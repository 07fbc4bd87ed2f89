//! How operands go into the fields of an instruction word, and how they come out again.

use std::ops::RangeInclusive;

use super::tables::{Field, MODES, Mode, REGISTER_COUNT};
use super::vocabulary::{FieldKind, Form};

impl Field {
    /// The largest value that the field holds.
    pub fn largest(&self) -> u16 {
        (1 << self.bits) - 1
    }

    pub fn place(&self, value: u16) -> u16 {
        (value & self.largest()) << self.shift
    }

    pub fn extract(&self, word: u16) -> u16 {
        word >> self.shift & self.largest()
    }

    /// Whether the linker can fill this field with a byte fix-up.
    pub fn is_low_byte(&self) -> bool {
        (self.shift, self.bits) == (0, 8)
    }

    /// How far a branch reaches, in words from the instruction after it.
    pub fn reach(&self) -> RangeInclusive<i32> {
        let largest = i32::from(self.largest());
        match self.kind {
            FieldKind::BackwardBranch => -largest..=0,
            _ => -largest / 2 - 1..=largest / 2,
        }
    }

    /// The value for a branch of `words`, which must be within [`Self::reach`].
    pub fn encode_distance(&self, words: i32) -> u16 {
        (if self.kind == FieldKind::BackwardBranch { -words } else { words }) as u16
    }

    pub fn decode_distance(&self, value: u16) -> i32 {
        match (self.kind, i32::from(value)) {
            (FieldKind::BackwardBranch, words) => -words,
            (_, words) if self.reach().contains(&words) => words,
            (_, words) => words - (1 << self.bits),
        }
    }
}

impl Mode {
    pub fn of(form: Form, deferred: bool) -> &'static Self {
        &MODES[form as usize][usize::from(deferred)]
    }

    pub fn is(&self, form: Form, deferred: bool) -> bool {
        self.form == form && self.code == Self::of(form, deferred).code
    }

    /// The mode and the register in an address field. Modes that fix their register win.
    pub fn decode(value: u16) -> Option<(&'static Self, u16)> {
        let register = value % REGISTER_COUNT;
        let find = |has_register: bool, code: u16| {
            let mut modes = MODES.as_flattened().iter();
            modes.find(|mode| mode.has_register == has_register && mode.code == code)
        };
        Some((find(false, value).or_else(|| find(true, value - register))?, register))
    }
}
