//! What the linker is given.

use std::num::NonZero;

use super::format::{self, LIBRARY};
use super::library::Library;
use super::object_file::Object;
use crate::record::FormatError;

/// What the linker is given.
#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "callers match on these variants, so none can be boxed"
)]
#[non_exhaustive]
pub enum Input {
    /// A module that is always linked.
    Object(Object),
    /// Modules that are linked if they are needed.
    Library(Library),
    /// Modules that RT-11 reads into memory when they are called.
    Overlay(Overlay),
}

/// One overlay segment, as RT-11's linker makes it with `/O`.
#[derive(Clone, Debug)]
pub struct Overlay {
    pub(crate) region: NonZero<u16>,
    pub(crate) inputs: Vec<Input>,
}

impl Overlay {
    /// The segments of one `region` share memory. A library among the `inputs` serves the whole program.
    pub fn new(region: NonZero<u16>, inputs: Vec<Input>) -> Self {
        Self { region, inputs }
    }

    /// Gathers the inputs of the last `files` into `segments`, each a region and a number of files.
    ///
    /// For the `pal11r` command, and no part of the public API.
    #[doc(hidden)]
    pub fn gather(mut files: Vec<Vec<Input>>, segments: &[(NonZero<u16>, usize)]) -> Vec<Input> {
        let mut overlays = Vec::new();
        for &(region, count) in segments.iter().rev() {
            let inputs = files.drain(files.len().saturating_sub(count)..).flatten().collect();
            overlays.push(Input::Overlay(Self::new(region, inputs)));
        }
        files.into_iter().flatten().chain(overlays.into_iter().rev()).collect()
    }
}

impl Input {
    /// Whether `bytes` start as an object file or a library does.
    pub fn recognises(bytes: &[u8]) -> bool {
        format::first_type(bytes).is_some() || format::refuse_rsx_library(bytes).is_err()
    }

    /// Reads a library, or the modules of an object file. `file` is what messages call it.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Vec<Self>, FormatError> {
        Ok(match format::first_type(bytes) {
            Some(LIBRARY) => vec![Self::Library(Library::read(file, bytes)?)],
            _ => Object::read(file, bytes)?.into_iter().map(Self::Object).collect(),
        })
    }
}
