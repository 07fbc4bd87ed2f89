//! Saying what could not be checked.

use super::{Reporter, place_of, words};
use crate::diagnostic::Severity;
use crate::isa::Action;
use crate::recover::entry::Entry;
use crate::recover::statement;
use crate::recover::trial::LineOutput;

impl Reporter<'_, '_> {
    /// A character that is no digit was taken for the one that the source gives.
    pub(super) fn unread_digits(&mut self) {
        for (index, entry) in self.diagnosis.listing.entries.iter().enumerate() {
            let made = &self.diagnosis.trial.made[index];
            let cells =
                entry.cells.iter().zip(&made.stored).filter(|(cell, _)| cell.octal.unread != 0);
            let cells: Vec<_> = cells
                .filter(|_| !self.diagnosis.disagrees(index))
                .map(|(cell, &stored)| (&cell.octal, stored))
                .collect();
            for (printed, stored) in cells {
                let message = format!(
                    "one digit of {} could not be read or checked; the source gives {}",
                    self.text_of(printed),
                    words(&[stored])
                );
                self.add(Severity::Warning, place_of(printed), message, None);
            }
        }
    }

    pub(super) fn unfinished(&mut self) {
        let listing = self.diagnosis.listing;
        if let Some(line) = listing.further_code {
            let message = format!(
                "there is more code after the `{}`, which was not recovered or checked",
                Action::End
            );
            self.error(
                (line, 0..usize::MAX),
                message,
                "if it is another module, put its listing in a file of its own".to_owned(),
            );
        }
        let ends = |made: &LineOutput| made.directive == Some(Action::End);
        let is_written = || {
            listing.entries.iter().any(|it| statement::directive(it.source) == Some(Action::End))
        };
        if listing.table.is_empty() && !self.diagnosis.trial.made.iter().any(ends) && !is_written()
        {
            // People type a few lines by themselves, but an assembler prints a whole program.
            let severity = if listing.has_headings && self.is_clean() {
                Severity::Error
            } else {
                Severity::Warning
            };
            let message = format!("the listing stops here, with no `{}`", Action::End);
            let last = listing.entries.iter().rfind(|it| !it.source.trim().is_empty());
            let place = last.map_or((1, 0..0), |entry| self.source_of(entry));
            self.add(severity, place, message, Some("the rest of the program may be lost".into()));
        }
        if self.diagnosis.runner.is_spent() {
            let message = "there are too many differences to trace each to its cause, so some messages may follow from others";
            self.add(
                Severity::Warning,
                (1, 0..0),
                message.into(),
                Some("mend the first ones, and try again".into()),
            );
        }
    }

    pub(super) fn unlisted_code(&mut self) {
        let (listing, trial) = (self.diagnosis.listing, &self.diagnosis.trial);
        let unlisted = |(entry, made): (&Entry<'_>, &LineOutput)| {
            let printed = entry.cells.len()
                + entry.expansion.iter().map(|line| line.cells.len()).sum::<usize>();
            made.stored.len() + made.expanded.len() > printed
                && (made.is_call || !made.expanded.is_empty() || !made.is_listed_whole)
        };
        let lines: Vec<_> = listing
            .entries
            .iter()
            .zip(&trial.made)
            .filter(|&pair| unlisted(pair))
            .map(|(entry, _)| entry)
            .collect();
        if let Some(first) = lines.first() {
            let message = format!(
                "the listing leaves out some words of {} of its lines, so only their length could be checked",
                lines.len()
            );
            let help = format!(
                "this is the first; expansions and further rows are printed only under `{}`",
                Action::List
            );
            self.add(Severity::Warning, self.source_of(first), message, Some(help));
        }
        for (index, pair) in (1..).zip(listing.entries.windows(2)) {
            let is_same_page =
                pair[1].line <= pair[0].cells.last().map_or(pair[0].line, |it| it.octal.line) + 1;
            if pair[1].follows_gap && is_same_page && self.diagnosis.hides_code(index) {
                let help = format!(
                    "they are lost, or were hidden by `{}`; no later address shows whether they made code",
                    Action::NoList
                );
                self.error(
                    self.source_of(&pair[1]),
                    "the lines before this one are missing, and could not be checked".into(),
                    help,
                );
            }
        }
        let gaps =
            listing.entries.iter().enumerate().filter(|&(index, entry)| {
                entry.follows_gap && self.diagnosis.draft.0[index].gap == 0
            });
        let gaps: Vec<_> = gaps
            .map(|(_, entry)| entry)
            .filter(|entry| {
                self.messages
                    .iter()
                    .all(|it| it.location.as_ref().is_none_or(|at| at.line != entry.line))
            })
            .collect();
        if let Some(first) = gaps.first() {
            let message = format!(
                "the line numbers skip in {} places, so the source lacks the lines that were there",
                gaps.len()
            );
            self.add(
                Severity::Warning,
                self.source_of(first),
                message,
                Some(format!("this is the first; `{}` hides lines", Action::NoList)),
            );
        }
        let trial = &self.diagnosis.trial;
        let unplaced =
            trial.assembly.diagnostics().iter().find(|it| it.severity == Severity::Error).cloned();
        if let Some(error) = unplaced.filter(|_| self.is_clean()) {
            let entry =
                &listing.entries[trial.entry_of(&error).unwrap_or(listing.entries.len() - 1)];
            self.error(self.source_of(entry), error.message, error.help);
        }
    }
}
