//! How a project is built: what `pal11r.args` says, or the defaults for a file that stands alone.

use std::path::{Path, PathBuf};

use clap::Parser;

use super::document::Document;
use crate::commands::build::Build;
use crate::files;
use crate::options::{Language, Linking};
use crate::status::Failure;

const FILE_NAME: &str = "pal11r.args";

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Arguments {
    #[command(flatten)]
    build: Build,
}

#[derive(Default)]
pub struct Settings {
    /// The files of each input.
    pub inputs: Vec<Vec<PathBuf>>,
    pub language: Language,
    /// `None` for a file that stands alone.
    pub linking: Option<Linking>,
    pub arguments: files::Arguments,
}

pub fn is_argument_file(path: &Path) -> bool {
    path.ends_with(FILE_NAME)
}

/// The argument file in `folder`, or else in the nearest folder above it.
pub fn nearest(folder: &Path) -> Option<PathBuf> {
    let folders = folder.ancestors().filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file())
}

impl Settings {
    /// The paths in the file at `path` start from its folder.
    pub fn parse(path: &Path, document: &Document) -> Result<Self, Failure> {
        let folder = path.parent().unwrap_or(path);
        let arguments = files::Arguments::of_file(path, document.bytes())?;
        let Arguments { build: Build { sources, linking, mut language, .. } } =
            Arguments::try_parse_from(&arguments.list).map_err(|fault| {
                let mut failure = arguments.refusal(&fault);
                failure.help.get_or_insert_with(|| {
                    "this file holds the arguments of `pal11r build`".into()
                });
                failure
            })?;
        let inputs =
            linking.inputs(&sources).iter().map(|input| files::parts(input, folder)).collect();
        let Language { folders, prefix, macro_libraries, sets, .. } = &mut language;
        for path in [folders, prefix, macro_libraries].into_iter().flatten().chain(sets.paths_mut())
        {
            *path = folder.join(&*path);
        }
        Ok(Self { inputs, language, linking: Some(linking), arguments })
    }
}
