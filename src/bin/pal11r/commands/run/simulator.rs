//! One run of the simulator: starting it, watching the clock, and ending it.

use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use tempfile::TempDir;

use super::Run;
use super::console::{self, Console};
use super::script::{self, Script};
use crate::messages::Messages;
use crate::platform::process;
use crate::signals::Held;
use crate::status::Failure;
use crate::terminal;
use pal11r::simh::Stop;

const SIMULATORS: [&str; 2] = ["pdp11", "simh-pdp11"];
const INSTALLING: &str = "install SIMH (`apt install simh` or `brew install simh`), \
                          or name its PDP-11 simulator with --simulator";

/// How long the simulator has to stop by itself before it is killed.
const GRACE: Duration = Duration::from_secs(2);

/// How long it may take to start, before that counts against the program.
const START_UP: Duration = Duration::from_secs(3);

/// A signal from the terminal reaches the simulator too, and a second would cut its answers short.
const HEAD_START: Duration = Duration::from_millis(250);

pub struct Ending {
    /// `None` if time ran out and the simulator said nothing.
    pub stop: Option<Stop>,
    pub timeout: Option<Duration>,
}

/// Makes sure that no simulator outlives its run.
struct Simulator {
    process: Child,
    watchdog: Option<Child>,
}

impl Drop for Simulator {
    fn drop(&mut self) {
        for child in self.watchdog.iter_mut().chain([&mut self.process]) {
            // Both fail only if it has already ended.
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

/// `None` if whoever was reading the output has gone.
pub fn run(script: Script, args: &Run, messages: Messages) -> Result<Option<Ending>, Failure> {
    // These are dropped in the reverse order, so that a signal takes effect when all is as it was.
    let signals = crate::signals::hold().map_err(Failure::usage)?;
    let is_piped = !io::stdin().is_terminal();
    let _terminal = terminal::keyboard_settings().ok();
    let folder = folder_with(&script.text(is_piped))
        .map_err(|cause| Failure::file("write", &env::temp_dir(), cause))?;
    if !is_piped {
        let text = format!("running on a PDP-{}; Ctrl-E stops it", script.processor.name());
        messages.note(&text);
    }
    let mut simulator = start(args.simulator.as_deref(), folder.path(), is_piped)?;
    let mut console = Console::new(script, &signals);
    let timeout = watch(&mut simulator, &mut console, &signals, args.timeout)?;
    match console.finish()? {
        _ if !console.is_watched => Ok(None),
        None if timeout.is_none() => {
            Err(Failure::usage("the simulator ended without saying where the program stopped"))
        }
        stop => {
            signals.dismiss();
            let timeout = timeout.filter(|_| !stop.as_ref().is_some_and(|stop| stop.is_halt));
            Ok(Some(Ending { stop, timeout }))
        }
    }
}

/// Passes the output on until the simulator ends. Returns the `limit`, if that was passed.
fn watch(
    simulator: &mut Simulator,
    console: &mut Console<'_>,
    signals: &Held,
    limit: Option<Duration>,
) -> Result<Option<Duration>, Failure> {
    let output = console::listen(simulator.process.stdout.take());
    let mut started = Instant::now() + START_UP;
    let (mut timeout, mut signalled, mut asked) = (None, None, None);
    while let Some(text) = console::gather(&output) {
        console.show(text)?;
        if console.has_begun {
            started = started.min(Instant::now());
        }
        let is_running = !console.has_stopped();
        timeout = timeout.or(limit.filter(|&limit| is_running && started.elapsed() > limit));
        signalled = signalled.or(signals.has_come().then(Instant::now));
        let is_due =
            timeout.is_some() || signalled.is_some_and(|since| since.elapsed() > HEAD_START);
        if is_running && is_due && asked.is_none() {
            // That fails only if the simulator has already ended.
            let _ = process::interrupt(&mut simulator.process);
            asked = Some(Instant::now());
        }
        let is_late =
            asked.filter(|_| is_running).or(signalled).is_some_and(|since| since.elapsed() > GRACE);
        if is_late || !console.is_watched {
            break;
        }
    }
    Ok(timeout)
}

/// With a folder of its own, which is its home too, the simulator finds no start-up file of the user's.
fn folder_with(script: &[u8]) -> io::Result<TempDir> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join(script::NAME), script)?;
    Ok(folder)
}

fn start(named: Option<&Path>, folder: &Path, is_piped: bool) -> Result<Simulator, Failure> {
    let candidates = named.map_or(SIMULATORS.map(PathBuf::from).into(), |path| vec![path.into()]);
    for program in &candidates {
        match spawn(program, folder, is_piped) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => {}
            spawned => return spawned.map_err(|cause| Failure::file("start", program, cause)),
        }
    }
    let name = candidates[0].display();
    Err(Failure::usage(format_args!("cannot find SIMH's simulator `{name}`")).help(INSTALLING))
}

fn spawn(program: &Path, folder: &Path, is_piped: bool) -> io::Result<Simulator> {
    // It starts in another folder, where a relative path would mean something else.
    let is_path = program.components().count() > 1;
    let mut command =
        Command::new(if is_path { std::path::absolute(program)? } else { program.into() });
    command
        .arg(script::NAME)
        .current_dir(folder)
        .env("HOME", folder)
        .env_remove("HOMEPATH")
        .stdout(Stdio::piped());
    if is_piped {
        command.stdin(process::simulator_input(|keys| {
            terminal::piped_keys().try_for_each(|key| keys.write_all(&[key]))
        })?);
    }
    command.spawn().map(|process| Simulator { watchdog: process::watchdog(&process), process })
}
