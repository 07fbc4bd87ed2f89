//! What pass 2 did with each statement: the raw material of the listing.

use crate::diagnostic::Flags;
use crate::object::Place;
use crate::radix50::Name;
use crate::source::Span;

/// Every offset here is that of a statement or a symbol in the source map.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// The text that was read.
    pub read: Vec<Span>,
    pub rows: Vec<Row>,
    pub flags: Vec<(u32, Flags)>,
    /// `None` unless a cross reference was asked for.
    pub mentions: Option<Vec<Mention>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub at: u32,
    pub cell: Cell,
    pub place: Place,
    pub value: u16,
    /// The linker will change it.
    pub relocated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Word,
    /// A word that belongs with the one before it.
    ExtraWord,
    Byte,
    /// A value that is shown but not stored.
    Value,
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    pub name: Name,
    pub at: u32,
    pub defines: bool,
}

impl Cell {
    /// How many bytes it stores.
    pub fn size(self) -> u16 {
        match self {
            Self::Word | Self::ExtraWord => 2,
            Self::Byte => 1,
            Self::Value => 0,
        }
    }
}
