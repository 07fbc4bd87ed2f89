//! A listing, read into one entry for each line of its source.

use super::entry::Entry;
use super::layout::Layout;

use super::row::Row;
use super::statement::{assigned, directive, operator, split, without_comment};
use super::table::{self, Symbol};
use super::{forms, numbering};
use crate::isa::Action;

/// Code that starts below this address has more likely lost its first lines than its origin.
const LEAST_ORIGIN: u32 = 0o100;

pub struct Listing<'a> {
    /// The printed lines. Line 1 comes first.
    pub lines: Vec<&'a str>,
    pub layout: Layout,
    pub entries: Vec<Entry<'a>>,
    pub table: Vec<Symbol>,
    /// The sections that the table lists, each with its size.
    pub sections: Vec<Symbol>,
    /// The line at which code goes on after the end of the source, as when another module follows.
    pub further_code: Option<usize>,
    /// The listing has page headings, so an assembler has printed it.
    pub has_headings: bool,
    changes_radix: bool,
    /// The address of the first code, if no line sets the origin.
    pub origin: Option<u16>,
}

impl<'a> Listing<'a> {
    /// `number` as a term that is octal anywhere in this listing's source.
    pub fn octal(&self, number: u16) -> String {
        format!("{}{number:o}", if self.changes_radix { "^O" } else { "" })
    }

    pub fn read(text: &'a str) -> Option<Self> {
        let lines: Vec<_> = text.lines().collect();
        let bare: Vec<_> = lines.iter().map(|line| line.trim_matches('\x0c')).collect();
        let layout = Layout::of(
            &bare[..bare.iter().position(|line| table::is_title(line)).unwrap_or(bare.len())],
        )?;
        let mut entries = entries(&bare, &layout);
        let end = end_of_source(&entries, &bare);
        let rest = entries.get(end).map_or(lines.len(), |entry| entry.line - 1);
        let is_statement = |entry: &Entry<'_>| {
            entry.cells.first().is_some_and(|it| it.address.is_some())
                && operator(entry.source).is_some()
        };
        let further_code = entries.drain(end..).find(is_statement).map(|entry| entry.line);
        // PAL-11A prints the table after pass 1, and so before the listing.
        let first_code =
            entries.iter().position(|entry| entry.shown.is_some() || !entry.cells.is_empty())?;
        let start = entries[..first_code]
            .iter()
            .rposition(|entry| entry.is_table(&bare))
            .map_or(0, |last| last + 1);
        let before = entries.drain(..start).map(|entry| entry.line).collect::<Vec<_>>();
        let table = before
            .into_iter()
            .chain(rest + 1..=further_code.unwrap_or(lines.len()))
            .flat_map(|line| table::symbols(lines[line - 1], line));
        let table = table.collect();
        let sections = (rest + 1..=further_code.unwrap_or(lines.len()))
            .filter_map(|line| table::section(bare[line - 1], line))
            .collect();
        if layout.is_numbered {
            let is_double_spaced = bare
                .windows(2)
                .filter(|pair| pair.iter().all(|line| !line.trim().is_empty()))
                .count()
                * 10
                < bare.len();
            entries = numbering::gather_by_number(entries, 1 + usize::from(is_double_spaced));
        }
        let has_headings = bare.iter().any(|line| is_heading(line));
        mark_hidden_bodies(&mut entries);
        forms::macro11_section_numbers(&mut entries);
        if bare.iter().any(|line| is_heading(line) && line.contains("MACY11")) {
            forms::macy11_rows(&mut entries);
        }
        // People who type a listing leave out the line that sets the origin.
        let first = entries.iter().position(|entry| !entry.cells.is_empty());
        let is_absolute =
            entries.iter().flat_map(|entry| &entry.cells).all(|cell| cell.mark.is_none());
        let origin = first.filter(|&first| {
            !layout.is_numbered
                && !has_headings
                && is_absolute
                && entries[..first].iter().all(|entry| {
                    entry.shown.is_none() || assigned(entry.source).is_some_and(|name| name != ".")
                })
        });
        let origin = origin
            .and_then(|first| entries[first].cells[0].address.as_ref())
            .filter(|address| address.unread == 0 && address.value >= LEAST_ORIGIN);
        let origin = origin
            .filter(|_| {
                entries
                    .iter()
                    .take(first.unwrap_or(0))
                    .all(|entry| assigned(entry.source) != Some("."))
            })
            .map(|address| address.value as u16);
        let changes_radix =
            entries.iter().any(|entry| directive(entry.source) == Some(Action::Radix));
        Some(Self {
            changes_radix,
            origin,
            has_headings,
            lines: bare,
            layout,
            entries,
            table,
            sections,
            further_code,
        })
    }
}

