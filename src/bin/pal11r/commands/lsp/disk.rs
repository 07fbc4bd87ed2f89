//! The files of this computer, and the arguments in a `pal11r.args`, for the editor's workspace.

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::Parser;
use pal11r::editor::{Fault, Host, Linking, ModuleFiles, Read, Settings, Stamp};

use crate::commands::build::Build;
use crate::options::Language;
use crate::status::Failure;
use crate::{assembler, files, linker, parallel};

pub struct Disk;

impl Host for Disk {
    /// A file that has been deleted, or not yet saved, is known by its folder.
    fn identity(&self, path: &Path) -> PathBuf {
        let by_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        fs::canonicalize(path).ok().or_else(by_folder).unwrap_or_else(|| path.into())
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some((metadata.modified().ok()?, metadata.len()))
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Fault> {
        if path.exists() && !path.is_file() {
            return Err(fault(Failure::file("read", path, "it is not a regular file")));
        }
        files::read(path).map_err(fault)
    }

    fn list(&self, folder: &Path) -> Vec<PathBuf> {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    }

    fn find(&self, name: &str, from: &str, folders: &[PathBuf]) -> io::Result<Option<PathBuf>> {
        files::find(name, from, folders)
    }

    fn settings(&self, path: &Path, read: Read<'_>) -> Settings {
        let read = |path: &Path| {
            read(path).map_err(|fault| Failure {
                path: Some(path.into()),
                ..Failure::usage(fault.message)
            })
        };
        parse(path, read).unwrap_or_else(|failure| Settings {
            fault: Some(fault(failure)),
            ..Settings::default()
        })
    }

    fn for_each(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        parallel::for_each(count, work);
    }
}

fn fault(Failure { message, help, place, .. }: Failure) -> Fault {
    Fault { message, help, place }
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Arguments {
    #[command(flatten)]
    build: Build,
}

/// The paths in the argument file at `path` start from the file's folder.
fn parse(
    path: &Path,
    mut read: impl FnMut(&Path) -> Result<Vec<u8>, Failure>,
) -> Result<Settings, Failure> {
    let folder = path.parent().unwrap_or(path);
    let arguments = files::Arguments::of_file(path, &read(path)?)?;
    let Arguments { build: Build { sources, linking, mut language, .. } } =
        Arguments::try_parse_from(&arguments.list).map_err(|error| {
            let mut failure = arguments.refusal(&error);
            failure
                .help
                .get_or_insert_with(|| "this file holds the arguments of `pal11r build`".into());
            failure
        })?;
    let Language { folders, prefix, macro_libraries, sets, .. } = &mut language;
    for path in [folders, prefix, macro_libraries].into_iter().flatten().chain(sets.paths_mut()) {
        *path = folder.join(&*path);
    }
    let (options, failure) = match assembler::options(&language, read) {
        Ok(options) => (options, None),
        // The modules are still worth reading, without the files that are lacking.
        Err(failure) => {
            (assembler::plain_options(&language), Some(arguments.locate(failure, folder)))
        }
    };
    let module_files = |input: &PathBuf| ModuleFiles {
        paths: files::parts(input, folder),
        place: arguments.place_of(&input.to_string_lossy()).cloned(),
    };
    Ok(Settings {
        inputs: linking.inputs(&sources).iter().map(module_files).collect(),
        options,
        folders: language.folders,
        encoding: language.encoding,
        linking: Linking {
            options: linker::link_options(&linking, linking.writing.load_file().format),
            overlays: linking.segments(),
        },
        fault: failure.map(fault),
    })
}
