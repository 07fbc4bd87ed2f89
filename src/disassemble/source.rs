//! Writing a disassembly as PAL-11R source.

use std::fmt;

use super::decode::{Decoded, Operand, Value};
use crate::isa::{Action, Isa, REGISTER_COUNT, REGISTERS};

/// One more than the characters of the longest string on a line.
pub const DELIMITERS: &str = "/\"'|!#$%&*+-.?@_~0123456789QXZJKVWYBFGHMP";

#[derive(Default)]
pub struct Text {
    /// The sets that the instructions come from.
    pub used: Isa,
    /// Whole lines, to follow the names of the registers.
    pub assignments: Vec<String>,
    pub lines: Vec<Line>,
    pub transfer: Option<String>,
    /// For a save image, the address up to which memory is reserved.
    pub reserved_end: Option<usize>,
}

/// A statement that stores `size` bytes.
#[derive(Default)]
pub struct Line {
    pub address: u16,
    pub size: usize,
    /// Lines of comment to set above the statement.
    pub heading: Vec<String>,
    pub label: Option<String>,
    pub operator: &'static str,
    pub operands: String,
    /// What the comment has after the address.
    pub comment: String,
}

impl Line {
    /// `value` writes an operand's number or address.
    pub fn instruction(
        address: u16,
        decoded: &Decoded,
        value: impl Fn(Operand, Value) -> String,
    ) -> Self {
        Self {
            address,
            size: decoded.size().into(),
            operator: decoded.instruction.name,
            operands: operands(decoded, value),
            comment: decoded.words.iter().map(|word| format!(" {word:06o}")).collect(),
            ..Self::default()
        }
    }

    pub fn words(address: u16, words: &[String]) -> Self {
        let (size, operands) = (2 * words.len(), words.join(","));
        Self { address, size, operator: Action::Word.spelling(), operands, ..Self::default() }
    }

    pub fn bytes(address: u16, bytes: &[u8]) -> Self {
        let operands = bytes.iter().map(|byte| format!("{byte:o}")).collect::<Vec<_>>().join(",");
        Self {
            address,
            size: bytes.len(),
            operator: Action::Byte.spelling(),
            operands,
            ..Self::default()
        }
    }

    /// `text` is printing characters, and fewer than the [`DELIMITERS`].
    pub fn string(address: u16, text: &[u8]) -> Self {
        let text = String::from_utf8_lossy(text);
        let delimiter =
            DELIMITERS.chars().find(|&delimiter| !text.contains(delimiter)).unwrap_or_default();
        let operands = format!("{delimiter}{text}{delimiter}");
        Self {
            address,
            size: text.len(),
            operator: Action::Ascii.spelling(),
            operands,
            ..Self::default()
        }
    }
}

/// A name has six characters and so has an address, so one of two `letters` stands for the top bit.
pub fn label(letters: [char; 2], address: u16) -> String {
    format!("{}{:05o}", letters[usize::from(address >> 15)], address & i16::MAX as u16)
}

/// The letters of an ordinary label.
pub const PLACE: [char; 2] = ['L', 'H'];

/// The labels that `address` may be given: as a routine, as another place in the code, and as data.
pub fn made_up_labels(address: u16) -> [String; 3] {
    [['S', 'T'], PLACE, ['D', 'E']].map(|letters| label(letters, address))
}

/// `name`, or that with an offset.
pub fn past(name: &str, offset: u16) -> String {
    if offset == 0 { name.to_owned() } else { format!("{name}+{offset:o}") }
}

fn register(number: u16) -> String {
    let named = REGISTERS.iter().rfind(|&&(_, known)| known == number);
    named.map_or_else(|| format!("%{number:o}"), |(name, _)| name.to_string())
}

fn operands(decoded: &Decoded, write: impl Fn(Operand, Value) -> String) -> String {
    let operand = |&operand: &Operand| match operand {
        Operand::Register(number) => register(number),
        Operand::Value(value) => write(operand, value),
        Operand::Address { mode, register: number, value } => {
            let fill = |part: char| match (part, value) {
                ('R', _) => register(number),
                ('E', Some(value)) => write(operand, value),
                _ => part.to_string(),
            };
            mode.syntax.replace("ER", "R").chars().map(fill).collect()
        }
    };
    decoded.operands.iter().map(operand).collect::<Vec<_>>().join(",")
}

/// One instruction, with no labels.
pub fn alone(decoded: &Decoded) -> String {
    let operands = operands(decoded, |_, value| format!("{:o}", value.word()));
    format!("{} {operands}", decoded.instruction.name).trim_end().to_owned()
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.used != Isa::default() {
            writeln!(f, "; Assemble with --isa {}", self.used)?;
        }
        if self.reserved_end.is_some() {
            writeln!(f, "; Build with --format sav")?;
        }
        for number in 0..REGISTER_COUNT {
            writeln!(f, "{}=%{number:o}", register(number))?;
        }
        self.assignments.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        writeln!(f, "        {}", Action::AbsoluteSection.spelling())?;
        let mut counter = None;
        for Line { address, size, heading, label, operator, operands, comment } in &self.lines {
            if counter.replace(usize::from(*address) + size) != Some((*address).into()) {
                writeln!(f, "\n.={address:o}")?;
            } else if !heading.is_empty() {
                writeln!(f)?;
            }
            heading.iter().try_for_each(|line| writeln!(f, "; {line}"))?;
            let label = label.as_ref().map(|name| format!("{name}:")).unwrap_or_default();
            writeln!(f, "{label:8}{operator:8}{operands:24};{address:06o}{comment}")?;
        }
        if let Some(size @ 1..) =
            self.reserved_end.map(|end| end.saturating_sub(counter.unwrap_or(0)))
        {
            writeln!(f, "\n.=.+{size:o}")?;
        }
        let end = Action::End.spelling();
        match &self.transfer {
            None => writeln!(f, "        {end}"),
            Some(start) => writeln!(f, "        {end:8}{start}"),
        }
    }
}
