//! What running a simulator needs from the operating system.

use std::io::{self, PipeReader, PipeWriter};
use std::process::Child;

/// Stops the simulated processor. That fails only if the simulator has already ended.
pub fn interrupt(simulator: &mut Child) {
    #[cfg(unix)]
    let _ = rustix::process::kill_process(
        rustix::process::Pid::from_child(simulator),
        rustix::process::Signal::INT,
    );
    #[cfg(not(unix))]
    let _ = simulator.kill();
}

/// A pipe that SIMH can poll. With an ordinary one, the processor stands still until input comes.
pub fn keyboard_pipe() -> io::Result<(PipeReader, PipeWriter)> {
    let (reader, writer) = io::pipe()?;
    #[cfg(unix)]
    rustix::fs::fcntl_setfl(&reader, rustix::fs::OFlags::NONBLOCK)?;
    Ok((reader, writer))
}
