//! What is said about a source's faults.

pub mod faults;
mod first_pass;
mod flags;
pub mod help;
mod messages;
mod undefined;

pub use flags::{ErrorKind, Report};
pub use messages::DiagnosticBuilder;
