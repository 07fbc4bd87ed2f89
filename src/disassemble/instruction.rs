//! One instruction of an image, described for a debugger.

use super::decode::{self, Operand};
use super::source;
use crate::image::Image;
use crate::isa::{Control, Form, Isa, STACK_POINTER};

/// The result of [`Image::instruction`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// As it would be written.
    pub text: String,
    /// The instruction's length in bytes, with the words of its operands.
    pub length: u16,
    /// The set that has the instruction.
    pub isa: Isa,
    /// The address that the instruction branches or jumps to, where the instruction holds that address.
    pub target: Option<u16>,
    /// A trap's vector.
    pub vector: Option<u16>,
    /// The instruction reads or writes the stack.
    pub uses_stack: bool,
    /// The instruction's last operand is the stack pointer itself.
    pub sets_stack: bool,
}

impl Image {
    /// The instruction at `address`, if the words there are one of any set.
    pub fn instruction(&self, address: u16) -> Option<Instruction> {
        self.instruction_in(address, Isa::all())
    }

    pub(crate) fn instruction_in(&self, address: u16, isa: Isa) -> Option<Instruction> {
        let decoded = decode::decode(self, address, isa)?;
        let is_direct = |operand: &Operand| match *operand {
            Operand::Address { mode, register: STACK_POINTER, .. } if mode.has_register => {
                Some(mode.is(Form::Register, false))
            }
            _ => None,
        };
        Some(Instruction {
            text: source::alone(&decoded),
            length: decoded.size(),
            isa: Isa::of(decoded.instruction),
            target: decoded.operands.iter().find_map(|&operand| {
                operand.target().filter(|_| {
                    decoded.instruction.needs_memory
                        || decoded
                            .instruction
                            .control
                            .is_some_and(|control| control != Control::Return)
                        || matches!(operand, Operand::Value(_))
                })
            }),
            vector: decoded.instruction.vector,
            uses_stack: decoded.instruction.stack
                || decoded.operands.iter().any(|operand| is_direct(operand) == Some(false)),
            sets_stack: decoded.operands.last().and_then(is_direct) == Some(true),
        })
    }
}
