//! Finding and starting SIMH, and passing commands to it.

use std::env;
use std::hash::{BuildHasher, RandomState};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use pal11r::simh::{self, Link};
use tempfile::TempDir;

use crate::platform::simulator::Process;
use crate::status::Failure;

const NAMES: [&str; 2] = ["pdp11", "simh-pdp11"];
const INSTALLING: &str = "install SIMH (`apt install simh` or `brew install simh`), \
    or name its PDP-11 simulator with --simulator";
/// A simulator that is silent for this long counts as ended. No command takes near as long.
const PATIENCE: Duration = Duration::from_secs(20);

pub struct Simulator {
    process: Process,
    /// With a folder of its own, which is its home too, the simulator finds no start-up file of the user's.
    _folder: TempDir,
    /// Marks the end of each answer. No simulated program can guess the marker.
    marker: String,
}

/// What to say when the simulator has ended unasked.
pub fn lost() -> Failure {
    Failure::usage("the simulator ended without saying where the program stopped")
}

impl Simulator {
    pub fn start(named: Option<&Path>) -> Result<Self, Failure> {
        let candidates = named.map_or(NAMES.map(PathBuf::from).into(), |path| vec![path.into()]);
        for program in &candidates {
            let folder = tempfile::tempdir()
                .map_err(|cause| Failure::file("write", &env::temp_dir(), cause))?;
            // The simulator starts in another folder, where a relative path would mean something else.
            let absolute =
                (program.components().count() > 1).then(|| std::path::absolute(program).ok());
            let mut command = Command::new(absolute.flatten().unwrap_or(program.into()));
            command.current_dir(folder.path()).env("HOME", folder.path()).env_remove("HOMEPATH");
            match Process::start(command, folder.path()) {
                Ok(process) => {
                    let marker = format!("END-{:X}", RandomState::new().hash_one(0));
                    return Ok(Self { process, _folder: folder, marker });
                }
                Err(cause) if cause.kind() == ErrorKind::NotFound => {}
                Err(cause) => return Err(Failure::file("start", program, cause)),
            }
        }
        let name = candidates[0].display();
        Err(Failure::usage(format_args!("cannot find SIMH's simulator `{name}`")).help(INSTALLING))
    }
}

impl Link for Simulator {
    fn exchange(&mut self, commands: &str) -> Option<Vec<u8>> {
        let (commands, mut answer) =
            (commands.to_owned() + &simh::echo_command(&self.marker), Vec::new());
        let mut unsent = commands.as_bytes();
        loop {
            self.process.transfer(&mut unsent, &mut answer, PATIENCE).ok()?;
            if answer.ends_with(b"\n")
                && let Some(text) = answer.trim_ascii_end().strip_suffix(self.marker.as_bytes())
            {
                answer.truncate(text.len());
                return Some(answer);
            }
        }
    }
}
