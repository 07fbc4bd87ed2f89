//! Reading inputs, and writing outputs without harm to what is there.

mod input;
mod output;

use std::io;
use std::path::Path;

pub use input::{name, read, read_source};
pub use output::{Kind, Outputs, Slot, print};

/// Has a file-size limit fail a write, as a full disk does, instead of killing the process.
pub fn catch_size_limit() -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::sync::{Arc, atomic::AtomicBool};
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::<AtomicBool>::default())?;
    }
    Ok(())
}

/// Whether `path` stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}
