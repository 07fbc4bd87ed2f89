//! The tables that `build.rs` generates from `spec/`, and the types of their rows.

use super::actions::{Action, OperandForm, OperandSyntax};
use super::set_files::SetFiles;
use super::vocabulary::{
    Attribute, Condition, Control, ExtraWord, FieldKind, Form, Grammar, Switch,
};
use crate::radix50::Name;

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// What a dialect's table has for a name. It holds no pointer, since each would have to be relocated at start-up.
#[derive(Clone, Copy)]
pub enum Row {
    /// An index into [`INSTRUCTIONS`].
    Instruction(u16),
    Directive(DirectiveId),
}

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

    /// How its operands are written, and its summary; for an instruction, its operation and its codes too.
    pub fn description(self) -> [&'static str; 4] {
        match self {
            Self::Instruction(id) => id.get().description(),
            Self::Directive(DirectiveId(row)) => {
                cells(DIRECTIVE_DESCRIPTIONS.lines().nth(row.into()))
            }
        }
    }
}

fn cells<const N: usize>(line: Option<&'static str>) -> [&'static str; N] {
    let mut cells = line.unwrap_or_default().split('\t');
    [(); N].map(|()| cells.next().unwrap_or_default())
}

impl Instruction {
    pub fn description(&self) -> [&'static str; 4] {
        cells(
            self.files
                .map_or(INSTRUCTION_DESCRIPTIONS, |files| &files.tables().descriptions)
                .lines()
                .nth(self.row.into()),
        )
    }
}

impl Mode {
    /// The mode's syntax, its name and its summary.
    pub fn description(&self) -> [&'static str; 3] {
        MODE_DESCRIPTIONS
            .lines()
            .map(|line| cells::<3>(Some(line)))
            .find(|[syntax, ..]| *syntax == self.syntax)
            .unwrap_or_default()
    }
}

/// An instruction of any set. Two are equal if they are the same row.
#[derive(Clone, Copy, Debug, Eq)]
pub struct InstructionId(pub(super) &'static Instruction);

impl InstructionId {
    pub fn get(self) -> &'static Instruction {
        self.0
    }
}

impl PartialEq for InstructionId {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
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
    pub permanent: phf::Map<u32, Row>,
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

#[derive(Debug, PartialEq, Eq)]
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
    /// The instruction pushes or pops, whatever its operands.
    pub stack: bool,
    /// The instruction writes to its last address operand.
    pub stores: bool,
    /// The processor stands still after it, until an interrupt comes.
    pub waits: bool,
    /// The instruction traps through this vector.
    pub vector: Option<u16>,
    pub is_alias: bool,
    /// The byte flag has made it from another instruction.
    pub is_byte: bool,
    pub control: Option<Control>,
    /// How many words of arguments follow it in line.
    pub inline_words: u8,
    /// The instruction's set gives way to any other that has its name or its encoding.
    pub is_overridable: bool,
    /// The overridable instruction that has the same name, and that counts if this one's set is off.
    pub overrides: Option<u16>,
    /// The instruction's index in the table that has it.
    pub row: u16,
    /// The instruction's table, if the table was read at run time.
    pub files: Option<&'static SetFiles>,
}

/// The bits of an instruction word that one operand fills.
#[derive(Debug, PartialEq, Eq)]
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
