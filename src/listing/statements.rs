//! The body of the listing: `EELLLLLL OOOOOOA` and then the source line (manual, page 9-7).

use super::pages::Pages;
use crate::assemble::trace::{Cell, Row, Trace};
use crate::diagnostic::Flags;
use crate::source::{FORM_FEED, SourceMap};

/// The columns before the source text.
struct Prefix([u8; 16]);

pub fn list(sources: &SourceMap, trace: &Trace, pages: &mut Pages) {
    for (traced, rows) in trace.lines().filter(|(traced, _)| traced.is_shown) {
        let (before, rest) = sources.around(traced.span.start);
        let (text, after) = rest.split_at(traced.span.len());
        let ejects = after.as_bytes().first() == Some(&FORM_FEED);
        // A form feed on a line of its own adds no empty line.
        if !text.is_empty() || !(ejects || before.as_bytes().last() == Some(&FORM_FEED)) {
            line(text, rows, traced.flags, pages);
        }
        if ejects {
            pages.eject();
        }
    }
}

/// The flag field holds two letters, so further ones go on the rows below.
fn line(text: &str, rows: &[Row], flags: Flags, pages: &mut Pages) {
    let letters: String = if flags.is_empty() {
        String::new()
    } else {
        flags.iter().map(|flag| flag.to_string()).collect()
    };
    let mut letters = letters.as_bytes().chunks(2);
    for index in 0..rows.len().max(letters.len()).max(1) {
        let mut prefix = Prefix([b' '; 16]);
        prefix.flags(letters.next().unwrap_or_default());
        prefix.row(rows.get(index..).unwrap_or_default());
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

    /// Shows the first of `rows`. An instruction's mark stands on its first word for all of them.
    fn row(&mut self, rows: &[Row]) {
        let [row, rest @ ..] = rows else { return };
        octal(
            &mut self.0[if row.cell == Cell::Byte { 12 } else { 9 }..15],
            row.value,
            row.cell == Cell::Byte,
        );
        if matches!(row.cell, Cell::Word | Cell::Byte) {
            octal(&mut self.0[2..8], row.place.offset, false);
            let mut extra = rest.iter().take_while(|row| row.cell == Cell::ExtraWord);
            if row.relocated || extra.any(|row| row.relocated) {
                self.0[15] = b'\'';
            }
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
