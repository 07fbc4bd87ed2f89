//! Tests of the library and the command, from the outside.

mod bugs;
mod command_line;
mod compatibility;
mod crashes;
mod cross;
mod debug_adapter;
mod debugger;
mod diagnostics;
mod disassembler;
mod docs;
mod dos;
mod editor;
mod editors;
mod files;
mod following;
mod formats;
mod fuzzed;
mod instruction_sets;
mod invariants;
mod language;
mod language_server;
mod layout;
mod libraries;
mod limits;
mod linker;
mod listing;
#[cfg(target_os = "linux")]
mod loading;
mod lsp_client;
#[cfg(target_os = "linux")]
mod machine;
mod macro11;
mod model;
#[cfg(target_os = "linux")]
mod network;
mod objects;
mod overlays;
mod pitfalls;
mod projects;
mod properties;
mod recovery;
mod roms;
mod running;
mod save_images;
mod set_files;
mod sources;
mod stops;
mod support;
mod systems;
mod tapes;
#[cfg(target_os = "linux")]
mod terminals;
mod text;
