//! Windows. The items of `unix` say what each is for.

pub mod files;
pub mod process;
pub mod simulator;
pub mod terminal;
