//! Signals, and the simulator's process.

use std::process::{Child, Stdio};
use std::{io, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

pub fn ending_signals() -> Vec<i32> {
    vec![SIGINT, SIGTERM]
}

/// Windows has no limit on the size of a process's files.
pub fn catch_size_limit() -> io::Result<()> {
    Ok(())
}

/// There is no guard, so a simulator outlives a command that is killed.
pub fn watchdog(_: &Child) -> Option<Child> {
    None
}

/// One process cannot be sent a Ctrl-C by itself, so SIMH is ended without saying where it was.
pub fn interrupt(simulator: &mut Child) -> io::Result<()> {
    simulator.kill()
}

pub fn simulator_input(typist: fn(&mut dyn io::Write) -> io::Result<()>) -> io::Result<Stdio> {
    let (input, mut keys) = io::pipe()?;
    thread::Builder::new().spawn(move || typist(&mut keys))?;
    Ok(input.into())
}
