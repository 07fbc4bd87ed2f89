//! Faults in a spec, each with its file and line.

use std::fmt;

use super::files::SpecFile;

/// A line of a spec file.
#[derive(Clone, Debug)]
pub struct Origin {
    stem: String,
    pub line: usize,
}

impl Origin {
    pub fn new(file: &SpecFile, offset: usize) -> Self {
        let line = 1 + file.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Self { stem: file.stem.clone(), line }
    }

    pub fn error(&self, cause: impl fmt::Display) -> SpecError {
        SpecError(format!("{self}: {cause}"))
    }

    /// Fails with `cause` at this line unless `holds`.
    pub fn require(&self, holds: bool, cause: fmt::Arguments<'_>) -> Result<(), SpecError> {
        if holds { Ok(()) } else { Err(self.error(cause)) }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "spec/{}.toml:{}", self.stem, self.line)
    }
}

#[derive(Debug)]
pub struct SpecError(pub String);

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SpecError {}
