//! The disassembler: an image in, source that assembles to the same image out.

mod decode;
mod source;

use crate::image::Image;
use crate::isa::Isa;
use decode::Decoded;

/// What one line of the source stores.
enum Item {
    Instruction(Decoded),
    Word(u16),
    Byte(u8),
}

impl Item {
    fn size(&self) -> usize {
        match self {
            Self::Instruction(decoded) => 2 * decoded.words.len(),
            Self::Word(_) => 2,
            Self::Byte(_) => 1,
        }
    }
}

/// Turns `image` into source, with labels for the addresses that it refers to within itself.
///
/// Assembling that source with the same `isa` and linking it gives the same image. Words that
/// are no instruction of `isa` become data.
pub fn disassemble(image: &Image, isa: Isa) -> String {
    source::Text::new(image, &sweep(image, isa)).to_string()
}

/// Reads each run from its start, and falls into step again at the start address.
fn sweep(image: &Image, isa: Isa) -> Vec<(u16, Item)> {
    let mut items = Vec::new();
    for (first, bytes) in image.runs() {
        let mut index = 0;
        while let Some(&byte) = bytes.get(index) {
            let address = first + index as u16;
            let hides_start = |item: &Item| {
                let into = image.start().and_then(|start| start.checked_sub(address));
                into.is_some_and(|into| (1..item.size()).contains(&into.into()))
            };
            let instruction = decode::decode(image, address, isa).map(Item::Instruction);
            let item = (instruction.filter(|item| !hides_start(item)))
                .unwrap_or_else(|| image.word(address).map_or(Item::Byte(byte), Item::Word));
            index += item.size();
            items.push((address, item));
        }
    }
    items
}
