//! The ways in which assemblers and typists depart from DEC's layout. Each way has one function, which puts a line
//! back into DEC's layout for the rest of `recover`. Lines keep their numbers.

use super::entry::Entry;
use super::octal::{BYTE, Octal, WORD};
use super::row::Cell;
use super::statement;
use crate::isa::Action;

/// Each function is given a line, and the address that the earlier lines have come to.
const FORMS: [fn(&mut String, u16); 4] =
    [colon_after_address, macy11_level, macro11_joined_value, marks_in_lower_case];

pub fn normalise(text: &str) -> String {
    let (mut lines, mut next): (Vec<_>, u16) = (text.lines().map(String::from).collect(), 0);
    pad_short_addresses(&mut lines);
    for line in &mut lines {
        FORMS.iter().for_each(|form| form(line, next));
        let numbers: Vec<_> = fields(line)
            .skip_while(|(_, text)| text.len() < WORD)
            .map_while(|(_, text)| word(text))
            .collect();
        if let [address, ref words @ ..] = numbers[..]
            && !words.is_empty()
        {
            next = address.wrapping_add(2 * words.len() as u16);
        }
    }
    lines.join("\n")
}

/// The runs of characters between blanks, each with its offset.
fn fields(line: &str) -> impl Iterator<Item = (usize, &str)> {
    line.split_whitespace().map(move |text| (text.as_ptr().addr() - line.as_ptr().addr(), text))
}

fn is_octal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| matches!(digit, b'0'..=b'7'))
}

/// Six digits, with or without a mark.
fn word(text: &str) -> Option<u16> {
    let digits = text.trim_end_matches(['\'', 'G', 'C']);
    (digits.len() == WORD && is_octal(digits)).then(|| u16::from_str_radix(digits, 8).ok())?
}

/// `001000: 012700`
fn colon_after_address(line: &mut String, _: u16) {
    let colon = fields(line).take(2).find_map(|(at, text)| {
        text.strip_suffix(':')
            .filter(|digits| digits.len() > 2 && is_octal(digits))
            .map(|digits| at + digits.len())
    });
    if let Some(at) = colon.filter(|&at| {
        line[..at].trim().bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace())
    }) {
        line.replace_range(at..=at, " ");
    }
}

/// MACY11 prints an expansion's depth, as `(1)`, in place of a line's number.
fn macy11_level(line: &mut String, _: u16) {
    let is_level = |text: &str| {
        text.strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .is_some_and(|depth| depth.parse::<u8>().is_ok())
    };
    let level = fields(line)
        .next()
        .filter(|&(at, text)| at < WORD && is_level(text))
        .map(|(at, text)| at..at + text.len());
    if let Some(range) = level {
        line.replace_range(range.clone(), &" ".repeat(range.len()));
    }
}

/// For a one-line conditional, macro11 prints no address, and joins the tested value to the first word.
fn macro11_joined_value(line: &mut String, address: u16) {
    let joined = fields(line)
        .nth(1)
        .filter(|&(at, text)| at > WORD && text.get(..2 * WORD).is_some_and(is_octal))
        .map(|(at, _)| at);
    if let Some(at) = joined
        .filter(|&at| line.get(at - WORD - 1..at).is_some_and(|before| before.trim().is_empty()))
    {
        line.replace_range(at - WORD - 1..at + WORD, &format!("{address:06o} "));
    }
}

/// `000000g` for `000000G`
fn marks_in_lower_case(line: &mut String, _: u16) {
    let numbers =
        fields(line).take_while(|(_, text)| text.starts_with(|first: char| first.is_ascii_digit()));
    let marks: Vec<_> = numbers
        .filter(|(_, text)| text.strip_suffix(['g', 'c']).and_then(word).is_some())
        .map(|(at, _)| at + WORD)
        .collect();
    marks
        .into_iter()
        .for_each(|at| line.replace_range(at..=at, &line[at..=at].to_ascii_uppercase()));
}

/// `1000 012700`. The short numbers are addresses, and not line numbers, if they mostly grow by each line's size.
fn pad_short_addresses(lines: &mut [String]) {
    let row = |line: &String| {
        let (at, first) = fields(line).next()?;
        let digits = first.strip_suffix(':').unwrap_or(first);
        let words = fields(line).skip(1).map_while(|(_, text)| word(text)).count();
        let address = u32::from_str_radix(digits, 8)
            .ok()
            .filter(|_| is_octal(digits) && digits.len() < WORD && words > 0)?;
        Some((at, digits.len(), address, words as u32))
    };
    let rows: Vec<_> = lines.iter().filter_map(row).collect();
    let in_step = rows.windows(2).filter(|pair| pair[1].2 == pair[0].2 + 2 * pair[0].3).count();
    if in_step > 1 && 3 * in_step > 2 * (rows.len() - 1) {
        for line in lines {
            if let Some((at, digits, ..)) = row(line) {
                line.insert_str(at, &"0".repeat(WORD - digits));
            }
        }
    }
}

/// MACY11 numbers the rows that continue a line, and prints text as words.
pub fn macy11_rows(entries: &mut Vec<Entry<'_>>) {
    entries.dedup_by(|row, line| {
        let continues = row.source.trim().is_empty() && !row.cells.is_empty();
        line.cells.extend(row.cells.drain(..if continues { row.cells.len() } else { 0 }));
        continues
    });
    let bytes = |cell: &Cell| -> Vec<Cell> {
        let byte = |shift: u32| Octal {
            value: cell.octal.value >> shift & 0o377,
            unread: cell.octal.unread >> shift & 0o377,
            digits: BYTE,
            ..cell.octal.clone()
        };
        if cell.octal.digits == WORD {
            vec![
                Cell { octal: byte(0), ..cell.clone() },
                Cell { octal: byte(8), mark: None, address: None },
            ]
        } else {
            vec![cell.clone()]
        }
    };
    for entry in entries.iter_mut().filter(|entry| {
        matches!(statement::directive(entry.source), Some(Action::Ascii | Action::AsciiAndZero))
    }) {
        entry.cells = entry.cells.iter().flat_map(bytes).collect();
    }
}

/// macro11 0.9 prints a section's number beside the directive that enters the section.
pub fn macro11_section_numbers(entries: &mut [Entry<'_>]) {
    for entry in entries {
        if matches!(&entry.cells[..], [cell] if cell.octal.digits == BYTE)
            && statement::directive(entry.source).is_some_and(Action::enters_section)
        {
            entry.cells.clear();
        }
    }
}
