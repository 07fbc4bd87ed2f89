//! Typing piped input on the simulator's console.

use std::fs::File;
use std::io::{self, Read, Write};
use std::process::Stdio;
use std::thread;

#[cfg(unix)]
use rustix::{
    fs::{Mode, OFlags},
    pty::{self, OpenptFlags},
    termios::{self, InputModes, LocalModes, OptionalActions},
};

/// The simulator's standard input, on which ours is typed from now on.
///
/// It is a pseudo-terminal where there is one, because Open SIMH 4 reads nothing else.
pub fn connect() -> io::Result<Stdio> {
    #[cfg(unix)]
    if let Ok((line, keys)) = pseudo_terminal() {
        let input = line.try_clone()?;
        thread::Builder::new().spawn(move || -> io::Result<()> {
            let typed = await_start(&line).and_then(|()| type_input(&keys));
            // Closing it would hang up, and what is still unread would be lost.
            std::mem::forget(keys);
            typed
        })?;
        return Ok(input.into());
    }
    let (input, keys) = io::pipe()?;
    // With an ordinary pipe, the processor stands still until input comes.
    #[cfg(unix)]
    rustix::fs::fcntl_setfl(&input, OFlags::NONBLOCK)?;
    thread::Builder::new().spawn(|| type_input(keys))?;
    Ok(input.into())
}

#[cfg(unix)]
fn pseudo_terminal() -> io::Result<(File, File)> {
    let keys = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&keys, rustix::io::FdFlags::CLOEXEC)?;
    pty::grantpt(&keys)?;
    pty::unlockpt(&keys)?;
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    Ok((rustix::fs::open(pty::ptsname(&keys, [])?, flags, Mode::empty())?.into(), keys.into()))
}

/// SIMH throws away what was typed before it turns line editing off and starts the processor.
/// After that, no key is to mean anything to the line.
#[cfg(unix)]
fn await_start(line: &File) -> io::Result<()> {
    while termios::tcgetattr(line)?.local_modes.contains(LocalModes::ICANON) {
        thread::sleep(std::time::Duration::from_millis(1));
    }
    let mut settings = termios::tcgetattr(line)?;
    settings.local_modes -= LocalModes::ISIG | LocalModes::IEXTEN;
    settings.input_modes -= InputModes::IXON;
    Ok(termios::tcsetattr(line, OptionalActions::Now, &settings)?)
}

fn type_input(mut keys: impl Write) -> io::Result<()> {
    let text = io::stdin().lock().bytes().map_while(Result::ok);
    crate::terminal::as_keys(text).try_for_each(|key| keys.write_all(&[key]))
}
