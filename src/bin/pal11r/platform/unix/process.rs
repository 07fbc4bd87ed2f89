//! Signals, and the simulator's process.

use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, InputModes, LocalModes, OptionalActions};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

/// The signals that end a process, but for those that whoever started it wants ignored, as `nohup`
/// does. Only Linux tells which those are without unsafe code.
pub fn ending_signals() -> Vec<i32> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    [SIGINT, SIGTERM, SIGHUP, SIGQUIT]
        .into_iter()
        .filter(|signal| ignored >> (signal - 1) & 1 == 0)
        .collect()
}

/// Has a file-size limit fail a write, as a full disk does, instead of killing the process.
pub fn catch_size_limit() -> io::Result<()> {
    signal_hook::flag::register(SIGXFSZ, Arc::default()).map(drop)
}

/// A process that is killed can clear nothing away. So a shell waits for the end of a pipe that only
/// this process holds, and then kills the `child`. Without a shell there is no such guard.
pub fn watchdog(child: &Child) -> Option<Child> {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "read -r line; kill -KILL $0", &child.id().to_string()]).process_group(0);
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
}

/// Has SIMH stop its processor and go on with its script.
pub fn interrupt(simulator: &mut Child) -> io::Result<()> {
    Ok(rustix::process::kill_process(Pid::from_child(simulator), Signal::INT)?)
}

/// A standard input for SIMH, which `typist` writes to from a thread of its own.
///
/// It is a pseudo-terminal where there is one, because Open SIMH 4 reads nothing else.
pub fn simulator_input(typist: fn(&mut dyn io::Write) -> io::Result<()>) -> io::Result<Stdio> {
    let Ok((line, mut keys)) = pseudo_terminal() else {
        let (input, mut keys) = io::pipe()?;
        // With an ordinary pipe, the processor stands still until input comes.
        rustix::fs::fcntl_setfl(&input, OFlags::NONBLOCK)?;
        thread::Builder::new().spawn(move || typist(&mut keys))?;
        return Ok(input.into());
    };
    let input = line.try_clone()?;
    thread::Builder::new().spawn(move || {
        let typed = await_start(&line).and_then(|()| typist(&mut keys));
        // Closing it would hang up, and what is still unread would be lost.
        std::mem::forget(keys);
        typed
    })?;
    Ok(input.into())
}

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
fn await_start(line: &File) -> io::Result<()> {
    while termios::tcgetattr(line)?.local_modes.contains(LocalModes::ICANON) {
        thread::sleep(Duration::from_millis(1));
    }
    let mut settings = termios::tcgetattr(line)?;
    settings.local_modes -= LocalModes::ISIG | LocalModes::IEXTEN;
    settings.input_modes -= InputModes::IXON;
    Ok(termios::tcsetattr(line, OptionalActions::Now, &settings)?)
}
