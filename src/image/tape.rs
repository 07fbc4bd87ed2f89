//! The absolute loader's paper tape.

use super::Image;
use crate::diagnostic::{Diagnostics, Severity};
use crate::record::{self, FormatError, MAX_PAYLOAD};

const ADDRESS_SIZE: usize = 2;

/// Reads from `offset` as the loader does, and goes on after an end record as it does when it is continued.
pub fn read(
    file: &[u8],
    offset: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Image, FormatError> {
    let last = record::last_valid(file);
    let recognised =
        last.is_some() || file.iter().skip_while(|&&byte| byte == 0).take(2).eq(&[1, 0]);
    if !recognised {
        return Err(FormatError {
            recognised,
            ..FormatError::new(0, "it is no load tape, load module, RT-11 image or HEX file")
        });
    }
    let (mut image, mut reader) = (Image::empty(), record::Reader::at(file, offset));
    let mut starts = Vec::new();
    loop {
        starts.push(part(file, &mut reader, &mut image, diagnostics)?);
        if last.is_none_or(|last| last < reader.offset()) {
            break;
        }
    }
    if let [first, .., last] = starts[..] {
        diagnostics.add(
            Severity::Warning,
            format_args!(
                "the tape has {} parts, each loaded over those before it; \
                 the first starts at {first:06o}, and the last at {last:06o}",
                starts.len()
            ),
        );
    }
    Ok(image)
}

/// Loads up to an end record, and returns its address.
fn part(
    file: &[u8],
    reader: &mut record::Reader<'_>,
    image: &mut Image,
    diagnostics: &mut Diagnostics,
) -> Result<u16, FormatError> {
    for index in 0.. {
        let (offset, junk) = (reader.offset(), reader.skip_junk()?);
        if index > 0 && junk.iter().any(|byte| !matches!(byte & 0x7f, 0 | b'\r' | b'\n' | 0x7f)) {
            let size = junk.len();
            diagnostics.add(
                Severity::Warning,
                format_args!("at byte {offset}: {size} bytes between two records are skipped"),
            );
        }
        let offset = reader.offset();
        let mut payload = match (reader.next(), &file[offset..]) {
            (Ok(Some(payload)), _) => payload,
            (Ok(None), _) => break,
            // One zero would be a wrong checksum; more are blank tape.
            (Err(_), &[1, 0, 6, 0, low, high, ref blank @ ..])
                if blank.len() != 1 && blank.iter().all(|&byte| byte == 0) =>
            {
                diagnostics.add(
                    Severity::Warning,
                    format_args!("at byte {offset}: the end record has no checksum"),
                );
                image.transfer = u16::from_le_bytes([low, high]);
                reader.skip_to_end();
                return Ok(image.transfer);
            }
            (Err(fault), _) => return Err(fault),
        };
        let address = payload.word()?;
        if payload.bytes.is_empty() {
            image.transfer = address;
            return Ok(address);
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
