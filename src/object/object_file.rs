//! A module as callers see it, with where it came from.

use std::sync::Arc;

use super::format::Payloads;
use super::module::Module;
use super::{read, write};
use crate::diagnostic::{Diagnostics, Severity};
use crate::isa::Language;
use crate::radix50::Name;
use crate::record::FormatError;
use crate::source::{SourceMap, Span};

/// A relocatable object module. Two are equal if their contents are.
#[derive(Clone, Debug)]
pub struct Object {
    /// The file that the object came from, for messages: most modules have the same default title.
    pub(crate) file: String,
    /// The module came from a library.
    pub(crate) is_member: bool,
    pub(crate) damage: Option<Damage>,
    pub(crate) module: Module,
    /// `None` unless it has just been assembled.
    pub(crate) origin: Option<Arc<Origin>>,
    /// The search of the linker's inputs sets this.
    pub(crate) segment: SegmentId,
}

/// The part of an overlaid program that a module goes into. The default is the root segment, which
/// is always in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SegmentId {
    /// Segments of one region share memory.
    pub region: u16,
    /// Overlay segments count from 1, through all regions.
    pub number: usize,
}

impl SegmentId {
    pub const ROOT: Self = Self { region: 0, number: 0 };
}

/// What is wrong with a member of one of RT-11's libraries. That linker reads only the members
/// that it needs, and checks no checksum, so libraries with both faults are in use.
#[derive(Clone, Debug)]
pub enum Damage {
    Checksum(usize),
    /// The module is empty.
    Unreadable(FormatError),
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
    /// The name stands where an operator would.
    pub in_operator_position: bool,
}

impl Object {
    /// Reads every module in an object file. `file` is what the linker's messages call them.
    ///
    /// # Errors
    ///
    /// If the file is cut short or corrupt.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Vec<Self>, FormatError> {
        let mut payloads = Payloads::new(bytes, 0);
        read::all(bytes, || {
            Ok(read::module(&mut payloads, |_, _| {})?.map(|module| Self::new(file, module)))
        })
    }

    pub(crate) fn new(file: &str, module: Module) -> Self {
        Self {
            file: file.to_owned(),
            is_member: false,
            damage: None,
            module,
            origin: None,
            segment: SegmentId::ROOT,
        }
    }

    /// The bytes of the object file.
    pub fn to_bytes(&self) -> Vec<u8> {
        write::module(&self.module)
    }

    pub(crate) fn without_text(&self) -> Self {
        let (sections, globals) = (self.module.sections.clone(), self.module.globals.clone());
        let module = Module {
            sections,
            globals,
            runs: Vec::new(),
            relocation_exprs: Vec::new(),
            reserved: Vec::new(),
            ..self.module
        };
        Self { file: self.file.clone(), module, origin: self.origin.clone(), damage: None, ..*self }
    }

    pub(crate) fn report_damage(&self, diagnostics: &mut Diagnostics) {
        match &self.damage {
            Some(Damage::Checksum(offset)) => diagnostics.add(
                Severity::Warning,
                format_args!(
                    "{} has a wrong checksum at byte {offset}: it is patched or damaged",
                    self.described()
                ),
            ),
            Some(Damage::Unreadable(fault)) => diagnostics.add(
                Severity::Error,
                format_args!("a module of {} is not usable: {fault}", self.file),
            ),
            None => None,
        };
    }

    /// How messages name it.
    pub(crate) fn described(&self) -> String {
        format!("module {} ({})", self.module.name, self.file)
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
