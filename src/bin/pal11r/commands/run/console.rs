//! The simulated console: keys in, and the program's output out.

use std::io::{self, ErrorKind, IsTerminal, Read};
use std::process::ChildStdout;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::script::Script;
use crate::files;
use crate::signals::Held;
use crate::status::Failure;
use pal11r::simh::Stop;

/// Output is held this long at most, so that the simulator's own lines are seen whole.
const GATHERING: Duration = Duration::from_millis(20);

pub struct Console<'a> {
    signals: &'a Held,
    script: Script,
    /// What the simulator has said since the program stopped.
    last_words: Option<Vec<u8>>,
    /// Output since a signal came. If no marker follows it, it is the simulator's farewell.
    doubtful: Vec<u8>,
    is_mid_line: bool,
    pub has_begun: bool,
    /// Somebody still reads standard output.
    pub is_watched: bool,
}

impl<'a> Console<'a> {
    pub fn new(script: Script, signals: &'a Held) -> Self {
        Self {
            signals,
            script,
            last_words: None,
            doubtful: Vec::new(),
            is_mid_line: false,
            has_begun: false,
            is_watched: true,
        }
    }

    pub fn has_stopped(&self) -> bool {
        self.last_words.is_some()
    }

    /// Prints the program's part of what the simulator wrote.
    pub fn show(&mut self, mut text: Vec<u8>) -> Result<(), Failure> {
        text.splice(..0, self.doubtful.drain(..));
        self.has_begun |= self.script.drop_greeting(&mut text);
        match &mut self.last_words {
            Some(words) => words.append(&mut text),
            None => self.last_words = self.script.split_off_last_words(&mut text),
        }
        if self.signals.has_come() && !self.has_stopped() {
            self.doubtful = std::mem::take(&mut text);
        }
        self.print(&text)
    }

    fn print(&mut self, text: &[u8]) -> Result<(), Failure> {
        self.is_mid_line = text.last().map_or(self.is_mid_line, |&last| last != b'\n');
        if self.is_watched && !text.is_empty() {
            // A reader that has stopped reading must not keep a signal from ending the run.
            let text = text.to_vec();
            self.is_watched =
                self.signals.wait_for(move || Ok(files::print(&text))).unwrap_or(Ok(false))?;
        }
        Ok(())
    }

    /// Prints what the printer still held, and says where the program stopped.
    pub fn finish(&mut self) -> Result<Option<Stop>, Failure> {
        let stop = self.last_words.as_deref().and_then(Stop::parse);
        self.print(stop.as_ref().and_then(Stop::unprinted).as_slice())?;
        if self.is_mid_line && io::stdout().is_terminal() {
            self.print(b"\n")?;
        }
        Ok(stop)
    }
}

pub fn listen(output: Option<ChildStdout>) -> Receiver<Vec<u8>> {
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
pub fn gather(output: &Receiver<Vec<u8>>) -> Option<Vec<u8>> {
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
