//! What SIMH is told, and telling its own words from the program's.
//!
//! The script holds numbers, fixed words and the spec's processor settings, and nothing else:
//! no file name and no source text reaches the simulator.

use std::hash::{BuildHasher, RandomState};

use memchr::memmem;
use pal11r::simh::Stop;
use pal11r::{Format, Image, Processor};

use super::show::Window;

pub const NAME: &str = "program.simh";
const BANNER: &[u8] = b"\nPDP-11 simulator";

/// Instructions between piped characters. SIMH overwrites one that has not been read in time.
const TYPING_PACE: u32 = 100_000;

/// How many instructions a trace shows, and how many are kept to explain a crash.
pub const TRACE_LENGTH: usize = 10_000;
const HISTORY_LENGTH: usize = 256;

/// Brackets the run with markers that no program can guess.
pub struct Script {
    pub processor: Processor,
    begin: String,
    end: String,
    /// The commands from the first marker on.
    commands: Vec<u8>,
}

impl Script {
    pub fn new(image: &Image, processor: Processor, windows: &[Window], is_traced: bool) -> Self {
        let nonce = RandomState::new().hash_one(0);
        let (begin, end) = (format!("BEGIN-{nonce:X}"), format!("END-{nonce:X}"));
        // One more than is shown says that there were more.
        let history = if is_traced { TRACE_LENGTH + 1 } else { HISTORY_LENGTH };
        // Open SIMH 4 starts at another priority, and with its own timing loop among the vectors.
        let setup = format!(
            "set cpu history={history}\ndeposit psw 340\ndeposit 0-776 0\nset tti 7b\nset tto 7b\necho {begin}\n"
        );
        let finish = format!(
            "echo {end}\n{}quit\n",
            Stop::questions(windows.iter().map(|window| (window.address, window.last)))
        );
        let commands = [
            setup.into_bytes(),
            image.clone().below_io_page().to_bytes(Format::Simh),
            finish.into_bytes(),
        ]
        .concat();
        Self { processor, begin, end, commands }
    }

    pub fn text(&self, is_piped: bool) -> Vec<u8> {
        let pace =
            if is_piped { format!("deposit tti time {TYPING_PACE}\n") } else { String::new() };
        [crate::processor::commands(self.processor).as_bytes(), pace.as_bytes(), &self.commands]
            .concat()
    }

    /// Takes the simulator's greeting out of `output`, and says whether it was there.
    pub fn drop_greeting(&self, output: &mut Vec<u8>) -> bool {
        let Some(marker) = memmem::find(output, self.begin.as_bytes()) else { return false };
        let line_end =
            memchr::memchr(b'\n', &output[marker..]).map_or(output.len(), |at| marker + at + 1);
        output.drain(memmem::rfind(&output[..marker], BANNER).unwrap_or(0)..line_end);
        true
    }

    pub fn split_off_last_words(&self, output: &mut Vec<u8>) -> Option<Vec<u8>> {
        let marker = memmem::find(output, self.end.as_bytes())?;
        let counter = memmem::rfind(&output[..marker], Stop::COUNTER.as_bytes()).unwrap_or(marker);
        // After SIGTERM, Open SIMH 4 first says where it was in the script.
        let first =
            memmem::rfind(&output[..counter], format!("/{NAME}-").as_bytes()).unwrap_or(counter);
        Some(output.split_off(memchr::memrchr(b'\n', &output[..first]).unwrap_or(0)))
    }
}
