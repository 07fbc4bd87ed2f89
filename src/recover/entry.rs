//! One line of source in a listing.

use super::octal::Octal;
use super::row::Cell;
use super::{statement, table};

/// One line of source, with all that is printed for it.
#[derive(Clone, Default)]
pub struct Entry<'a> {
    /// The entry's line in the listing, from 1.
    pub line: usize,
    /// The number that is printed beside the line.
    pub number: Option<usize>,
    pub source: &'a str,
    pub is_flagged: bool,
    pub shown: Option<Octal>,
    /// The entry's words or bytes, with those on the rows that continue it.
    pub cells: Vec<Cell>,
    /// The lines of a macro or a repeat that are listed after the entry.
    pub expansion: Vec<Self>,
    /// The printed numbers skip some lines before the entry.
    pub follows_gap: bool,
    /// The entry includes a file whose text follows in the listing, or it bounds a macro whose body is not listed.
    pub is_inlined: bool,
}

impl Entry<'_> {
    /// How many bytes are printed for the entry.
    pub fn size(&self) -> u16 {
        self.cells.iter().fold(0, |size, cell| size.wrapping_add(cell.octal.size()))
    }
    /// Whether the entry's line is a row of the symbol table, or a remark beside the table.
    pub fn is_table(&self, lines: &[&str]) -> bool {
        // A statement can pass for a row, if a letter has got into its address.
        let is_statement = !self.cells.is_empty() && statement::operator(self.source).is_some();
        !is_statement && table::is_row(lines[self.line - 1])
            || table::is_remark(lines[self.line - 1])
    }
    pub fn is_blank(&self) -> bool {
        self.source.trim().is_empty() && self.number.is_none() && self.cells.is_empty()
    }
}
