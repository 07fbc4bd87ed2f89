//! How much more likely some words are as an instruction than as data.
//!
//! The shares here are rough ones for code and data that people write. They go by the kinds of
//! operands that the spec declares, so they hold for any instruction set.

use std::ops::RangeInclusive;

use super::Memory;
use crate::disassemble::decode::{Decoded, Operand, Value};
use crate::image::Image;
use crate::isa::{Control, Form, Isa, PROGRAM_COUNTER, STACK_POINTER};

/// The base-2 logarithm of a ratio of two probabilities. More than 0 speaks for code.
pub type Bits = f32;

const ALL_WORDS: f32 = 65536.0;

/// A program may reserve this many bytes beyond those that it loads.
const RESERVED: u16 = 0o2000;

pub struct Likelihood<'a> {
    memory: &'a Memory<'a>,
    /// The addresses of the program and its variables.
    span: RangeInclusive<u16>,
}

impl<'a> Likelihood<'a> {
    pub fn new(memory: &'a Memory<'a>) -> Self {
        let mut addresses =
            memory.image.addresses().filter(|&address| address >= Image::VECTORS_END);
        let low = addresses.next().unwrap_or(0);
        let high = addresses.next_back().unwrap_or(low);
        Self { memory, span: low.saturating_sub(RESERVED / 4)..=high.saturating_add(RESERVED) }
    }

    pub fn of(&self, address: u16, decoded: &Decoded) -> Bits {
        let last = decoded.operands.len().saturating_sub(1);
        let operands = decoded.operands.iter().enumerate();
        let operands = operands
            .map(|(index, &operand)| self.operand(decoded, address, operand, index == last).log2());
        let as_data = (0..decoded.size())
            .step_by(2)
            .map(|offset| self.datum(address + offset, decoded.size()).log2());
        self.operation(decoded).log2() + operands.sum::<f32>() - as_data.sum::<f32>()
    }

    /// The share of one operation among all instructions.
    fn operation(&self, decoded: &Decoded) -> f32 {
        let row = decoded.instruction;
        let addresses =
            decoded.operands.iter().filter(|it| matches!(it, Operand::Address { .. })).count();
        let share = match (row.control, addresses) {
            (Some(Control::Call), _) => 0.07,
            (Some(Control::Jump), _) => 0.03,
            (Some(Control::Return), _) => {
                if row.fields.is_empty() {
                    0.004
                } else {
                    0.03
                }
            }
            (Some(Control::Branch), _) => 0.012,
            (Some(Control::Stop), _) => 0.003,
            (None, 2) => {
                if row.is_byte {
                    0.015
                } else {
                    0.055
                }
            }
            (None, 1) => {
                if row.is_byte {
                    0.003
                } else {
                    0.011
                }
            }
            (None, _) if row.vector.is_some() => 0.005,
            (None, _) => 0.001,
        };
        match (Isa::default().has(row), self.memory.isa.has(row)) {
            (true, _) => share,
            (false, true) => share / 8.0,
            (false, false) => share / 256.0,
        }
    }

