//! Terminals and serial lines: keeping control codes from the one, and bytes whole on the other.

use std::fs::File;
use std::io;

#[cfg(unix)]
use rustix::termios::{self, InputModes, OptionalActions, Termios};

/// `text` with a visible sign for each control code but the tab.
pub fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let shown = |character: char| match character {
        '\0'..' ' if character != '\t' => char::from_u32(CONTROL_PICTURES + u32::from(character)),
        '\x7f'..='\u{9f}' => None,
        _ => Some(character),
    };
    text.chars().map(|character| shown(character).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// A terminal's settings, which are put back when this is dropped.
pub struct Settings {
    #[cfg(unix)]
    terminal: File,
    #[cfg(unix)]
    saved: Termios,
}

#[cfg(unix)]
impl Settings {
    pub fn of(terminal: File) -> io::Result<Self> {
        Ok(Self { saved: termios::tcgetattr(&terminal)?, terminal })
    }

    /// Has all eight bits of every byte go out as they are. The receiver can still pause the line.
    pub fn make_raw(&self) -> io::Result<()> {
        let mut raw = self.saved.clone();
        raw.make_raw();
        raw.input_modes |= self.saved.input_modes & InputModes::IXON;
        Ok(termios::tcsetattr(&self.terminal, OptionalActions::Now, &raw)?)
    }
}

#[cfg(not(unix))]
impl Settings {
    pub fn of(_: File) -> io::Result<Self> {
        Ok(Self {})
    }

    pub fn make_raw(&self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(unix)]
impl Drop for Settings {
    fn drop(&mut self) {
        // A job in the background is stopped for setting them, even to what they are.
        let shown = |settings: &Termios| format!("{settings:?}");
        if termios::tcgetattr(&self.terminal).is_ok_and(|now| shown(&now) != shown(&self.saved)) {
            // This fails only if the terminal has gone.
            let _ = termios::tcsetattr(&self.terminal, OptionalActions::Now, &self.saved);
        }
    }
}

/// While this lives, every key reaches standard input at once and as it is, Ctrl-C too.
pub struct RawKeyboard {
    _saved: Settings,
}

impl RawKeyboard {
    pub fn new() -> io::Result<Self> {
        let settings = Settings::of(same_file::Handle::stdin()?.as_file().try_clone()?)?;
        let mut raw = settings.saved.clone();
        raw.make_raw();
        termios::tcsetattr(&settings.terminal, OptionalActions::Now, &raw)?;
        Ok(Self { _saved: settings })
    }
}

/// The keys that type `text`. A line ends with a carriage return alone.
pub fn as_keys(text: impl Iterator<Item = u8>) -> impl Iterator<Item = u8> {
    let mut previous = 0;
    text.filter_map(move |byte| match (std::mem::replace(&mut previous, byte), byte) {
        (b'\r', b'\n') => None,
        (_, b'\n') => Some(b'\r'),
        _ => Some(byte),
    })
}

/// Keeps other programs from a serial port, or fails if one has it. Terminal programs mark a port
/// as theirs with a lock on the device, or with a lock file that holds their process number.
pub fn claim(port: &serial2::SerialPort, path: &std::path::Path) -> io::Result<()> {
    rustix::fs::flock(port, rustix::fs::FlockOperation::NonBlockingLockExclusive)?;
    let device = std::fs::canonicalize(path)?;
    let lock_file = format!("/var/lock/LCK..{}", device.file_name().unwrap_or_default().display());
    let owner = std::fs::read_to_string(lock_file).unwrap_or_default();
    let owner = owner.split_whitespace().next().and_then(|number| number.parse::<u32>().ok());
    match owner.and_then(|number| rustix::process::Pid::from_raw(number.try_into().ok()?)) {
        Some(owner)
            if rustix::process::test_kill_process(owner) != Err(rustix::io::Errno::SRCH) =>
        {
            Err(io::ErrorKind::ResourceBusy.into())
        }
        _ => Ok(()),
    }
}

/// Waits until all that was written has left.
pub fn drain(terminal: &File) -> io::Result<()> {
    #[cfg(unix)]
    termios::tcdrain(terminal)?;
    Ok(())
}
