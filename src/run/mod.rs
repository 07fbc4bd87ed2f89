//! A program that runs in SIMH: going forward and back, its trace, and why it stopped.
//!
//! Only the `pal11r` command uses this module, which is no part of the library's promise.
#![allow(missing_docs, reason = "the module is hidden")]

mod causes;
mod ending;
mod flow;
mod keyboard;
mod machine;
mod monitor;
mod operands;
mod sites;
mod target;
mod timeline;
mod trace;

pub use ending::Ending;

pub use machine::{Console, Event, Machine};
pub(crate) use operands::Place;
pub(crate) use sites::Site;
pub use target::Target;
pub use trace::{Step, Stretch, Values, fold};

/// `bytes` as text, with a dot for each that does not print.
pub fn characters(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| if matches!(byte, b' '..=b'~') { byte.into() } else { '.' }).collect()
}