/// Whether a line asks for the code to be listed in hexadecimal.
pub fn is_hexadecimal(text: &str) -> bool {
    let asks = |line: &str| {
        line.split_once(Action::List.spelling()).is_some_and(|(before, after)| {
            !before.contains(';')
                && without_comment(after).split([',', ' ', '\t']).any(|word| word == "HEX")
        })
    };
    text.to_ascii_uppercase().lines().any(asks)
}

/// A macro whose body is not listed is left undefined, so that its listed expansions stand in for its calls.
fn mark_hidden_bodies(entries: &mut [Entry<'_>]) {
    for index in 1..entries.len() {
        if entries[index].follows_gap && directive(entries[index - 1].source) == Some(Action::Macro)
        {
            let mut body = entries[index..]
                .iter()
                .take_while(|entry| entry.cells.is_empty() && entry.shown.is_none());
            let end = body.position(|entry| {
                matches!(directive(entry.source), Some(Action::EndBlock | Action::Macro))
            });
            match end.map(|lines| (lines, directive(entries[index + lines].source))) {
                Some((0, Some(Action::EndBlock))) => {
                    (entries[index - 1].is_inlined, entries[index].is_inlined) = (true, true)
                }
                Some((_, Some(Action::EndBlock))) => {}
                _ => entries[index - 1].is_inlined = true,
            }
        }
    }
}

/// Whether a number after the address of `source` is the statement's value, and not a word of code.
fn shows_value(source: &str) -> bool {
    let is_labelled = !split(source).0.is_empty();
    is_labelled
        && (assigned(source).is_some()
            || matches!(directive(source), Some(Action::Repeat | Action::End | Action::Radix)))
}

/// Takes out the page headings, and joins each continuation row to the row before.
fn entries<'a>(lines: &[&'a str], layout: &Layout) -> Vec<Entry<'a>> {
    let (mut entries, mut is_flagged, mut in_contents) = (Vec::<Entry<'a>>::new(), false, false);
    // How many lines ago the last heading was.
    let mut since_heading = usize::MAX;
    let rows: Vec<_> = (1..).zip(lines).map(|(line, text)| Row::read(text, line, layout)).collect();
    let subtitles: Vec<_> = rows
        .iter()
        .map(|row| row.source.trim())
        .filter(|it| directive(it) == Some(Action::Subtitle))
        .collect();
    let is_subtitle = |text: &str| {
        subtitles
            .iter()
            .any(|line| split(line).2.trim_start().to_uppercase().starts_with(&text.to_uppercase()))
    };
    for ((line, &text), row) in (1..).zip(lines).zip(rows) {
        let (has_code, source) = (!row.cells.is_empty() || row.shown.is_some(), row.source.trim());
        let is_bare = !has_code && row.number.is_none();
        since_heading = since_heading.saturating_add(1);
        // A title may look like a line's number, or like an address.
        if (is_bare
            || (row.cells.is_empty()
                && !text.starts_with([' ', '\t'])
                && !text.starts_with(|first: char| first.is_ascii_digit())))
            && is_heading(text)
        {
            entries.pop_if(|last| last.is_blank());
            (since_heading, in_contents) = (0, false);
        } else if in_contents && row.cells.is_empty()
            || source.eq_ignore_ascii_case("table of contents")
        {
            in_contents = true;
        } else if is_bare && (source.starts_with("****** ") || source.contains(": ***ERROR")) {
            is_flagged = true;
        } else if is_bare
            && layout.is_numbered
            && (source.is_empty() || since_heading == 1 && !text.starts_with([' ', '\t']))
            || is_bare && since_heading == 1 && (source.is_empty() || is_subtitle(source))
            || is_bare && source.is_empty() && row.is_flagged
        {
        } else if let Some(last) = entries.iter_mut().rfind(|entry| !entry.is_blank())
            && (source.is_empty() && row.number.is_none() && has_code)
        {
            last.cells.extend(row.cells);
        } else {
            let Row { number, mut cells, mut shown, source, .. } = row;
            if cells.len() == 1 && shows_value(source) {
                shown = cells.pop().map(|cell| cell.octal);
            }
            let is_flagged = std::mem::take(&mut is_flagged) || row.is_flagged;
            entries.push(Entry {
                line,
                number,
                source,
                is_flagged,
                shown,
                cells,
                ..Entry::default()
            });
        }
    }
    entries
}