    /// The share of this very operand, with its extra word, among all in its place.
    fn operand(&self, decoded: &Decoded, address: u16, operand: Operand, is_last: bool) -> f32 {
        let (mode, register, value) = match operand {
            Operand::Address { mode, register, value } => (mode, register, value),
            Operand::Register(PROGRAM_COUNTER) if decoded.instruction.stack => return 0.6,
            Operand::Register(STACK_POINTER) => return 0.005,
            Operand::Register(_) => return 0.08,
            Operand::Value(Value::Number(_)) => return 1.0 / 128.0,
            // Most branches are short, and hardly any goes to the next word.
            Operand::Value(Value::Target(target)) => {
                let words =
                    f32::from(target.wrapping_sub(address).wrapping_sub(2).cast_signed() / 2);
                return if words == 0.0 { 0.001 } else { 0.15 / (words.abs() + 3.0) };
            }
        };
        let share = match (mode.form, mode.is(mode.form, true), register) {
            (Form::Relative, false, _) if decoded.instruction.needs_memory => 0.7,
            (Form::Autodecrement, _, _) if decoded.instruction.needs_memory => 0.00001,
            (Form::Relative, false, _) => 0.16,
            (Form::Relative, true, _) => 0.008,
            (Form::Immediate, false, _) => {
                if is_last {
                    0.02
                } else {
                    0.3
                }
            }
            (Form::Immediate, true, _) => 0.04,
            (Form::Register, false, PROGRAM_COUNTER) => 0.004,
            (_, _, PROGRAM_COUNTER) => 0.0002,
            (Form::Register, false, STACK_POINTER) => 0.01,
            (Form::Register, false, _) => 0.055,
            (Form::Autodecrement, false, STACK_POINTER) => {
                if is_last {
                    0.07
                } else {
                    0.001
                }
            }
            (Form::Autodecrement, false, _) => 0.004,
            (Form::Autodecrement, true, _) => 0.0001,
            (Form::Autoincrement, false, STACK_POINTER) => 0.04,
            (Form::Register, true, _) | (Form::Autoincrement | Form::Index, false, _) => 0.014,
            (Form::Autoincrement | Form::Index, true, _) => 0.001,
        };
        share
            * match value {
                None => 1.0,
                Some(Value::Number(number)) => {
                    0.45 * small(number) + 0.35 * self.address(number) + 0.2 / ALL_WORDS
                }
                Some(Value::Target(target)) if target % 2 == 1 && !decoded.instruction.is_byte => {
                    0.001 / ALL_WORDS
                }
                // An absolute address is the way to name what is outside the program.
                Some(Value::Target(target)) if mode.form == Form::Immediate => {
                    2.0 * self.address(target) + 0.4 / ALL_WORDS
                }
                Some(Value::Target(target)) => 2.0 * self.address(target) + 0.02 / ALL_WORDS,
            }
    }

    /// The share of `word` among the addresses that a program uses.
    fn address(&self, word: u16) -> f32 {
        let among =
            |range: RangeInclusive<u16>| f32::from(range.contains(&word)) / range.len() as f32;
        0.8 * among(self.span.clone())
            + 0.12 * among(Image::IO_PAGE..=u16::MAX)
            + 0.08 * among(0..=2 * Image::VECTORS_END)
    }

    /// The share of the word at `address` among all data: zeros, small numbers, text, pointers,
    /// tables whose entries are near each other, and anything else.
    ///
    /// Instructions of one `size` come in rows too, so a likeness at that distance tells nothing.
    fn datum(&self, address: u16, size: u16) -> f32 {
        let image = self.memory.image;
        let word = image.word(address).unwrap_or_default();
        let is_near = |back: u16, reach: u16| {
            image
                .word(address.wrapping_sub(back))
                .is_some_and(|other| word.abs_diff(other) <= reach)
        };
        let near = |back: u16| {
            0.3 * f32::from(is_near(back, 0)) + 0.7 * f32::from(is_near(back, 0o400)) / 512.0
        };
        let text: f32 = word.to_le_bytes().into_iter().map(character).product();
        0.15 * f32::from(word == 0)
            + 0.15 * small(word)
            + 0.2 * text
            + 0.1 * self.address(word)
            + 0.06 * near(2)
            + if size == 4 { 0.0 } else { 0.03 * near(4) }
            + 0.3 / ALL_WORDS
    }
}

/// The share of `word` among small numbers of either sign.
fn small(word: u16) -> f32 {
    let size = f32::from(word.cast_signed()).abs();
    if size < 1024.0 { 0.08 / (size + 2.0) } else { 0.0 }
}

/// The share of `byte` in text.
fn character(byte: u8) -> f32 {
    match byte {
        b' ' => 0.14,
        b'A'..=b'Z' => 0.02,
        b'a'..=b'z' | b'0'..=b'9' => 0.005,
        0 | b'\n' | b'\r' => 0.02,
        b'!'..=b'~' => 0.003,
        _ => 0.0,
    }
}
