//! What the caller supplies: the files, the meaning of an argument file, and threads.

use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::{Encoding, LinkOptions, Location, Options};

/// The name of the file that describes a project.
pub const ARGUMENT_FILE: &str = "pal11r.args";

/// A file's time and size.
pub type Stamp = (SystemTime, u64);

/// Gives a file's bytes, with any edits that have not been saved.
pub type Read<'a> = &'a mut dyn FnMut(&Path) -> Result<Vec<u8>, Fault>;

pub trait Host: Send + Sync {
    /// A path that is the same for every name of one file.
    fn identity(&self, path: &Path) -> PathBuf;

    /// `None` if there is no regular file at `path`.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    fn read(&self, path: &Path) -> Result<Vec<u8>, Fault>;

    /// The paths of the files in `folder`.
    fn list(&self, folder: &Path) -> Vec<PathBuf>;

    /// Where the file is that the source `from` calls `name`. `folders` are searched after the source's own.
    fn find(&self, name: &str, from: &str, folders: &[PathBuf]) -> io::Result<Option<PathBuf>>;

    /// What the argument file at `path` says.
    fn settings(&self, path: &Path, read: Read<'_>) -> Settings;

    /// Calls `work` with each number below `count`, in any order and on any thread.
    fn for_each(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        (0..count).for_each(work);
    }

    /// The argument file in `folder`, or else in the nearest folder above it.
    fn nearest_argument_file(&self, folder: &Path) -> Option<PathBuf> {
        let folders = folder.ancestors().filter(|folder| folder.has_root());
        folders.map(|folder| folder.join(ARGUMENT_FILE)).find(|path| self.stamp(path).is_some())
    }
}

/// Why a file cannot be used.
#[derive(Clone, Debug)]
pub struct Fault {
    pub message: String,
    pub help: Option<String>,
    pub place: Option<Box<Location>>,
}

impl Fault {
    pub fn new(message: String) -> Self {
        Self { message, help: None, place: None }
    }
}

/// How a project is built.
#[derive(Default)]
pub struct Settings {
    pub inputs: Vec<ModuleFiles>,
    pub options: Options,
    /// Where included files are sought.
    pub folders: Vec<PathBuf>,
    pub encoding: Encoding,
    pub linking: Linking,
    /// What is wrong with the argument file. The other fields hold whatever could still be understood.
    pub fault: Option<Fault>,
}

/// An object file, or the sources of one module.
pub struct ModuleFiles {
    pub paths: Vec<PathBuf>,
    /// The argument that names the files.
    pub place: Option<Location>,
}

#[derive(Default)]
pub struct Linking {
    pub options: LinkOptions,
    /// Each overlay segment's region, and how many inputs the segment has. These inputs are the last ones.
    pub overlays: Vec<(NonZero<u16>, usize)>,
}
