//! Writing a command's outputs whole or not at all.
//!
//! Each file is first written under a temporary name in its own folder. Only when all have been
//! written are they renamed into place.

use std::fs::{self, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::is_standard;
use super::stream::{self, Kind};
use super::target::{self, Stream, Target};
use crate::status::Failure;
use crate::{platform, signals};

/// The outputs of one command.
pub struct Outputs {
    inputs: Vec<PathBuf>,
    outputs: Vec<Output>,
}

/// Names an output that has been declared.
#[derive(Clone, Copy)]
pub struct Slot(usize);

struct Output {
    /// The path as the user gave it.
    path: PathBuf,
    target: Target,
    kind: Kind,
    /// `None` leaves the file alone.
    content: Option<Vec<u8>>,
}

impl Outputs {
    pub fn new(inputs: Vec<PathBuf>) -> Result<Self, Failure> {
        if inputs.iter().filter(|input| is_standard(input)).count() > 1 {
            return Err(Failure::usage("standard input can be read only once"));
        }
        Ok(Self { inputs, outputs: Vec::new() })
    }

    /// Declares an output before any work is done, refusing one that would do harm.
    pub fn declare(&mut self, path: &Path, kind: Kind) -> Result<Slot, Failure> {
        let refuse = |cause: &str| Failure::file("write", path, cause);
        let target = target::spare(path, &self.inputs).and_then(|()| Target::of(path));
        let target = target.map_err(|cause| refuse(&cause.to_string()))?;
        if is_standard(path) && kind == Kind::Binary && io::stdout().is_terminal() {
            return Err(Failure::usage("binary output cannot go to a terminal")
                .help("name a file or a serial device, or redirect it"));
        }
        let is_device = matches!(target, Target::Stream(Stream::Named(_)));
        match self.outputs.iter().position(|other| other.target == target && !is_device) {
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

    /// Refuses to go on if an output is one of these further inputs.
    pub fn spare(&self, inputs: &[PathBuf]) -> Result<(), Failure> {
        let mut paths =
            self.outputs.iter().map(|output| &output.path).filter(|_| !inputs.is_empty());
        paths.try_for_each(|path| {
            target::spare(path, inputs).map_err(|cause| Failure::file("write", path, cause))
        })
    }

    pub fn declare_report(&mut self, path: Option<&Path>) -> Result<Option<Slot>, Failure> {
        path.map(|path| self.declare(path, Kind::Report)).transpose()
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
        // Dropped last, so that a signal ends the process only once the temporary files are gone.
        let signals = signals::hold().map_err(Failure::usage)?;
        let (mut staged, mut streams) = (Vec::new(), Vec::new());
        for Output { path, target, kind, content } in self.outputs {
            match (target, content) {
                (_, None) => {}
                (Target::Stream(stream), Some(content)) => {
                    streams.push((stream, kind, content, path))
                }
                (Target::File(file), Some(content)) => {
                    let temporary = stage(&file, &content)
                        .map_err(|cause| Failure::file("write", &path, cause))?;
                    staged.push((temporary, file, path));
                }
            }
        }
        for (stream, kind, content, path) in streams {
            let name = if is_standard(&path) { Path::new("standard output") } else { &path };
            stream::write(&stream, kind, content, &signals)
                .map_err(|cause| Failure::file("write", name, cause))?;
        }
        // The program is declared first and is renamed last, so that a failure here still spares the old program.
        staged.into_iter().rev().try_for_each(|(temporary, file, path)| {
            temporary
                .persist(file)
                .map(drop)
                .map_err(|cause| Failure::file("write", &path, cause.error))
        })
    }
}

fn stage(file: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    // Opened as any new file is, so that it gets the usual permissions and plain error messages.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut temporary =
        tempfile::Builder::new().prefix(".pal11r").make_in(file.with_file_name(""), create)?;
    if let Ok(old) = fs::metadata(file) {
        platform::files::copy_owner(&old, temporary.as_file());
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file_mut().write_all(content)?;
    Ok(temporary)
}
