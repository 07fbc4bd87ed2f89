//! Formatted binary: the checksummed records that objects and load tapes are made of.

/// The bytes that open every record.
const OPENING: [u8; 2] = [1, 0];
/// The opening and the length word.
const HEADER: usize = 4;

/// The longest payload that DEC's tools write, and so the longest they are sure to read.
pub const MAX_PAYLOAD: usize = 50;

/// Why an object, a load tape or a raw image cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at byte {offset}: {cause}")]
#[non_exhaustive]
pub struct FormatError {
    /// The decimal offset in the file of the record or entry at fault.
    pub offset: usize,
    /// What is wrong there.
    pub cause: String,
}

impl FormatError {
    pub(crate) fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// Appends one record, whose payload `fill` appends.
pub fn write(out: &mut Vec<u8>, fill: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.extend(OPENING);
    out.extend([0, 0]);
    fill(out);
    let length = (out.len() - start) as u16;
    out[start + OPENING.len()..start + HEADER].copy_from_slice(&length.to_le_bytes());
    out.push(sum(&out[start..]).wrapping_neg());
}

/// The unread part of a payload, which knows its place in the file.
#[derive(Clone, Copy)]
pub struct Payload<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
}

impl Payload<'_> {
    /// Where the record starts, so long as nothing has been taken from the payload.
    pub fn record_offset(&self) -> usize {
        self.offset - HEADER
    }

    pub fn take<const N: usize>(&mut self) -> Result<[u8; N], FormatError> {
        let Some((taken, rest)) = self.bytes.split_first_chunk() else {
            return Err(FormatError::new(self.offset, "the record ends in the middle of an entry"));
        };
        *self = Self { bytes: rest, offset: self.offset + N };
        Ok(*taken)
    }

    pub fn word(&mut self) -> Result<u16, FormatError> {
        self.take().map(u16::from_le_bytes)
    }
}

/// Reads the records of a file in turn.
pub struct Reader<'a> {
    file: &'a [u8],
    at: usize,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        Self { file, at: 0 }
    }

    /// The next record's payload, or `None` if only blank tape is left.
    pub fn next(&mut self) -> Result<Option<Payload<'a>>, FormatError> {
        self.at += self.file[self.at..].iter().take_while(|&&byte| byte == 0).count();
        let (start, rest) = (self.at, &self.file[self.at..]);
        let fault = |cause: String| Err(FormatError::new(start, cause));
        let length = match *rest {
            [] => return Ok(None),
            [1, 0, low, high, ..] => usize::from(u16::from_le_bytes([low, high])),
            [1] | [1, 0] | [1, 0, _] => {
                return fault("the file is cut short in a record's header".into());
            }
            _ => return fault("no record starts here: the bytes 1, 0 should open one".into()),
        };
        if length < HEADER + 2 {
            return fault(format!("a record cannot be only {length} bytes long"));
        }
        let Some(record) = rest.get(..=length) else {
            let (needed, left) = (length + 1, rest.len());
            return fault(format!(
                "the file is cut short: this record needs {needed} bytes and has {left}"
            ));
        };
        if sum(record) != 0 {
            return fault("the record's checksum is wrong".into());
        }
        self.at += record.len();
        Ok(Some(Payload { bytes: &record[HEADER..length], offset: start + HEADER }))
    }
}
