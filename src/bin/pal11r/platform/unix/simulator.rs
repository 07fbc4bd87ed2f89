//! SIMH's process. A named pipe is its script, and a pseudo-terminal its console.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::process::{Pid, Signal, kill_process_group};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

const SCRIPT: &str = "commands";
/// A process that is killed can clear nothing away. So a shell waits for the end of a pipe that only this
/// process holds. Then it removes the folder, and kills its own process group, which has the simulator.
const WATCHDOG: &str = r#"read -r line; rm -rf -- "$0"; kill -KILL 0"#;

pub struct Process {
    script: File,
    console: File,
    simulator: Child,
    watchdog: Watchdog,
}

struct Watchdog(Child);

impl Drop for Watchdog {
    fn drop(&mut self) {
        // Both fail only if the group has already ended.
        let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        let _ = self.0.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the simulator has already ended.
        let _ = kill_process_group(Pid::from_child(&self.watchdog.0), Signal::KILL);
        let _ = self.simulator.wait();
    }
}

impl Process {
    /// `folder` is the simulator's own, and is removed if this process is killed.
    pub fn start(mut command: Command, folder: &Path) -> io::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", WATCHDOG]).arg(folder).env("PATH", "/bin:/usr/bin").process_group(0);
        let watchdog = Watchdog(
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?,
        );
        let path = folder.join(SCRIPT);
        make_pipe(&path)?;
        let script = rustix::fs::open(
            &path,
            OFlags::RDWR | OFlags::NONBLOCK | OFlags::CLOEXEC,
            Mode::empty(),
        )?
        .into();
        let (line, console) = pseudo_terminal()?;
        command
            .arg(SCRIPT)
            .stdin(line.try_clone()?)
            .stdout(line)
            .process_group(watchdog.0.id().cast_signed());
        Ok(Self { script, console, simulator: command.spawn()?, watchdog })
    }

    /// Sends as much of `commands` as the simulator takes, and adds what it prints to `answer`.
    /// Waits for one of the two for at most `patience`.
    pub fn transfer(
        &mut self,
        commands: &mut &[u8],
        answer: &mut Vec<u8>,
        patience: Duration,
    ) -> io::Result<()> {
        if !commands.is_empty() {
            match self.script.write(commands) {
                Err(cause) if cause.kind() == ErrorKind::WouldBlock => {}
                written => *commands = &commands[written?..],
            }
        }
        let mut files =
            [PollFd::new(&self.console, PollFlags::IN), PollFd::new(&self.script, PollFlags::OUT)];
        let wanted = if commands.is_empty() { 1 } else { 2 };
        match poll(&mut files[..wanted], Timespec::try_from(patience).ok().as_ref()) {
            Ok(0) => return Err(ErrorKind::TimedOut.into()),
            Ok(_) if !files[0].revents().is_empty() => {}
            Ok(_) | Err(Errno::INTR) => return Ok(()),
            Err(cause) => return Err(cause.into()),
        }
        let mut buffer = [0; 4096];
        match self.console.read(&mut buffer)? {
            0 => return Err(ErrorKind::UnexpectedEof.into()),
            size => answer.extend(&buffer[..size]),
        }
        Ok(())
    }
}

#[cfg(not(target_vendor = "apple"))]
fn make_pipe(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::mkfifoat(rustix::fs::CWD, path, Mode::RUSR | Mode::WUSR)?)
}

/// rustix has no call for this on macOS.
#[cfg(target_vendor = "apple")]
fn make_pipe(path: &Path) -> io::Result<()> {
    Command::new("/usr/bin/mkfifo").arg(path).status().map(drop)
}

/// The simulator's end, and ours. SIMH flushes each line only on a terminal.
fn pseudo_terminal() -> io::Result<(File, File)> {
    let ours = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&ours, rustix::io::FdFlags::CLOEXEC)?;
    pty::grantpt(&ours)?;
    pty::unlockpt(&ours)?;
    let line = rustix::fs::open(
        pty::ptsname(&ours, [])?,
        OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
        Mode::empty(),
    )?;
    let mut settings = termios::tcgetattr(&line)?;
    settings.make_raw();
    termios::tcsetattr(&line, OptionalActions::Now, &settings)?;
    Ok((line.into(), ours.into()))
}
