//! One error or warning, and the places that it points at.

use std::fmt;
use std::ops::Range;

use super::flag::Flag;
use crate::isa::{Dialect, Isa};

/// Whether a diagnostic spoils the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The result should not be used.
    Error,
    /// The result is usable, but may not be what was meant.
    Warning,
    /// The source asked for this to be shown.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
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
    /// What the note has to do with the diagnostic.
    pub message: String,
    /// The note is a macro call or an inclusion that led to the diagnostic. These go from the inside out.
    pub is_call: bool,
}

/// An option that would let a faulty line assemble. It displays as the command's argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// [`Options::dialect`](crate::Options::dialect).
    Dialect(Dialect),
    /// More for [`Options::isa`](crate::Options::isa).
    Isa(Isa),
    /// [`Options::registers`](crate::Options::registers).
    Registers,
    /// [`Options::asect`](crate::Options::asect).
    Asect,
    /// [`Options::long_names`](crate::Options::long_names).
    LongNames,
    /// [`Options::absolute_addressing`](crate::Options::absolute_addressing).
    AbsoluteAddressing,
}

impl Remedy {
    /// Adds it to a list that has each option once. A later dialect replaces an earlier one.
    #[doc(hidden)]
    pub fn add_to(self, list: &mut Vec<Self>) {
        for known in list.iter_mut() {
            match (known, self) {
                (Self::Dialect(old), Self::Dialect(new)) => return *old = new,
                (Self::Isa(old), Self::Isa(new)) => return *old = old.union(new),
                (known, _) if *known == self => return,
                _ => {}
            }
        }
        list.push(self);
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dialect(dialect) => write!(f, "--dialect {dialect}"),
            Self::Isa(isa) => write!(f, "--isa {isa}"),
            Self::Registers => f.write_str("--registers"),
            Self::Asect => f.write_str("--asect"),
            Self::LongNames => f.write_str("--long-names"),
            Self::AbsoluteAddressing => f.write_str("--absolute-addressing"),
        }
    }
}

/// One error or warning. It displays on one line, as `file:line:column: error[A]: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The listing's letter for it. The linker's errors, and most warnings, have none.
    pub flag: Option<Flag>,
    /// The cause.
    pub message: String,
    /// The place in a source that the message is about.
    pub location: Option<Location>,
    /// Other places that explain it.
    pub related: Vec<Related>,
    /// What to do about it.
    pub help: Option<String>,
    /// An option that may be all that is needed.
    pub remedy: Option<Remedy>,
    /// The name that may have been meant, in place of the text at `location`.
    pub replacement: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: String) -> Self {
        Self {
            severity,
            flag: None,
            message,
            location: None,
            related: Vec::new(),
            help: None,
            remedy: None,
            replacement: None,
        }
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