/// A heading names the assembler and its version, or else ends with the page's number.
fn is_heading(line: &str) -> bool {
    let upper = line.to_ascii_uppercase();
    let words: Vec<_> = upper.split_whitespace().collect();
    let is_version = |word: &str| {
        word.len() > 3
            && word.starts_with(['V', 'M', 'X', 'Y'])
            && word[1..].starts_with(|c: char| c.is_ascii_digit() || c == 'O')
    };
    let names_macro = words.windows(2).any(|pair| {
        pair[0] == "MACY11"
            || pair[0] == "MACRO11" && pair[1].contains('.') && pair[1].parse::<f32>().is_ok()
            || (pair[0].trim_end_matches("-11") == "MACRO" && is_version(pair[1]))
    });
    let is_page_number = |word: &str| {
        word.len() > 2 && word.chars().all(|c| c.is_ascii_digit() || "OLIB".contains(c))
    };
    let is_code = line.trim_start().starts_with(';')
        || line.contains(';') && !names_macro && line.starts_with(char::is_whitespace)
        || matches!(directive(line), Some(Action::Title | Action::Subtitle));
    !is_code && (names_macro || matches!(words[..], [.., "PAGE", number] if is_page_number(number)))
}

/// How many of the entries are source. The symbol table follows them.
fn end_of_source(entries: &[Entry<'_>], lines: &[&str]) -> usize {
    let is_code = |entry: &Entry<'_>| !entry.cells.is_empty() && !entry.source.trim().is_empty();
    let table = entries.iter().position(|entry| table::is_title(lines[entry.line - 1]));
    let first_code = entries.iter().position(is_code).unwrap_or(0);
    let entries = &entries[..table.unwrap_or(entries.len())];
    let limit = entries
        .iter()
        .skip(first_code)
        .position(|entry| entry.is_table(lines))
        .map_or(entries.len(), |at| first_code + at);
    let last_code = entries[..limit].iter().rposition(is_code).unwrap_or(0);
    // An end directive that a conditional skips shows no value, and the line numbers go on after it.
    let is_assembled = |&at: &usize| {
        let numbers = entries[at].number.zip(entries.get(at + 1).and_then(|next| next.number));
        entries[at].shown.is_some() || numbers.is_some_and(|(own, next)| next <= own)
    };
    let ends = (0..limit).filter(|&at| directive(entries[at].source) == Some(Action::End));
    ends.clone()
        .find(is_assembled)
        .or(ends.into_iter().rfind(|&at| at >= last_code))
        .map_or(limit, |at| at + 1)
}
