//! What pass 2 did with each line that it read.

use crate::diagnostic::Flags;
use crate::eval::Switches;
use crate::isa::Action;
use crate::object::Place;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct StatementLog {
    /// In the order that they were read.
    lines: Vec<LoggedLine>,
    /// For each line, the index just after its last row.
    row_ends: Vec<u32>,
    rows: Vec<Row>,
    /// Each with the index of the line at which it takes effect.
    breaks: Vec<(usize, Break)>,
    /// For each macro call: the index of its line, and the macro's name in its definition.
    calls: Vec<(usize, Span)>,
    directive: Option<(Action, Option<u16>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Ordinary,
    /// A conditional hides it.
    Skipped,
    Call,
    /// The line is in the definition of a macro or a repeat, or in a long comment.
    Definition,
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
    /// The offset of its operator, or of the name that it assigns.
    pub statement: u32,
    pub kind: LineKind,
    /// How many macro calls, repeats and included files it is inside.
    pub depth: u16,
    /// Tells the block of local labels that it is in from the others.
    pub local_block: u32,
    /// The location counter after it.
    pub counter: Place,
    pub flags: Flags,
    pub visibility: Visibility,
    /// The line comes from a macro or a repeat.
    pub is_expanded: bool,
    /// The action of its directive, and for a conditional the value that was tested.
    pub directive: Option<(Action, Option<u16>)>,
    pub switches: Switches,
}

/// One word or byte that a line stores, or a value that it shows.
#[derive(Clone, Copy, Debug)]
pub struct Row {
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

    /// Whether a word or a byte has been stored since the last line.
    pub fn has_new_code(&self) -> bool {
        let first = self.row_ends.last().map_or(0, |&end| end as usize);
        self.rows[first..].iter().any(|row| row.cell.size() > 0)
    }

    /// Gives the rows since the last line to this one.
    pub fn add_line(&mut self, line: LoggedLine) {
        self.lines.push(LoggedLine { directive: self.directive.take(), ..line });
        self.row_ends.push(self.rows.len() as u32);
    }

    /// Notes that the current line calls the macro whose name is defined at `definition`.
    pub fn add_call(&mut self, definition: Span) {
        self.calls.push((self.lines.len(), definition));
    }

    /// Notes the current line's directive.
    pub fn note_directive(&mut self, action: Action, tested: Option<u16>) {
        self.directive = Some((action, tested));
    }

    pub fn calls(&self) -> &[(usize, Span)] {
        &self.calls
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

    pub fn lines(&self) -> &[LoggedLine] {
        &self.lines
    }

    /// The rows of the line with this index.
    pub fn rows(&self, line: usize) -> &[Row] {
        let start = line.checked_sub(1).map_or(0, |before| self.row_ends[before]);
        &self.rows[start as usize..self.row_ends[line] as usize]
    }
}
