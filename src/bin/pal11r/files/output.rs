//! Writing a command's outputs whole or not at all.
//!
//! Each file is first written under a temporary name in its own folder. Only when all have been
//! written are they renamed into place.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use super::is_standard;
use crate::status::Failure;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A listing or the like. Several may go to one file, one after another.
    Report,
    /// A program that is text.
    Text,
    Binary,
}

/// The outputs of one command.
pub struct Outputs<'a> {
    inputs: &'a [PathBuf],
    outputs: Vec<Output>,
}

/// Names an output that has been declared.
#[derive(Clone, Copy)]
pub struct Slot(usize);

struct Output {
    /// As the user gave it.
    path: PathBuf,
    target: Target,
    kind: Kind,
    /// `None` leaves the file alone.
    content: Option<Vec<u8>>,
}

#[derive(PartialEq, Eq)]
enum Target {
    Standard,
    /// A device or a pipe, which must be written in place.
    Special,
    /// The path with all links resolved, so that a link stays a link.
    File(PathBuf),
}

/// Writes to standard output, and says whether anyone is still reading.
pub fn print(bytes: &[u8]) -> Result<bool, Failure> {
    let mut out = io::stdout().lock();
    stream(out.write_all(bytes).and_then(|()| out.flush()), Path::new("standard output"))
}

fn stream(written: io::Result<()>, path: &Path) -> Result<bool, Failure> {
    match written {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::file("write", path, cause))
        }
        written => Ok(written.is_ok()),
    }
}

/// Opening anything but a regular file might block.
fn handle(path: &Path) -> Option<Handle> {
    if is_standard(path) {
        Handle::stdin().ok()
    } else {
        path.is_file().then(|| Handle::from_path(path).ok())?
    }
}

fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        let resolved = folder.canonicalize()?.join(name);
        match fs::read_link(&resolved) {
            Ok(link) => path = resolved.with_file_name("").join(link),
            Err(_) => return Ok(resolved),
        }
    }
    Err(io::Error::other("it names no file"))
}

impl<'a> Outputs<'a> {
    pub fn new(inputs: &'a [PathBuf]) -> Result<Self, Failure> {
        if inputs.iter().filter(|input| is_standard(input)).count() > 1 {
            return Err(Failure::usage("standard input can be read only once"));
        }
        Ok(Self { inputs, outputs: Vec::new() })
    }

    /// Declares an output before any work is done, refusing one that would do harm.
    pub fn declare(&mut self, path: &Path, kind: Kind) -> Result<Slot, Failure> {
        let refuse = |cause: &str| Failure::file("write", path, cause);
        let target = self.target(path).map_err(|cause| refuse(&cause.to_string()))?;
        if target == Target::Standard && kind == Kind::Binary && io::stdout().is_terminal() {
            return Err(Failure::usage("binary output cannot go to a terminal")
                .help("name a file, or redirect it"));
        }
        match self
            .outputs
            .iter()
            .position(|other| other.target == target && target != Target::Special)
        {
            Some(index) if (kind, self.outputs[index].kind) == (Kind::Report, Kind::Report) => {
                Ok(Slot(index))
            }
            Some(_) => Err(refuse("two outputs would go there")),
            None => {
                self.outputs.push(Output { path: path.to_owned(), target, kind, content: None });
                Ok(Slot(self.outputs.len() - 1))
            }
        }
    }

    pub fn declare_report(&mut self, path: Option<&Path>) -> Result<Option<Slot>, Failure> {
        path.map(|path| self.declare(path, Kind::Report)).transpose()
    }

    fn target(&self, path: &Path) -> io::Result<Target> {
        if is_standard(path) {
            return Ok(Target::Standard);
        }
        if let Some(file) = handle(path) {
            if self.inputs.iter().any(|input| handle(input).as_ref() == Some(&file)) {
                return Err(io::Error::other("it is also an input"));
            }
            if Handle::stdout().is_ok_and(|out| out == file) {
                return Ok(Target::Standard);
            }
        }
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Err(io::Error::other("it is a folder")),
            Ok(found) if !found.is_file() => Ok(Target::Special),
            Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
            _ if path.to_string_lossy().ends_with(std::path::is_separator) => {
                Err(io::Error::other("it names a folder"))
            }
            _ => resolve(path).map(Target::File),
        }
    }

    /// Adds to an output, if there is one. `content` is only called then.
    pub fn add<T: Into<Vec<u8>>>(&mut self, slot: Option<Slot>, content: impl FnOnce() -> T) {
        let Some(Slot(index)) = slot else { return };
        match &mut self.outputs[index].content {
            Some(earlier) => {
                earlier.push(b'\x0c');
                earlier.append(&mut content().into());
            }
            empty => *empty = Some(content().into()),
        }
    }

    pub fn commit(self) -> Result<(), Failure> {
        let filled =
            || self.outputs.iter().filter_map(|output| Some((output, output.content.as_ref()?)));
        let mut staged = Vec::new();
        for (Output { path, target, .. }, content) in filled() {
            if let Target::File(file) = target {
                staged.push((
                    stage(file, content).map_err(|cause| Failure::file("write", path, cause))?,
                    file,
                    path,
                ));
            }
        }
        for (Output { path, target, .. }, content) in filled() {
            match target {
                Target::Standard => print(content)?,
                Target::Special => stream(
                    OpenOptions::new()
                        .write(true)
                        .open(path)
                        .and_then(|mut device| device.write_all(content)),
                    path,
                )?,
                Target::File(_) => continue,
            };
        }
        // The program is declared first and goes last, so that a failure here still spares it.
        staged.into_iter().rev().try_for_each(|(temporary, file, path)| {
            temporary
                .persist(file)
                .map(drop)
                .map_err(|cause| Failure::file("write", path, cause.error))
        })
    }
}

fn stage(file: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    // Opened as any new file is, so that it gets the usual permissions and plain error messages.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut temporary =
        tempfile::Builder::new().prefix(".pal11r").make_in(file.with_file_name(""), create)?;
    if let Ok(old) = fs::metadata(file) {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file_mut().write_all(content)?;
    Ok(temporary)
}
