//! What can go wrong on the way to a machine.

use std::io;

use crate::status::Failure;

/// An address in a variant is the address that loading had reached.
pub enum LoadError {
    /// One command was damaged, and can be typed again.
    Garbled,
    /// A signal came.
    Interrupted,
    Port(io::Error),
    Keyboard(io::Error),
    Screen(Failure),
    /// The machine gave no prompt. These bytes are all that the machine sent.
    NoPrompt(Vec<u8>),
    /// The prompt belongs to another console than the one that the user named.
    OtherPrompt(u8),
    /// The absolute loader did not start our loader.
    TapeRefused,
    /// The loader does not fit beside the program.
    NoRoom,
    ConsoleStopped(u16),
    LoaderStopped(u16),
    NoMemory(u16),
    /// Memory does not hold what was stored.
    Differs(u16),
    /// Too many characters were damaged on the line.
    Noisy(u16),
}
