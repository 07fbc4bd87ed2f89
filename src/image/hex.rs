//! Intel HEX.

use ihex::Record;

use super::Image;
use crate::record::FormatError;

const RECORD_SIZE: usize = 16;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// What may stand around a record: blanks, blank tape, and CP/M's end of file.
const PADDING: [char; 6] = [' ', '\t', '\r', '\n', '\0', '\x1a'];

pub fn write(image: &Image) -> String {
    let data = image.pieces(RECORD_SIZE).map(|(offset, value)| Record::Data { offset, value });
    let start = image.start().map(|ip| Record::StartSegmentAddress { cs: 0, ip });
    let records: Vec<_> = data.chain(start).chain([Record::EndOfFile]).collect();
    ihex::create_object_file_representation(&records).expect("short records and one end are valid")
}

/// One of the first two lines starts as a record does, so that damage to the first is found too.
pub fn recognises(file: &[u8]) -> bool {
    let file = file.strip_prefix(BYTE_ORDER_MARK).unwrap_or(file);
    let lines =
        file.split(|byte| PADDING.contains(&char::from(*byte))).filter(|line| !line.is_empty());
    lines.take(2).any(|line| matches!(line, [b':', rest @ ..] if rest.len() >= 4 && rest[..4].iter().all(u8::is_ascii_hexdigit)))
}

pub fn read(file: &[u8]) -> Result<Image, FormatError> {
    let (mut image, mut offset, mut base, mut has_ended) = (Image::empty(), 0, 0, false);
    let line_end = if file.contains(&b'\n') { b'\n' } else { b'\r' };
    for (index, bytes) in file.split_inclusive(|&byte| byte == line_end).enumerate() {
        match String::from_utf8_lossy(bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes))
            .trim_matches(PADDING)
        {
            "" => Ok(()),
            text if has_ended && take(text, &mut base, &mut image) == Ok(true) => Ok(()),
            _ if has_ended => Err("this follows the end record".to_owned()),
            text => take(text, &mut base, &mut image).map(|is_end| has_ended = is_end),
        }
        .map_err(|cause| FormatError::new(offset, format!("line {}: {cause}", index + 1)))?;
        offset += bytes.len();
    }
    has_ended
        .then_some(image)
        .ok_or_else(|| FormatError::new(offset, "the file is cut short: it has no end record"))
}

/// Carries out a record, and says whether it is the last.
fn take(text: &str, base: &mut u64, image: &mut Image) -> Result<bool, String> {
    let start =
        |address: u32| u16::try_from(address).map_err(|_| "the start address is past 177777");
    match Record::from_record_string(text).map_err(|fault| fault.to_string())? {
        // The oldest files end with an empty data record.
        Record::Data { offset: 0, value } if value.is_empty() => return Ok(true),
        Record::Data { offset, value } => {
            let address = u16::try_from(*base + u64::from(offset));
            if !address.is_ok_and(|address| image.load(address.into(), &value)) {
                return Err("the record loads past address 177777".into());
            }
        }
        Record::ExtendedSegmentAddress(segment) => *base = u64::from(segment) << 4,
        Record::ExtendedLinearAddress(high) => *base = u64::from(high) << 16,
        Record::StartSegmentAddress { cs, ip } => {
            image.transfer = start((u32::from(cs) << 4) + u32::from(ip))?
        }
        Record::StartLinearAddress(address) => image.transfer = start(address)?,
        Record::EndOfFile => {
            // The record's address field, which follows the colon and the count, may hold the start address.
            let field = text.get(3..7).and_then(|digits| u16::from_str_radix(digits, 16).ok());
            image.transfer = field.filter(|&start| start != 0).unwrap_or(image.transfer);
            return Ok(true);
        }
    }
    Ok(false)
}
