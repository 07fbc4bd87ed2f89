//! Replacing each `@FILE` among the arguments by those that the file holds.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ContextValue};
use pal11r::Location;

use super::input;
use crate::status::Failure;

const MAX_DEPTH: usize = 16;
const MAX_FILES: usize = 1000;
/// The most bytes in all of a command's argument files together.
const MAX_BYTES: usize = 1 << 20;
/// The value of one of these is a file that need not exist yet, whatever its name starts with.
const OUTPUT_OPTIONS: [&str; 8] =
    ["-o", "--output", "-l", "--listing", "-s", "--symbols", "-m", "--map"];

/// A command's arguments, with those from files in place.
#[derive(Default)]
pub struct Arguments {
    pub list: Vec<OsString>,
    /// The argument files that have been read, which no output may replace.
    pub files: Vec<PathBuf>,
    /// Each argument that came from a file, with its place there.
    places: Vec<(String, Location)>,
    bytes_read: usize,
}

impl Arguments {
    /// Files are sought from `folder`.
    pub fn expand(
        given: impl IntoIterator<Item = OsString>,
        folder: &Path,
    ) -> Result<Self, Failure> {
        let mut arguments = Self::default();
        for argument in given {
            arguments.add(argument, folder, 0)?;
        }
        Ok(arguments)
    }

    /// The arguments in the file at `path`, which holds `bytes`. Other files are sought from its folder.
    pub fn of_file(path: &Path, bytes: &[u8]) -> Result<Self, Failure> {
        let mut arguments = Self::default();
        arguments.add_file(path, bytes, path.parent().unwrap_or(path), 0)?;
        Ok(arguments)
    }

    fn add(&mut self, argument: OsString, folder: &Path, depth: usize) -> Result<(), Failure> {
        let is_output =
            self.list.last().is_some_and(|last| OUTPUT_OPTIONS.iter().any(|it| last == it));
        let name = argument.to_str().and_then(|text| text.strip_prefix('@'));
        let path = match name {
            Some(name) if !name.is_empty() && !is_output && !folder.join(&argument).exists() => {
                folder.join(name)
            }
            _ => {
                self.list.push(argument);
                return Ok(());
            }
        };
        if depth == MAX_DEPTH || self.files.len() == MAX_FILES {
            return Err(Failure::file("read", &path, "argument files name each other without end"));
        }
        let bytes = input::read_past(&path, MAX_BYTES)
            .map_err(|cause| Failure::file("read", &path, cause))?;
        self.add_file(&path, &bytes, folder, depth)
    }

    fn add_file(
        &mut self,
        path: &Path,
        bytes: &[u8],
        folder: &Path,
        depth: usize,
    ) -> Result<(), Failure> {
        self.bytes_read += bytes.len();
        if self.bytes_read > MAX_BYTES {
            let cause = format_args!("argument files may have {} MiB in all", MAX_BYTES >> 20);
            return Err(Failure::file("read", path, cause));
        }
        self.files.push(path.into());
        let inner = pal11r::argument_file::parse_with_lines(bytes);
        for (argument, mut place) in inner.map_err(|fault| Failure::file("read", path, fault))? {
            place.file = input::name(path);
            self.add(argument.clone().into(), folder, depth + 1).map_err(|mut failure| {
                failure.place.get_or_insert_with(|| Box::new(place.clone()));
                failure
            })?;
            self.places.push((argument, place));
        }
        Ok(())
    }

    /// The place of the argument that is `text`, or else of the first that has `text` as a part.
    pub fn place_of(&self, text: &str) -> Option<&Location> {
        let whole = self.places.iter().find(|(argument, _)| argument == text);
        let has_part = |(argument, _): &&(String, Location)| {
            argument.split(['=', ':', ',']).any(|part| part == text)
        };
        whole.or_else(|| self.places.iter().find(has_part)).map(|(_, place)| place)
    }

    /// Gives a failure the place of the argument that names its file, if the argument is in an argument file.
    pub fn locate(&self, mut failure: Failure, folder: &Path) -> Failure {
        let path = failure.path.as_deref().map(|path| path.strip_prefix(folder).unwrap_or(path));
        let place = path.and_then(|path| self.place_of(path.to_str()?));
        failure.place = failure.place.or(place.cloned().map(Box::new));
        failure
    }

    /// Puts what clap has refused into our own form, with its place if it came from an argument file.
    pub fn refusal(&self, error: &clap::Error) -> Failure {
        let blamed =
            [ContextKind::InvalidValue, ContextKind::InvalidSubcommand, ContextKind::InvalidArg];
        let place = blamed.into_iter().find_map(|kind| match error.get(kind)? {
            // An option is shown with the name of its value, as in `--bottom <ADDRESS>`.
            ContextValue::String(text) => {
                self.place_of(text).or_else(|| self.place_of(text.split(' ').next()?))
            }
            _ => None,
        });
        let text = error.to_string();
        let mut paragraphs = text.trim_start_matches("error: ").split("\n\n");
        let cause =
            paragraphs.next().unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" ");
        let tip = paragraphs.find_map(|text| text.trim().strip_prefix("tip: ")?.lines().next());
        Failure {
            place: place.cloned().map(Box::new),
            help: tip.map(String::from),
            ..Failure::usage(cause)
        }
    }
}
