//! What SIMH is told, and what it answers. Versions 3.8 and 4 understand the same commands.
//!
//! The commands hold numbers, fixed words and the spec's processor settings, and nothing else:
//! no file name and no source text reaches the simulator.

use std::collections::BTreeSet;

use memchr::{memmem, memrchr};
use rustc_hash::FxHashMap;

use super::state::{CLOCK, DEVICES, Devices, KEYBOARD, State};
use super::stop::Stop;
use crate::image::{Format, HALT_ADDRESS, Image};
use crate::isa::Processor;

const STATE_QUERY: &str = "examine r0,r1,r2,r3,r4,r5,sp,pc,psw,wait,traps,pirq,ireq[4],ireq[5],ireq[6],ireq[7]\nshow time\n";
/// How many words of memory are asked for at once.
const WORDS_AT_ONCE: u16 = 8;
/// SIMH 3.8 skips a breakpoint at the place where it last stopped, until it has tested another place.
/// The program tests none while no breakpoint is set, so this one, which no instruction can reach, stays.
const STANDING_BREAKPOINT: &str = "break 177777\n";

/// The way to a SIMH process. This is no part of the library's promise.
pub trait Link {
    /// Has SIMH carry out `commands`, and returns all that it printed. `None` if it has ended.
    fn exchange(&mut self, commands: &str) -> Option<Vec<u8>>;
}

/// The command that has SIMH print `marker` on a line.
pub fn echo_command(marker: &str) -> String {
    format!("echo {marker}\n")
}

/// The commands that make SIMH this processor.
pub fn processor_commands(processor: Processor) -> String {
    processor.simh_settings().iter().map(|word| format!("set cpu {word}\n")).collect()
}

/// Why the processor stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The program has run for as long as it was told to.
    Expired,
    Breakpoint,
    Halt,
    /// SIMH's own words, in lower case.
    Other(String),
}

/// An instruction that has run, and the state before it.
pub struct HistoryEntry {
    pub address: u16,
    pub status: u16,
    pub stack: Option<u16>,
    /// The registers that bits 6 to 8 and bits 0 to 2 of the instruction name.
    pub registers: [Option<u16>; 2],
}

pub struct Simulator {
    link: Box<dyn Link>,
    /// The process has ended. From then on, nothing runs and nothing can be read.
    pub is_lost: bool,
    pub state: State,
    breakpoints: BTreeSet<u16>,
    has_standing_breakpoint: bool,
    /// The words that have been read since the processor last ran.
    memory: FxHashMap<u16, u16>,
}

fn octal(text: &str) -> Option<u16> {
    u32::from_str_radix(text.split_whitespace().next()?, 8).ok().map(|number| number as u16)
}

/// Each line of the form `NAME:<tab>VALUE`.
fn answers(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.lines().filter_map(|line| line.split_once(":\t"))
}

impl Simulator {
    pub fn new(link: Box<dyn Link>, processor: Processor, image: &Image) -> Self {
        let mut simulator = Self {
            link,
            is_lost: false,
            state: State::default(),
            breakpoints: BTreeSet::new(),
            has_standing_breakpoint: false,
            memory: FxHashMap::default(),
        };
        let deposits =
            image.clone().below_io_page().starting_at(HALT_ADDRESS).to_bytes(Format::Simh);
        // Open SIMH 4 starts at another priority, and with its own timing loop among the vectors.
        simulator.change(&format!(
            "{}reset all\ndeposit psw 340\ndeposit 0-776 0\nset tti 7b\nset tto 7b\n{}deposit pc {:o}\n",
            processor_commands(processor),
            String::from_utf8_lossy(&deposits),
            image.transfer
        ));
        simulator
    }

    fn exchange(&mut self, commands: &str) -> Vec<u8> {
        let answer = if self.is_lost { None } else { self.link.exchange(commands) };
        self.is_lost = answer.is_none();
        answer.unwrap_or_default()
    }

    fn ask(&mut self, commands: &str) -> String {
        String::from_utf8_lossy(&self.exchange(commands)).into_owned()
    }

