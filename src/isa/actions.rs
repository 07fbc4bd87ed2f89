//! What a directive can do, and the forms that its operands can have.
//!
//! The generator compiles this file too, so the two cannot drift apart.

use serde::Deserialize;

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
    // The rest came with MACRO-11.
    AsciiAndZero,
    ReserveBytes,
    ReserveWords,
    Odd,
    ShortFloats,
    LongFloats,
    Radix,
    Ident,
    Weak,
    Section,
    SaveSection,
    RestoreSection,
    Enable,
    Disable,
    If,
    ImmediateIf,
    IfFalse,
    IfTrue,
    IfEither,
    Macro,
    EndBlock,
    Exit,
    ArgumentCount,
    CharacterCount,
    AddressType,
    Repeat,
    RepeatItems,
    RepeatCharacters,
    LoadMacros,
    DeleteMacros,
    Library,
    Include,
    Error,
    Print,
    Remark,
    List,
    NoList,
    Subtitle,
    Page,
    Cross,
    NoCross,
    Packed,
}

/// How the text after a directive's name is parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandSyntax {
    /// Expressions, addresses or names, with commas between.
    Operands,
    /// Characters between two delimiters.
    Text,
    /// Any number of such texts, and of expressions in brackets.
    Pieces,
    /// A rule of MACRO-11's that only this kind of directive uses.
    Own,
}

/// What a directive means to the reading of the lines after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockRole {
    OpensConditional,
    DividesConditional,
    ClosesConditional,
    OpensBlock,
    ClosesBlock,
    EndsReel,
    EndsSource,
}

/// What a directive's `operands` key says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OperandForm {
    pub syntax: OperandSyntax,
    pub least: usize,
    pub most: usize,
    pub takes_names: bool,
}

/// No limit to the count of operands.
pub const MANY: usize = u16::MAX as usize;

/// The tail, and the least and the most operands, for each way to write `operands`.
pub fn form_of(notation: &str) -> OperandForm {
    let (syntax, least, most) = match notation {
        "" => (OperandSyntax::Operands, 0, 0),
        // A lone `E` may be left out, since a missing term is 0.
        "E" | "[E]" | "[name]" => (OperandSyntax::Operands, 0, 1),
        "name&name!..." | "symbol" => (OperandSyntax::Operands, 1, 1),

        "E,..." | "name,..." => (OperandSyntax::Operands, 1, MANY),
        "name" | "[E],..." | "[name],..." => (OperandSyntax::Operands, 0, MANY),
        "/text/" | "/abc/" => (OperandSyntax::Text, 0, 0),
        "/text/<E>..." => (OperandSyntax::Pieces, 0, 0),
        _ => (OperandSyntax::Own, 0, 0),
    };
    OperandForm { syntax, least, most, takes_names: notation.contains("name") }
}

impl Action {
    /// The notations that the action can work with, the usual one first.
    pub fn notations(self) -> &'static [&'static str] {
        match self {
            Self::Title => &["name", "name text"],
            Self::Global | Self::Weak => &["name,...", "[name],..."],
            Self::AbsoluteSection
            | Self::EndOfTape
            | Self::Even
            | Self::Limit
            | Self::EndConditional
            | Self::Odd
            | Self::SaveSection
            | Self::RestoreSection
            | Self::IfFalse
            | Self::IfTrue
            | Self::IfEither
            | Self::Exit
            | Self::Page => &[""],
            Self::RelocatableSection => &["[name]"],
            Self::End | Self::ReserveBytes | Self::ReserveWords => &["[E]"],
            Self::Word | Self::Byte => &["E,...", "[E],...", "E"],
            Self::Ascii => &["/text/", "/text/<E>..."],
            Self::Radix50 => &["/abc/", "/text/<E>..."],
            Self::IfZero
            | Self::IfNonzero
            | Self::IfLess
            | Self::IfLessOrEqual
            | Self::IfGreater
            | Self::IfGreaterOrEqual
            | Self::Repeat => &["E"],
            Self::IfDefined | Self::IfUndefined => &["name&name!..."],
            Self::AsciiAndZero | Self::Ident => &["/text/<E>..."],
            Self::ShortFloats | Self::LongFloats => &["number,..."],
            Self::Radix => &["[decimal]"],
            Self::Packed => &["digits,[symbol]"],
            Self::Section => &["[name],attribute,..."],
            Self::Enable | Self::Disable | Self::List | Self::NoList => &["option,..."],
            Self::If => &["condition,argument"],
            Self::ImmediateIf => &["condition,argument,statement"],
            Self::Macro => &["name,dummy,..."],
            Self::EndBlock => &["[macro]"],
            Self::ArgumentCount => &["symbol"],
            Self::CharacterCount | Self::RepeatItems | Self::RepeatCharacters => {
                &["symbol,argument"]
            }
            Self::AddressType => &["symbol,A"],
            Self::LoadMacros | Self::DeleteMacros => &["macro,..."],
            Self::Library | Self::Include => &["/text/"],
            Self::Error | Self::Print => &["[E] ;text"],
            Self::Remark => &["/lines/"],
            Self::Subtitle | Self::Cross | Self::NoCross => &["text"],
        }
    }

    pub fn enters_section(self) -> bool {
        matches!(
            self,
            Self::AbsoluteSection | Self::RelocatableSection | Self::Section | Self::RestoreSection
        )
    }

    pub fn block_role(self) -> Option<BlockRole> {
        match self {
            Self::IfZero
            | Self::IfNonzero
            | Self::IfLess
            | Self::IfLessOrEqual
            | Self::IfGreater
            | Self::IfGreaterOrEqual
            | Self::IfDefined
            | Self::IfUndefined
            | Self::If => Some(BlockRole::OpensConditional),
            Self::IfFalse | Self::IfTrue | Self::IfEither => Some(BlockRole::DividesConditional),
            Self::EndConditional => Some(BlockRole::ClosesConditional),
            Self::Macro | Self::Repeat | Self::RepeatItems | Self::RepeatCharacters => {
                Some(BlockRole::OpensBlock)
            }
            Self::EndBlock => Some(BlockRole::ClosesBlock),
            Self::EndOfTape => Some(BlockRole::EndsReel),
            Self::End => Some(BlockRole::EndsSource),
            Self::Title
            | Self::Global
            | Self::AbsoluteSection
            | Self::RelocatableSection
            | Self::Even
            | Self::Word
            | Self::Byte
            | Self::Ascii
            | Self::Radix50
            | Self::Limit
            | Self::AsciiAndZero
            | Self::ReserveBytes
            | Self::ReserveWords
            | Self::Odd
            | Self::ShortFloats
            | Self::LongFloats
            | Self::Radix
            | Self::Ident
            | Self::Weak
            | Self::Section
            | Self::SaveSection
            | Self::RestoreSection
            | Self::Enable
            | Self::Disable
            | Self::ImmediateIf
            | Self::Exit
            | Self::ArgumentCount
            | Self::CharacterCount
            | Self::AddressType
            | Self::LoadMacros
            | Self::DeleteMacros
            | Self::Library
            | Self::Include
            | Self::Error
            | Self::Print
            | Self::Remark
            | Self::List
            | Self::NoList
            | Self::Subtitle
            | Self::Page
            | Self::Cross
            | Self::NoCross
            | Self::Packed => None,
        }
    }
}
