//! The files of the BK-0010: the address, the length, and the bytes.

use super::{Image, System, export};
use crate::diagnostic::{Diagnostics, Severity};
use crate::record::{BLOCK, FormatError, word_at, write_words};

const HEADER: usize = 4;
const STACK: std::ops::Range<u16> = 0o760..0o1000;

pub fn write(image: &Image) -> Vec<u8> {
    let (mut out, bytes) = (Vec::new(), export::raw(image));
    write_words(&mut out, [image.addresses().next().unwrap_or_default(), bytes.len() as u16]);
    [out, bytes].concat()
}

pub fn objection(image: &Image) -> Option<String> {
    let (first, start) = (image.addresses().next()?, image.start()?);
    (start != first && self_start(image) != Some(start)).then(|| {
        format!("the file cannot say that the program starts at {start:06o}; a BK-0010 starts at its first byte, {first:06o}")
    })
}

/// A program starts itself by loading its start address over the return addresses on the monitor's stack.
fn self_start(image: &Image) -> Option<u16> {
    let start = image
        .word(STACK.end - 2)
        .filter(|&start| start >= STACK.end && image.word(start).is_some())?;
    STACK.step_by(2).all(|address| image.word(address) == Some(start)).then_some(start)
}

/// The length in the header is that of the rest of the file; or nearly so, in a binary file for the BK's own memory.
pub fn recognises(file: &[u8]) -> bool {
    word_at(file, 0).zip(word_at(file, 2)).is_some_and(|(address, length)| {
        let excess = file.len().abs_diff(HEADER + usize::from(length));
        let is_likely = (0o400..=0o40000).contains(&address)
            && address % 2 == 0
            && usize::from(length) > excess
            && file.contains(&0);
        length > 0 && (excess == 0 || (excess < BLOCK && is_likely))
    })
}

pub fn read(file: &[u8], diagnostics: &mut Diagnostics) -> Result<Image, FormatError> {
    let cut = || FormatError::new(file.len(), "the file is shorter than its header says");
    let (address, length) = word_at(file, 0).zip(word_at(file, 2)).ok_or_else(cut)?;
    let bytes = &file[HEADER..file.len().min(HEADER + usize::from(length))];
    if bytes.len() < length.into() {
        let cause = format_args!(
            "the header states {length} bytes, but the file has only {}; it may be cut short",
            bytes.len()
        );
        diagnostics.add(Severity::Warning, cause);
    }
    let end = HEADER + bytes.len();
    if end < file.len() {
        let count = file.len() - end;
        let cause = format_args!(
            "at byte {end}: {count} bytes follow the length that the header states, and are left out"
        );
        diagnostics.add(Severity::Warning, cause);
    }
    let image = Image::from_raw(bytes, address, Some(address))?;
    Ok(Image { transfer: self_start(&image).unwrap_or(address), system: Some(System::Bk), ..image })
}
