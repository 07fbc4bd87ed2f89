//! RT-11's save image: memory from 0 up, with words for the monitor in its first block.

use std::ops::{Range, RangeInclusive};

use super::{Extent, Image};
use crate::radix50::Name;
use crate::record::{self, BLOCK, FormatError, word_at};

pub const START: usize = 0o40;
const STACK: usize = 0o42;
/// The job status word, and its bit for a program with overlays.
const STATUS: usize = 0o44;
const OVERLAID: u16 = 0o1000;
/// The address of the program's last word.
const HIGH_LIMIT: usize = 0o50;
/// The address of the overlay handler's table.
const OVERLAY_TABLE: usize = 0o64;
/// All of the words that are meant for the monitor.
pub const HEADER: RangeInclusive<u16> = 0o40..=0o67;
/// A bit for each block that holds text, from the top of the first byte on.
const BITMAP: Range<usize> = 0o360..0o400;
const USUAL_STACK: u16 = 0o1000;

/// What the linker has been asked to put in the first block, in place of the usual words.
#[derive(Clone, Copy, Default)]
pub struct SaveHeader {
    pub stack: Option<u16>,
    pub omits_bitmap: bool,
}

fn bit(block: usize) -> (usize, u8) {
    (BITMAP.start + block / 8, 0o200 >> (block % 8))
}

/// The bytes of the bitmap that a program of `size` bytes uses. The others are the program's own.
fn bitmap(size: usize) -> Range<usize> {
    BITMAP.start..BITMAP.end.min(bit(size.saturating_sub(1) / BLOCK).0 + 1)
}

fn marked_blocks(file: &[u8], bitmap: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
    (0..8 * bitmap.len()).filter(|&block| file[bit(block).0] & bit(block).1 != 0)
}

/// A load tape does not say where its stack may go, so the stack is at 1000 unless the program is there.
fn limits(image: &Image) -> (u16, u32) {
    let Extent { low, high, .. } = image.extent();
    if image.extent.is_some() || image.byte(USUAL_STACK - 1).is_some() {
        return (low, high.max(2));
    }
    (low.max(USUAL_STACK), high.max(USUAL_STACK.into()))
}

pub fn write(image: &Image) -> Vec<u8> {
    if let Some(file) = &image.save_file {
        return file.to_vec();
    }
    write_memory(image, limits(image).1 as usize)
}

/// The blocks of the file that hold the first `size` bytes of memory.
fn write_memory(image: &Image, size: usize) -> Vec<u8> {
    let (low, high) = limits(image);
    let stack = image.save_header.stack.unwrap_or(low);
    let mut file = vec![0; size.next_multiple_of(BLOCK).min(image.memory.len())];
    for (address, word) in
        [(START, image.transfer), (STACK, stack), (HIGH_LIMIT, (high - 2) as u16)]
    {
        file[address..address + 2].copy_from_slice(&word.to_le_bytes());
    }
    // As with RT-11's linker, what the program itself stores in those words stays.
    for (cell, byte) in file.iter_mut().zip(&image.memory) {
        *cell = byte.unwrap_or(*cell);
    }
    if image.save_header.omits_bitmap {
        return file;
    }
    let bitmap = bitmap(file.len());
    file[bitmap].fill(0);
    for address in image.addresses().filter(|&address| usize::from(address) < size).chain([0]) {
        let (index, mask) = bit(usize::from(address) / BLOCK);
        file[index] |= mask;
    }
    file
}

impl Image {
    /// The block of the file at which each overlay segment starts.
    pub(crate) fn overlay_blocks(
        root_size: usize,
        segments: &[Vec<u8>],
    ) -> impl Iterator<Item = u16> {
        segments.iter().scan(root_size.div_ceil(BLOCK), |next, segment| {
            Some(std::mem::replace(next, *next + segment.len().div_ceil(BLOCK)) as u16)
        })
    }

