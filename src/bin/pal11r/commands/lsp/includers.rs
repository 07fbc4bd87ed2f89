//! Looking for the sources that may include a file, when no argument file says.

use std::fs;
use std::path::{Path, PathBuf};

use super::documents::Documents;

const SOURCE_EXTENSIONS: [&str; 5] = ["mac", "pal", "asm", "m11", "s"];

/// Bounds on the work that opening one file may cause.
const MAX_READ: usize = 500;
const MAX_CANDIDATES: usize = 8;

/// The sources beside `path`, or one folder up, that mention its name outside a comment. Only
/// assembling them shows whether they include it.
pub fn candidates(path: &Path, documents: &Documents) -> Vec<PathBuf> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_uppercase();
    // A file's name has a delimiter or a folder before it, or else an extension after it.
    let is_named_in = |line: &str| {
        let code = line.split(';').next().unwrap_or(line).to_uppercase();
        code.match_indices(&stem).any(|(at, _)| {
            code[..at].ends_with(['/', '\\', '"', '\'', ':', ']', '|', '<'])
                || code[at + stem.len()..].starts_with('.')
        })
    };
    let mentions = |other: &PathBuf| {
        other != path
            && documents.read(other).is_ok_and(|document| document.lines().any(is_named_in))
    };
    neighbours(path).filter(mentions).take(MAX_CANDIDATES).collect()
}

/// The sources beside `path`, and one folder up.
pub fn neighbours(path: &Path) -> impl Iterator<Item = PathBuf> {
    let folders = path.ancestors().skip(1).take(2).filter(|folder| folder.is_absolute());
    let sources = folders.flat_map(|folder| {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut paths: Vec<_> =
            entries.map(|entry| entry.path()).filter(|path| is_source(path)).collect();
        paths.sort();
        paths
    });
    sources.take(MAX_READ)
}

fn is_source(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    SOURCE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
