//! Telling the listed lines of an included file, a macro or a repeat from the source's own, by a trial assembly.

use super::draft::Draft;
use super::entry::Entry;
use super::listing::Listing;
use super::statement;
use super::trial::TrialRunner;
use crate::isa::Action;

/// Removing one expansion's lines can show where the next one ends. This bounds the search.
const ROUNDS: usize = 16;

/// The text of an included file is listed, unless a conditional lets only pass 1 include it.
pub fn inline_includes(listing: &mut Listing<'_>, runner: &mut TrialRunner<'_>) {
    let is_include =
        |entry: &Entry<'_>| statement::directive(entry.source) == Some(Action::Include);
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
