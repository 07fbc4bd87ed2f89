//! Signals.

use std::io;

use signal_hook::consts::{SIGINT, SIGTERM};

pub fn ending_signals() -> Vec<i32> {
    vec![SIGINT, SIGTERM]
}

/// Windows has no limit on the size of a process's files.
pub fn catch_size_limit() -> io::Result<()> {
    Ok(())
}
