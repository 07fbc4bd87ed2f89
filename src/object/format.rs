//! The records of an object file, and their bytes. `docs/formats.md` describes them.

use crate::radix50::Name;
use crate::record::{self, FormatError, Payload};

const DIRECTORY: u16 = 1;
const END_OF_DIRECTORY: u16 = 2;
const TEXT: u16 = 3;
const RELOCATIONS: u16 = 4;
const END: u16 = 6;

/// The size of the word that opens each payload.
pub const TYPE_SIZE: usize = 2;
/// Where the data starts in a text payload. Relocations count from the payload's start.
pub const TEXT_START: usize = 4;
pub const ENTRY_SIZE: usize = 8;

/// The flag bits of a directory entry.
pub const DEFINED: u8 = 0o10;
pub const RELOCATABLE: u8 = 0o40;
pub const GLOBAL: u8 = 0o100;
const WEAK: u8 = 0o1;

/// The bit of a relocation command that makes it fill a byte.
const BYTE: u8 = 0o200;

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
    End,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub name: Name,
    pub flags: u8,
    pub kind: EntryKind,
    pub value: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    Module = 0,
    Section = 1,
    Transfer = 3,
    Global = 4,
}

#[derive(Clone, Copy)]
pub struct Relocation {
    pub command: &'static Command,
    pub byte: bool,
    pub offset: u8,
    /// Blank if the command has no name.
    pub name: Name,
    /// Zero if the command has no constant.
    pub constant: u16,
}

pub struct Command {
    pub code: u8,
    pub operation: Operation,
    pub displaced: bool,
    pub has_constant: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    OwnSection,
    Absolute,
    Global,
    OtherSection,
    SwitchSection,
    SetCounter,
    Limits,
}

const fn command(code: u8, operation: Operation, displaced: bool, has_constant: bool) -> Command {
    Command { code, operation, displaced, has_constant }
}

/// A command without a constant comes before its twin with one, so writers find the shorter first.
pub static COMMANDS: [Command; 13] = [
    command(0o1, Operation::OwnSection, false, true),
    command(0o2, Operation::Global, false, false),
    command(0o3, Operation::Absolute, true, true),
    command(0o4, Operation::Global, true, false),
    command(0o5, Operation::Global, false, true),
    command(0o6, Operation::Global, true, true),
    command(0o7, Operation::SwitchSection, false, true),
    command(0o10, Operation::SetCounter, false, true),
    command(0o11, Operation::Limits, false, false),
    command(0o12, Operation::OtherSection, false, false),
    command(0o14, Operation::OtherSection, true, false),
    command(0o15, Operation::OtherSection, false, true),
    command(0o16, Operation::OtherSection, true, true),
];

impl Command {
    pub fn has_name(&self) -> bool {
        matches!(
            self.operation,
            Operation::Global | Operation::OtherSection | Operation::SwitchSection
        )
    }

    pub fn size(&self) -> usize {
        2 + 4 * usize::from(self.has_name()) + 2 * usize::from(self.has_constant)
    }
}

fn later_feature(offset: usize, what: &str) -> FormatError {
    FormatError::new(
        offset,
        format!("{what} belongs to MACRO-11's object format, not to PAL-11R's"),
    )
}

fn read_name(payload: &mut Payload<'_>) -> Result<Name, FormatError> {
    Ok(Name::from_words([payload.word()?, payload.word()?]))
}

fn write_words<const N: usize>(out: &mut Vec<u8>, words: [u16; N]) {
    out.extend_from_slice(words.map(u16::to_le_bytes).as_flattened());
}

impl Entry {
    fn read(payload: &mut Payload<'_>) -> Result<Self, FormatError> {
        let at = payload.offset;
        let (name, [flags, kind], value) = (read_name(payload)?, payload.take()?, payload.word()?);
        let kind = match kind {
            0 => EntryKind::Module,
            1 => EntryKind::Section,
            2 => return Err(later_feature(at, "an internal symbol (GSD type 2)")),
            3 => EntryKind::Transfer,
            4 if flags & WEAK != 0 => return Err(later_feature(at, "a weak global")),
            4 => EntryKind::Global,
            5 => return Err(later_feature(at, "a .PSECT entry (GSD type 5)")),
            6 => return Err(later_feature(at, "an .IDENT entry (GSD type 6)")),
            7 => return Err(later_feature(at, "a mapped array (GSD type 7)")),
            _ => return Err(FormatError::new(at, format!("unknown GSD entry type {kind:o}"))),
        };
        Ok(Self { name, flags, kind, value })
    }

    fn write(&self, out: &mut Vec<u8>) {
        write_words(out, self.name.words());
        write_words(out, [u16::from_le_bytes([self.flags, self.kind as u8]), self.value]);
    }
}

impl Relocation {
    fn read(payload: &mut Payload<'_>) -> Result<Self, FormatError> {
        let at = payload.offset;
        let [first, offset] = payload.take()?;
        let code = first & !BYTE;
        let command =
            COMMANDS.iter().find(|command| command.code == code).ok_or_else(|| match code {
                0o17 => later_feature(at, "complex relocation (RLD command 17)"),
                0o20 => later_feature(at, "library relocation (RLD command 20)"),
                _ => FormatError::new(at, format!("unknown RLD command {code:o}")),
            })?;
        let name = if command.has_name() { read_name(payload)? } else { Name::BLANK };
        let constant = if command.has_constant { payload.word()? } else { 0 };
        Ok(Self { command, byte: first & BYTE != 0, offset, name, constant })
    }

    fn write(&self, out: &mut Vec<u8>) {
        out.extend([self.command.code | if self.byte { BYTE } else { 0 }, self.offset]);
        if self.command.has_name() {
            write_words(out, self.name.words());
        }
        if self.command.has_constant {
            write_words(out, [self.constant]);
        }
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

/// Gives `visit` each record of `file` with its offset. A cause that it returns is blamed there.
pub fn read(
    file: &[u8],
    mut visit: impl FnMut(usize, Record<'_>) -> Result<(), String>,
) -> Result<(), FormatError> {
    // RSX puts a bare length word where formatted binary has its opening bytes.
    if let [length, 0, 1, 0, ..] = *file
        && usize::from(length) % ENTRY_SIZE == TYPE_SIZE
    {
        let cause = "this is an RSX-style object, whose records have no 1, 0 header; \
                     only formatted-binary objects can be read";
        return Err(FormatError::new(0, cause));
    }
    let mut reader = record::Reader::new(file);
    while let Some(mut payload) = reader.next()? {
        let at = payload.record_offset();
        let visited = match payload.word()? {
            DIRECTORY => visit(at, Record::Directory(&read_all(payload, Entry::read)?)),
            END_OF_DIRECTORY => visit(at, Record::EndOfDirectory),
            TEXT => visit(at, Record::Text { address: payload.word()?, bytes: payload.bytes }),
            RELOCATIONS => visit(at, Record::Relocations(&read_all(payload, Relocation::read)?)),
            5 => return Err(later_feature(at, "an internal symbol directory (record type 5)")),
            END => visit(at, Record::End),
            7 | 0o10 => Err("this is an object library; extract its modules first".into()),
            other => {
                Err(format!("unknown record type {other:o}; is this a load tape, not an object?"))
            }
        };
        visited.map_err(|cause| FormatError::new(at, cause))?;
    }
    Ok(())
}
