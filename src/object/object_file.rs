//! A module as callers see it, with where it came from.

use std::sync::Arc;

use super::module::Module;
use super::{read, write};
use crate::isa::Language;
use crate::radix50::Name;
use crate::record::FormatError;
use crate::source::{SourceMap, Span};

/// A relocatable object module. Two are equal if their contents are.
#[derive(Clone, Debug)]
pub struct Object {
    /// Where it came from, for messages: most modules have the same default title.
    pub(crate) file: String,
    pub(crate) module: Module,
    /// `None` unless it has just been assembled.
    pub(crate) origin: Option<Arc<Origin>>,
}

/// What lets the linker point at a line of the source.
#[derive(Debug)]
pub struct Origin {
    pub sources: Arc<SourceMap>,
    pub language: Language,
    pub externals: Vec<External>,
    /// The names that the module defines, global or not.
    pub names: Vec<Name>,
}

/// The first use of an external.
#[derive(Clone, Copy, Debug)]
pub struct External {
    pub name: Name,
    pub span: Span,
    /// It stands where an operator would.
    pub leads: bool,
}

impl Object {
    /// Reads every module in an object file. `file` is what the linker's messages call them.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Vec<Self>, FormatError> {
        let modules = read::modules(bytes)?;
        Ok(modules
            .into_iter()
            .map(|module| Self { file: file.to_owned(), module, origin: None })
            .collect())
    }

    /// The bytes of the object file.
    pub fn to_bytes(&self) -> Vec<u8> {
        write::module(&self.module)
    }

    /// The module's name, which `.TITLE` gives.
    pub fn name(&self) -> String {
        self.module.name.to_string()
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.module == other.module
    }
}

impl Eq for Object {}
