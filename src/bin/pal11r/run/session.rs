//! One run of the simulator: starting it, passing the console through, and ending it.

use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use pal11r::{Image, Processor};

use super::host;
use super::script::{Script, Stop};
use crate::args::Run;
use crate::files;
use crate::messages::{Message, Messages};
use crate::status::Failure;

const SIMULATORS: [&str; 2] = ["pdp11", "simh-pdp11"];
const INSTALLING: &str = "install SIMH (`apt install simh`, `dnf install simh` or `brew install simh`), \
                          or name its PDP-11 simulator with --simulator";
const SCRIPT: &str = "program.simh";

/// Output is held this long at most, so that the simulator's own lines are seen whole.
const GATHERING: Duration = Duration::from_millis(20);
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
    // In a folder of its own, the simulator finds no start-up file of the user's.
    let folder = tempfile::tempdir()
        .and_then(|folder| {
            fs::write(folder.path().join(SCRIPT), script.text(image, processor, is_piped))
                .map(|()| folder)
        })
        .map_err(|cause| Failure::file("write", &env::temp_dir(), cause))?;
    let interrupted = host::catch_interrupts().map_err(Failure::usage)?;
    let mut simulator = start(args.simulator.as_deref(), folder.path(), is_piped)?;
    if !is_piped {
        messages.print(&Message::new(
            "note",
            &format!("running on a PDP-{}; Ctrl-E stops it", processor.name()),
        ));
    }
    let output = listen(simulator.0.stdout.take());
    let (started, mut stopping, mut timed_out, mut is_watched) = (Instant::now(), None, None, true);
    let mut last_words: Option<Vec<u8>> = None;
    while let Some(mut text) = gather(&output) {
        match &mut last_words {
            Some(words) => words.append(&mut text),
            None => last_words = script.separate(&mut text),
        }
        is_watched =
            is_watched && files::print(&text).inspect_err(|_| host::interrupt(&mut simulator.0))?;
        timed_out = timed_out
            .or(args.timeout.filter(|&limit| started.elapsed() > limit && last_words.is_none()));
        match stopping {
            None if timed_out.is_some() || !is_watched || interrupted.load(Ordering::Relaxed) => {
                // Asked politely, it says where it was and puts the terminal back in order.
                host::interrupt(&mut simulator.0);
                stopping = Some(Instant::now());
            }
            Some(since) if since.elapsed() > GRACE => break,
            _ => {}
        }
    }
    let stop = last_words.as_deref().and_then(Stop::parse);
    files::print(stop.as_ref().and_then(|stop| stop.unprinted).as_slice())?;
    match (stop, timed_out) {
        _ if !is_watched => Ok(Ending::Unwatched),
        (Some(stop), limit) if stop.is_halt || limit.is_none() => Ok(Ending::Stopped(stop)),
        (stop, Some(limit)) => Ok(Ending::TimedOut(limit, stop.map(|stop| stop.counter))),
        _ => Err(Failure::usage("the simulator ended without saying where the program stopped")),
    }
}

fn start(named: Option<&Path>, folder: &Path, is_piped: bool) -> Result<Simulator, Failure> {
    // The simulator starts in another folder, where a relative path would mean something else.
    let anchored = |path: &Path| {
        Some(path)
            .filter(|path| path.components().count() > 1)
            .and_then(|path| std::path::absolute(path).ok())
    };
    let candidates = named.map_or(SIMULATORS.map(PathBuf::from).into(), |path| {
        vec![anchored(path).unwrap_or(path.into())]
    });
    for program in &candidates {
        let (keyboard, keys) = match is_piped {
            true => host::keyboard_pipe()
                .map(|(reader, writer)| (reader.into(), Some(writer)))
                .map_err(Failure::usage)?,
            false => (Stdio::inherit(), None),
        };
        match Command::new(program)
            .arg(SCRIPT)
            .current_dir(folder)
            .stdin(keyboard)
            .stdout(Stdio::piped())
            .spawn()
        {
            Ok(child) => {
                thread::spawn(|| keys.map(type_input));
                return Ok(Simulator(child));
            }
            Err(cause) if cause.kind() == ErrorKind::NotFound => {}
            Err(cause) => return Err(Failure::file("start", program, cause)),
        }
    }
    Err(Failure::usage(format_args!("cannot find SIMH's simulator `{}`", candidates[0].display()))
        .help(INSTALLING))
}

/// Types standard input on the console, where a line ends with a carriage return alone.
fn type_input(mut keys: impl Write) -> io::Result<()> {
    let mut previous = 0;
    for byte in io::stdin().lock().bytes() {
        let byte = byte?;
        match (std::mem::replace(&mut previous, byte), byte) {
            (b'\r', b'\n') => {}
            (_, b'\n') => keys.write_all(b"\r")?,
            _ => keys.write_all(&[byte])?,
        }
    }
    Ok(())
}

fn listen(output: Option<ChildStdout>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(1024);
    thread::spawn(move || -> Option<()> {
        // As large as a pipe, so that what was written at once is read at once.
        let (mut output, mut buffer) = (output?, vec![0; 1 << 16]);
        loop {
            match output.read(&mut buffer) {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => return None,
                Ok(size) => sender.send(buffer[..size].to_vec()).ok()?,
            }
        }
    });
    receiver
}

/// What the simulator writes in the next moment, or `None` once it has ended.
fn gather(output: &Receiver<Vec<u8>>) -> Option<Vec<u8>> {
    let (started, mut text) = (Instant::now(), Vec::new());
    while let Some(left) = GATHERING.checked_sub(started.elapsed()) {
        match output.recv_timeout(left) {
            Ok(more) => text.extend(more),
            Err(RecvTimeoutError::Disconnected) if text.is_empty() => return None,
            Err(_) => break,
        }
    }
    Some(text)
}
