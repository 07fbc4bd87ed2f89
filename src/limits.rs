//! How much input the assembler takes. `docs/language.md` states these for users.

/// The most bytes of source in one module.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// The most characters in a line before its comment.
pub const LINE_LENGTH: usize = 4096;

/// The manual's line length, which `--strict` enforces.
pub const STRICT_LINE_LENGTH: usize = 72;

pub const CONDITIONAL_DEPTH: usize = 127;

pub const NAMED_SECTIONS: usize = 254;

/// How many errors, and how many warnings, are kept in full. The rest are counted.
pub const MESSAGES: usize = 100;

/// The bytes that a 16-bit address reaches.
pub const ADDRESS_SPACE: u32 = 1 << 16;
