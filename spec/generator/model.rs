//! All spec files together, with names resolved and defaults filled in.

use super::actions::{self, OperandForm};
use super::error::{Origin, SpecError};
use super::schema::{self, Directive, Entry, Machine, Mode, Model};
use super::vocabulary::{Control, FieldKind, Form};

/// The twelve ways to write an address that the grammar knows: plain, then deferred.
pub const SYNTAXES: [(Form, [&str; 2]); 6] = [
    (Form::Register, ["R", "(ER)"]),
    (Form::Autoincrement, ["(ER)+", "@(ER)+"]),
    (Form::Autodecrement, ["-(ER)", "@-(ER)"]),
    (Form::Index, ["E(ER)", "@E(ER)"]),
    (Form::Immediate, ["#E", "@#E"]),
    (Form::Relative, ["E", "@E"]),
];

pub struct Spec {
    pub machine: Machine,
    /// The base set comes first.
    pub sets: Vec<Set>,
    pub classes: Vec<Class>,
    /// Byte forms are listed too, each after the instruction whose flag makes it.
    pub instructions: Vec<Instruction>,
    /// The instructions that only a dialect has.
    pub extras: Vec<Instruction>,
    /// Those of the base file, and then those that dialects add.
    pub directives: Vec<Entry<Directive>>,
    /// The default comes first.
    pub dialects: Vec<Dialect>,
    pub modes: Vec<Entry<Mode>>,
    pub registers: Vec<Entry<u16>>,
    pub models: Vec<Entry<Model>>,
    pub warnings: Vec<SpecError>,
}

impl Spec {
    pub fn is_overridable(&self, instruction: &Instruction) -> bool {
        self.sets[instruction.set].is_overridable
    }

    /// The index of the overridable instruction whose name `row` takes.
    pub fn overridden_by(&self, row: &Instruction) -> Option<usize> {
        self.instructions.iter().position(|other| {
            other.name == row.name && self.is_overridable(other) && !self.is_overridable(row)
        })
    }

    /// A bit for each set that the processor with this name has.
    pub fn sets_of(&self, model: &String) -> u64 {
        self.sets
            .iter()
            .enumerate()
            .filter(|(_, set)| set.models.contains(model))
            .map(|(index, _)| 1 << index)
            .sum()
    }

    /// A line with the operands, the summary, the operation and the codes of `row`, parted by tabs.
    pub fn description(&self, row: &Instruction) -> String {
        line(&[&self.classes[row.class].notation(), &row.summary, &row.operation, &row.codes])
    }

    pub fn directives_of(&self, dialect: &Dialect) -> impl Iterator<Item = &Entry<Directive>> {
        dialect.directives.iter().map(|&index| &self.directives[index])
    }
}

pub fn line(cells: &[&str]) -> String {
    cells.iter().map(|cell| cell.replace(['\t', '\n', '\r'], " ")).collect::<Vec<_>>().join("\t")
        + "\n"
}

pub struct Dialect {
    pub name: String,
    /// The keys that need no resolving.
    pub keys: schema::Dialect,
    /// Indexes into [`Spec::directives`].
    pub directives: Vec<usize>,
    /// Indexes into [`Spec::extras`].
    pub extras: Vec<usize>,
}

impl Directive {
    /// In the base file `operands` may be any text. What the action cannot work with stands for
    /// its usual form.
    pub fn form(&self) -> OperandForm {
        let allowed = self.action.notations();
        let notation = allowed.iter().find(|&&known| known == self.operands).unwrap_or(&allowed[0]);
        actions::form_of(notation)
    }
}

pub struct Set {
    pub name: String,
    pub summary: String,
    pub models: Vec<String>,
    /// Any other set may have its names and its encodings.
    pub is_overridable: bool,
}

pub struct Class {
    pub name: String,
    pub origin: Origin,
    pub pst_class: Option<u8>,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub origin: Origin,
    pub kind: FieldKind,
    pub shift: u8,
    pub bits: u8,
    /// How many registers the operand may name directly.
    pub registers: u16,
    pub optional: bool,
    pub floating: bool,
}

#[derive(Clone)]
pub struct Instruction {
    pub name: String,
    pub origin: Origin,
    pub opcode: u16,
    pub class: usize,
    pub set: usize,
    pub size: Size,
    pub needs_memory: bool,
    pub stack: bool,
    pub stores: bool,
    pub waits: bool,
    pub vector: Option<u16>,
    pub control: Option<Control>,
    pub inline_words: u8,
    pub alias: Option<String>,
    pub operation: String,
    /// Its effect on N, Z, V and C.
    pub codes: String,
    pub summary: String,
    pub instead: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    WordOnly,
    /// Has the byte flag.
    ByteEnabled,
    /// Made by another instruction's byte flag.
    ByteForm,
}

impl Field {
    pub fn mask(&self) -> u16 {
        (((1u32 << self.bits) - 1) << self.shift) as u16
    }
}

impl Class {
    /// Its operands, in the notation of the reference.
    pub fn notation(&self) -> String {
        let operand = |field: &Field| match field.kind {
            FieldKind::Address if field.floating => "F",
            FieldKind::Address => "A",
            FieldKind::Register => "ER",
            _ if field.optional => "[E]",
            _ => "E",
        };
        self.fields.iter().map(operand).collect::<Vec<_>>().join(",")
    }
    /// The bits of the instruction word that belong to operands.
    pub fn mask(&self) -> u16 {
        self.fields.iter().fold(0, |mask, field| mask | field.mask())
    }
}

impl Mode {
    pub fn has_register(&self) -> bool {
        self.syntax.contains('R')
    }

    pub fn has_expression(&self) -> bool {
        self.syntax.replace("ER", "").contains('E')
    }
}
