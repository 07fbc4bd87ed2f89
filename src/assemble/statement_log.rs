//! What pass 2 did with each line: the raw material of the listing.

use crate::diagnostic::Flags;
use crate::object::Place;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct StatementLog {
    /// In the order that they were read.
    lines: Vec<LoggedLine>,
    rows: Vec<Row>,
    /// Each with the index of the line at which it takes effect.
    breaks: Vec<(usize, Break)>,
}

/// How much of a line the listing has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Never,
    IfFlagged,
    IfStoring,
    FirstRow,
    All,
}

/// What a line does to the pages.
#[derive(Clone, Debug)]
pub enum Break {
    Page,
    Title(String),
    Subtitle(String),
}

#[derive(Clone, Copy, Debug)]
pub struct LoggedLine {
    pub span: Span,
    pub flags: Flags,
    pub visibility: Visibility,
    /// Its rows run from the end of the last line's up to here.
    rows_end: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The offset of its statement.
    pub at: u32,
    pub cell: Cell,
    pub place: Place,
    pub value: u16,
    /// What the linker will add to it, if anything.
    pub relocation: Option<Relocation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relocation {
    Section,
    External,
    Complex,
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

impl StatementLog {
    pub fn add_row(&mut self, row: Row) {
        self.rows.push(row);
    }

    /// Gives the rows since the last line to this one.
    pub fn add_line(&mut self, span: Span, flags: Flags, visibility: Visibility) {
        self.lines.push(LoggedLine { span, flags, visibility, rows_end: self.rows.len() as u32 });
    }

    pub fn add_break(&mut self, change: Break) {
        self.breaks.push((self.lines.len(), change));
    }

    pub fn breaks(&self) -> &[(usize, Break)] {
        &self.breaks
    }

    /// Adds flags to the last line that holds `offset`.
    pub fn add_flags(&mut self, offset: u32, flags: Flags) {
        let holds = |line: &&mut LoggedLine| (line.span.start..=line.span.end).contains(&offset);
        if let Some(line) = self.lines.iter_mut().rfind(holds) {
            line.flags.merge(flags);
        }
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn lines(&self) -> impl ExactSizeIterator<Item = (&LoggedLine, &[Row])> {
        let mut start = 0;
        self.lines.iter().map(move |line| {
            let first = std::mem::replace(&mut start, line.rows_end as usize);
            (line, &self.rows[first..start])
        })
    }
}
