//! Formatted binary: the checksummed records that objects and load tapes are made of.

use memchr::memmem;

use crate::radix50::Name;

/// The bytes that open every record.
const OPENING: [u8; 2] = [1, 0];
/// The opening and the length word.
const HEADER: usize = 4;

/// The size of a block on RT-11's disks.
pub const BLOCK: usize = 512;

/// The longest payload that DEC's tools write, and so the longest they are sure to read.
pub const MAX_PAYLOAD: usize = 50;

/// Why an object, a library or a load file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at byte {offset}: {cause}")]
#[non_exhaustive]
pub struct FormatError {
    /// The decimal offset in the file of the record or entry at fault.
    pub offset: usize,
    /// What is wrong there.
    pub cause: String,
    /// False if the file seems to be of another kind altogether, rather than damaged.
    pub recognised: bool,
}

impl FormatError {
    pub(crate) fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into(), recognised: true }
    }
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// As many bytes as the length word at the start of `rest` calls for, if there are so many.
fn whole_record(rest: &[u8]) -> Option<&[u8]> {
    let [_, _, low, high, ..] = *rest else { return None };
    rest.get(..=usize::from(u16::from_le_bytes([low, high])))
        .filter(|record| record.len() > HEADER + 2)
}

/// Where the last record with a right checksum starts.
pub fn last_valid(file: &[u8]) -> Option<usize> {
    // Running sums keep this linear, however many openings there are.
    let sums = file.iter().scan(0u8, |sum, &byte| {
        *sum = sum.wrapping_add(byte);
        Some(*sum)
    });
    let sums: Vec<u8> = [0].into_iter().chain(sums).collect();
    memmem::rfind_iter(file, &OPENING).find(|&start| {
        whole_record(&file[start..]).is_some_and(|record| sums[start] == sums[start + record.len()])
    })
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

/// The word at `offset`, if the file is so long.
pub fn word_at(file: &[u8], offset: usize) -> Option<u16> {
    file.get(offset..)?.first_chunk().copied().map(u16::from_le_bytes)
}

pub fn write_words<const N: usize>(out: &mut Vec<u8>, words: [u16; N]) {
    out.extend_from_slice(words.map(u16::to_le_bytes).as_flattened());
}

/// The top bit of a block number in the table of one of RT-11's libraries.
const PLACE_FLAG: u16 = 1 << 15;

/// Writes what [`Payload::place`] reads. `None` if the offset is too large.
pub fn write_place(out: &mut Vec<u8>, offset: usize, flag: bool) -> Option<()> {
    let block = u16::try_from(offset / BLOCK).ok().filter(|&block| block < PLACE_FLAG)?;
    write_words(out, [if flag { block | PLACE_FLAG } else { block }, (offset % BLOCK) as u16]);
    Some(())
}

/// The unread part of a payload, which knows its place in the file.
#[derive(Clone, Copy)]
pub struct Payload<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
    /// Where its record starts.
    pub record: usize,
}

impl<'a> Payload<'a> {
    /// The rest of a file, for a table that is in no record.
    pub fn unframed(file: &'a [u8], offset: usize) -> Result<Self, FormatError> {
        let bytes = file
            .get(offset..)
            .ok_or_else(|| FormatError::new(file.len(), "the file is cut short"))?;
        Ok(Self { bytes, offset, record: offset })
    }

    pub fn take<const N: usize>(&mut self) -> Result<[u8; N], FormatError> {
        let Some((taken, rest)) = self.bytes.split_first_chunk() else {
            return Err(FormatError::new(self.offset, "the record ends in the middle of an entry"));
        };
        (self.bytes, self.offset) = (rest, self.offset + N);
        Ok(*taken)
    }

    pub fn word(&mut self) -> Result<u16, FormatError> {
        self.take().map(u16::from_le_bytes)
    }

    pub fn name(&mut self) -> Result<Name, FormatError> {
        Ok(Name::from_words([self.word()?, self.word()?]))
    }

    /// A block and a byte in the table of one of RT-11's libraries, as an offset in the file, and
    /// the flag in the block number's top bit.
    pub fn place(&mut self) -> Result<(usize, bool), FormatError> {
        let (block, byte) = (self.word()?, self.word()?);
        Ok((
            usize::from(block & !PLACE_FLAG) * BLOCK + usize::from(byte) % BLOCK,
            block & PLACE_FLAG != 0,
        ))
    }
}

/// Reads the records of a file in turn.
pub struct Reader<'a> {
    file: &'a [u8],
    at: usize,
    is_forgiving: bool,
    wrong_checksum: Option<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        Self::at(file, 0)
    }

    pub fn at(file: &'a [u8], offset: usize) -> Self {
        Self { file, at: offset.min(file.len()), is_forgiving: false, wrong_checksum: None }
    }

    pub fn forgiving(self) -> Self {
        Self { is_forgiving: true, ..self }
    }

    /// The first record that was forgiven.
    pub fn wrong_checksum(&self) -> Option<usize> {
        self.wrong_checksum
    }

    pub fn skip_to_end(&mut self) {
        self.at = self.file.len();
    }

    /// The offset of the first byte that has not been read.
    pub fn offset(&self) -> usize {
        self.at
    }

    /// Passes over whatever comes before the next opening, as DEC's loader does, and returns it.
    ///
    /// # Errors
    ///
    /// If that is a record whose opening is damaged.
    pub fn skip_junk(&mut self) -> Result<&'a [u8], FormatError> {
        let rest = &self.file[self.at..];
        let junk = &rest[..memmem::find(rest, &OPENING).unwrap_or(rest.len())];
        let first = junk.iter().position(|&byte| byte != 0).unwrap_or(junk.len());
        for start in first.saturating_sub(OPENING.len())..junk.len().min(first + 1) {
            let Some(record) = whole_record(&rest[start..]) else { continue };
            let is_near = record[0] == OPENING[0] || record[1] == OPENING[1];
            let is_followed = matches!(rest[start + record.len()..], [] | [0, ..] | [1, 0, ..]);
            if is_near
                && is_followed
                && sum(&record[OPENING.len()..]).wrapping_add(sum(&OPENING)) == 0
            {
                return Err(FormatError::new(
                    self.at + start,
                    "the bytes 1, 0 that open this record are damaged",
                ));
            }
        }
        self.at += junk.len();
        Ok(junk)
    }

    /// As [`Self::next`], in RSX's framing: a length word, and the payload padded to a word.
    pub fn next_counted(&mut self) -> Result<Option<Payload<'a>>, FormatError> {
        let (record, rest) = (self.at, &self.file[self.at..]);
        if rest.iter().all(|&byte| byte == 0) {
            return Ok(None);
        }
        let bytes = rest
            .split_first_chunk()
            .and_then(|(&length, rest)| rest.get(..u16::from_le_bytes(length).into()));
        let bytes = bytes
            .ok_or_else(|| FormatError::new(record, "the file is cut short in this record"))?;
        self.at = self.file.len().min(record + 2 + bytes.len().next_multiple_of(2));
        Ok(Some(Payload { bytes, offset: record + 2, record }))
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
        match sum(record) {
            0 => {}
            _ if self.is_forgiving => self.wrong_checksum = self.wrong_checksum.or(Some(start)),
            _ => return fault("the record's checksum is wrong".into()),
        }
        self.at += record.len();
        Ok(Some(Payload { bytes: &record[HEADER..length], offset: start + HEADER, record: start }))
    }
}
