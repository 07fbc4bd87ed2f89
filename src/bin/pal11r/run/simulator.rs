//! One run of the simulator: starting it, watching the clock, and ending it.

use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use pal11r::{Image, Processor};
use tempfile::TempDir;

use super::console::{self, Console};
use super::host;
use super::script::{Script, Stop};
use crate::args::Run;
use crate::messages::{Message, Messages};
use crate::status::Failure;

const SIMULATORS: [&str; 2] = ["pdp11", "simh-pdp11"];
const INSTALLING: &str = "install SIMH (`apt install simh` or `brew install simh`), \
                          or name its PDP-11 simulator with --simulator";
const SCRIPT: &str = "program.simh";

/// How long the simulator has to stop by itself before it is killed.
const GRACE: Duration = Duration::from_secs(2);

pub enum Ending {
    Stopped(Stop),
    /// With the program counter, if the simulator gave it.
    TimedOut(Duration, Option<u16>),
    /// Whoever was reading the output has gone.
    Unwatched,
}

/// Makes sure that no simulator outlives its run.
struct Simulator(Child);

impl Drop for Simulator {
    fn drop(&mut self) {
        // Both fail only if it has already ended.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn run(
    image: &Image,
    processor: Processor,
    args: &Run,
    messages: Messages,
) -> Result<Ending, Failure> {
    let (script, is_piped) = (Script::new(), !io::stdin().is_terminal());
    let folder = folder_with(&script.text(image, processor, is_piped))
        .map_err(|cause| Failure::file("write", &env::temp_dir(), cause))?;
    let signals = crate::signals::hold().map_err(Failure::usage)?;
    let mut simulator = start(args.simulator.as_deref(), folder.path(), is_piped)?;
    if !is_piped {
        let text = format!("running on a PDP-{}; Ctrl-E stops it", processor.name());
        messages.print(&Message::new("note", &text));
    }
    let mut console = Console::new(script);
    let output = console::listen(simulator.0.stdout.take());
    let (started, mut stopping, mut timed_out) = (Instant::now(), None, None);
    while let Some(text) = console::gather(&output) {
        let shown = console.show(text);
        let is_running = !console.has_stopped();
        timed_out =
            timed_out.or(args.timeout.filter(|&limit| is_running && started.elapsed() > limit));
        let must_stop = timed_out.is_some() || !console.is_watched || signals.has_come();
        if stopping.is_none() && (must_stop || shown.is_err()) {
            // Asked politely, it says where it was and puts the terminal back in order.
            host::interrupt(&mut simulator.0);
            stopping = Some(Instant::now());
        }
        shown?;
        if stopping.is_some_and(|since| since.elapsed() > GRACE) {
            break;
        }
    }
    signals.dismiss();
    match (console.finish()?, timed_out) {
        _ if !console.is_watched => Ok(Ending::Unwatched),
        (Some(stop), limit) if stop.is_halt || limit.is_none() => Ok(Ending::Stopped(stop)),
        (stop, Some(limit)) => Ok(Ending::TimedOut(limit, stop.map(|stop| stop.counter))),
        _ => Err(Failure::usage("the simulator ended without saying where the program stopped")),
    }
}

/// In a folder of its own, the simulator finds no start-up file of the user's.
fn folder_with(script: &[u8]) -> io::Result<TempDir> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join(SCRIPT), script)?;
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
    command.arg(SCRIPT).current_dir(folder).stdout(Stdio::piped());
    if !is_piped {
        return command.spawn().map(Simulator);
    }
    let (keyboard, keys) = host::keyboard_pipe()?;
    let simulator = Simulator(command.stdin(keyboard).spawn()?);
    thread::Builder::new().spawn(|| console::type_input(keys))?;
    Ok(simulator)
}
