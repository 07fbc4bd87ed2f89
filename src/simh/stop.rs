//! The state of the machine when it stopped: what SIMH is asked, and reading its answers.

use std::collections::BTreeMap;

use super::driver::{Reason, Simulator};
use super::state::DEVICES;
use crate::image::Image;

/// The state of the simulated machine when it stopped.
#[derive(Clone, Debug)]
pub struct Stop {
    /// SIMH's reason for the stop, in lower case.
    pub reason: String,
    /// The processor executed an instruction that halts.
    pub is_halt: bool,
    counter: u16,
    /// The addresses of the last instructions, the oldest first, each with SIMH's text for it.
    pub history: Vec<(u16, String)>,
    /// Each answer under its name or its address; that of a device under the device's name.
    answers: BTreeMap<String, u16>,
}

impl Stop {
    /// The registers that [`Self::register`] knows, apart from `PSW`.
    pub const REGISTERS: [&str; 8] = ["R0", "R1", "R2", "R3", "R4", "R5", "SP", "PC"];
    /// What stands between the reason and the program counter when SIMH reports a stop.
    pub const COUNTER: &str = ", PC: ";

    /// The SIMH commands that print what [`Self::parse`] reads.
    ///
    /// `memory` has the first and the last address of each window that is wanted.
    pub fn query_commands(memory: impl Iterator<Item = (u16, u16)>) -> String {
        let mut text = format!(
            "examine tto done\nexamine tto buf\nexamine {},psw,cpuerr\nexamine 0-{:o}\n",
            Self::REGISTERS.join(","),
            Image::VECTORS_END - 2
        );
        text.extend(
            memory.map(|(first, last)| format!("examine {:o}-{:o}\n", first & !1, last & !1)),
        );
        text += "show cpu history\n";
        text.extend(
            DEVICES.iter().map(|device| format!("echo {0}\nexamine {0} ie\n", device.unit)),
        );
        text
    }

    /// The old name of [`Self::query_commands`].
    #[deprecated = "use `query_commands`"]
    pub fn questions(memory: impl Iterator<Item = (u16, u16)>) -> String {
        Self::query_commands(memory)
    }

    /// Reads SIMH's report of the stop, `Reason, PC: 001234`, and its answers to [`Self::query_commands`].
    pub fn parse(stop_report: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(stop_report);
        let number = |text: &str| u16::from_str_radix(text.split_whitespace().next()?, 8).ok();
        let (reason, rest) = text.split_once(Self::COUNTER)?;
        let reason = reason.trim().to_lowercase().replace("simulation stopped", "interrupted");
        let (mut history, mut answers, mut heading) = (Vec::new(), BTreeMap::new(), "");
        for line in rest.lines().map(str::trim_end) {
            if let Some((name, value)) = line.split_once(":\t") {
                answers
                    .extend(number(value).map(|value| {
                        (if name == "IE" { heading } else { name }.to_owned(), value)
                    }));
            } else if let Some((state, columns)) = line.split_once('|') {
                // Two columns of operands come before the instruction.
                history
                    .extend(number(state).map(|address| {
                        (address, columns.get(15..).unwrap_or_default().to_owned())
                    }));
            }
            heading = line;
        }
        Some(Self {
            is_halt: reason.starts_with("halt"),
            reason,
            counter: number(rest)?,
            history,
            answers,
        })
    }

    /// The state of `simulator` now. `history` has the addresses of the last instructions.
    pub(crate) fn of(simulator: &mut Simulator, reason: &Reason, history: Vec<u16>) -> Self {
        let state = simulator.state;
        let registers = Self::REGISTERS
            .into_iter()
            .zip(state.registers)
            .chain([("PSW", state.status), ("CPUERR", simulator.errors())]);
        let enabled = simulator.devices().enabled.into_iter().map(|device| (device.unit, 1));
        let mut answers: BTreeMap<_, _> =
            registers.chain(enabled).map(|(name, value)| (name.to_owned(), value)).collect();
        simulator.read_ahead(0, Image::VECTORS_END - 2);
        answers.extend(
            (0..Image::VECTORS_END)
                .step_by(2)
                .filter_map(|at| Some((format!("{at:o}"), simulator.word(at)?))),
        );
        Self {
            reason: if let Reason::Other(text) = reason { text.clone() } else { String::new() },
            is_halt: *reason == Reason::Halt,
            counter: state.counter(),
            history: history.into_iter().map(|address| (address, String::new())).collect(),
            answers,
        }
    }

    /// The value of the register with this name.
    pub fn register(&self, name: &str) -> Option<u16> {
        self.answers.get(name).copied()
    }

    /// The word at `address`, if it is a vector or was asked for.
    pub fn word(&self, address: u16) -> Option<u16> {
        self.register(&format!("{address:o}"))
    }

    /// The byte at `address`, if it is in a vector or was asked for.
    pub fn byte(&self, address: u16) -> Option<u8> {
        Some(self.word(address & !1)?.to_le_bytes()[usize::from(address % 2)])
    }

    /// Where the machine stopped. The counter has already moved past an instruction that halted.
    pub fn address(&self) -> u16 {
        self.counter.wrapping_sub(if self.is_halt { 2 } else { 0 })
    }

    /// A character that the printer had been given but had not yet printed.
    pub fn unprinted(&self) -> Option<u8> {
        self.register("BUF")
            .filter(|_| self.register("DONE") == Some(0))
            .map(|character| character as u8 & 0x7f)
    }
}
