//! RT-11's relocatable program: a save image that is linked at 1000, and then the words that depend on where it is loaded.

use super::{Image, sav};
use crate::diagnostic::{Diagnostics, Severity};
use crate::record::{BLOCK, FormatError, word_at, write_words};

pub const BASE: u16 = 0o1000;
/// The root's size, the stack's size, the overlay regions' size, the mark, and the block of the relocation list.
const HEADER: std::ops::Range<usize> = 0o52..0o64;
const STACK_SIZE: u16 = 0o200;
/// `REL` in Radix-50.
const SIGNATURE: u16 = 0o070524;
const SUBTRACTS: u16 = 1 << 15;
const NEXT_SEGMENT: u16 = 0o177777;
const END: u16 = 0o177776;

/// A word to which the loader adds the program's displacement, or from which it subtracts that.
#[derive(Clone, Copy)]
pub struct Relocation {
    /// The number of its overlay segment, or 0 for the root.
    pub segment: usize,
    pub address: u16,
    pub value: u16,
    pub subtracts: bool,
}

/// `ends` are the first free addresses after the root and after the overlay regions.
pub fn write(image: &Image, [root_end, end]: [u16; 2], relocations: &[Relocation]) -> Vec<u8> {
    let (mut file, mut header, mut current) = (sav::write(image), Vec::new(), 0);
    let segments = sav::segments(&file);
    write_words(
        &mut header,
        [
            root_end.wrapping_sub(BASE),
            STACK_SIZE,
            end.wrapping_sub(root_end),
            SIGNATURE,
            (file.len() / BLOCK) as u16,
        ],
    );
    file[HEADER].copy_from_slice(&header);
    for &Relocation { segment, address, value, subtracts } in relocations {
        let overlay = segments.get(segment.wrapping_sub(1));
        if std::mem::replace(&mut current, segment) != segment {
            let [block, words] = overlay
                .map_or([0; 2], |overlay| [overlay.bytes.start / BLOCK, overlay.bytes.len() / 2]);
            write_words(&mut file, [NEXT_SEGMENT, block as u16, words as u16]);
        }
        let offset =
            address.wrapping_sub(overlay.map_or(BASE, |overlay| overlay.address as u16)) / 2;
        write_words(&mut file, [offset | if subtracts { SUBTRACTS } else { 0 }, value]);
    }
    write_words(&mut file, [END]);
    file.resize(file.len().next_multiple_of(BLOCK), 0);
    file
}

pub fn recognises(file: &[u8]) -> bool {
    word_at(file, HEADER.end - 4) == Some(SIGNATURE)
        && word_at(file, HEADER.end - 2)
            .is_some_and(|block| block > 0 && usize::from(block) * BLOCK < file.len())
}

/// The program as it is linked, which is a save image.
pub fn read(file: &[u8], diagnostics: &mut Diagnostics) -> Result<Image, FormatError> {
    let list = word_at(file, HEADER.end - 2)
        .filter(|_| recognises(file))
        .ok_or_else(|| FormatError::new(HEADER.end - 4, "it lacks the mark of a .rel file"))?;
    let mut program = file[..usize::from(list) * BLOCK].to_vec();
    program[HEADER].fill(0);
    diagnostics.add(
        Severity::Note,
        format_args!(
            "this is a relocatable program (.rel); it is read as it is linked, at {BASE:06o}"
        ),
    );
    Ok(Image { rel_file: Some(file.into()), ..sav::read(&program)? })
}
