//! The settings that change what the same text of an operand means.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Notation {
    pub radix: u8,

    /// Floating-point numbers are cut instead of rounded.
    pub cuts_floats: bool,
    /// A character constant may go beyond ASCII.
    pub takes_non_ascii: bool,
}

impl Default for Notation {
    fn default() -> Self {
        Self { radix: 8, cuts_floats: false, takes_non_ascii: false }
    }
}
