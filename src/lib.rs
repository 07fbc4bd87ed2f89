#![doc = include_str!("../docs/library.md")]
#![deny(missing_docs)]

pub mod argument_file;
mod assemble;
#[doc(hidden)]
pub mod debug;
mod diagnostic;
mod disassemble;
pub mod dos;
#[doc(hidden)]
pub mod editor;
mod eval;
mod float;
mod image;
mod input;
mod isa;
mod limits;
mod link;
mod listing;
pub mod model;
mod object;
mod radix50;
mod record;
mod recover;
mod report;
mod rt11;
#[doc(hidden)]
pub mod run;
pub mod simh;
mod source;
mod spelling;
mod syntax;

#[doc(hidden)]
pub use assemble::Shared;
pub use assemble::{
    Assembly, BadDefinition, Definition, ListingFormat, Loader, MacroLibrary, Options, assemble,
    assemble_with,
};
pub use diagnostic::{Diagnostic, Diagnostics, Flag, Location, Related, Remedy, Severity};
pub use disassemble::{
    Hints, Instruction, Marks, disassemble, disassemble_following, disassemble_with,
};
#[doc(hidden)]
pub use image::SavePart;
pub use image::{DoesNotFit, Format, Image, Lane, Rom};
pub use isa::{Dialect, Isa, Processor, UnknownDialect, UnknownIsa};
pub use limits::MAX_SOURCE_BYTES;
pub use link::{LinkOptions, Linked, Placement, link, link_with, search};
pub use model::shorthand::Statement;
pub use object::{Input, Library, Object, Overlay, dump};
pub use record::FormatError;
pub use recover::{Recovered, recover, recover_and_fix};
pub use source::{Charset, Encoding, Source, UnknownCharset, UnknownEncoding};
