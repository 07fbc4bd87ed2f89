//! The records of an object file, and their bytes. `docs/formats.md` describes them.

use super::relocation::Relocation;
use crate::radix50::Name;
use crate::record::{self, FormatError, Payload, write_words};

const DIRECTORY: u16 = 1;
const END_OF_DIRECTORY: u16 = 2;
const TEXT: u16 = 3;
const RELOCATIONS: u16 = 4;
const INTERNAL_SYMBOLS: u16 = 5;
const END: u16 = 6;
pub const LIBRARY: u16 = 7;
pub const END_OF_LIBRARY_DIRECTORY: u16 = 0o10;

/// The size of the word that opens each payload.
pub const TYPE_SIZE: usize = 2;
/// Where the data starts in a text payload. Relocations count from the payload's start.
pub const TEXT_START: usize = 4;
pub const ENTRY_SIZE: usize = 8;

/// The flag bits of a directory entry.
pub const DEFINED: u8 = 0o10;
pub const RELOCATABLE: u8 = 0o40;
pub const GLOBAL: u8 = 0o100;
pub const WEAK: u8 = 0o1;

pub enum Record<'a> {
    /// GSD, the global symbol directory.
    Directory(&'a [Entry]),
    EndOfDirectory,
    /// TXT.
    Text {
        address: u16,
        bytes: &'a [u8],
    },
    /// RLD, the relocation directory.
    Relocations(&'a [Relocation]),
    /// ISD, which only a debugger needs.
    InternalSymbols,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub name: Name,
    pub flags: u8,
    pub kind: EntryKind,
    pub value: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Module = 0,
    Section = 1,
    InternalSymbol = 2,
    Transfer = 3,
    Global = 4,
    /// A section with attributes.
    ProgramSection = 5,
    Version = 6,
}

impl Entry {
    fn read(payload: &mut Payload<'_>) -> Result<Self, FormatError> {
        let at = payload.offset;
        let (name, [flags, kind], value) = (payload.name()?, payload.take()?, payload.word()?);
        let kind = match kind {
            0 => EntryKind::Module,
            1 => EntryKind::Section,
            2 => EntryKind::InternalSymbol,
            3 => EntryKind::Transfer,
            4 => EntryKind::Global,
            5 => EntryKind::ProgramSection,
            6 => EntryKind::Version,
            7 => {
                return Err(FormatError::new(
                    at,
                    "a mapped array (GSD type 7) cannot be linked here",
                ));
            }
            _ => return Err(FormatError::new(at, format!("unknown GSD entry type {kind:o}"))),
        };
        Ok(Self { name, flags, kind, value })
    }

    fn write(&self, out: &mut Vec<u8>) {
        write_words(out, self.name.words());
        write_words(out, [u16::from_le_bytes([self.flags, self.kind as u8]), self.value]);
    }
}

impl Record<'_> {
    pub fn write(&self, out: &mut Vec<u8>) {
        record::write(out, |out| match *self {
            Self::Directory(entries) => {
                write_words(out, [DIRECTORY]);
                entries.iter().for_each(|entry| entry.write(out));
            }
            Self::EndOfDirectory => write_words(out, [END_OF_DIRECTORY]),
            Self::Text { address, bytes } => {
                write_words(out, [TEXT, address]);
                out.extend_from_slice(bytes);
            }
            Self::Relocations(relocations) => {
                write_words(out, [RELOCATIONS]);
                relocations.iter().for_each(|relocation| relocation.write(out));
            }
            Self::InternalSymbols => write_words(out, [INTERNAL_SYMBOLS]),
            Self::End => write_words(out, [END]),
        });
    }
}

fn read_all<T>(
    mut payload: Payload<'_>,
    read: fn(&mut Payload<'_>) -> Result<T, FormatError>,
) -> Result<Vec<T>, FormatError> {
    std::iter::from_fn(|| (!payload.bytes.is_empty()).then(|| read(&mut payload))).collect()
}

/// RSX puts a bare length word where formatted binary has its opening bytes.
fn is_counted(file: &[u8]) -> bool {
    matches!(*file, [low, high, 1, 0, ..] if usize::from(u16::from_le_bytes([low, high])) % ENTRY_SIZE == TYPE_SIZE)
}

/// The type of the first record, if `file` starts as an object or a library does.
pub fn first_type(file: &[u8]) -> Option<u16> {
    match file[file.iter().position(|&byte| byte != 0)?..] {
        _ if is_counted(file) => Some(DIRECTORY),
        [1, 0, _, _, low, 0, ..] => {
            Some(low.into()).filter(|kind| [DIRECTORY, LIBRARY].contains(kind))
        }
        _ => None,
    }
}

/// Refuses a library of RSX-11's LBR. Its header has its kind, a date, and the sizes of two tables' entries.
pub fn refuse_rsx_library(file: &[u8]) -> Result<(), FormatError> {
    let has = |at: usize, values: std::ops::RangeInclusive<u8>| {
        file.get(at).is_some_and(|it| values.contains(it))
    };
    let is_rsx =
        has(0, 0..=1) && has(1, 2..=2) && has(0o10, 1..=12) && has(0o22, 8..=8) && has(0o32, 8..=8);
    match file.first().filter(|_| is_rsx) {
        None => Ok(()),
        Some(kind) => Err(FormatError::new(
            0,
            format!(
                "it is one of RSX-11's {} libraries, which pal11r cannot read; extract what is needed with LBR /EX",
                if *kind == 0 { "object" } else { "macro" }
            ),
        )),
    }
}

/// The payloads of a file, in whichever framing it has.
pub struct Payloads<'a> {
    reader: record::Reader<'a>,
    is_counted: bool,
}

impl<'a> Payloads<'a> {
    pub fn new(file: &'a [u8], offset: usize) -> Self {
        Self { reader: record::Reader::at(file, offset), is_counted: is_counted(file) }
    }

    /// These take a wrong checksum, and only note it.
    pub fn forgiving(file: &'a [u8], offset: usize) -> Self {
        Self { reader: record::Reader::at(file, offset).forgiving(), is_counted: false }
    }

    pub fn wrong_checksum(&self) -> Option<usize> {
        self.reader.wrong_checksum()
    }

    pub fn offset(&self) -> usize {
        self.reader.offset()
    }

    pub fn next(&mut self) -> Result<Option<Payload<'a>>, FormatError> {
        if self.is_counted { self.reader.next_counted() } else { self.reader.next() }
    }
}

/// Gives `visit` the record in `payload`. A cause that it returns is blamed on that record.
pub fn decode<T>(
    mut payload: Payload<'_>,
    visit: impl FnOnce(Record<'_>) -> Result<T, String>,
) -> Result<T, FormatError> {
    let at = payload.record;
    let visited = match payload.word()? {
        DIRECTORY => visit(Record::Directory(&read_all(payload, Entry::read)?)),
        END_OF_DIRECTORY => visit(Record::EndOfDirectory),
        TEXT => visit(Record::Text { address: payload.word()?, bytes: payload.bytes }),
        RELOCATIONS => visit(Record::Relocations(&read_all(payload, Relocation::read)?)),
        INTERNAL_SYMBOLS => visit(Record::InternalSymbols),
        END => visit(Record::End),
        LIBRARY | END_OF_LIBRARY_DIRECTORY => {
            Err("this belongs to a library, not to a module".into())
        }
        other => Err(format!("unknown record type {other:o}; is this a load tape, not an object?")),
    };
    visited.map_err(|cause| FormatError::new(at, cause))
}
