//! Finding the files that a source names.

use std::path::{Path, PathBuf};
use std::{fs, io};

use pal11r::{Loader, MAX_SOURCE_BYTES};

use super::input;

/// Looks beside the naming file, and then in each of its folders.
pub struct Search<'a> {
    folders: &'a [PathBuf],
    /// What has been read, which no output may replace.
    pub found: Vec<PathBuf>,
}

impl<'a> Search<'a> {
    pub fn new(folders: &'a [PathBuf]) -> Self {
        Self { folders, found: Vec::new() }
    }
}

/// Where the file is that the source `from` calls `name`.
pub fn find(name: &str, from: &str, folders: &[PathBuf]) -> io::Result<Option<PathBuf>> {
    let folders = Path::new(from).parent().into_iter().chain(folders.iter().map(PathBuf::as_path));
    let mut spellings = vec![name.to_owned(), without_device(name).replace('\\', "/")];
    spellings.dedup();
    let mut paths =
        folders.flat_map(|folder| spellings.iter().map(|name| in_either_case(folder.join(name))));
    match paths.find(|path| path.exists() && !path.is_dir()) {
        Some(path) if !path.is_file() => {
            Err(io::Error::other(format!("{} is not a regular file", path.display())))
        }
        found => Ok(found),
    }
}

impl Loader for Search<'_> {
    fn load(&mut self, name: &str, from: &str) -> io::Result<Option<(String, Vec<u8>)>> {
        let Some(path) = find(name, from, self.folders)? else { return Ok(None) };
        let bytes = input::read_past(&path, MAX_SOURCE_BYTES)?;
        let name = input::name(&path);
        self.found.push(path);
        Ok(Some((name, bytes)))
    }
}

/// DEC's `SY:[1,1]NAME.MAC` has no meaning here but its last part.
fn without_device(name: &str) -> &str {
    name.rsplit([':', ']']).next().unwrap_or(name)
}

/// `path` if it exists. Otherwise each part of it that is missing is replaced by the first name in
/// its folder that differs only in letter case.
pub fn in_either_case(path: PathBuf) -> PathBuf {
    let other = || {
        let (folder, wanted) = (in_either_case(path.parent()?.into()), path.file_name()?);
        let entries = fs::read_dir(Path::new(".").join(&folder)).ok()?.flatten();
        let names = entries.map(|entry| entry.file_name());
        Some(folder.join(names.filter(|name| name.eq_ignore_ascii_case(wanted)).min()?))
    };
    if path.exists() { path } else { other().unwrap_or(path) }
}
