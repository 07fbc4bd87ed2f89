//! What SIMH is told, and telling its own words from the program's.
//!
//! The script holds numbers, fixed words and the spec's processor settings, and nothing else:
//! no file name and no source text reaches the simulator.

use std::hash::{BuildHasher, RandomState};

use memchr::memmem;
use pal11r::{Format, Image, Processor};

const BANNER: &[u8] = b"\nPDP-11 simulator";
const COUNTER: &str = ", PC: ";

/// Instructions between piped characters. SIMH overwrites one that has not been read in time.
const TYPING_PACE: u32 = 100_000;

/// Why and where the simulator stopped.
pub struct Stop {
    pub reason: String,
    pub is_halt: bool,
    pub counter: u16,
    /// A character that the printer had been given but had not yet printed.
    pub unprinted: Option<u8>,
}

/// Brackets the run with markers that no program can guess.
pub struct Script {
    begin: String,
    end: String,
}

impl Script {
    pub fn new() -> Self {
        let nonce = RandomState::new().hash_one(0);
        Self { begin: format!("BEGIN-{nonce:X}"), end: format!("END-{nonce:X}") }
    }

    pub fn text(&self, image: &Image, processor: Processor, is_piped: bool) -> Vec<u8> {
        let mut setup = crate::processor::commands(processor);
        if is_piped {
            setup += &format!("deposit tti time {TYPING_PACE}\n");
        }
        setup += &format!("set tti 7b\nset tto 7b\necho {}\n", self.begin);
        let finish = format!("echo {}\nexamine tto done\nexamine tto buf\nquit\n", self.end);
        [setup.into_bytes(), image.to_bytes(Format::Simh), finish.into_bytes()].concat()
    }

    /// Takes the simulator's greeting and its last words out of `output`, and returns the latter.
    pub fn separate(&self, output: &mut Vec<u8>) -> Option<Vec<u8>> {
        if let Some(marker) = memmem::find(output, self.begin.as_bytes()) {
            let line_end =
                memchr::memchr(b'\n', &output[marker..]).map_or(output.len(), |at| marker + at + 1);
            output.drain(memmem::rfind(&output[..marker], BANNER).unwrap_or(0)..line_end);
        }
        let marker = memmem::find(output, self.end.as_bytes())?;
        let counter = memmem::rfind(&output[..marker], COUNTER.as_bytes()).unwrap_or(marker);
        Some(output.split_off(memchr::memrchr(b'\n', &output[..counter]).unwrap_or(0)))
    }
}

impl Stop {
    /// Reads the simulator's last words, which start `Reason, PC: 001234`.
    pub fn parse(last_words: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(last_words);
        let after = |key: &str| {
            u16::from_str_radix(text.split_once(key)?.1.split_whitespace().next()?, 8).ok()
        };
        let reason = text
            .split_once(COUNTER)?
            .0
            .trim()
            .to_lowercase()
            .replace("simulation stopped", "interrupted");
        let unprinted = after("BUF:")
            .filter(|_| after("DONE:") == Some(0))
            .map(|character| character as u8 & 0x7f);
        Some(Self {
            is_halt: reason.starts_with("halt"),
            reason,
            counter: after(COUNTER)?,
            unprinted,
        })
    }
}
