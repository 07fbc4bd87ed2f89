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

/// One way in which a dialect differs from the manual.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Feature {
    /// Every instruction set is on, unless some are chosen.
    AllSets,
    /// The linker works out what is neither absolute, relocatable nor external.
    ComplexExpressions,
    /// A conditional tests only absolute values.
    AbsoluteConditions,
    /// A conditional that tests a value must be given one.
    RequiredConditions,
    /// Conditionals nest as deeply as recursive macros need.
    DeepConditionals,
    /// A plain number after `#` is floating where the instruction takes such a number.
    FloatingLiterals,
    /// Errors have MACRO-11's letters, and so do the warnings E and Z.
    Macro11Flags,
    /// Objects have MACRO-11's form.
    Macro11Objects,
    /// A conditional that asks whether `.` is defined finds that it is not.
    UndefinedDot,
    /// A label on the line that ends skipped text is defined.
    LabelAfterSkipped,
    /// A trap code may be negative, as a byte may.
    NegativeTrapCodes,
    /// An accumulator that the processor lacks is encoded, with a warning.
    MissingAccumulators,
    /// Every instruction on which processors differ gets a warning, not only the manual's one.
    ProcessorWarnings,
    /// A label may be defined again with the same value.
    RepeatedLabels,
    /// A long name may be cut short, or spelt out further, without a warning.
    AbbreviatedNames,
    /// A register symbol may be assigned as a global.
    GlobalRegisters,
    /// A register symbol that is stored as data must be a register's number.
    CheckedRegisterData,
    /// A section that is larger in pass 2 than in pass 1 is a phase error.
    CheckedSectionSizes,
    /// A label that was assigned the same value before gets a warning.
    CheckedAssignedLabels,
    /// A loop instruction that branches to the next instruction gets a warning.
    CheckedEmptyLoops,
    /// A spare comma in a list of globals gets a warning.
    CheckedSpareCommas,
    /// Stands for the five checks above.
    Macro11Checks,
    /// Space that is reserved in an absolute section may pass through address 0.
    NegativeOffsets,
    /// A vertical tab may end a line.
    VerticalTabs,
    /// Text in a file with a one-byte encoding is stored as that file's bytes.
    EightBitText,
    /// Text in a Unicode file is stored as UTF-8.
    Utf8Text,
    /// Arithmetic is unsigned and on 32 bits. A result is cut to 16 only when it is used.
    WideArithmetic,
    /// `_` between two terms is a shift, unless long names are on.
    ShiftOperator,
    /// `~` is the complement.
    Tilde,
    /// `0$` is a local label.
    LocalLabelZero,
    /// A local symbol may be assigned.
    AssignedLocals,
    /// A trap code may have a `#` before it.
    ImmediateTrapCodes,
    /// A file's name needs no delimiters.
    BareFileNames,
    /// An underscore in a long name is a dot in the object.
    UnderscoreGlobals,
    /// The words that follow an instruction in line may be written as its operands.
    InlineOperands,
    /// The byte that makes the location counter even or odd is listed as 0, though it is not stored.
    StoredPadding,
    /// A value that is too large for a byte is cut, with a warning.
    TruncatedBytes,
    /// The source may run out without an end directive.
    OptionalEnd,
    /// A label may be defined in pass 2 alone, if nothing has used it before.
    SecondPassLabels,
    /// An instruction that a macro has replaced no longer has its opcode as a value.
    MacrosHideOpcodes,
    /// The codes 016 and 017, which switch a terminal's alphabet, are dropped wherever they stand.
    IgnoredShiftCodes,
    // Older dialect files use these names. Each stands for one or more of the features above.
    ComplexRelocation,
    LaterFlags,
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
    ListLineNumbers,
    ListAddresses,
    ListCode,
    ListSource,
    ListComments,
    ListSymbols,
    ListContents,
    Nothing,
}

/// What an instruction does to the flow of control, if it does not just go on to the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Control {
    /// The instruction goes to its target, or on to the next instruction.
    Branch,
    /// The instruction always goes to its target.
    Jump,
    /// The instruction goes to its target, which comes back.
    Call,
    /// The instruction goes back to a caller.
    Return,
    /// The instruction stops the processor. The operator may have it go on.
    Stop,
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
