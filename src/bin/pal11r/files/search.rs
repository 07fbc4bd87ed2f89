//! Finding the files that a source names.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, io};

use pal11r::{Loader, MAX_SOURCE_BYTES};

use super::input;

/// Looks beside the naming file, and then in each of its folders.
pub struct Search<'a> {
    folders: &'a [PathBuf],
    pub listings: Arc<Listings>,
    /// What has been read, which no output may replace.
    pub found: Vec<PathBuf>,
}

impl<'a> Search<'a> {
    pub fn new(folders: &'a [PathBuf]) -> Self {
        Self { folders, listings: Arc::default(), found: Vec::new() }
    }
}

/// The names in each folder that has been listed, by their lower case. Of two that are alike, the first counts.
#[derive(Default)]
pub struct Listings(Mutex<HashMap<PathBuf, HashMap<OsString, OsString>>>);

/// Where the file is that the source `from` calls `name`.
pub fn find(name: &str, from: &str, folders: &[PathBuf]) -> io::Result<Option<PathBuf>> {
    Listings::default().find(name, from, folders)
}

pub fn in_either_case(path: PathBuf) -> PathBuf {
    Listings::default().in_either_case(path)
}

impl Listings {
    fn find(&self, name: &str, from: &str, folders: &[PathBuf]) -> io::Result<Option<PathBuf>> {
        let folders =
            Path::new(from).parent().into_iter().chain(folders.iter().map(PathBuf::as_path));
        let mut spellings = vec![name.to_owned(), without_device(name).replace('\\', "/")];
        spellings.dedup();
        let mut paths = folders
            .flat_map(|folder| spellings.iter().map(|name| self.in_either_case(folder.join(name))));
        match paths.find(|path| path.exists() && !path.is_dir()) {
            Some(path) if !path.is_file() => {
                Err(io::Error::other(format!("{} is not a regular file", path.display())))
            }
            found => Ok(found),
        }
    }

    /// `path` if it exists. Otherwise each missing part of the path is replaced by a name in the same folder that
    /// differs only in letter case.
    fn in_either_case(&self, path: PathBuf) -> PathBuf {
        let other = || {
            let (folder, wanted) = (self.in_either_case(path.parent()?.into()), path.file_name()?);
            let mut listings = self.0.lock().ok()?;
            let names = listings.entry(folder.clone()).or_insert_with(|| list(&folder));
            Some(folder.join(names.get(&wanted.to_ascii_lowercase())?))
        };
        if path.as_os_str().is_empty() || path.exists() { path } else { other().unwrap_or(path) }
    }
}

fn list(folder: &Path) -> HashMap<OsString, OsString> {
    let mut names = HashMap::<OsString, OsString>::new();
    for name in fs::read_dir(Path::new(".").join(folder))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.file_name())
    {
        let first = names.entry(name.to_ascii_lowercase()).or_default();
        if first.is_empty() || name < *first {
            *first = name;
        }
    }
    names
}

impl Loader for Search<'_> {
    fn load(&mut self, name: &str, from: &str) -> io::Result<Option<(String, Vec<u8>)>> {
        let Some(path) = self.listings.find(name, from, self.folders)? else { return Ok(None) };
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
