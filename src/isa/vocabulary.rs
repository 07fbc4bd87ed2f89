//! The words that a spec file may use and the assembler understands.
//!
//! The generator compiles this file too, so the two cannot drift apart.

use serde::Deserialize;

/// What an operand puts into its field of the instruction word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FieldKind {
    /// An address mode and its register.
    Address,
    /// A register's number.
    Register,
    /// An unsigned number.
    Number,
    /// The signed distance in words from the next instruction to the target.
    Branch,
    /// The distance in words from the target up to the next instruction.
    BackwardBranch,
}

/// How an address is written, apart from the `@` that defers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Register,
    Autoincrement,
    Autodecrement,
    Index,
    Immediate,
    Relative,
}

/// What the word after the instruction holds for an address mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ExtraWord {
    /// The expression's value.
    Value,
    /// The expression's distance from the end of this word.
    Displacement,
}

/// What a directive does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Title,
    Global,
    AbsoluteSection,
    RelocatableSection,
    EndOfTape,
    Even,
    End,
    Word,
    Byte,
    Ascii,
    Radix50,
    Limit,
    IfZero,
    IfNonzero,
    IfLess,
    IfLessOrEqual,
    IfGreater,
    IfGreaterOrEqual,
    IfDefined,
    IfUndefined,
    EndConditional,
}
