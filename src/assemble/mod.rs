//! The two passes: sources in, an object module and its diagnostics out.
//!
//! `pass` holds the loop, and `dispatch` and `directives` pick each statement's handler. A handler
//! is a function that takes only the state that it needs.

mod address;
mod assembly;
mod condition;
mod context;
mod counters;
mod data;
mod define;
mod directives;
mod dispatch;
mod emitter;
mod ending;
mod flow;
mod implied;
mod instruction;
mod lints;
mod macro11;
mod module;
mod options;
mod pass;
mod phase;
mod reader;
mod reel;
mod remedies;
mod shared;
pub mod statement_log;

use std::fmt::Arguments;

pub(crate) use address::Address;
pub use assembly::{Assembly, ModuleData};
pub use macro11::{Loader, MacroDefinition, MacroLibrary};
pub use options::{BadDefinition, Definition, ListingFormat, Options};
pub use shared::Shared;

use crate::diagnostic::{Diagnostics, Flag, Severity};
use crate::eval::{Symbols, Value};
use crate::isa::Isa;
use crate::limits::MAX_SOURCE_BYTES;
use crate::object::{Module, Object, Place, SectionId};
use crate::source::Source;
use statement_log::StatementLog;

/// What diagnostics call the source that holds [`Options::definitions`].
const DEFINITIONS: &str = "<command line>";

const SMALL_SOURCE: usize = 64 << 10;

/// Assembles `sources`, in order, as one module.
pub fn assemble(sources: &[Source], options: &Options) -> Assembly {
    assemble_with(sources, options, &mut macro11::NoFiles)
}

/// As [`assemble()`], with a `loader` for the files that a MACRO-11 source names.
pub fn assemble_with(sources: &[Source], options: &Options, loader: &mut dyn Loader) -> Assembly {
    let first = sources.first().map_or(DEFINITIONS, Source::name);
    let sources = [&options.prefix, sources].concat();
    if let Some(library) =
        sources.iter().find(|source| MacroLibrary::recognises(source.text().as_bytes()))
    {
        let name = library.name();
        return refusal(
            options,
            format_args!("{name} is a macro library, not a source: name it with --macro-library"),
        );
    }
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
    let all = [Source::new(DEFINITIONS, definitions)].into_iter().chain(sources.iter().cloned());
    let mut assembly = match pass::run(all, options, loader) {
        Ok(assembly) => assembly,
        Err(cause) => return refusal(options, format_args!("{cause}")),
    };
    assembly.object.file = first.to_owned();
    assembly.name_other_language(&sources);
    refuse_binary(&|source| fails_on_characters(&assembly, source)).unwrap_or(assembly)
}

/// An empty assembly with one error.
fn refusal(options: &Options, cause: Arguments<'_>) -> Assembly {
    let mut diagnostics = Diagnostics::default();
    diagnostics.add(Severity::Error, cause);
    Assembly {
        object: Object::new("", Module::default()),
        diagnostics,
        used: Isa::default(),
        data: std::sync::Arc::new(ModuleData {
            options: options.clone(),
            sources: Default::default(),
            symbols: Symbols::default(),
            counter: Value::at(Place { section: SectionId::UNNAMED, offset: 0 }),
            log: StatementLog::default(),
            macros: Vec::new(),
        }),
    }
}

fn fails_on_characters(assembly: &Assembly, source: &Source) -> bool {
    let faults =
        assembly.diagnostics.iter().filter(|fault| matches!(fault.flag, Some(Flag::I | Flag::L)));
    faults.filter_map(|fault| fault.location.as_ref()).any(|place| place.file == source.name())
}
