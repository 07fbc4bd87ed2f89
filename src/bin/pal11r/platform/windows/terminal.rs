//! The settings of the console and of serial ports.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use crossterm::terminal;
use serial2::SerialPort;

const CONTROL_Z: u8 = 0o32;

pub struct Settings {
    is_raw: bool,
}

impl Settings {
    pub fn of(_: File) -> io::Result<Self> {
        Ok(Self { is_raw: false })
    }

    /// Windows changes no byte on its way out.
    pub fn make_output_raw(&self) -> io::Result<()> {
        Ok(())
    }

    /// The debugger reads no keys here while the program runs, so the console stays as it is.
    pub fn make_keyboard_raw_but_for_interrupt(&mut self) -> io::Result<()> {
        Ok(())
    }

    pub fn make_keyboard_raw(&mut self) -> io::Result<()> {
        terminal::enable_raw_mode().map(|()| self.is_raw = true)
    }
}

impl Drop for Settings {
    fn drop(&mut self) {
        if self.is_raw {
            // This fails only if the console has gone.
            let _ = terminal::disable_raw_mode();
        }
    }
}

/// A Windows console cannot report a key without consuming the key, so the answer is always no.
pub fn has_typed_key(patience: std::time::Duration) -> bool {
    std::thread::sleep(patience);
    false
}

pub fn read_typed_key() -> Option<u8> {
    None
}

/// The standard library reports Ctrl-Z as the end of the input, but the machine may want that key.
pub fn typed_keys() -> impl Iterator<Item = u8> {
    let mut keys = io::stdin().lock().bytes();
    std::iter::from_fn(move || keys.next().unwrap_or(Ok(CONTROL_Z)).ok())
}

/// A write to the console is done when it returns.
pub fn drain(_: &File) -> io::Result<()> {
    Ok(())
}

/// Windows lets only one program open a port.
pub fn claim(_: &SerialPort, _: &Path) -> io::Result<()> {
    Ok(())
}

pub fn is_busy(cause: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    cause.kind() == ErrorKind::PermissionDenied || cause.raw_os_error() == Some(SHARING_VIOLATION)
}

/// On Windows the receiver is always on.
pub fn enable_receiver(_: &SerialPort) -> io::Result<()> {
    Ok(())
}
