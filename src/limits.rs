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

/// How deep macro calls, repeats and included files may nest.
pub const NESTING: usize = 4096;

/// In MACRO-11, where each nested call may hold some open.
pub const NESTED_CONDITIONALS: usize = 8 * NESTING;

/// How much work macro calls, repeats and included files may make in one pass, counted in bytes.
pub const EXPANSION: usize = 64 << 20;

/// How many different names of files one assembly may ask for.
pub const FILE_NAMES: usize = 4096;

/// The most operands and operators in an expression that is left to the linker.
pub const RELOCATION_STEPS: usize = 40;

pub const SAVED_SECTIONS: usize = 16;

/// From here up are the registers of devices, not memory.
pub const IO_PAGE: u16 = 0o160000;
