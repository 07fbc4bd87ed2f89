//! The files of the BK-0010: the address, the length, and the bytes.

use super::{Image, export};
use crate::diagnostic::{Diagnostics, Severity};
use crate::record::{FormatError, word_at, write_words};

const HEADER: usize = 4;

pub fn write(image: &Image) -> Vec<u8> {
    let (mut out, bytes) = (Vec::new(), export::raw(image));
    write_words(&mut out, [image.addresses().next().unwrap_or_default(), bytes.len() as u16]);
    [out, bytes].concat()
}

pub fn objection(image: &Image) -> Option<String> {
    let (first, start) = (image.addresses().next()?, image.start()?);
    (start != first).then(|| {
        format!("the file cannot say that the program starts at {start:06o}; a BK-0010 starts at its first byte, {first:06o}")
    })
}

/// The length in the header is that of the rest of the file.
pub fn recognises(file: &[u8]) -> bool {
    word_at(file, 2).is_some_and(|length| length > 0 && HEADER + usize::from(length) == file.len())
}

pub fn read(file: &[u8], diagnostics: &mut Diagnostics) -> Result<Image, FormatError> {
    let cut = || FormatError::new(file.len(), "the file is shorter than its header says");
    let (address, length) = word_at(file, 0).zip(word_at(file, 2)).ok_or_else(cut)?;
    let bytes = file[HEADER..].get(..length.into()).ok_or_else(cut)?;
    let end = HEADER + bytes.len();
    if end < file.len() {
        let count = file.len() - end;
        let cause = format_args!(
            "at byte {end}: {count} bytes follow the length that the header states, and are left out"
        );
        diagnostics.add(Severity::Warning, cause);
    }
    Image::from_raw(bytes, address, Some(address))
}