    /// Carries out commands that may change the machine, and reads its state again.
    fn change(&mut self, commands: &str) -> Vec<u8> {
        self.memory.clear();
        let answer = self.exchange(&format!("{commands}{STATE_QUERY}"));
        let start = memmem::rfind(&answer, b"R0:\t").unwrap_or(answer.len());
        let text = String::from_utf8_lossy(&answer[start..]);
        let values: Vec<_> = answers(&text).map(|(_, value)| value).collect();
        let read = || {
            let (registers, &[status, is_waiting, traps, programmed, ref requests @ .., time]) =
                values.split_at_checked(8)?
            else {
                return None;
            };
            let is_set = |bits: &str| {
                bits.split_whitespace()
                    .next()
                    .is_some_and(|digits| digits.bytes().any(|digit| digit != b'0'))
            };
            // There is a word of requests for each priority from 4 up.
            let priority = State { status: octal(status)?, ..State::default() }.priority();
            let mut urgent = requests.iter().zip(4..).filter(|&(_, level)| level > priority);
            Some(State {
                registers: registers
                    .iter()
                    .filter_map(|value| octal(value))
                    .collect::<Vec<_>>()
                    .try_into()
                    .ok()?,
                status: octal(status)?,
                time: time.trim().parse().ok()?,
                is_waiting: octal(is_waiting)? != 0,
                has_trap: is_set(traps)
                    || is_set(programmed)
                    || urgent.any(|(bits, _)| is_set(bits)),
            })
        };
        match read() {
            Some(state) => self.state = state,
            None => self.is_lost = true,
        }
        answer
    }

    /// Runs for at most `time`. Returns why the processor stopped, and what the program printed.
    pub fn run(&mut self, time: u64, breakpoints: &BTreeSet<u16>) -> (Reason, Vec<u8>) {
        let mut commands = String::new();
        if *breakpoints != self.breakpoints {
            if !std::mem::replace(&mut self.has_standing_breakpoint, true) {
                commands += STANDING_BREAKPOINT;
            }
            commands.extend(
                self.breakpoints.difference(breakpoints).map(|at| format!("nobreak {at:o}\n")),
            );
            commands.extend(
                breakpoints.difference(&self.breakpoints).map(|at| format!("break {at:o}\n")),
            );
            self.breakpoints.clone_from(breakpoints);
        }
        let mut output = self.change(&format!("{commands}step {time}\n"));
        let counter = memmem::rfind(&output, Stop::COUNTER.as_bytes()).unwrap_or(0);
        let line = memrchr(b'\n', &output[..counter]).unwrap_or(0);
        let reason = match String::from_utf8_lossy(&output[line..counter]).trim().to_lowercase() {
            text if text.starts_with("step") => Reason::Expired,
            text if text.starts_with("breakpoint") => Reason::Breakpoint,
            text if text.starts_with("halt") => Reason::Halt,
            text => Reason::Other(text),
        };
        output.truncate(line);
        (reason, output)
    }

    /// The word at an even `address`, as the program would see it. Reading changes no device.
    pub fn word(&mut self, address: u16) -> Option<u16> {
        let buffer =
            DEVICES.iter().find(|device| device.status + 2 == address && **device != CLOCK);
        if let Some(device) = buffer {
            return octal(
                answers(&self.ask(&format!("examine -o {} buf\n", device.unit))).next()?.1,
            );
        } else if address.is_multiple_of(2) && !self.memory.contains_key(&address) {
            let words = (Image::IO_PAGE.saturating_sub(address) / 2).clamp(1, WORDS_AT_ONCE);
            self.read_ahead(address, address + 2 * (words - 1));
        }
        self.memory.get(&address).copied()
    }

    /// Reads the words from `first` to `last` at once, so that [`Self::word`] need not ask for each.
    pub fn read_ahead(&mut self, first: u16, last: u16) {
        let text = self.ask(&format!("examine -v {:o}-{:o}\n", first & !1, last & !1));
        self.memory
            .extend(answers(&text).filter_map(|(at, word)| Some((octal(at)?, octal(word)?))));
    }

