//! RT-11's save image: memory from 0 up, with words for the monitor in its first block.

use std::ops::Range;

use super::{Extent, Image};
use crate::radix50::Name;
use crate::record::{self, BLOCK, FormatError, word_at};

const START: usize = 0o40;
const STACK: usize = 0o42;
/// The address of the program's last word.
const HIGH_LIMIT: usize = 0o50;
/// A bit for each block that holds text, from the top of the first byte on.
const BITMAP: Range<usize> = 0o360..0o400;
const USUAL_STACK: u16 = 0o1000;

fn bit(block: usize) -> (usize, u8) {
    (BITMAP.start + block / 8, 0o200 >> (block % 8))
}

fn marked_blocks(file: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    (0..8 * BITMAP.len()).filter(|&block| file[bit(block).0] & bit(block).1 != 0)
}

pub fn write(image: &Image) -> Vec<u8> {
    let Extent { low, high, .. } = image.extent();
    let high = high.max(USUAL_STACK.into());
    let mut file = vec![0; (high as usize).next_multiple_of(BLOCK).min(image.memory.len())];
    for (address, word) in
        [(START, image.transfer), (STACK, low.max(USUAL_STACK)), (HIGH_LIMIT, (high - 2) as u16)]
    {
        file[address..address + 2].copy_from_slice(&word.to_le_bytes());
    }
    // As with RT-11's linker, what the program itself stores in those words stays.
    for (cell, byte) in file.iter_mut().zip(&image.memory) {
        *cell = byte.unwrap_or(*cell);
    }
    let last = bit(file.len() / BLOCK - 1).0;
    file[BITMAP.start..=last].fill(0);
    for address in image.addresses().chain([0]) {
        let (index, mask) = bit(usize::from(address) / BLOCK);
        file[index] |= mask;
    }
    file
}

pub fn objection(image: &Image) -> Option<String> {
    let [low, high] = image.transfer.to_le_bytes();
    let stored = [image.memory[START].unwrap_or(low), image.memory[START + 1].unwrap_or(high)];
    match u16::from_le_bytes(stored) {
        start if !start.is_multiple_of(2) => {
            Some("RT-11 cannot run a program that has no transfer address".into())
        }
        start if image.start().is_some_and(|own| own != start) => Some(format!(
            "RT-11 will start at {start:06o}, because the program stores that at {START:06o}"
        )),
        _ => BITMAP.into_iter().find(|&address| image.memory[address].is_some()).map(|address| {
            format!(
                "the byte at {address:06o} clashes with the map of blocks that RT-11 keeps there"
            )
        }),
    }
}

/// The first block agrees with itself, and does not open with records.
pub fn recognises(file: &[u8]) -> bool {
    let Some(high) = word_at(file, HIGH_LIMIT).filter(|_| file.len() >= BITMAP.end) else {
        return false;
    };
    let mut records = record::Reader::new(file);
    let is_tape = (0..2).all(|_| matches!(records.next(), Ok(Some(_))));
    let is_marked =
        marked_blocks(file).next_back().is_some_and(|last| last <= usize::from(high) / BLOCK);
    // A tape that has a title before its records is rarely whole blocks long.
    let is_sized = file.len().is_multiple_of(BLOCK) || record::last_sound(file).is_none();
    is_marked
        && !is_tape
        && is_sized
        && high.is_multiple_of(2)
        && high >= USUAL_STACK - 2
        && !file[..BITMAP.end].iter().all(u8::is_ascii)
}

/// The blocks that hold text, and of the first one the words that are the program's and not 0.
pub fn read(file: &[u8]) -> Result<Image, FormatError> {
    let word = |address: usize| word_at(file, address).unwrap_or_default();
    let high = usize::from(word(HIGH_LIMIT)) + 2;
    let extent =
        Extent { name: Name::BLANK, low: word(STACK).min(word(HIGH_LIMIT)), high: high as u32 };
    let mut image = Image { transfer: word(START), extent: Some(extent), ..Image::empty() };
    for start in marked_blocks(file).map(|block| block * BLOCK).chain([0]) {
        let cause = || {
            FormatError::new(
                file.len(),
                format!("the file is cut short: it lacks the block at {start:06o}"),
            )
        };
        let block = file.get(start..start + BLOCK).ok_or_else(cause)?;
        for (address, bytes) in (start..high).step_by(2).zip(block.chunks(2)) {
            let is_monitors = [START, HIGH_LIMIT].contains(&address)
                || BITMAP.contains(&address)
                || (address, word(address)) == (STACK, extent.low.max(USUAL_STACK));
            if start > 0 || !(is_monitors || bytes == [0, 0]) {
                image.load(address, bytes);
            }
        }
    }
    Ok(image)
}
