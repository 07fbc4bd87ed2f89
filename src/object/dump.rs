//! An object file's records, in words.

use super::format::{self, DEFINED, Entry, EntryKind, RELOCATABLE, Record, TEXT_START, WEAK};
use super::formula::Step;
use super::module::NO_TRANSFER;
use super::read;
use super::relocation::{Operation, Relocation};
use super::section::{ABSOLUTE_SECTION_NAME, Attributes};
use crate::record::FormatError;

const WORDS_PER_LINE: usize = 8;

/// Describes each record of an object file. Offsets in the file are decimal, all else is octal.
///
/// A damaged file gives the records before the fault, and the fault.
pub fn dump(file: &[u8]) -> (String, Option<FormatError>) {
    let mut lines = Vec::new();
    let mut text_address = 0;
    let framed = format::read(file, |offset, record| {
        let (title, details) = match record {
            Record::Directory(entries) => {
                ("GSD, global symbol directory", entries.iter().map(entry).collect())
            }
            Record::EndOfDirectory => ("end of GSD", Vec::new()),
            Record::Text { address, bytes } => {
                text_address = address;
                ("TXT, text", text(address, bytes))
            }
            Record::Relocations(all) => (
                "RLD, relocation directory",
                all.iter().map(|one| relocation(one, text_address)).collect(),
            ),
            Record::InternalSymbols => ("ISD, internal symbol directory", Vec::new()),
            Record::End => ("end of module", Vec::new()),
        };
        lines.push(format!("byte {offset}: {title}\n"));
        lines.extend(details.into_iter().map(|detail| format!("  {detail}\n")));
        Ok(())
    });
    (lines.concat(), read::modules(file).err().or(framed.err()))
}

fn entry(&Entry { name, flags, kind, value }: &Entry) -> String {
    let mode = if flags & RELOCATABLE == 0 { "absolute" } else { "relocatable" };
    let weak = if flags & WEAK == 0 { "" } else { ", weak" };
    match kind {
        EntryKind::Module => format!("module {name}"),
        EntryKind::Section => format!("section {name:?}, {mode}, size {value:06o}"),
        EntryKind::LaterSection => {
            format!("section {name:?}, {}, size {value:06o}", Attributes::from_bits(flags))
        }
        EntryKind::InternalSymbol => format!("internal symbol {name}, value {value:06o}"),
        EntryKind::Version => format!("version {name}"),
        EntryKind::Transfer if (name, value) == (ABSOLUTE_SECTION_NAME, NO_TRANSFER.offset) => {
            "no transfer address".to_owned()
        }
        EntryKind::Transfer => format!("transfer address {value:06o} in section {name:?}"),
        EntryKind::Global if flags & DEFINED == 0 => format!("global {name}, external{weak}"),
        EntryKind::Global => format!("global {name}, {mode}, value {value:06o}{weak}"),
    }
}

fn text(address: u16, bytes: &[u8]) -> Vec<String> {
    let (odd, words) = bytes.split_at(bytes.len().min(usize::from(address % 2)));
    let mut at = usize::from(address);
    let rows = odd.chunks(1).chain(words.chunks(2 * WORDS_PER_LINE)).map(|row| {
        let cells = row.chunks(2).map(|cell| match *cell {
            [low, high] => format!(" {:06o}", u16::from_le_bytes([low, high])),
            _ => format!(" {:03o}", cell[0]),
        });
        at += row.len();
        format!("{:06o}:{}", at - row.len(), cells.collect::<String>())
    });
    rows.collect()
}

fn relocation(
    &Relocation { command, byte, offset, name, constant, ref formula }: &Relocation,
    text: u16,
) -> String {
    let address = text.wrapping_add(offset.into()).wrapping_sub(TEXT_START as u16);
    let fill = |base: String| {
        let unit = if byte { "byte" } else { "word" };
        let plus = if command.has_constant { format!(" + {constant:06o}") } else { String::new() };
        let displaced = if command.displaced { ", displaced" } else { "" };
        format!("{unit} at {address:06o} is {base}{plus}{displaced}")
    };
    let meaning = match command.operation {
        Operation::OwnSection => fill("this section's base".to_owned()),
        Operation::Absolute => fill("the absolute section's base".to_owned()),
        Operation::Global => fill(format!("global {name:?}")),
        Operation::OtherSection => fill(format!("the base of section {name:?}")),
        Operation::SwitchSection => format!("enter section {name:?} at {constant:06o}"),
        Operation::SetCounter => format!("set the location counter to {constant:06o}"),
        Operation::Complex => {
            fill(format!("[{}]", formula.iter().map(step).collect::<Vec<_>>().join(", ")))
        }
        Operation::Limits => format!("words at {address:06o} are the program's limits"),
    };
    format!("{meaning} (command {:o})", command.code)
}

fn step(step: &Step) -> String {
    match step {
        Step::Constant(word) => format!("{word:06o}"),
        Step::Global(name) => format!("global {name}"),
        Step::Place(place) => format!("section {} + {:06o}", place.section.0, place.offset),
        Step::Apply(operator) => format!("{operator:?}").to_lowercase(),
    }
}
