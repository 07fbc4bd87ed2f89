//! The settings of terminals and serial lines.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::FlockOperation;
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use rustix::termios::{self, InputModes, OptionalActions, Termios};
use serial2::SerialPort;

/// A terminal's settings, which are put back when this is dropped.
pub struct Settings {
    terminal: File,
    saved: Termios,
}

impl Settings {
    pub fn of(terminal: File) -> io::Result<Self> {
        Ok(Self { saved: termios::tcgetattr(&terminal)?, terminal })
    }

    /// Has all eight bits of every byte go out as they are. The receiver can still pause the line.
    pub fn make_output_raw(&self) -> io::Result<()> {
        self.make_raw(self.saved.input_modes & InputModes::IXON)
    }

    /// Has every key come in at once and as it is, Ctrl-C and Ctrl-S too.
    pub fn make_keyboard_raw(&mut self) -> io::Result<()> {
        self.make_raw(InputModes::empty())
    }

    /// The same, but Ctrl-C still sends its signal.
    pub fn make_keyboard_raw_but_for_interrupt(&mut self) -> io::Result<()> {
        self.make_keyboard_raw()?;
        let mut settings = termios::tcgetattr(&self.terminal)?;
        settings.local_modes |= termios::LocalModes::ISIG;
        Ok(termios::tcsetattr(&self.terminal, OptionalActions::Now, &settings)?)
    }

    fn make_raw(&self, kept: InputModes) -> io::Result<()> {
        let mut raw = self.saved.clone();
        raw.make_raw();
        raw.input_modes |= kept;
        Ok(termios::tcsetattr(&self.terminal, OptionalActions::Now, &raw)?)
    }
}

impl Drop for Settings {
    fn drop(&mut self) {
        // A background job is stopped if it sets the terminal's modes, even to the modes that are in force.
        let shown = |settings: &Termios| format!("{settings:?}");
        if termios::tcgetattr(&self.terminal).is_ok_and(|now| shown(&now) != shown(&self.saved)) {
            // This fails only if the terminal has gone.
            let _ = termios::tcsetattr(&self.terminal, OptionalActions::Now, &self.saved);
        }
    }
}

/// The keys that are typed on a raw keyboard.
pub fn typed_keys() -> impl Iterator<Item = u8> {
    io::stdin().lock().bytes().map_while(Result::ok)
}

/// Whether a key is typed within `patience`. The key stays unread.
pub fn has_typed_key(patience: Duration) -> bool {
    let input = io::stdin();
    poll(&mut [PollFd::new(&input, PollFlags::IN)], Timespec::try_from(patience).ok().as_ref())
        == Ok(1)
}

/// Reads one key and no more, so that the rest stay for whoever reads next.
pub fn read_typed_key() -> Option<u8> {
    let mut key = [0];
    (rustix::io::read(io::stdin(), &mut key) == Ok(1)).then_some(key[0])
}

/// Waits until all that was written has left.
pub fn drain(terminal: &File) -> io::Result<()> {
    Ok(termios::tcdrain(terminal)?)
}

/// Keeps other programs from a serial port, or fails if another program has the port. Terminal programs mark a port
/// as theirs with a lock on the device, or with a lock file that holds their process number.
pub fn claim(port: &SerialPort, path: &Path) -> io::Result<()> {
    rustix::fs::flock(port, FlockOperation::NonBlockingLockExclusive)?;
    let device = fs::canonicalize(path)?;
    let lock_file = format!("/var/lock/LCK..{}", device.file_name().unwrap_or_default().display());
    let text = fs::read_to_string(lock_file).unwrap_or_default();
    let owner = text
        .split_whitespace()
        .next()
        .and_then(|number| Pid::from_raw(number.parse::<i32>().ok()?.max(0)));
    match owner.is_some_and(|owner| test_kill_process(owner) != Err(Errno::SRCH)) {
        true => Err(ErrorKind::ResourceBusy.into()),
        false => Ok(()),
    }
}

/// Turns the receiver on, and has it ignore the modem's lines, which a console does not drive.
pub fn enable_receiver(port: &SerialPort) -> io::Result<()> {
    let mut settings = termios::tcgetattr(port)?;
    settings.control_modes |= termios::ControlModes::CLOCAL | termios::ControlModes::CREAD;
    Ok(termios::tcsetattr(port, OptionalActions::Now, &settings)?)
}

/// Whether opening a serial port has failed because another program has it.
pub fn is_busy(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::ResourceBusy | ErrorKind::WouldBlock)
}
