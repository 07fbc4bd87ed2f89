//! Errors and warnings as data. Drawing them is the caller's business.

mod diagnostics;
mod flag;
mod message;

pub use diagnostics::Diagnostics;
pub use flag::{Flag, Flags};
pub use message::{Diagnostic, Location, Related, Remedy, Severity};
