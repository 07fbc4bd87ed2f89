//! The file of one of RT-11's macro libraries: a header, a directory of names, and the macros as text.

use crate::radix50::Name;
use crate::record::{BLOCK, FormatError, Payload, write_place, write_words};

const SIGNATURE: u16 = 0o1001;
const VERSION: u16 = 0o500;
/// Where the header has the size of an entry, the directory's block and its count of entries.
const DIRECTORY: usize = 0o32;
const ENTRY_SIZE: usize = 8;
/// The count of entries that LIBR makes room for, unless it needs more.
const USUAL_ENTRIES: usize = 0o200;

pub fn recognises(file: &[u8]) -> bool {
    file.starts_with(&SIGNATURE.to_le_bytes())
}

/// Each macro's name, and the part of `file` from its first line up to the next macro.
pub fn read(file: &[u8]) -> Result<Vec<(Name, &[u8])>, FormatError> {
    let from = |offset: usize| Payload::unframed(file, offset);
    let mut header = from(DIRECTORY)?;
    let [size, block, count] = [header.word()?, header.word()?, header.word()?].map(usize::from);
    let mut starts = Vec::new();
    for index in 0..count {
        let mut entry = from(block * BLOCK + index * size)?;
        let (name, (start, _)) = (entry.name()?, entry.place()?);
        // An entry that is not in use is all ones.
        if name.words()[0] != u16::MAX {
            starts.push((from(start)?.offset, name));
        }
    }
    starts.sort();
    let ends = starts.iter().skip(1).map(|&(start, _)| start).chain([file.len()]);
    Ok(starts.iter().zip(ends).map(|(&(start, name), end)| (name, &file[start..end])).collect())
}

/// `None` if there is more than the directory can point to.
pub fn write(macros: &[(Name, Vec<u8>)]) -> Option<Vec<u8>> {
    let room = (macros.len() + 1).next_multiple_of(BLOCK / ENTRY_SIZE).max(USUAL_ENTRIES);
    let (first_macro, mut text, mut entries) =
        (BLOCK + room * ENTRY_SIZE, Vec::<u8>::new(), Vec::new());
    for (name, lines) in macros {
        entries.push((*name, first_macro + text.len()));
        text.extend(lines);
    }
    entries.sort();
    let (room, mut out) = (u16::try_from(room).ok()?, Vec::new());
    write_words(&mut out, [SIGNATURE, VERSION]);
    out.resize(DIRECTORY, 0);
    write_words(&mut out, [ENTRY_SIZE as u16, 1, room, room - macros.len() as u16]);
    out.resize(BLOCK, 0);
    for (name, offset) in entries {
        write_words(&mut out, name.words());
        write_place(&mut out, offset, false)?;
    }
    out.resize(first_macro, u8::MAX);
    out.append(&mut text);
    out.resize(out.len().next_multiple_of(BLOCK), 0);
    Some(out)
}
