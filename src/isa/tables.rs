//! The tables that `build.rs` generates from `spec/`, and the types of their rows.

use super::actions::{Action, OperandForm, OperandSyntax};
use super::vocabulary::{
    Attribute, Condition, Control, ExtraWord, FieldKind, Form, Grammar, Switch,
};
use crate::radix50::Name;

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// What a permanent symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Permanent {
    Instruction(InstructionId),
    Directive(DirectiveId),
}

impl Permanent {
    pub fn name(self) -> &'static str {
        match self {
            Self::Instruction(id) => id.get().name,
            Self::Directive(id) => id.get().name,
        }
    }

    /// How its operands are written, and what it does.
    pub fn description(self) -> (&'static str, &'static str) {
        let (lines, row) = match self {
            Self::Instruction(InstructionId(row)) => (INSTRUCTION_DESCRIPTIONS, row),
            Self::Directive(DirectiveId(row)) => (DIRECTIVE_DESCRIPTIONS, row),
        };
        lines.lines().nth(row.into()).and_then(|line| line.split_once('\t')).unwrap_or_default()
    }
}

/// A row of [`INSTRUCTIONS`], small enough to keep in every statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionId(u16);

impl InstructionId {
    pub fn get(self) -> &'static Instruction {
        &INSTRUCTIONS[usize::from(self.0)]
    }
}

/// A row of [`DIRECTIVES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DirectiveId(u16);

impl DirectiveId {
    pub fn get(self) -> &'static Directive {
        &DIRECTIVES[usize::from(self.0)]
    }
}

pub struct Directive {
    pub name: &'static str,
    pub action: Action,
    pub form: OperandForm,
}

pub struct DialectTable {
    pub name: &'static str,
    pub grammar: Grammar,
    /// The permanent symbol table, keyed by packed name.
    pub permanent: phf::Map<u32, Permanent>,
    /// The directives that steer the reading, or `None` if one of them starts with no dot.
    pub block_role: Option<&'static [Name]>,
    /// A bit for each feature that it has.
    pub features: u64,
    /// The switches that are on when a pass starts.
    pub on: &'static [Switch],
    pub registers: &'static [Name],
    pub conditions: Keywords<Condition>,
    pub options: Keywords<Switch>,
    pub listing: Keywords<Switch>,
    pub attributes: Keywords<(Attribute, bool)>,
    /// Operators that it lacks, with what to say of them.
    pub absent: &'static [(&'static [Name], &'static str)],
    /// For its own operators, the way to do without them.
    pub instead: Keywords<&'static str>,
}

pub struct Keywords<T: 'static>(&'static [(Name, T)]);

impl<T: Copy> Keywords<T> {
    pub fn get(&self, name: Name) -> Option<T> {
        self.iter().find(|&(known, _)| known == name).map(|(_, meaning)| meaning)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Name, T)> {
        self.0.iter().copied()
    }

    /// The names, for a message.
    pub fn list(&self) -> String {
        self.iter().map(|(name, _)| name.to_string()).collect::<Vec<_>>().join(", ")
    }
}

pub struct Instruction {
    pub name: &'static str,
    pub opcode: u16,
    /// The bits of the instruction word that belong to the opcode.
    pub mask: u16,
    /// One field for each operand, in the order they are written.
    pub fields: &'static [Field],
    /// An index into [`SETS`].
    pub set: u8,
    /// The processor traps if the address operand is a register.
    pub needs_memory: bool,
    /// It pushes or pops, whatever its operands.
    pub stack: bool,
    /// It writes to its last address operand.
    pub stores: bool,
    /// The processor stands still after it, until an interrupt comes.
    pub waits: bool,
    /// It traps through this vector.
    pub vector: Option<u16>,
    pub is_alias: bool,
    /// The byte flag has made it from another instruction.
    pub is_byte: bool,
    pub control: Option<Control>,
    /// How many words of arguments follow it in line.
    pub inline_words: u8,
    /// Its set gives way to any other that has its name or its encoding.
    pub is_overridable: bool,
    /// The overridable instruction that has the same name, and that counts if this one's set is off.
    pub overrides: Option<InstructionId>,
}

/// The bits of an instruction word that one operand fills.
pub struct Field {
    pub kind: FieldKind,
    pub shift: u8,
    pub bits: u8,
    /// How many registers the operand may name directly.
    pub registers: u16,
    pub optional: bool,
    /// The processor takes an immediate here as the first word of a floating-point number.
    pub floating: bool,
}

pub struct Mode {
    pub form: Form,
    /// The manual's notation: `R` and `ER` stand for a register, `E` for an expression.
    pub syntax: &'static str,
    pub code: u16,
    pub has_register: bool,
    pub word: Option<ExtraWord>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Model {
    pub name: &'static str,
    /// A bit for each entry of [`SETS`] that this processor has.
    pub sets: u64,
    pub simh: &'static [&'static str],
}
