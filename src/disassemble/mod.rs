//! The disassembler: an image in, source that assembles to the same image out.

mod decode;
mod instruction;
mod source;

pub use instruction::Instruction;

use std::ops::RangeInclusive;

use crate::image::{Image, SAVE_HEADER};
use crate::isa::Isa;
use decode::Decoded;

/// The parts of an image that are not code. Where two overlap, text wins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marks {
    /// Addresses to show as words.
    pub data: Vec<RangeInclusive<u16>>,
    /// Addresses to show as strings.
    pub text: Vec<RangeInclusive<u16>>,
}

/// What one line of the source stores.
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
            Self::Instruction(decoded) => 2 * decoded.words.len(),
            Self::Word(_) => 2,
            Self::Byte(_) | Self::Character(_) => 1,
        }
    }
}

/// Turns `image` into source, with labels for the addresses that it refers to within itself.
///
/// Assembling that source with the same `isa` and linking it gives the same image. Words that
/// are no instruction of `isa` become data.
pub fn disassemble(image: &Image, isa: Isa) -> String {
    disassemble_with(image, isa, &Marks::default())
}

/// As [`disassemble()`], but the `marks` are never taken for code.
pub fn disassemble_with(image: &Image, isa: Isa, marks: &Marks) -> String {
    let Some(absolute) = image.as_absolute() else {
        return source::Text::new(image, &sweep(image, isa, marks), None).to_string();
    };
    let mut marks = marks.clone();
    marks.data.push(SAVE_HEADER);
    let end = absolute.extent.map(|extent| extent.high as usize);
    source::Text::new(&absolute, &sweep(&absolute, isa, &marks), end).to_string()
}

/// Reads each run from its start, and falls into step again at the start address and at marks.
fn sweep(image: &Image, isa: Isa, marks: &Marks) -> Vec<(u16, Item)> {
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
