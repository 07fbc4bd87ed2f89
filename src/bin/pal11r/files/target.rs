//! What an output's name stands for.

use std::path::{Path, PathBuf};
use std::{fs, io};

use same_file::Handle;

use super::is_standard;
use crate::platform::files::{holds_own_descriptors, is_denied, is_device_name};

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone, PartialEq, Eq)]
pub enum Target {
    Stream(Stream),
    /// The path with all links resolved, so that a link stays a link.
    File(PathBuf),
}

/// What must be written in place.
#[derive(Clone, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
    /// A device, a pipe, or another open descriptor.
    Named(PathBuf),
}

/// Opening anything but a regular file might block.
fn handle(path: &Path) -> Option<Handle> {
    if is_standard(path) {
        Handle::stdin().ok()
    } else {
        (!is_device_name(path) && path.is_file()).then(|| Handle::from_path(path).ok())?
    }
}

/// Refuses an output that is one of `inputs` under any name.
pub fn spare(output: &Path, inputs: &[PathBuf]) -> io::Result<()> {
    let file = Some(output).filter(|output| !is_standard(output)).and_then(handle);
    match file.is_some() && inputs.iter().any(|input| handle(input) == file) {
        true => Err(io::Error::other("it is also an input")),
        false => Ok(()),
    }
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Self> {
        if is_standard(path) {
            return Ok(Self::Stream(Stream::Output));
        }
        if is_device_name(path) {
            return Ok(Self::Stream(Stream::Named(path.into())));
        }
        if let Some(file) = handle(path) {
            if Handle::stdout().is_ok_and(|out| out == file) {
                return Ok(Self::Stream(Stream::Output));
            } else if Handle::stderr().is_ok_and(|err| err == file) {
                return Ok(Self::Stream(Stream::Error));
            }
        }
        let found = fs::metadata(path).ok();
        if found.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::Error::other("it is a folder"));
        } else if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it names a folder"));
        }
        match (resolve(path)?, found) {
            (Self::File(_), Some(found)) if !found.is_file() => {
                Ok(Self::Stream(Stream::Named(path.into())))
            }
            // Renaming over a file asks only its folder, so the file's own permissions are asked here.
            (Self::File(_), Some(found)) if found.permissions().readonly() || is_denied(path) => {
                Err(io::Error::other("it is read-only"))
            }
            (target, _) => Ok(target),
        }
    }
}

fn resolve(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        let folder = folder.canonicalize()?;
        let resolved = folder.join(name);
        if let Some(is_own) = holds_own_descriptors(&folder) {
            return Ok(Target::Stream(match name.to_str() {
                Some("1") if is_own => Stream::Output,
                Some("2") if is_own => Stream::Error,
                _ => Stream::Named(resolved),
            }));
        }
        match fs::read_link(&resolved) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Target::File(resolved)),
        }
    }
    Err(io::Error::other("it names no file"))
}
