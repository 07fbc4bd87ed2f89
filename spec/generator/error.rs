//! Faults in a spec, each with its file and line.

use std::fmt;

use super::files::SpecFile;

/// A line of a spec file.
#[derive(Clone, Debug)]
pub struct Origin {
    pub file: String,
    pub line: usize,
    /// The digits of an opcode or a vector on this line that was surely meant to be octal.
    pub bare_octal: Option<String>,
}

impl Origin {
    pub fn new(file: &SpecFile, offset: usize) -> Self {
        let (before, after) = file.text.split_at(file.text.floor_char_boundary(offset));
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let text = &file.text[start..before.len() + after.find('\n').unwrap_or(after.len())];
        Self {
            file: file.name.clone(),
            line: 1 + before.matches('\n').count(),
            bare_octal: bare_octal(text),
        }
    }

    pub fn error(&self, cause: impl fmt::Display) -> SpecError {
        let help = self
            .bare_octal
            .as_ref()
            .map(|digits| format!("; for an octal number, write 0o{digits}"));
        SpecError {
            origin: Some(self.clone()),
            cause: format!("{cause}{}", help.unwrap_or_default()),
        }
    }

    /// Fails with `cause` at this line unless `holds`.
    pub fn require(&self, holds: bool, cause: fmt::Arguments<'_>) -> Result<(), SpecError> {
        if holds { Ok(()) } else { Err(self.error(cause)) }
    }
}

fn bare_octal(line: &str) -> Option<String> {
    ["opcode", "vector"].into_iter().find_map(|key| {
        let value = line.split('#').next()?.split_once(key)?.1.trim_start().strip_prefix('=')?;
        let digits = value.trim_start().split([' ', '\t', '\r', ',', '}']).next()?;
        (digits.len() > 1 && digits.bytes().all(|digit| matches!(digit, b'0'..=b'7')))
            .then(|| digits.to_owned())
    })
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

#[derive(Debug)]
pub struct SpecError {
    pub origin: Option<Origin>,
    pub cause: String,
}

impl SpecError {
    pub fn new(cause: String) -> Self {
        Self { origin: None, cause }
    }
}

impl fmt::Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.origin.iter().try_for_each(|origin| write!(f, "{origin}: "))?;
        f.write_str(&self.cause)
    }
}

impl std::error::Error for SpecError {}
