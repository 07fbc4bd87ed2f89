//! The instruction set, as generated from `spec/`. Nothing else knows a mnemonic or an opcode.

mod choice;
mod encoding;
mod tables;
mod vocabulary;

pub use choice::{Isa, Processor, UnknownIsa};
pub use tables::{
    DIRECTIVES, Field, Instruction, InstructionId, Mode, Permanent, REGISTER_COUNT, REGISTERS,
};
pub use vocabulary::{Action, ExtraWord, FieldKind, Form};

use crate::radix50::Name;

/// The number of the register that conventionally has this name.
pub fn register_named(name: Name) -> Option<u16> {
    REGISTERS.iter().find(|(known, _)| *known == name).map(|&(_, number)| number)
}

/// How the spec spells the directive that does this.
pub fn directive_for(action: Action) -> &'static str {
    DIRECTIVES.iter().find(|(_, known)| *known == action).map_or("", |(name, _)| name)
}
