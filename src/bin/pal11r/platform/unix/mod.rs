//! Linux, macOS and their like.

pub mod files;
pub mod process;
pub mod simulator;
pub mod terminal;
