//! The symbol table of a listing.

use std::ops::Range;

use super::octal::{BYTE, Octal, WORD};

/// One entry: a name, perhaps `=` and `%`, a value or asterisks, and letters and a number for its kind and section.
pub struct Symbol {
    pub name: String,
    /// `None` for an external or an undefined symbol.
    pub value: Option<Octal>,
    /// The letters after a symbol's value, or a section's attributes.
    pub marks: String,
    pub line: usize,
    pub range: Range<usize>,
}

const NO_VALUE: &str = "******";

pub fn is_title(line: &str) -> bool {
    line.trim().eq_ignore_ascii_case("symbol table")
}

/// What assemblers print between and after their passes.
pub fn is_remark(line: &str) -> bool {
    let upper = line.trim().to_ascii_uppercase();
    let is_count =
        upper.strip_suffix("ERRORS").is_some_and(|count| Octal::read(count.trim(), 0, 0).is_some());
    is_count || upper.starts_with("ERRORS DETECTED") || upper == "END ?" || upper == "END?"
}

/// Whether `line` can only be a row of the table. One entry by itself may be a statement, unless it is at the margin.
pub fn is_row(line: &str) -> bool {
    let is_at_margin = line.len() - line.trim_start_matches(' ').len() == 1;
    entries(line, 0).is_some_and(|symbols| symbols.len() > 1 || symbols.len() == 1 && is_at_margin)
}

/// The symbols on `text`, without the location counter and local labels.
pub fn symbols(text: &str, line: usize) -> Vec<Symbol> {
    let is_ordinary =
        |it: &Symbol| it.name != "." && !it.name.starts_with(|c: char| c.is_ascii_digit());
    entries(text, line)
        .filter(|_| section(text, line).is_none())
        .into_iter()
        .flatten()
        .filter(is_ordinary)
        .collect()
}

/// A section's line: its name if it has one, its size, its number, and perhaps its attributes.
pub fn section(text: &str, line: usize) -> Option<Symbol> {
    let fields: Vec<_> = text.split('(').next()?.split_whitespace().collect();
    let [ref name @ .., size, number] = fields[..] else { return None };
    let start = text.find(size).filter(|_| {
        size.len() == WORD && number.len() == BYTE && name.len() <= 1 && !text.contains('=')
    })?;
    let value =
        Some(Octal::read(size, line, start).filter(|_| Octal::read(number, 0, 0).is_some())?);
    Some(Symbol {
        name: name.concat().to_ascii_uppercase(),
        marks: text.split(['(', ')']).nth(1).unwrap_or_default().to_ascii_uppercase(),
        value,
        line,
        range: start..start + WORD,
    })
}

/// `None` unless all of `text` is entries.
fn entries(text: &str, line: usize) -> Option<Vec<Symbol>> {
    let (mut symbols, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let (name, after) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric() && !".$_".contains(c))?);
        let after = after.trim_start_matches([' ', '\t', '=', '%']);
        let (digits, at) = (after.get(..WORD)?, text.len() - after.len());
        let value = if digits == NO_VALUE { None } else { Some(Octal::read(digits, line, at)?) };
        if name.is_empty() || name.starts_with(|c: char| c.is_ascii_digit()) && !name.contains('$')
        {
            return None;
        }
        rest = skip_marks(&after[WORD..]);
        let marks = after[WORD..after.len() - rest.len()].to_owned();
        symbols.push(Symbol {
            name: name.to_ascii_uppercase(),
            value,
            marks,
            line,
            range: start..at + WORD,
        });
    }
    Some(symbols)
}

/// Passes over an entry's letters and its section's number. A symbol's name may look the same, but a value follows
/// a name.
fn skip_marks(text: &str) -> &str {
    let is_mark = |c: char| "RGXLW".contains(c) || c.is_ascii_digit();
    let mut rest = text.trim_start_matches(is_mark).trim_start();
    loop {
        let (word, after) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        let next = after.trim_start();
        let has_value = next.starts_with(['=', '*'])
            || next.get(..WORD).is_some_and(|it| it.bytes().all(|byte| byte.is_ascii_digit()));
        if word.is_empty() || !word.chars().all(is_mark) || has_value {
            return rest;
        }
        rest = next;
    }
}
