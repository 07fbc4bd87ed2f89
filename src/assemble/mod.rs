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
mod implied;
mod instruction;
mod options;
mod pass;
mod reading;
mod report;
mod store;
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

const SMALL_SOURCE: usize = 64 << 10;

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
    // Control characters are legal in text and comments. So a small source that is thick with them
    // is called binary only once it has failed on its characters.
    let refuse_binary = |is_suspect: &dyn Fn(&Source) -> bool| {
        let name =
            sources.iter().find(|source| is_suspect(source) && source.looks_binary())?.name();
        Some(refusal(options, format_args!("{name} is not source text: it holds binary data")))
    };
    if let Some(refusal) = refuse_binary(&|source| source.size() >= SMALL_SOURCE) {
        return refusal;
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
    assembly.object.file = sources.first().map_or(DEFINITIONS, Source::name).to_owned();
    refuse_binary(&|source| assembly.fails_on_characters_of(source)).unwrap_or(assembly)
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

    fn fails_on_characters_of(&self, source: &Source) -> bool {
        let faults =
            self.diagnostics.iter().filter(|fault| matches!(fault.flag, Some(Flag::I | Flag::L)));
        faults.filter_map(|fault| fault.location.as_ref()).any(|place| place.file == source.name())
    }
}
