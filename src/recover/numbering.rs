//! Telling the listed lines of a macro or a repeat from the source's own, by their line numbers.

use super::entry::Entry;
use super::statement;
use crate::isa::Action;

/// How far to look for the line that follows an expansion.
const LONGEST: usize = 2000;

/// Whether lines may be listed after `entry` that are not in the file.
fn may_expand(entry: &Entry<'_>) -> bool {
    let is_named =
        !statement::split(entry.source).1.is_empty() && statement::assigned(entry.source).is_none();
    entry.cells.is_empty()
        && match statement::directive(entry.source) {
            Some(Action::EndBlock | Action::ImmediateIf) => true,
            // A macro may have a directive's name, and a call shows its address.
            Some(Action::Print | Action::Error | Action::SaveSection | Action::RestoreSection) => {
                entry.shown.is_some()
            }
            Some(_) => false,
            None => is_named,
        }
}

/// DEC's assemblers give such lines no number. macro11 numbers each expansion from 1.
/// `spacing` is how many lines each row takes.
pub fn gather_by_number(rows: Vec<Entry<'_>>, spacing: usize) -> Vec<Entry<'_>> {
    let restarts = rows.windows(2).filter(|pair| {
        pair[1].number == Some(1)
            && pair[1].line == pair[0].line + spacing + continuations(&pair[0])
    });
    let numbers_expansions = restarts.count() > 0;
    // The last number of the source, and then of each expansion that is open.
    let (mut entries, mut levels) = (Vec::<Entry<'_>>::new(), vec![0]);
    // The numbers of the lines that include the files which are open. Such a file is numbered from 1.
    let mut includers = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let is_possible = entries.last().is_some_and(may_expand);
        let level = match row.number {
            None => usize::from(is_possible),
            Some(1) if is_possible && numbers_expansions => levels.len(),
            Some(number) => {
                let level = levels.iter().rposition(|&last| last + 1 == number).unwrap_or(0);
                let comes_later = || {
                    let mut pairs = rows[index..].windows(2).take(LONGEST);
                    pairs.any(|pair| {
                        pair[1].number == Some(number) && pair[0].number != Some(number - 1)
                    })
                };
                if level > 0 && levels[0] + 1 == number && !comes_later() { 0 } else { level }
            }
        };
        let resumed = includers
            .iter()
            .rposition(|&last| level == 0 && row.number == Some(last + 1) && levels[0] != last);
        includers.truncate(resumed.unwrap_or(includers.len()));
        if statement::directive(row.source) == Some(Action::Include) {
            includers.extend(row.number);
        }
        let follows_gap = level == 0
            && resumed.is_none()
            && row.number.is_some_and(|number| number > levels[0] + 1);
        if let Some(number) = row.number {
            levels.truncate(level);
            levels.push(number);
        }
        match entries.last_mut().filter(|_| level > 0) {
            Some(call) => call.expansion.push(row.clone()),
            None => entries.push(Entry { follows_gap, ..row.clone() }),
        }
    }
    entries
}

fn continuations(entry: &Entry<'_>) -> usize {
    entry.cells.last().map_or(0, |cell| cell.octal.line - entry.line)
}
