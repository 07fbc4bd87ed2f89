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

/// Waits until all that was written has left.
pub fn drain(terminal: &File) -> io::Result<()> {
    #[cfg(unix)]
    termios::tcdrain(terminal)?;
    Ok(())
}
