//! The body of the listing: `EELLLLLL OOOOOOA` and then the source line (manual, page 9-7).

use super::pages::Pages;
use crate::assemble::statement_log::{Break, Cell, LineKind, Relocation, Row, Visibility};
use crate::model::{Module, Statement};

/// The columns before the source text.
struct Prefix([u8; 16]);

/// A form feed on a line of its own adds no empty line.
pub fn is_blank_form_feed(statement: Statement<'_>) -> bool {
    statement.text().is_empty() && statement.form_feeds().contains(&true)
}

/// The mark that MACRO-11 puts after a word that the linker changes.
pub fn relocation_mark(row: &Row) -> u8 {
    match row.relocation {
        None => b' ',
        Some(Relocation::Section) => b'\'',
        Some(Relocation::External) => b'G',
        Some(Relocation::Complex) => b'C',
    }
}

/// The words of a statement that its listing shows, if a printed line has room for `per_line`. `None`
/// if the statement is left out.
pub fn shown_rows(statement: Statement<'_>, per_line: usize) -> Option<&[Row]> {
    let rows = statement.rows();
    match statement.line().visibility {
        Visibility::Never => None,
        _ if !statement.line().flags.is_empty() => Some(rows),
        Visibility::IfFlagged => None,
        Visibility::IfStoring => rows.iter().any(|row| row.cell.size() > 0).then_some(rows),
        Visibility::FirstRow => Some(&rows[..rows.len().min(per_line)]),
        Visibility::All => Some(rows),
    }
}

pub fn list(module: &Module, pages: &mut Pages) {
    // In MACRO-11 each word has its own relocation mark.
    let marks_each_word = module.object.module.is_macro11;
    for statement in module.statements() {
        for change in statement.breaks() {
            match change {
                Break::Page => pages.eject(),
                Break::Title(text) => pages.set_title(text),
                Break::Subtitle(text) => pages.set_subtitle(text),
            }
        }
        let Some(rows) = shown_rows(statement, 1) else { continue };
        if !is_blank_form_feed(statement) {
            line(statement, rows, marks_each_word, pages);
        }
        if let [_, true] = statement.form_feeds() {
            pages.eject();
        }
    }
}

/// The flag field holds two letters, so further ones go on the rows below.
fn line(statement: Statement<'_>, rows: &[Row], marks_each_word: bool, pages: &mut Pages) {
    let (text, flags) = (statement.text(), statement.line().flags);
    let letters: String = if flags.is_empty() {
        String::new()
    } else {
        flags.iter().map(|flag| flag.to_string()).collect()
    };
    let mut letters = letters.as_bytes().chunks(2);
    for index in 0..rows.len().max(letters.len()).max(1) {
        let mut prefix = Prefix([b' '; 16]);
        prefix.flags(letters.next().unwrap_or_default());
        prefix.row(rows.get(index..).unwrap_or_default(), marks_each_word);
        if index == 0 && statement.line().kind == LineKind::Call {
            octal(&mut prefix.0[2..8], statement.offset(), false);
        }
        let prefix = str::from_utf8(&prefix.0).unwrap_or_default();
        pages.line(|out| match index {
            0 if !text.is_empty() => out.extend([prefix, text]),
            _ => out.push_str(prefix.trim_ascii_end()),
        });
    }
}

impl Prefix {
    fn flags(&mut self, letters: &[u8]) {
        self.0[..letters.len()].copy_from_slice(letters);
    }

    /// Shows the first of `rows`. In PAL-11R, an instruction's mark stands on its first word for all of them.
    fn row(&mut self, rows: &[Row], marks_each_word: bool) {
        let [row, rest @ ..] = rows else { return };
        octal(
            &mut self.0[if row.cell == Cell::Byte { 12 } else { 9 }..15],
            row.value,
            row.cell == Cell::Byte,
        );
        if matches!(row.cell, Cell::Word | Cell::Byte) {
            octal(&mut self.0[2..8], row.place.offset, false);
            let mut extra = rest.iter().take_while(|row| row.cell == Cell::ExtraWord);
            if row.relocation.is_some() || extra.any(|row| row.relocation.is_some()) {
                self.0[15] = b'\'';
            }
        }
        if marks_each_word {
            self.0[15] = relocation_mark(row);
        }
    }
}

/// This is the listing's inner loop, and several times faster than `format!`.
fn octal(digits: &mut [u8], value: u16, byte: bool) {
    let value = if byte { value & 0xff } else { value };
    for (place, digit) in digits.iter_mut().rev().enumerate() {
        *digit = b'0' + (value >> (3 * place) & 7) as u8;
    }
}
