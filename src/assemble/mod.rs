//! The two passes: parsed statements in, an object module and its diagnostics out.
//!
//! [`pass::Assembler`] holds the state. The other files each add the methods for one kind of
//! statement or operand.

mod address;
mod advice;
mod conditional;
mod counter;
mod data;
mod define;
mod directive;
mod expression;
mod fault;
mod instruction;
mod options;
mod pass;
mod report;
pub mod symbols;
pub mod trace;
pub mod value;

use std::fmt::Arguments;

pub use options::{BadDefinition, Definition, Options};

use crate::diagnostic::{Diagnostics, Flag, Severity};
use crate::isa::Isa;
use crate::limits::MAX_SOURCE_BYTES;
use crate::object::{Module, Object, Place, SectionId};
use crate::source::{Source, SourceMap};
use crate::syntax;
use pass::Assembler;
use symbols::Symbols;
use trace::Trace;

/// What diagnostics call the source that holds [`Options::definitions`].
const DEFINITIONS: &str = "<command line>";

/// The result of [`assemble`].
#[derive(Clone, Debug)]
pub struct Assembly {
    object: Object,
    diagnostics: Diagnostics,
    used: Isa,
    pub(crate) sources: SourceMap,
    pub(crate) symbols: Symbols,
    /// The location counter at the end.
    pub(crate) counter: Place,
    pub(crate) trace: Option<Trace>,
}

/// Assembles `sources`, in order, as one module.
pub fn assemble(sources: &[Source], options: &Options) -> Assembly {
    let mut size = 0;
    if let Some(last) = sources.iter().find(|source| {
        size += source.size();
        size > MAX_SOURCE_BYTES
    }) {
        let (name, limit) = (last.name(), MAX_SOURCE_BYTES >> 20);
        return refusal(
            options,
            format_args!("{name} is too large: a module has at most {limit} MiB of source"),
        );
    }
    let definitions: String =
        options.definitions.iter().map(|definition| definition.line.as_str()).collect();
    let map = SourceMap::new(
        [Source::new(DEFINITIONS, definitions)].into_iter().chain(sources.iter().cloned()),
    );
    let blocks = match syntax::parse(&map, options.isa, options.strict) {
        Ok(blocks) => blocks,
        Err(cause) => return refusal(options, format_args!("{cause}")),
    };
    let mut assembly = Assembler::new(&map, options).run(&blocks);
    if let Some(binary) = sources.iter().find(|source| assembly.blames_binary(source)) {
        let name = binary.name();
        return refusal(options, format_args!("{name} is not source text: it holds binary data"));
    }
    assembly.object.file = sources.first().map_or(DEFINITIONS, Source::name).to_owned();
    assembly
}

/// An empty assembly with one error.
fn refusal(options: &Options, cause: Arguments<'_>) -> Assembly {
    let mut diagnostics = Diagnostics::default();
    diagnostics.add(Severity::Error, cause);
    Assembly {
        object: Object { file: String::new(), module: Module::default() },
        diagnostics,
        used: Isa::default(),
        sources: SourceMap::default(),
        symbols: Symbols::default(),
        counter: Place { section: SectionId::UNNAMED, offset: 0 },
        trace: options.listing.then(Trace::default),
    }
}

impl Assembly {
    /// The object module. If there were errors, some of its words are wrong.
    pub fn object(&self) -> &Object {
        &self.object
    }

    /// The errors and warnings.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The instruction sets that the program's instructions come from.
    pub fn isa_used(&self) -> Isa {
        self.used
    }

    /// Control characters are legal in strings and comments, so a source is called binary only
    /// when it is thick with them and also fails on its characters.
    fn blames_binary(&self, source: &Source) -> bool {
        let mut on_characters =
            self.diagnostics.iter().filter(|d| matches!(d.flag, Some(Flag::I | Flag::L)));
        on_characters
            .any(|d| d.location.as_ref().is_some_and(|location| location.file == source.name()))
            && source.looks_binary()
    }
}
