//! Writing decoded items as PAL-11R source.

use std::collections::BTreeSet;
use std::fmt;

use super::Item;
use super::decode::{Decoded, Operand, Value};
use crate::image::{HALT_ADDRESS, Image};
use crate::isa::{Action, Isa, REGISTER_COUNT, REGISTERS};

pub struct Text<'a> {
    image: &'a Image,
    items: &'a [(u16, Item)],
    /// The addresses of the items that are, or that hold, a target.
    labels: BTreeSet<u16>,
    /// The sets that the instructions come from.
    used: Isa,
    /// For a save image, the address up to which memory is reserved.
    reserved_end: Option<usize>,
}

/// A name has six characters and so has an address, so the letter stands for the top bit.
fn label(address: u16) -> String {
    format!(
        "{}{:05o}",
        if address.cast_signed() < 0 { 'H' } else { 'L' },
        address & i16::MAX as u16
    )
}

fn register(number: u16) -> String {
    let named = REGISTERS.iter().rfind(|&&(_, known)| known == number);
    named.map_or_else(|| format!("%{number:o}"), |(name, _)| name.to_string())
}

/// The most characters on a line, which leaves some of the delimiters free.
const STRING_LENGTH: usize = 22;
const DELIMITERS: &str = "/\"'|!#$%&*+-.?@_~0123456";

fn delimited(items: &[(u16, Item)]) -> String {
    let character = |(_, item): &(u16, Item)| match *item {
        Item::Character(byte) => Some(char::from(byte)),
        _ => None,
    };
    let text: String = items.iter().filter_map(character).collect();
    let delimiter =
        DELIMITERS.chars().find(|&delimiter| !text.contains(delimiter)).unwrap_or_default();
    format!("{delimiter}{text}{delimiter}")
}

impl<'a> Text<'a> {
    pub fn new(image: &'a Image, items: &'a [(u16, Item)], reserved_end: Option<usize>) -> Self {
        let mut text =
            Self { image, items, labels: BTreeSet::new(), used: Isa::default(), reserved_end };
        let mut targets = Vec::from_iter(image.start());
        for (_, item) in items {
            if let Item::Instruction(decoded) = item {
                text.used.include(decoded.instruction);
                targets.extend(decoded.operands.iter().filter_map(|operand| operand.target()));
            }
        }
        text.labels = targets.into_iter().filter_map(|target| text.holder(target)).collect();
        text
    }

    /// The address of the item that holds `target`.
    fn holder(&self, target: u16) -> Option<u16> {
        self.image.byte(target)?;
        Some(self.items[..self.items.partition_point(|&(address, _)| address <= target)].last()?.0)
    }

    fn value(&self, value: Value) -> String {
        match value {
            Value::Number(number) => format!("{number:o}"),
            Value::Target(target) => {
                match self.holder(target).filter(|at| self.labels.contains(at)) {
                    Some(holder) if holder == target => label(holder),
                    Some(holder) => format!("{}+{:o}", label(holder), target - holder),
                    None => format!("{target:o}"),
                }
            }
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Register(number) => register(number),
            Operand::Value(value) => self.value(value),
            Operand::Address { mode, register: number, value } => {
                let fill = |part: char| match (part, value) {
                    ('R', _) => register(number),
                    ('E', Some(value)) => self.value(value),
                    _ => part.to_string(),
                };
                mode.syntax.replace("ER", "R").chars().map(fill).collect()
            }
        }
    }

    /// One instruction, with no labels.
    pub fn alone(image: &Image, decoded: &Decoded) -> String {
        let text = Text {
            image,
            items: &[],
            labels: BTreeSet::new(),
            used: Isa::default(),
            reserved_end: None,
        };
        format!("{} {}", decoded.instruction.name, text.operands(decoded)).trim_end().to_owned()
    }

    fn operands(&self, decoded: &Decoded) -> String {
        decoded.operands.iter().map(|&operand| self.operand(operand)).collect::<Vec<_>>().join(",")
    }

    /// The operator, the operands, and the words to show in the comment.
    fn statement(&self, items: &[(u16, Item)]) -> (&'static str, String, String) {
        match &items[0].1 {
            Item::Character(_) => (Action::Ascii.spelling(), delimited(items), String::new()),
            Item::Word(word) => (Action::Word.spelling(), format!("{word:o}"), String::new()),
            Item::Byte(byte) => (Action::Byte.spelling(), format!("{byte:o}"), String::new()),
            Item::Instruction(decoded) => {
                let words = decoded.words.iter().map(|word| format!(" {word:06o}"));
                (decoded.instruction.name, self.operands(decoded), words.collect())
            }
        }
    }
}

impl fmt::Display for Text<'_> {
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
        writeln!(f, "        {}", Action::AbsoluteSection.spelling())?;
        let mut counter = None;
        let strings = self.items.chunk_by(|before, after| {
            matches!((before, after), ((at, Item::Character(_)), (next, Item::Character(_))) if next - at == 1 && !self.labels.contains(next))
        });
        for line in strings.flat_map(|string| string.chunks(STRING_LENGTH)) {
            let (address, size) = (line[0].0, line.len() * line[0].1.size());
            if counter.replace(usize::from(address) + size) != Some(address.into()) {
                writeln!(f, "\n.={address:o}")?;
            }
            let label =
                if self.labels.contains(&address) { label(address) + ":" } else { String::new() };
            let (operator, operands, words) = self.statement(line);
            writeln!(f, "{label:8}{operator:8}{operands:24};{address:06o}{words}")?;
        }
        if let Some(size @ 1..) =
            self.reserved_end.map(|end| end.saturating_sub(counter.unwrap_or(0)))
        {
            writeln!(f, "\n.=.+{size:o}")?;
        }
        let end = Action::End.spelling();
        match self.image.transfer {
            HALT_ADDRESS => writeln!(f, "        {end}"),
            start => writeln!(f, "        {end:8}{}", self.value(Value::Target(start))),
        }
    }
}
