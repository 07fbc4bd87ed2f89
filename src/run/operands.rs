//! The place that an operand means in a running machine.

use super::machine::Machine;
use crate::disassemble::{Decoded, Operand};
use crate::isa::{Form, PROGRAM_COUNTER, STACK_POINTER};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// By its number. The status word comes after the general registers.
    Register(usize),
    Word(u16),
    Byte(u16),
}

impl Place {
    pub const STATUS: Self = Self::Register(8);

    pub fn address(self) -> Option<u16> {
        match self {
            Self::Register(_) => None,
            Self::Word(address) | Self::Byte(address) => Some(address),
        }
    }
}

impl Machine {
    pub(crate) fn read(&mut self, place: Place) -> Option<u16> {
        match place {
            Place::Register(number) => {
                Some(*self.state().registers.get(number).unwrap_or(&self.state().status))
            }
            Place::Word(address) => self.word(address),
            Place::Byte(address) => self.byte(address).map(u16::from),
        }
    }

    /// Where `operand` leads, if the registers hold `registers`. They are stepped as the processor would.
    /// `None` for a constant, and for a pointer that cannot be read.
    pub(crate) fn locate(
        &mut self,
        operand: Operand,
        is_byte: bool,
        registers: &mut [u16; 8],
    ) -> Option<Place> {
        let Operand::Address { mode, register, value } = operand else { return None };
        let is_deferred = mode.is(mode.form, true);
        let step = if is_byte && !is_deferred && register < STACK_POINTER { 1 } else { 2 };
        let (own, value) =
            (&mut registers[usize::from(register)], value.map_or(0, |value| value.word()));
        let (address, is_pointer) = match mode.form {
            Form::Register if !is_deferred => return Some(Place::Register(register.into())),
            Form::Immediate if !is_deferred => return None,
            Form::Register => (*own, false),
            Form::Immediate => (value, false),
            Form::Autoincrement => (std::mem::replace(own, own.wrapping_add(step)), is_deferred),
            Form::Autodecrement => {
                *own = own.wrapping_sub(step);
                (*own, is_deferred)
            }
            Form::Index => (own.wrapping_add(value), is_deferred),
            Form::Relative => (value, is_deferred),
        };
        let address = if is_pointer { self.word(address)? } else { address };
        Some(if is_byte { Place::Byte(address) } else { Place::Word(address) })
    }

    /// The memory that the instruction at the program counter is about to write to.
    pub(crate) fn next_store(&mut self, decoded: &Decoded) -> Option<Place> {
        let mut registers = self.state().registers;
        let counter = &mut registers[usize::from(PROGRAM_COUNTER)];
        *counter = counter.wrapping_add(2);
        decoded.stored()?;
        let places = decoded
            .operands
            .iter()
            .map(|&operand| self.locate(operand, decoded.instruction.is_byte, &mut registers));
        places.last()?.filter(|place| place.address().is_some())
    }
}
