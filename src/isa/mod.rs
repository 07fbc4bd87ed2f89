//! The languages, as generated from `spec/`. Nothing else knows a mnemonic, an opcode or a
//! directive's name.

#[allow(dead_code, reason = "the generator uses the rest")]
mod actions;
mod choice;
mod dialect;
mod encoding;
mod language;
mod set_files;
mod spec;
mod tables;
mod vocabulary;

pub use actions::{Action, BlockRole, OperandSyntax};
pub use choice::{Isa, Processor, UnknownIsa};
pub use dialect::{Dialect, UnknownDialect};
pub use language::Language;
pub use tables::{
    Directive, Field, Instruction, Keywords, MAX_ADDRESSES, Mode, Permanent, REGISTER_COUNT,
    REGISTERS,
};
pub use vocabulary::{
    Attribute, Condition, Control, ExtraWord, Feature, FieldKind, Form, Grammar, Switch,
};

use std::fmt;

use crate::radix50::Name;
use tables::DialectTable;

/// The last register.
pub const PROGRAM_COUNTER: u16 = REGISTER_COUNT - 1;

/// The last register but one.
pub const STACK_POINTER: u16 = REGISTER_COUNT - 2;

/// The number of the register that conventionally has this name.
pub fn register_named(name: Name) -> Option<u16> {
    REGISTERS.iter().find(|(known, _)| *known == name).map(|&(_, number)| number)
}

/// The first word of a call through `register` to an absolute address, which follows it.
pub fn absolute_call(register: u16) -> u16 {
    let takes_register = |row: &&Instruction| {
        row.fields.iter().map(|field| field.kind).eq([FieldKind::Register, FieldKind::Address])
    };
    let call = tables::INSTRUCTIONS.iter().filter(takes_register).find(|row| row.needs_memory);
    call.map_or(0, |call| {
        call.opcode
            | call.fields[0].place(register)
            | call.fields[1].place(Mode::of(Form::Immediate, true).code)
    })
}

/// The name of the instruction that returns from a trap or an interrupt.
pub fn return_from_interrupt() -> &'static str {
    let returns =
        |row: &&Instruction| row.control == Some(Control::Return) && row.fields.is_empty();
    tables::INSTRUCTIONS.iter().find(returns).map_or("", |row| row.name)
}

/// The first name that any dialect has for `meaning`, among the keywords that `pick` chooses.
pub fn keyword_for<T: Copy + PartialEq + 'static>(
    meaning: T,
    pick: fn(&DialectTable) -> &Keywords<T>,
) -> Option<Name> {
    let mut keywords = Dialect::all().flat_map(|dialect| pick(dialect.table()).iter());
    keywords.find(|&(_, known)| known == meaning).map(|(name, _)| name)
}

impl Action {
    /// How the spec spells the first directive that does this.
    pub fn spelling(self) -> &'static str {
        tables::DIRECTIVES.iter().find(|row| row.action == self).map_or("", |row| row.name)
    }
}

/// As its spelling, for a message.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spelling())
    }
}

/// As the first option that works it.
impl fmt::Display for Switch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        keyword_for(*self, |table| &table.options).map_or(Ok(()), |name| name.fmt(f))
    }
}
