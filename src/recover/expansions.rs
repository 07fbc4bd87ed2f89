//! Telling the listed lines of a macro or a repeat from the source's own.

use super::compare;
use super::draft::Draft;
use super::listing::{self, Entry, Listing};
use super::trial::TrialRunner;
use crate::isa::Action;

/// How far to look for the line that follows an expansion.
const LONGEST: usize = 2000;

/// Removing one expansion's lines can show where the next one ends. This bounds the search.
const ROUNDS: usize = 16;

/// Whether lines may be listed after `entry` that are not in the file.
fn may_expand(entry: &Entry<'_>) -> bool {
    let is_named =
        !listing::split(entry.source).1.is_empty() && compare::assigned(entry.source).is_none();
    entry.cells.is_empty()
        && match listing::directive(entry.source) {
            Some(Action::EndBlock | Action::ImmediateIf) => true,
            // A macro may have a directive's name, and a call shows its address.
            Some(Action::Print | Action::Error | Action::SaveSection | Action::RestoreSection) => {
                entry.shown.is_some()
            }
            Some(_) => false,
            None => is_named,
        }
}

/// The text of an included file is listed, unless a conditional lets only pass 1 include it.
pub fn inline_includes(listing: &mut Listing<'_>, runner: &mut TrialRunner<'_>) {
    let is_include = |entry: &Entry<'_>| listing::directive(entry.source) == Some(Action::Include);
    if listing.entries.iter().any(is_include) {
        let made = runner.run(listing, &Draft::new(listing)).made;
        let numbers: Vec<_> = listing.entries.iter().skip(1).map(|next| next.number).collect();
        for ((entry, made), next) in listing.entries.iter_mut().zip(made).zip(numbers) {
            let is_listed =
                entry.number.zip(next).map_or(made.is_assembled, |(own, next)| next <= own);
            entry.is_inlined |= is_include(entry) && is_listed;
        }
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
        let follows_gap = level == 0 && row.number.is_some_and(|number| number > levels[0] + 1);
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

/// Without numbers, the lines after a call are held against what the assembler makes of the call.
pub fn gather_by_text(listing: &mut Listing<'_>, runner: &mut TrialRunner<'_>) {
    let is_same = |a: &str, b: &str| a.split_whitespace().eq(b.split_whitespace());
    for _ in 0..ROUNDS {
        let trial = runner.run(listing, &Draft::new(listing));
        let (count, mut made) = (listing.entries.len(), trial.made.into_iter());
        let mut rows = std::mem::take(&mut listing.entries).into_iter().peekable();
        while let Some((mut entry, own)) = rows.next().zip(made.next()) {
            for (text, offset) in
                own.listed.iter().filter(|_| entry.expansion.is_empty()).collect::<Vec<_>>()
            {
                let is_it = |row: &Entry<'_>| {
                    let address = row.cells.first().and_then(|cell| cell.address.as_ref());
                    is_same(row.source, text)
                        || address
                            .zip(*offset)
                            .is_some_and(|(address, offset)| address.may_be(offset))
                };
                if let Some(row) = rows.next_if(is_it) {
                    entry.expansion.push(row);
                    made.next();
                }
            }
            listing.entries.push(entry);
        }
        if listing.entries.len() == count {
            return;
        }
    }
}
