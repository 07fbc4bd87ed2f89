//! The words that a spec file may use for instructions and dialects.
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

/// Which grammar reads a dialect's lines and operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Grammar {
    Pal11r,
    Macro11,
}

/// What a dialect does otherwise than the manual says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Feature {
    /// Every instruction set is on, unless some are chosen.
    AllSets,
    /// The linker works out what is neither absolute, relocatable nor external.
    ComplexRelocation,
    /// A plain number after `#` is floating where the instruction takes such a number.
    FloatingLiterals,
    /// Doubtful statements are judged as in MACRO-11, and faults have its letters.
    LaterFlags,
    /// Objects have MACRO-11's form.
    LaterObjects,
}

/// What a program can turn on and off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Switch {
    Absolute,
    AbsoluteAddressing,
    AutomaticCalls,
    CardColumns,
    Code,
    CrossReference,
    CutFloats,
    HeldBlock,
    ImplicitExternals,
    LowerCase,
    MatchingCase,
    Registers,
    ListCalls,
    ListControls,
    ListDefinitions,
    ListExpandedCode,
    ListExpansions,
    ListFurtherWords,
    ListSkipped,
    Nothing,
}

/// What a conditional tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    Zero,
    Nonzero,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Defined,
    Undefined,
    Blank,
    NotBlank,
    Identical,
    Different,
    FirstPass,
    SecondPass,
}

/// A property of a section.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Attribute {
    Saved,
    Overlaid,
    ReadOnly,
    Relocatable,
    Global,
    Data,
}