    /// The addresses that each overlay segment takes when it is in memory.
    pub(crate) fn overlay_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let segments = self.save_file.as_deref().map(segments).unwrap_or_default();
        segments.into_iter().map(|segment| segment.address..segment.address + segment.bytes.len())
    }

    /// The word at `offset` in the overlay segment with this number.
    pub(crate) fn overlay_word(&self, number: usize, offset: u16) -> Option<u16> {
        let file = self.save_file.as_deref()?;
        word_at(file.get(segments(file).get(number - 1)?.bytes.clone())?, offset.into())
    }

    /// Makes this image the root of an overlaid program. `table` is the address of the handler's table.
    pub(crate) fn add_overlays(&mut self, root_size: usize, table: u16, segments: &[Vec<u8>]) {
        let mut file = write_memory(self, root_size);
        let status = word_at(&file, STATUS).unwrap_or_default() | OVERLAID;
        for (address, word) in [(STATUS, status), (OVERLAY_TABLE, table)] {
            file[address..address + 2].copy_from_slice(&word.to_le_bytes());
        }
        for segment in segments {
            file.extend(segment);
            file.resize(file.len().next_multiple_of(BLOCK), 0);
        }
        self.save_file = Some(file.into());
    }
}

pub fn objections(image: &Image) -> Vec<String> {
    let [low, high] = image.transfer.to_le_bytes();
    let stored = [image.memory[START].unwrap_or(low), image.memory[START + 1].unwrap_or(high)];
    let start = match u16::from_le_bytes(stored) {
        start if !start.is_multiple_of(2) => {
            Some("RT-11 cannot run a program that has no transfer address".into())
        }
        start if image.start().is_some_and(|own| own != start) => Some(format!(
            "RT-11 will start at {start:06o}, because the program stores that at {START:06o}"
        )),
        _ => None,
    };
    let stack =
        image.word(STACK as u16).zip(image.save_header.stack).filter(|(own, asked)| own != asked);
    let stack = stack.map(|(own, _)| {
        format!("the stack will start at {own:06o}, because the program stores that at {STACK:06o}")
    });
    let clashes =
        |&address: &usize| image.memory[address].is_some() && !image.save_header.omits_bitmap;
    let clash =
BITMAP.into_iter().find(clashes).map(|address| {
            format!(
                "the byte at {address:06o} clashes with the map of blocks that RT-11 keeps there; --no-bitmap leaves the map out"
            )
        });
    start.into_iter().chain(stack).chain(clash).collect()
}

/// The first block agrees with itself, and does not open with records.
pub fn recognises(file: &[u8]) -> bool {
    let Some(high) = word_at(file, HIGH_LIMIT).filter(|_| file.len() >= BITMAP.end) else {
        return false;
    };
    let mut records = record::Reader::new(file);
    let is_tape = (0..2).all(|_| matches!(records.next(), Ok(Some(_))));
    let last = marked_blocks(file, BITMAP).next_back();
    let top = usize::from(high) / BLOCK;
    let is_marked = last.is_some_and(|last| last <= top || file.len() == (top + 1) * BLOCK);
    // A tape that has a title before its records is rarely whole blocks long.
    let is_sized = file.len().is_multiple_of(BLOCK) || record::last_valid(file).is_none();
    is_marked
        && !is_tape
        && is_sized
        && high.is_multiple_of(2)
        && (high >= USUAL_STACK - 2 || (file.len() == BLOCK && high > *HEADER.end()))
        && !file[..BITMAP.end].iter().all(u8::is_ascii)
}

/// The blocks that hold text, and of the first one the words that are the program's and not 0.
pub fn read(file: &[u8]) -> Result<Image, FormatError> {
    let lacks = |start: usize| {
        FormatError::new(
            file.len(),
            format!("the file is cut short: it lacks the block at {start:06o}"),
        )
    };
    let block = |start: usize| file.get(start..start + BLOCK).ok_or_else(|| lacks(start));
    let word = |address: usize| word_at(file, address).unwrap_or_default();
    block(0)?;
    let high = usize::from(word(HIGH_LIMIT) | 1) + 1;
    let extent = Extent { name: Name::BLANK, low: word(STACK), high: high as u32 };
    let (save_file, bitmap) = (Some(file.into()), bitmap(high));
    let mut image = Image {
        transfer: word(START),
        extent: Some(extent),
        save_file,
        system: Some(super::System::Rt11),
        ..Image::empty()
    };
    let mut blocks: Vec<_> = marked_blocks(file, bitmap.clone()).collect();
    // The linker always marks the first block, unless it was told to leave the bitmap out.
    if blocks.first() != Some(&0) {
        blocks = (0..high.div_ceil(BLOCK).min(file.len() / BLOCK)).collect();
    }
    for start in blocks.into_iter().map(|block| block * BLOCK) {
        for (address, bytes) in (start..).step_by(2).zip(block(start)?.chunks(2)) {
            let is_monitors =
                [START, STACK, HIGH_LIMIT].contains(&address) || bitmap.contains(&address);
            let is_code = address < high
                && (start > 0 || address >= extent.low.max(Image::VECTORS_END).into());
            if !is_monitors && (is_code || bytes != [0, 0]) {
                image.load(address, bytes);
            }
        }
    }
    match segments(file).into_iter().zip(1..).find(|(segment, _)| segment.bytes.end > file.len()) {
        Some((_, number)) => Err(FormatError::new(
            file.len(),
            format!("the file is cut short: it lacks overlay segment {number}"),
        )),
        None => Ok(image),
    }
}

