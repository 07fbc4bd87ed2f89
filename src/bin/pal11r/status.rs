//! How a command ends.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The exit status. A greater one is worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Done, perhaps with warnings.
    Done = 0,
    /// There were errors in the input.
    Errors = 1,
    /// Bad usage, or a file that cannot be read or written.
    Trouble = 2,
}

impl Status {
    pub fn of(diagnostics: &pal11r::Diagnostics) -> Self {
        if diagnostics.has_errors() { Self::Errors } else { Self::Done }
    }
}

/// Why a command stopped before it was through.
#[derive(Clone, Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
    pub help: Option<String>,
    /// The file that could not be read or written.
    pub path: Option<PathBuf>,
    /// The place of the argument at fault, if the argument is in a file.
    pub place: Option<Box<pal11r::Location>>,
}

pub type Outcome = Result<Status, Failure>;

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Self {
            status: Status::Trouble,
            message: message.to_string(),
            help: None,
            path: None,
            place: None,
        }
    }

    pub fn input(message: impl Display) -> Self {
        Self { status: Status::Errors, ..Self::usage(message) }
    }

    pub fn bad_object(name: &str, fault: &pal11r::FormatError) -> Self {
        Self::input(format_args!("{name} is not a usable object: {fault}"))
    }

    /// `doing` is the verb that failed: read or write.
    pub fn file(doing: &str, path: &Path, cause: impl Display) -> Self {
        let failure = Self::usage(format_args!("cannot {doing} {}: {cause}", path.display()));
        Self { path: Some(path.into()), ..failure }
    }

    pub fn help(self, help: impl Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }
}
