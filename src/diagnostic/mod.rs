//! Errors and warnings as data. Drawing them is the caller's business.

mod flag;
mod kept;
mod message;

pub use flag::{Flag, Flags};
pub use kept::Diagnostics;
pub use message::{Diagnostic, Location, Related, Remedy, Severity};
