//! Keeping the first hundred messages, and counting the rest.

use std::fmt;

use super::message::{Diagnostic, Severity};
use crate::limits::MESSAGES;

/// The diagnostics of one run. The first hundred of each severity are kept and the rest are
/// counted, unless [`Options::all_messages`](crate::Options::all_messages) asks for all.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    counts: [usize; 3],
    keeps_all: bool,
}

impl Diagnostics {
    /// `counts` has the number of each severity, kept or not.
    pub(crate) fn new(kept: Vec<Diagnostic>, counts: [usize; 3]) -> Self {
        Self { kept, counts, keeps_all: false }
    }

    pub(crate) fn empty(keeps_all: bool) -> Self {
        Self { keeps_all, ..Self::default() }
    }

    /// The diagnostics that were kept, in the order of the input.
    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.kept.iter()
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Diagnostic> {
        self.kept.iter_mut()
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
        if self.count(severity) > MESSAGES && !self.keeps_all {
            return None;
        }
        self.kept.push(Diagnostic::new(severity, message.to_string()));
        self.kept.last_mut()
    }
}
