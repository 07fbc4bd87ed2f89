//! The absolute loader's paper tape.

use super::Image;
use crate::record::{self, FormatError, MAX_PAYLOAD};

const ADDRESS_SIZE: usize = 2;

pub fn read(file: &[u8]) -> Result<Image, FormatError> {
    let mut image = Image::empty();
    let mut reader = record::Reader::new(file);
    while let Some(mut payload) = reader.next()? {
        let offset = payload.record_offset();
        let address = payload.word()?;
        if payload.bytes.is_empty() {
            image.transfer = address;
            return Ok(image);
        }
        if !image.load(address.into(), payload.bytes) {
            return Err(FormatError::new(offset, "the record loads past address 177777"));
        }
    }
    Err(FormatError::new(
        file.len(),
        "the tape is cut short: it has no record with a start address",
    ))
}

pub fn write(image: &Image) -> Vec<u8> {
    let mut out = Vec::new();
    for (address, bytes) in
        image.pieces(MAX_PAYLOAD - ADDRESS_SIZE).chain([(image.transfer, Vec::new())])
    {
        record::write(&mut out, |out| out.extend(address.to_le_bytes().into_iter().chain(bytes)));
    }
    out
}
