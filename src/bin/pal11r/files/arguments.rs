//! Replacing each `@FILE` among the arguments by those that the file holds.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::input;
use crate::status::Failure;

const MOST_DEPTH: usize = 16;
const MOST_FILES: usize = 1000;
/// The value of one of these is a file that need not exist yet, whatever its name starts with.
const OUTPUT_OPTIONS: [&str; 8] =
    ["-o", "--output", "-l", "--listing", "-s", "--symbols", "-m", "--map"];

/// The argument files that have been read, which no output may replace.
static READ: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(super) fn files_read() -> Vec<PathBuf> {
    READ.lock().map(|paths| paths.clone()).unwrap_or_default()
}

/// Files are sought from `folder`.
pub fn expand_arguments(
    arguments: impl IntoIterator<Item = OsString>,
    folder: &Path,
) -> Result<Vec<OsString>, Failure> {
    let (mut expanded, mut files) = (Vec::new(), Vec::new());
    expand(arguments.into_iter().collect(), folder, 0, &mut expanded, &mut files)?;
    if let Ok(mut read) = READ.lock() {
        *read = files;
    }
    Ok(expanded)
}

fn expand(
    arguments: Vec<OsString>,
    folder: &Path,
    depth: usize,
    expanded: &mut Vec<OsString>,
    files: &mut Vec<PathBuf>,
) -> Result<(), Failure> {
    for argument in arguments {
        let is_output =
            expanded.last().is_some_and(|last| OUTPUT_OPTIONS.iter().any(|option| last == option));
        let name = argument
            .to_str()
            .and_then(|text| text.strip_prefix('@'))
            .filter(|name| !name.is_empty());
        let Some(name) = name.filter(|_| !is_output && !folder.join(&argument).exists()) else {
            expanded.push(argument);
            continue;
        };
        let path = folder.join(name);
        if depth == MOST_DEPTH || files.len() == MOST_FILES {
            return Err(Failure::file("read", &path, "argument files name each other without end"));
        }
        let inner = pal11r::argument_file::parse(&input::read(&path)?)
            .map_err(|fault| Failure::file("read", &path, fault))?;
        files.push(path);
        expand(
            inner.into_iter().map(OsString::from).collect(),
            folder,
            depth + 1,
            expanded,
            files,
        )?;
    }
    Ok(())
}
