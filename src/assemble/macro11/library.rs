//! RT-11's macro libraries: a header, a directory of names, and the macros as text.

use crate::radix50::Name;
use crate::record::{BLOCK, FormatError, Payload};

const SIGNATURE: u16 = 0o1001;
/// Where the header has the size of an entry, the directory's block and its count of entries.
const DIRECTORY: usize = 0o32;

pub fn is_binary(file: &[u8]) -> bool {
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
