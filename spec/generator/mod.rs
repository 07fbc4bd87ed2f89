//! Reads the spec files, checks them, and emits the assembler's tables as Rust.
//!
//! `build.rs` and `xtask` both compile this folder. The steps are `schema` (one file as
//! written), `load` (all files as one checked [`Spec`]) and `emit`.

#![allow(dead_code, reason = "the build script and xtask each use their own part")]

mod check;
mod emit;
mod error;
mod load;
pub mod model;
#[path = "../../src/radix50.rs"]
pub mod radix50;
pub mod schema;
#[path = "../../src/isa/vocabulary.rs"]
pub mod vocabulary;

use std::path::Path;
use std::{fs, io};

pub use emit::emit;
pub use model::Spec;

/// The set that is always on: the manual's own table.
pub const BASE_SET: &str = "pal11r";

/// One spec file. Its stem names its instruction set.
#[derive(Clone)]
pub struct SpecFile {
    pub stem: String,
    pub text: String,
}

/// Reads every `.toml` file in `folder`: the base set first, the others by name.
pub fn read_folder(folder: &Path) -> io::Result<Vec<SpecFile>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        // Editors leave hidden lock files beside the file that is being edited.
        if path.extension().is_some_and(|extension| extension == "toml") && !stem.starts_with('.') {
            let text = fs::read_to_string(&path)
                .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
            files.push(SpecFile { stem, text });
        }
    }
    files.sort_by_key(|file| (file.stem != BASE_SET, file.stem.clone()));
    Ok(files)
}
