//! The state of the simulated processor and of its devices.

use crate::isa::{PROGRAM_COUNTER, STACK_POINTER};

/// The processor between two instructions. This is no part of the library's promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// In the order of their numbers.
    pub registers: [u16; 8],
    /// The processor status word.
    pub status: u16,
    /// How many instructions have run. Waiting for an interrupt counts too.
    pub time: u64,
    /// The processor stands still until an interrupt comes.
    pub is_waiting: bool,
    /// A trap or an interrupt may be taken before the next instruction.
    pub(crate) has_trap: bool,
}

impl State {
    /// The condition codes, each with its bit in the status word.
    pub const CONDITION_CODES: [(&str, u16); 4] = [("N", 8), ("Z", 4), ("V", 2), ("C", 1)];

    /// The program counter.
    pub fn counter(&self) -> u16 {
        self.registers[usize::from(PROGRAM_COUNTER)]
    }

    /// The stack pointer.
    pub fn stack(&self) -> u16 {
        self.registers[usize::from(STACK_POINTER)]
    }

    /// The processor's priority.
    pub fn priority(&self) -> u16 {
        self.status >> 5 & 7
    }
}

/// A device that can interrupt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Device {
    /// SIMH's name for it.
    pub unit: &'static str,
    /// What messages call it.
    pub name: &'static str,
    pub vector: u16,
    /// The address of its status register.
    pub status: u16,
    /// The device interrupts only a processor whose priority is lower than this.
    pub level: u16,
}

pub const KEYBOARD: Device =
    Device { unit: "tti", name: "the keyboard", vector: 0o60, status: 0o177560, level: 4 };
pub const PRINTER: Device =
    Device { unit: "tto", name: "the printer", vector: 0o64, status: 0o177564, level: 4 };
pub const CLOCK: Device =
    Device { unit: "clk", name: "the clock", vector: 0o100, status: 0o177546, level: 6 };
pub const DEVICES: [Device; 6] = [
    KEYBOARD,
    PRINTER,
    Device { unit: "ptr", name: "the tape reader", vector: 0o70, status: 0o177550, level: 4 },
    Device { unit: "ptp", name: "the tape punch", vector: 0o74, status: 0o177554, level: 4 },
    CLOCK,
    Device { unit: "lpt", name: "the line printer", vector: 0o200, status: 0o177514, level: 4 },
];

#[derive(Default)]
pub struct Devices {
    /// The devices whose interrupts are enabled.
    pub enabled: Vec<Device>,
    /// The keyboard holds a character that the program has not read.
    pub has_key: bool,
    /// A character that the printer has been given but has not yet printed.
    pub unprinted: Option<u8>,
}
