//! The relocatable object module: one model, with `format` defining its records.

mod dos_library;
mod dump;
mod format;
mod input;
mod library;
mod member;
mod module;
mod object_file;
mod read;
mod relocation;
pub mod relocation_expr;
mod rt11_library;
mod section;
mod write;

pub use dump::dump;
pub use format::refuse_rsx_library;
pub use input::{Input, Overlay};
pub use library::Library;
pub use module::{Base, Fixup, Global, Module, NO_TRANSFER, Run};
pub use object_file::{External, Object, Origin, SegmentId};
pub use section::{
    ABSOLUTE_SECTION_NAME, Attributes, Place, Section, SectionId, section_described,
};
