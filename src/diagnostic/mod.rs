//! Errors and warnings as data. Drawing them is the caller's business.

mod flag;

use std::fmt;
use std::ops::Range;

pub use flag::{Flag, Flags};

use crate::limits;

/// Whether a diagnostic spoils the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The result should not be used.
    Error,
    /// The result is usable, but may not be what was meant.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// A stretch of one source line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name that the source was given.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1. A tab is one character.
    pub column: usize,
    /// The line's text. A very long line is cut down to the part around `range`.
    pub text: String,
    /// The bytes of `text` that are meant.
    pub range: Range<usize>,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Another place that explains a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    /// The place.
    pub location: Location,
    /// What it has to do with the diagnostic.
    pub message: String,
}

/// One error or warning. It displays on one line, as `file:line:column: error[A]: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The listing's letter for it. Warnings and the linker's errors have none.
    pub flag: Option<Flag>,
    /// The cause.
    pub message: String,
    /// Where it is, if that is in a source.
    pub location: Option<Location>,
    /// Other places that explain it.
    pub related: Vec<Related>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: String) -> Self {
        Self { severity, flag: None, message, location: None, related: Vec::new(), help: None }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        match self.flag {
            Some(flag) => write!(f, "{}[{flag}]: {}", self.severity, self.message),
            None => write!(f, "{}: {}", self.severity, self.message),
        }
    }
}

/// The diagnostics of one run. The first hundred of each severity are kept, the rest counted.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    pub(crate) kept: Vec<Diagnostic>,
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

    /// Counts a diagnostic, and says whether there is room to keep it.
    pub(crate) fn admit(&mut self, severity: Severity) -> bool {
        self.counts[severity as usize] += 1;
        self.count(severity) <= limits::MESSAGES
    }

    /// Adds a diagnostic that has no place in a source.
    pub(crate) fn add(&mut self, severity: Severity, message: fmt::Arguments<'_>) {
        if self.admit(severity) {
            self.kept.push(Diagnostic::new(severity, message.to_string()));
        }
    }
}
