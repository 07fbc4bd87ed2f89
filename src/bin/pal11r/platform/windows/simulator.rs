//! SIMH's process, which reads its commands from a pipe. Nothing ends it if this process is killed.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

pub struct Process {
    simulator: Child,
    output: Receiver<Vec<u8>>,
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the simulator has already ended.
        let _ = self.simulator.kill();
        let _ = self.simulator.wait();
    }
}

impl Process {
    pub fn start(mut command: Command, _: &Path) -> io::Result<Self> {
        let mut simulator = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let ((sender, output), pipe) = (mpsc::channel(), simulator.stdout.take());
        let process = Self { simulator, output };
        thread::Builder::new().spawn(move || -> Option<()> {
            let (mut pipe, mut buffer) = (pipe?, [0; 4096]);
            loop {
                let size = pipe.read(&mut buffer).ok().filter(|&size| size > 0)?;
                sender.send(buffer[..size].to_vec()).ok()?;
            }
        })?;
        Ok(process)
    }

    /// Sends `commands`, and adds what the simulator prints next to `answer`. Waits for at most `patience`.
    pub fn transfer(
        &mut self,
        commands: &mut &[u8],
        answer: &mut Vec<u8>,
        patience: Duration,
    ) -> io::Result<()> {
        self.simulator
            .stdin
            .as_mut()
            .ok_or(ErrorKind::BrokenPipe)?
            .write_all(std::mem::take(commands))?;
        answer.extend(self.output.recv_timeout(patience).map_err(|_| ErrorKind::TimedOut)?);
        Ok(())
    }
}
