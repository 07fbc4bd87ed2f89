//! Keeping the first hundred messages, and counting the rest.

use std::collections::BTreeMap;
use std::fmt;

use super::message::{Diagnostic, Severity};
use crate::limits::MESSAGES;

/// The diagnostics of one run. The first hundred of each severity are kept, the rest counted.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    counts: [usize; 2],
}

impl Diagnostics {
    /// The diagnostics that were kept, in the order of the input.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.kept.iter()
    }

    /// How many there were of this severity, kept or not.
    pub fn count(&self, severity: Severity) -> usize {
        self.counts[severity as usize]
    }

    /// How many were counted but not kept.
    pub fn omitted(&self) -> usize {
        self.counts.iter().sum::<usize>() - self.kept.len()
    }

    /// Whether there was any error.
    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// Adds a diagnostic that has no place in a source, and returns it if it is kept.
    pub(crate) fn add(
        &mut self,
        severity: Severity,
        message: fmt::Arguments<'_>,
    ) -> Option<&mut Diagnostic> {
        self.counts[severity as usize] += 1;
        if self.count(severity) > MESSAGES {
            return None;
        }
        self.kept.push(Diagnostic::new(severity, message.to_string()));
        self.kept.last_mut()
    }
}

/// Collects diagnostics that come in any order, and keeps those whose places come first.
pub struct FirstHundred<Place> {
    /// For each severity.
    kept: [BTreeMap<Ticket<Place>, Diagnostic>; 2],
    counts: [usize; 2],
}

/// Names a diagnostic that was kept. Tickets order by place, and then by arrival.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket<Place>(Place, usize);

impl<Place> Default for FirstHundred<Place> {
    fn default() -> Self {
        Self { kept: Default::default(), counts: [0; 2] }
    }
}

impl<Place: Clone + Ord> FirstHundred<Place> {
    /// Counts a diagnostic. It is made only if it is among the first so far.
    pub fn offer(
        &mut self,
        severity: Severity,
        place: Place,
        make: impl FnOnce() -> Diagnostic,
    ) -> Option<Ticket<Place>> {
        self.counts[severity as usize] += 1;
        let ticket = Ticket(place, self.counts.iter().sum());
        let kept = &mut self.kept[severity as usize];
        if kept.len() == MESSAGES {
            kept.last_entry().filter(|last| *last.key() > ticket)?.remove();
        }
        kept.insert(ticket.clone(), make());
        Some(ticket)
    }

    /// `None` if earlier ones have since pushed it out.
    pub fn get(&mut self, ticket: &Ticket<Place>) -> Option<&mut Diagnostic> {
        self.kept.iter_mut().find_map(|kept| kept.get_mut(ticket))
    }

    pub fn finish(self) -> Diagnostics {
        let [mut all, mut warnings] = self.kept;
        all.append(&mut warnings);
        Diagnostics { kept: all.into_values().collect(), counts: self.counts }
    }
}