    /// Stores registers by their numbers, where 8 is the status word, and bytes by their addresses.
    pub fn store(&mut self, registers: &[(usize, u16)], address: u16, bytes: &[u8]) {
        let name = |number: usize| Stop::REGISTERS.get(number).unwrap_or(&"PSW");
        let mut commands: String = registers
            .iter()
            .map(|&(number, value)| format!("deposit {} {value:o}\n", name(number)))
            .collect();
        let (head, rest) = bytes.split_at(bytes.len().min(usize::from(address % 2)));
        let pieces = [head].into_iter().chain(rest.chunks(2));
        pieces.fold(address, |at, piece| {
            match *piece {
                [low, high] => {
                    commands +=
                        &format!("deposit -v {at:o} {:o}\n", u16::from_le_bytes([low, high]))
                }
                [byte] => commands += &format!("deposit -v -b {at:o} {byte:o}\n"),
                _ => {}
            }
            at.wrapping_add(piece.len() as u16)
        });
        self.change(&commands);
    }

    pub fn devices(&mut self) -> Devices {
        let mut commands = "examine tti done\nexamine tto done\nexamine -o tto buf\n".to_owned();
        commands.extend(DEVICES.map(|device| format!("echo {0}\nexamine {0} ie\n", device.unit)));
        // Some processors have no register for the clock, which then always interrupts.
        let text = self.ask(&(commands + "echo clk\nexamine clk fie\n"));
        let mut values = answers(&text).map(|(_, value)| octal(value).unwrap_or(0));
        let [has_key, is_printed, character] = [(); 3].map(|()| values.next().unwrap_or(0));
        let lines: Vec<_> = text.lines().collect();
        let is_enabled = |unit: &str| {
            lines.windows(2).any(|pair| pair[0] == unit && pair[1].ends_with("IE:\t1"))
        };
        Devices {
            enabled: DEVICES.into_iter().filter(|device| is_enabled(device.unit)).collect(),
            has_key: has_key != 0,
            unprinted: (is_printed == 0).then_some(character as u8 & 0x7f),
        }
    }

    /// The processor's error register.
    pub fn errors(&mut self) -> u16 {
        answers(&self.ask("examine cpuerr\n"))
            .next()
            .and_then(|(_, value)| octal(value))
            .unwrap_or(0)
    }

    /// Has `key` arrive at the keyboard.
    pub fn press(&mut self, key: u8) {
        let interrupts = u8::from(self.devices().enabled.contains(&KEYBOARD));
        self.change(&format!(
            "deposit -o tti buf {:o}\ndeposit tti done 1\ndeposit tti int {interrupts}\n",
            key & 0x7f
        ));
    }

    /// Keeps a clock that has no register from interrupting.
    pub fn silence_clock(&mut self) {
        self.exchange("deposit clk fie 0\n");
    }

    /// Starts to keep a history of so many instructions, which halves the speed.
    pub fn keep_history(&mut self, length: usize) {
        self.exchange(&format!("set cpu history={length}\n"));
    }

    /// The last `count` instructions, the oldest first.
    pub fn history(&mut self, count: usize) -> Vec<HistoryEntry> {
        let text = self.ask(&format!("show cpu history={count}\n"));
        let entry = |line: &str| {
            let (state, columns) = line.split_once('|')?;
            // Open SIMH 4 has the stack pointer in a third column, and shows operands in place of registers.
            let stack = state
                .split_whitespace()
                .rev()
                .nth(2)
                .and(state.split_whitespace().nth(1))
                .and_then(octal);
            Some(HistoryEntry {
                address: octal(state)?,
                status: octal(state.split_whitespace().next_back()?)?,
                stack,
                registers: [0..6, 7..13]
                    .map(|column| octal(columns.get(column)?).filter(|_| stack.is_none())),
            })
        };
        text.lines().filter_map(entry).collect()
    }

    /// Writes the whole machine to the file that has this number.
    pub fn save(&mut self, number: usize) {
        self.exchange(&format!("save snapshot{number}\n"));
    }

    pub fn restore(&mut self, number: usize) {
        // Both versions remember the last breakpoint, and would skip it once. A step without it makes them forget.
        if self.has_standing_breakpoint {
            self.run(1, &BTreeSet::new());
        }
        self.change(&format!("restore snapshot{number}\n"));
    }
}
