//! Reads the spec files, checks them, and emits the assembler's tables as Rust.
//!
//! `build.rs` and `xtask` both compile this folder, and the library compiles its checks. The steps are `schema` (one file as
//! written), `load` (all files as one checked [`Spec`]) and `emit`. `shapes` makes
//! tables from the pest grammar instead.

#![allow(dead_code, unused_imports, reason = "the build script and xtask each use their own part")]

#[path = "../../src/isa/actions.rs"]
pub mod actions;
mod check;
mod dialect;
mod emit;
mod emit_dialects;
mod error;
mod files;
mod folder;
mod load;
pub mod model;
pub mod opcodes;
#[path = "../../src/radix50.rs"]
pub mod radix50;
mod rows;
pub mod schema;
pub mod shapes;
mod tokens;
#[path = "../../src/isa/vocabulary.rs"]
pub mod vocabulary;

pub use emit::{emit, emit_files};
pub use files::{BASE_SET, SpecFile};
pub use folder::read_folder;
pub use model::Spec;
