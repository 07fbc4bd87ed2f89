//! Where an instruction leads, by what the spec declares and by its operands.

use super::Memory;
use crate::disassemble::decode::{Decoded, Operand};
use crate::image::System;
use crate::isa::{Control, Form, PROGRAM_COUNTER};
use crate::rt11;

/// What comes of the words after an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FallThrough {
    /// The words that follow are the next instruction.
    Next,
    /// The instruction never goes on to the words that follow.
    None,
    /// The instruction may or may not go on: it stops the processor, or it works out a new program counter.
    Doubtful,
    /// The words that follow are the next instruction, unless the called routine never returns.
    Return,
    /// The words that follow may be arguments, as after a trap or a call through a register other than the PC.
    Arguments,
}

impl Memory<'_> {
    /// The low byte of the instruction, if the instruction is a request to RT-11.
    pub(super) fn request(&self, decoded: &Decoded) -> Option<u8> {
        (self.image.system == Some(System::Rt11)
            && decoded.instruction.vector == Some(rt11::VECTOR))
        .then_some(decoded.words[0] as u8)
    }

    /// What comes of the words after the instruction at `address`. Where there is no stack, as in a ROM, a call is made by
    /// copying the PC to a register and jumping.
    pub fn fall_through(&self, address: u16, decoded: &Decoded) -> FallThrough {
        // RT-11's requests have no arguments in line.
        match self.request(decoded) {
            Some(rt11::EXIT) => return FallThrough::None,
            Some(rt11::FIRST_WITHOUT_CHANNEL..) => return FallThrough::Return,
            _ => {}
        }
        let copies_counter = |before: &Decoded| match before.operands[..] {
            [source, destination] => {
                source.form(false) == Some((Form::Register, PROGRAM_COUNTER))
                    && destination.form(false).is_some_and(|(form, _)| form == Form::Register)
            }
            _ => false,
        };
        let is_jump = decoded.instruction.control == Some(Control::Jump);
        match is_jump && self.instruction(address.wrapping_sub(2)).is_some_and(copies_counter) {
            true => FallThrough::Arguments,
            false => decoded.fall_through(),
        }
    }
}

impl Decoded {
    fn fall_through(&self) -> FallThrough {
        let last = self.operands.last().and_then(|operand| operand.form(false));
        match self.instruction.control {
            Some(Control::Jump | Control::Return) => FallThrough::None,
            Some(Control::Stop) => FallThrough::Doubtful,
            Some(Control::Call) if self.link().is_some() => FallThrough::Arguments,
            Some(Control::Call) => FallThrough::Return,
            None if self.instruction.vector.is_some() => FallThrough::Arguments,
            None if last == Some((Form::Register, PROGRAM_COUNTER)) => FallThrough::Doubtful,
            Some(Control::Branch) | None => FallThrough::Next,
        }
    }

    /// The operand that says where a branch, a jump or a call goes.
    pub(super) fn destination(&self) -> Option<Operand> {
        let goes = matches!(
            self.instruction.control,
            Some(Control::Branch | Control::Jump | Control::Call)
        );
        self.operands.last().copied().filter(|_| goes)
    }

    /// The destination's address, if the instruction itself holds the address.
    pub(crate) fn target(&self) -> Option<u16> {
        let operand = self.destination()?;
        operand.target().filter(|_| !matches!(operand.form(true), Some((Form::Relative, _))))
    }

    /// The operands that the instruction reads or writes.
    pub(super) fn data_operands(&self) -> &[Operand] {
        &self.operands[..self.operands.len() - usize::from(self.target().is_some())]
    }

    /// The register in which a call leaves its return address, unless the address goes on the stack.
    pub(super) fn link(&self) -> Option<u16> {
        match self.operands.first() {
            Some(&Operand::Register(link)) if link != PROGRAM_COUNTER => Some(link),
            _ => None,
        }
    }

    /// The address after the instruction, and after any in-line words that the spec gives the instruction.
    pub(super) fn end(&self, address: u16) -> Option<u16> {
        address.checked_add(self.size() + 2 * u16::from(self.instruction.inline_words))
    }
}
