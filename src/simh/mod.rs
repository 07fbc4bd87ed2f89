//! Making sense of a run in the SIMH simulator: the state in which it stopped, and why.

mod crash;
mod stop;

pub use crash::Crash;
pub use stop::Stop;
