//! The settings that change what the same text of an operand means.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Notation {
    pub radix: u8,
    /// Character constants are folded to upper case.
    pub folds_case: bool,
    /// Floating-point numbers are cut instead of rounded.
    pub cuts_floats: bool,
}

impl Default for Notation {
    fn default() -> Self {
        Self { radix: 8, folds_case: false, cuts_floats: false }
    }
}
