//! The body of the listing: `EELLLLLL OOOOOOA` and then the source line (manual, page 9-7).

use super::pages::Pages;
use crate::assemble::statement_log::{Break, Cell, Relocation, Row, StatementLog, Visibility};
use crate::diagnostic::Flags;
use crate::source::{FORM_FEED, SourceMap};

/// The columns before the source text.
struct Prefix([u8; 16]);

/// With `marks_each_word`, each word has a mark of its own, as in MACRO-11.
pub fn list(sources: &SourceMap, log: &StatementLog, marks_each_word: bool, pages: &mut Pages) {
    let mut breaks = log.breaks().iter().peekable();
    for (index, (logged, rows)) in log.lines().enumerate() {
        while let Some((_, change)) = breaks.next_if(|&&(at, _)| at == index) {
            match change {
                Break::Page => pages.eject(),
                Break::Title(text) => pages.set_title(text),
                Break::Subtitle(text) => pages.set_subtitle(text),
            }
        }
        let shown = match logged.visibility {
            Visibility::Never => continue,
            _ if !logged.flags.is_empty() => rows.len(),
            Visibility::IfFlagged => continue,
            Visibility::IfStoring if rows.iter().all(|row| row.cell == Cell::Value) => continue,
            Visibility::FirstRow => rows.len().min(1),
            Visibility::IfStoring | Visibility::All => rows.len(),
        };
        let (before, rest) = sources.around(logged.span.start);
        let (text, after) = rest.split_at(logged.span.len());
        let ejects = after.as_bytes().first() == Some(&FORM_FEED);
        // A form feed on a line of its own adds no empty line.
        if !text.is_empty() || !(ejects || before.as_bytes().last() == Some(&FORM_FEED)) {
            line(text, &rows[..shown], logged.flags, marks_each_word, pages);
        }
        if ejects {
            pages.eject();
        }
    }
}

/// The flag field holds two letters, so further ones go on the rows below.
fn line(text: &str, rows: &[Row], flags: Flags, marks_each_word: bool, pages: &mut Pages) {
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
            self.0[15] = match row.relocation {
                None => b' ',
                Some(Relocation::Section) => b'\'',
                Some(Relocation::External) => b'G',
                Some(Relocation::Complex) => b'C',
            };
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
