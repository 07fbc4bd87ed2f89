//! Disassembling from the lowest address up, and taking every word for an instruction if it can be one.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::Marks;
use super::decode::{self, Decoded, Value};
use super::source::{self, Line, Text};
use crate::image::{HALT_ADDRESS, Image};
use crate::isa::Isa;

/// The most characters on a line.
const STRING_LENGTH: usize = 22;

enum Item {
    Instruction(Decoded),
    Word(u16),
    Byte(u8),
    /// A printing character, which may share its line with the next.
    Character(u8),
}

impl Item {
    fn size(&self) -> usize {
        match self {
            Self::Instruction(decoded) => decoded.size().into(),
            Self::Word(_) => 2,
            Self::Byte(_) | Self::Character(_) => 1,
        }
    }

    fn character(&self) -> Option<u8> {
        if let Self::Character(byte) = *self { Some(byte) } else { None }
    }
}

pub fn text(image: &Image, isa: Isa, marks: &Marks) -> Text {
    let (items, mut text) = (items(image, isa, marks), Text::default());
    // The address of the item that holds `target`.
    let holder = |target: u16| {
        image.byte(target)?;
        Some(items[..items.partition_point(|&(address, _)| address <= target)].last()?.0)
    };
    let mut targets = Vec::from_iter(image.start());
    for (_, item) in &items {
        if let Item::Instruction(decoded) = item {
            text.used.include(decoded.instruction);
            targets.extend(decoded.operands.iter().filter_map(|operand| operand.target()));
        }
    }
    let labels: BTreeSet<_> = targets.into_iter().filter_map(holder).collect();
    let write = |value: Value| match value {
        Value::Target(target) if let Some(at) = holder(target).filter(|at| labels.contains(at)) => {
            source::past(&source::label(source::PLACE, at), target - at)
        }
        _ => format!("{:o}", value.word()),
    };
    let strings = items.chunk_by(|(at, before), (next, after)| {
        before.character().and(after.character()).is_some()
            && next - at == 1
            && !labels.contains(next)
    });
    for items in strings.flat_map(|string| string.chunks(STRING_LENGTH)) {
        let address = items[0].0;
        let line = match &items[0].1 {
            Item::Instruction(decoded) => {
                Line::instruction(address, decoded, |_, value| write(value))
            }
            Item::Word(word) => Line::words(address, &[format!("{word:o}")]),
            Item::Byte(byte) => Line::bytes(address, &[*byte]),
            Item::Character(_) => Line::string(
                address,
                &Vec::from_iter(items.iter().filter_map(|(_, item)| item.character())),
            ),
        };
        let label = labels.contains(&address).then(|| source::label(source::PLACE, address));
        text.lines.push(Line { label, ..line });
    }
    text.transfer = (image.transfer != HALT_ADDRESS).then(|| write(Value::Target(image.transfer)));
    text
}

/// Reads each run from its start, and falls into step again at the start address and at marks.
fn items(image: &Image, isa: Isa, marks: &Marks) -> Vec<(u16, Item)> {
    let mut items = Vec::new();
    for (first, bytes) in image.runs() {
        let mut index = 0;
        while let Some(&byte) = bytes.get(index) {
            let address = first + index as u16;
            let meets = |ranges: &[RangeInclusive<u16>], item: &Item| {
                let last = address + (item.size() - 1) as u16;
                ranges.iter().any(|range| *range.start() <= last && address <= *range.end())
            };
            let hides_start = |item: &Item| {
                let into = image.start().and_then(|start| start.checked_sub(address));
                into.is_some_and(|into| (1..item.size()).contains(&into.into()))
            };
            let instruction = decode::decode(image, address, isa).map(Item::Instruction);
            let instruction =
                instruction.filter(|item| !hides_start(item) && !meets(&marks.data, item));
            let mut choices = instruction.into_iter().chain(image.word(address).map(Item::Word));
            let item = choices.find(|item| !meets(&marks.text, item)).unwrap_or(match byte {
                b' '..=b'~' if meets(&marks.text, &Item::Byte(byte)) => Item::Character(byte),
                _ => Item::Byte(byte),
            });
            index += item.size();
            items.push((address, item));
        }
    }
    items
}
