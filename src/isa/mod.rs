//! The languages, as generated from `spec/`. Nothing else knows a mnemonic, an opcode or a
//! directive's name.

#[allow(dead_code, reason = "the generator uses the rest")]
mod actions;
mod choice;
mod dialect;
mod encoding;
mod language;
mod tables;
mod vocabulary;

pub use actions::{Action, Steering, Tail};
pub use choice::{Isa, Processor, UnknownIsa};
pub use dialect::{Dialect, UnknownDialect};
pub use language::Language;
pub use tables::{
    Directive, Field, Instruction, Keywords, MOST_ADDRESSES, Mode, Permanent, REGISTER_COUNT,
    REGISTERS,
};
pub use vocabulary::{Attribute, Condition, ExtraWord, Feature, FieldKind, Form, Grammar, Switch};

use crate::radix50::Name;

/// The number of the register that conventionally has this name.
pub fn register_named(name: Name) -> Option<u16> {
    REGISTERS.iter().find(|(known, _)| *known == name).map(|&(_, number)| number)
}

/// How the spec spells the directive that does this.
pub fn directive_for(action: Action) -> &'static str {
    tables::DIRECTIVES.iter().find(|row| row.action == action).map_or("", |row| row.name)
}
