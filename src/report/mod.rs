//! What is said about a source's faults.

pub mod advice;
pub mod faults;
mod flags;
mod messages;
mod undefined;

pub use flags::{Blame, Report};
pub use messages::Draft;
