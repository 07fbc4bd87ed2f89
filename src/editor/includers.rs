//! Looking for the sources that may include a file, when no argument file says.

use std::path::{Path, PathBuf};

use super::documents::Documents;
use crate::isa::Language;
use crate::model::without_comment;
use crate::syntax::Syntax;
use crate::{Dialect, Isa};

const SOURCE_EXTENSIONS: [&str; 5] = ["mac", "pal", "asm", "m11", "s"];

/// Bounds on the work that opening one file may cause.
const MAX_READ: usize = 500;
const MAX_CANDIDATES: usize = 8;

/// The sources beside `path`, or one folder up, that mention the file's name outside a comment. Only
/// assembling such a source shows whether it includes the file.
pub fn candidates(path: &Path, documents: &Documents) -> Vec<PathBuf> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_uppercase();
    // Only MACRO-11 includes files, and its last variant knows the most syntax.
    let dialect = Dialect::all().last().unwrap_or_default();
    let mut syntax = Syntax::new(Language::new(dialect, Isa::default()), true, 0);
    // A file's name has a delimiter or a folder before it, or else an extension after it.
    let has_name = |code: &str| {
        let code = code.to_uppercase();
        code.match_indices(&stem).any(|(at, _)| {
            code[..at].ends_with(['/', '\\', '"', '\'', ':', ']', '|', '<'])
                || code[at + stem.len()..].starts_with('.')
        })
    };
    let mut is_named_in =
        |line: &str| has_name(line) && has_name(without_comment(line, &mut syntax));
    let mentions = |other: &PathBuf| {
        other != path
            && documents.read(other).is_ok_and(|document| document.lines().any(&mut is_named_in))
    };
    neighbours(path, documents).filter(mentions).take(MAX_CANDIDATES).collect()
}

/// The sources beside `path`, and one folder up.
pub fn neighbours(path: &Path, documents: &Documents) -> impl Iterator<Item = PathBuf> {
    let folders = path.ancestors().skip(1).take(2).filter(|folder| folder.has_root());
    let sources = folders.flat_map(|folder| {
        let mut paths = documents.host.list(folder);
        paths.retain(|path| is_source(path));
        paths.sort();
        paths
    });
    sources.take(MAX_READ)
}

fn is_source(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    SOURCE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