/// An entry of the overlay handler's table has a segment's address, its block in the file and its size in words.
pub const OVERLAY_ENTRY_SIZE: usize = 6;

/// The word that identifies a segment: the offset of the segment's entry in the table, plus one entry.
pub fn overlay_id(number: usize) -> u16 {
    (number * OVERLAY_ENTRY_SIZE) as u16
}

/// An entry of the overlay handler's table.
pub struct Segment {
    /// Where the segment is in the file.
    pub bytes: Range<usize>,
    /// The address that the segment is read to.
    pub address: usize,
}

/// The overlay segments. They follow each other in the file, which shows where their table ends.
pub fn segments(file: &[u8]) -> Vec<Segment> {
    let word = |address: usize| usize::from(word_at(file, address).unwrap_or_default());
    let (table, mut segments) = (word(OVERLAY_TABLE), Vec::<Segment>::new());
    if word(STATUS) & usize::from(OVERLAID) == 0 || table == 0 {
        return segments;
    }
    for entry in (table..file.len()).step_by(OVERLAY_ENTRY_SIZE) {
        let (address, start, size) = (word(entry), word(entry + 2) * BLOCK, 2 * word(entry + 4));
        let expected =
            segments.last().map_or(address, |last| last.bytes.end).next_multiple_of(BLOCK);
        if start != expected || address <= table || size == 0 {
            break;
        }
        segments.push(Segment { bytes: start..start + size, address });
    }
    segments
}

/// What only a save image can hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extra {
    Overlays,
    /// Blocks that RT-11 does not load, which the program may read for itself. This is the first.
    Data(usize),
}

pub fn extra(image: &Image) -> Option<Extra> {
    let file = image.save_file.as_deref()?;
    let is_loaded = |block: usize| {
        image
            .memory
            .get(block * BLOCK..)
            .is_some_and(|rest| rest.iter().take(BLOCK).any(Option::is_some))
    };
    let mut blocks = file.chunks(BLOCK).enumerate().skip(1);
    let (first, _) =
        blocks.find(|&(block, bytes)| !is_loaded(block) && bytes.iter().any(|&byte| byte != 0))?;
    Some(if word_at(file, STATUS)? & OVERLAID != 0 { Extra::Overlays } else { Extra::Data(first) })
}

/// What an absolute program must store, and up to where the program must reserve, to link to the file that `image`
/// was read from. `None` if the file was no save image.
pub fn as_absolute(image: &Image) -> Option<Image> {
    let (file, high) = (image.save_file.as_deref()?, image.extent().high as usize);
    let end = if high.next_multiple_of(BLOCK) == file.len() { high } else { file.len() };
    // Only text can take up the very last word.
    let end = if image.byte(u16::MAX).is_some() {
        image.memory.len()
    } else {
        end.min(usize::from(u16::MAX - 1))
    };
    let end = end.next_multiple_of(2).max(USUAL_STACK.into());
    let extent = Some(Extent { name: Name::BLANK, low: end as u16, high: end as u32 });
    let mut absolute = Image { extent, save_file: None, ..image.clone() };
    for (address, linkers) in [(STACK, end), (HIGH_LIMIT, end - 2)] {
        if word_at(file, address) != Some(linkers as u16) {
            absolute.load(address, &file[address..address + 2]);
        }
    }
    Some(absolute)
}
