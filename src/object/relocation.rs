//! The entries of a relocation directory, and their bytes.

use super::relocation_expr::{self, Operator, Step};
use super::section::{Place, SectionId};
use crate::radix50::Name;
use crate::record::{FormatError, Payload, write_words};

/// The bit of a relocation command that makes it fill a byte.
const BYTE: u8 = 0o200;

/// The codes in a relocation expression, other than its operators'.
const NOTHING: u8 = 0;
const STORE: u8 = 0o12;
const STORE_DISPLACED: u8 = 0o13;
const FETCH_GLOBAL: u8 = 0o16;
const FETCH_PLACE: u8 = 0o17;
const FETCH_CONSTANT: u8 = 0o20;

#[derive(Clone)]
pub struct Relocation {
    pub command: &'static Command,
    pub byte: bool,
    pub offset: u8,
    /// Blank if the command has no name.
    pub name: Name,
    /// Zero if the command has no constant.
    pub constant: u16,
    /// Empty unless the command is complex. Its sections count in the order of the directory.
    pub relocation_expr: Vec<Step>,
}

pub struct Command {
    pub code: u8,
    pub operation: Operation,
    pub displaced: bool,
    pub has_constant: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    OwnSection,
    Absolute,
    Global,
    OtherSection,
    SwitchSection,
    SetCounter,
    Limits,
    Complex,
}

const fn command(code: u8, operation: Operation, displaced: bool, has_constant: bool) -> Command {
    Command { code, operation, displaced, has_constant }
}

/// A command without a constant comes before its twin with one, so writers find the shorter first.
pub static COMMANDS: [Command; 15] = [
    command(0o1, Operation::OwnSection, false, true),
    command(0o2, Operation::Global, false, false),
    command(0o3, Operation::Absolute, true, true),
    command(0o4, Operation::Global, true, false),
    command(0o5, Operation::Global, false, true),
    command(0o6, Operation::Global, true, true),
    command(0o7, Operation::SwitchSection, false, true),
    command(0o10, Operation::SetCounter, false, true),
    command(0o11, Operation::Limits, false, false),
    command(0o12, Operation::OtherSection, false, false),
    command(0o14, Operation::OtherSection, true, false),
    command(0o15, Operation::OtherSection, false, true),
    command(0o16, Operation::OtherSection, true, true),
    command(0o17, Operation::Complex, false, false),
    command(0o17, Operation::Complex, true, false),
];

impl Command {
    pub fn has_name(&self) -> bool {
        matches!(
            self.operation,
            Operation::Global | Operation::OtherSection | Operation::SwitchSection
        )
    }
}

impl Relocation {
    /// The shortest entry that says this.
    pub fn new(operation: Operation, displaced: bool, name: Name, constant: u16) -> Self {
        let command = COMMANDS.iter().find(|command| {
            (command.operation, command.displaced) == (operation, displaced)
                && (command.has_constant || constant == 0)
        });
        let command = command.expect("every operation that a fix-up can need has a command");
        Self { command, byte: false, offset: 0, name, constant, relocation_expr: Vec::new() }
    }

    pub fn size(&self) -> usize {
        let steps = self.relocation_expr.iter().map(|step| match step {
            Step::Apply(_) => 1,
            Step::Constant(_) => 3,
            Step::Place(_) => 4,
            Step::Global(_) => 5,
        });
        let Command { has_constant, operation, .. } = *self.command;
        2 + 4 * usize::from(self.command.has_name())
            + 2 * usize::from(has_constant)
            + steps.sum::<usize>()
            + usize::from(operation == Operation::Complex)
    }

    pub fn read(payload: &mut Payload<'_>) -> Result<Self, FormatError> {
        let at = payload.offset;
        let [first, offset] = payload.take()?;
        let (code, byte) = (first & !BYTE, first & BYTE != 0);
        let command =
            COMMANDS.iter().find(|command| command.code == code).ok_or_else(|| match code {
                0o20 => FormatError::new(
                    at,
                    "relocation to a resident library (RLD command 20) cannot be linked here",
                ),
                _ => FormatError::new(at, format!("unknown RLD command {code:o}")),
            })?;
        if command.operation == Operation::Complex {
            let (relocation_expr, displaced) = read_relocation_expr(payload)?;
            return Ok(Self {
                byte,
                offset,
                relocation_expr,
                ..Self::new(Operation::Complex, displaced, Name::BLANK, 0)
            });
        }
        let name = if command.has_name() { payload.name()? } else { Name::BLANK };
        let constant = if command.has_constant { payload.word()? } else { 0 };
        Ok(Self { command, byte, offset, name, constant, relocation_expr: Vec::new() })
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.extend([self.command.code | if self.byte { BYTE } else { 0 }, self.offset]);
        if self.command.has_name() {
            write_words(out, self.name.words());
        }
        if self.command.has_constant {
            write_words(out, [self.constant]);
        }
        for &step in &self.relocation_expr {
            match step {
                Step::Apply(operator) => out.push(operator as u8),
                Step::Constant(word) => {
                    out.extend([FETCH_CONSTANT].into_iter().chain(word.to_le_bytes()))
                }
                Step::Place(Place { section, offset }) => {
                    out.extend([FETCH_PLACE, section.0].into_iter().chain(offset.to_le_bytes()))
                }
                Step::Global(name) => {
                    out.push(FETCH_GLOBAL);
                    write_words(out, name.words());
                }
            }
        }
        if self.command.operation == Operation::Complex {
            out.push(if self.command.displaced { STORE_DISPLACED } else { STORE });
        }
    }
}

/// The steps, and whether their value is stored displaced.
fn read_relocation_expr(payload: &mut Payload<'_>) -> Result<(Vec<Step>, bool), FormatError> {
    let mut steps = Vec::new();
    loop {
        let (at, [code]) = (payload.offset, payload.take()?);
        steps.push(match code {
            NOTHING => continue,
            STORE | STORE_DISPLACED if relocation_expr::is_whole(&steps) => {
                return Ok((steps, code == STORE_DISPLACED));
            }
            STORE | STORE_DISPLACED => {
                return Err(FormatError::new(
                    at,
                    "a complex relocation does not come to one value",
                ));
            }
            FETCH_GLOBAL => Step::Global(payload.name()?),
            FETCH_PLACE => Step::Place(Place {
                section: SectionId(payload.take::<1>()?[0]),
                offset: payload.word()?,
            }),
            FETCH_CONSTANT => Step::Constant(payload.word()?),
            _ => {
                let operator = Operator::ALL.into_iter().find(|&operator| operator as u8 == code);
                Step::Apply(operator.ok_or_else(|| {
                    FormatError::new(at, format!("unknown code {code:o} in a complex relocation"))
                })?)
            }
        });
    }
}
