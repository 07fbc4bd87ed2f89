//! One printed line: flags, a line number, an address, words, and the source.
//!
//! The fields are told apart by what they hold. Columns only settle what that leaves open, such as a
//! source line that is itself a number.

use super::layout::{Layout, column_after};
use super::octal::{BYTE, Octal, WORD};

const FLAGS: &str = "ABDEILMNOPQRTUZ";

/// A word or a byte of code.
#[derive(Clone, Debug)]
pub struct Cell {
    pub octal: Octal,
    /// The mark of a word that the linker changes.
    pub mark: Option<u8>,
    /// The row's address, if this word is the first in its row.
    pub address: Option<Octal>,
}

#[derive(Default)]
pub struct Row<'a> {
    pub is_flagged: bool,
    pub number: Option<usize>,
    pub cells: Vec<Cell>,
    /// A number by itself beside a source line: the statement's address, or the statement's value.
    pub shown: Option<Octal>,
    pub source: &'a str,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    line: usize,
    layout: &'a Layout,
}

impl<'a> Row<'a> {
    pub fn read(text: &'a str, line: usize, layout: &Layout) -> Self {
        let mut reader = Reader { text, at: 0, line, layout };
        let (is_flagged, number) = (reader.flags(), reader.line_number());
        let mut cells = Vec::new();
        while let Some(cell) = reader.cell(&cells, number.is_some()) {
            cells.push(cell);
        }
        let source = &text[reader.start_of_source()..];
        let mut row = Self { is_flagged, number, source, ..Self::default() };
        if cells.len() > 1 {
            cells[0].address = Some(cells.remove(0).octal);
        } else if number.is_some() || !source.trim().is_empty() {
            row.shown = cells.pop().map(|cell| cell.octal);
        }
        Self { cells, ..row }
    }
}

impl<'a> Reader<'a> {
    /// The next run of letters and digits, and where it starts.
    fn peek(&self) -> (usize, &'a str) {
        let rest = self.text[self.at..].trim_start();
        let length = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
        (self.text.len() - rest.len(), &rest[..length])
    }

    fn column(&self, at: usize) -> usize {
        column_after(&self.text[..at])
    }

    fn flags(&mut self) -> bool {
        let (start, word) = self.peek();
        let length = word
            .find(|c| !FLAGS.contains(c))
            .unwrap_or(word.len())
            .min(word.len().checked_sub(WORD).unwrap_or(usize::MAX));
        let after = Self { at: start + length, ..*self };
        let (next, following) = after.peek();
        let is_before_number = following.starts_with(|c: char| c.is_ascii_digit())
            && (following.len() == WORD || self.layout.is_numbered && length == word.len());
        let is_set_apart = self
            .layout
            .columns
            .is_some_and(|(_, source)| self.column(next) + 2 >= source && length == word.len());
        // A scanner makes `l` or `I` of a line's number.
        let is_number = self.layout.is_numbered
            && word == "I"
            && following.len() != word.len()
            && following.len() >= WORD - 1;
        let is_flags = (1..=4).contains(&length)
            && start <= 1
            && (is_before_number || is_set_apart)
            && !is_number;
        if is_flags {
            self.at = after.at;
        }
        is_flags
    }

    fn line_number(&mut self) -> Option<usize> {
        let (start, word) = self.peek();
        let is_in_place = match self.layout.columns {
            _ if self.layout.is_cramped() => self.column(start) <= 1,
            Some((first_word, _)) => self.column(start + word.len()) + WORD <= first_word,
            None => true,
        };
        let is_alone =
            self.text[start + word.len()..].chars().next().is_none_or(char::is_whitespace);
        let is_number = self.layout.is_numbered
            && is_in_place
            && is_alone
            && word.len() < WORD
            && !word.starts_with(['0', 'O']);
        let number = word
            .replace(['l', 'I'], "1")
            .replace('O', "0")
            .replace('B', "8")
            .parse()
            .ok()
            .filter(|_| is_number)?;
        self.at = start + word.len();
        Some(number)
    }

    /// The next number, unless it belongs to the source. The first may be an address.
    fn cell(&mut self, before: &[Cell], has_number: bool) -> Option<Cell> {
        let (start, word) = self.peek();
        let is_joined = |digits: usize| {
            word.len() > digits
                && Octal::read(&word[..digits], 0, 0)
                    .is_some_and(|it| it.unread == 0 || word.len() == digits + 1)
                && word[digits..].starts_with(['G', 'C'])
        };
        let digits = [WORD, BYTE]
            .into_iter()
            .find(|&digits| is_joined(digits) && (digits == WORD || word.len() != WORD))
            .unwrap_or(word.len());
        let octal = Octal::read(&word[..digits], self.line, start)?;
        let after = &self.text[start + digits..];
        let mark = after.bytes().next().filter(|byte| b"'GC".contains(byte));
        let rest = after[usize::from(mark.is_some())..].trim_start();
        let may_be_source =
            mark.is_none() && rest.chars().next().is_none_or(|next| ";,+-*/!&=:".contains(next));
        let is_in_source = match self.layout.columns {
            // A byte stands at the end of a word's field.
            Some((_, source)) if before.len() > 1 => self.column(start + digits) > source + 1,
            Some((_, source)) => self.column(start) + 1 >= source,
            None => {
                !rest.is_empty() && !rest.starts_with(';')
                    || rest.is_empty() && has_number
                    || before
                        .last()
                        .is_some_and(|last| before.len() > 1 && last.octal.digits != digits)
            }
        };
        let fits = match before.len() {
            0 => digits > BYTE && !(may_be_source && is_in_source),
            // What follows an address is its word, however far it has drifted.
            1 => !(may_be_source && is_in_source && (digits < WORD || has_number)),
            2 | 3 => self.layout.is_wide && !(may_be_source && is_in_source),
            _ => false,
        };
        let is_whole = mark.is_some() || after.chars().next().is_none_or(char::is_whitespace);
        (fits && is_whole).then(|| {
            self.at = start + digits + usize::from(mark.is_some());
            Cell { octal, mark, address: None }
        })
    }

    /// The source keeps the indentation that it has beyond its column.
    fn start_of_source(&self) -> usize {
        let (first, _) = self.peek();
        match self.layout.columns {
            Some((_, source)) => (self.at..first)
                .filter(|&at| self.text.is_char_boundary(at))
                .find(|&at| self.column(at) >= source)
                .unwrap_or(first),
            None if self.at == 0 => 0,
            None => self.text[self.at..].strip_prefix(' ').map_or(self.at, |_| self.at + 1),
        }
    }
}
