//! The SIMH simulator: its commands and its answers, the state in which it stopped, and why.

mod crash;
mod driver;
mod state;
mod stop;

pub use crash::Crash;
pub(crate) use crash::explain as explain_crash;
pub(crate) use driver::{HistoryEntry, Reason, Simulator};
#[doc(hidden)]
pub use driver::{Link, echo_command, processor_commands};
#[doc(hidden)]
pub use state::State;
pub(crate) use state::{CLOCK, DEVICES, Device, KEYBOARD, PRINTER};
pub use stop::Stop;
