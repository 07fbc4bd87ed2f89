//! The body of the listing: `EELLLLLL OOOOOOA` and then the source line (manual, page 9-7).

use super::pages::Pages;
use crate::assemble::trace::{Cell, Row, Trace};
use crate::diagnostic::Flags;
use crate::source::{FORM_FEED, SourceMap};

/// The columns before the source text.
struct Prefix([u8; 16]);

pub fn list(sources: &SourceMap, trace: &Trace, pages: &mut Pages) {
    let (mut rows, mut flags) = (trace.rows.as_slice(), trace.flags.as_slice());
    for &read in &trace.read {
        // What comes before belongs to a source that is not listed.
        take_before(&mut rows, |row| row.at < read.start);
        take_before(&mut flags, |&(at, _)| at < read.start);
        let (text, mut start) = (sources.text(read), 0);
        for end in memchr::memchr2_iter(b'\n', FORM_FEED, text.as_bytes()).chain([text.len()]) {
            let (ending, after_feed) = (text.as_bytes().get(end), text[..start].ends_with('\x0c'));
            // A form feed on a line of its own, and the end of the last line, add no empty line.
            if start < end || (ending == Some(&b'\n') && !after_feed) {
                let end_offset = read.start + end as u32;
                let mut raised = Flags::default();
                for &(_, more) in take_before(&mut flags, |&(at, _)| at <= end_offset) {
                    raised.merge(more);
                }
                line(
                    &text[start..end],
                    take_before(&mut rows, |row| row.at <= end_offset),
                    raised,
                    pages,
                );
            }
            if ending == Some(&FORM_FEED) {
                pages.eject();
            }
            start = end + 1;
        }
    }
}

fn take_before<'a, T>(items: &mut &'a [T], is_before: impl Fn(&T) -> bool) -> &'a [T] {
    let (taken, rest) = items.split_at(items.iter().take_while(|item| is_before(item)).count());
    *items = rest;
    taken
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
