//! All that differs between operating systems. `unix` and `windows` have the same items.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::{files, process, simulator, terminal};
#[cfg(windows)]
pub use windows::{files, process, simulator, terminal};
