//! The debugger's core. It does no I/O and knows no protocol: `debug` and `dap` are its front ends.
//!
//! Only the `pal11r` command uses this module, which is no part of the library's promise.
#![allow(missing_docs, reason = "the module is hidden")]

mod breakpoints;
mod expression;
mod frames;
mod labels;
mod reverse;
mod session;
mod stepping;
mod value;

pub use breakpoints::{Breakpoint, Trigger};
pub use frames::Frame;
pub use session::{Motion, Session, Stop};
pub use value::Value;

/// The lines of a source, as messages number them.
pub fn source_lines(source: &crate::Source) -> impl Iterator<Item = &str> {
    source.text().split_terminator('\n')
}
