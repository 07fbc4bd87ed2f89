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

/// Which grammar reads a dialect's lines and operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Grammar {
    Pal11r,
}

/// How the text after a directive's name is parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    /// Expressions or names, with commas between.
    Operands,
    /// Characters between two delimiters.
    Text,
}

/// What a directive means to the reading of the lines after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steering {
    OpensConditional,
    ClosesConditional,
    EndsReel,
    EndsSource,
}

/// What a directive's `operands` key says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OperandForm {
    pub tail: Tail,
    pub least: usize,
    pub most: usize,
    pub takes_names: bool,
}

/// No limit to the count of operands.
pub const MANY: usize = u16::MAX as usize;

/// Each notation that `operands` may have, with its tail and its least and most operands.
/// A lone `E` may be left out, since a missing term is 0.
pub const NOTATIONS: &[(&str, Tail, usize, usize)] = &[
    ("", Tail::Operands, 0, 0),
    ("E", Tail::Operands, 0, 1),
    ("[E]", Tail::Operands, 0, 1),
    ("E,...", Tail::Operands, 1, MANY),
    ("name", Tail::Operands, 0, MANY),
    ("[name]", Tail::Operands, 0, 1),
    ("name,...", Tail::Operands, 1, MANY),
    ("name&name!...", Tail::Operands, 1, 1),
    ("/text/", Tail::Text, 0, 0),
    ("/abc/", Tail::Text, 0, 0),
];

impl Action {
    /// The notations that the action can work with, the usual one first.
    pub fn notations(self) -> &'static [&'static str] {
        match self {
            Self::AbsoluteSection
            | Self::EndOfTape
            | Self::Even
            | Self::Limit
            | Self::EndConditional => &[""],
            Self::Title => &["name"],
            Self::Global => &["name,..."],
            Self::RelocatableSection => &["[name]"],
            Self::End => &["[E]"],
            Self::Word | Self::Byte => &["E,...", "E"],
            Self::Ascii => &["/text/"],
            Self::Radix50 => &["/abc/"],
            Self::IfZero
            | Self::IfNonzero
            | Self::IfLess
            | Self::IfLessOrEqual
            | Self::IfGreater
            | Self::IfGreaterOrEqual => &["E"],
            Self::IfDefined | Self::IfUndefined => &["name&name!..."],
        }
    }

    pub fn steering(self) -> Option<Steering> {
        match self {
            Self::IfZero
            | Self::IfNonzero
            | Self::IfLess
            | Self::IfLessOrEqual
            | Self::IfGreater
            | Self::IfGreaterOrEqual
            | Self::IfDefined
            | Self::IfUndefined => Some(Steering::OpensConditional),
            Self::EndConditional => Some(Steering::ClosesConditional),
            Self::EndOfTape => Some(Steering::EndsReel),
            Self::End => Some(Steering::EndsSource),
            Self::Title
            | Self::Global
            | Self::AbsoluteSection
            | Self::RelocatableSection
            | Self::Even
            | Self::Word
            | Self::Byte
            | Self::Ascii
            | Self::Radix50
            | Self::Limit => None,
        }
    }
}
