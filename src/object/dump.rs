//! An object file's records, in words.

use super::format::{
    self, DEFINED, Entry, EntryKind, LIBRARY, Payloads, RELOCATABLE, Record, TEXT_START, WEAK,
};
use super::library::Library;
use super::member::Member;
use super::module::NO_TRANSFER;
use super::object_file::{Damage, Object};
use super::relocation::{Operation, Relocation};
use super::relocation_expr::Step;
use super::section::{ABSOLUTE_SECTION_NAME, Attributes};
use crate::record::FormatError;

const WORDS_PER_LINE: usize = 8;

/// Describes each record of an object file, or each module of a library. Offsets in the file are
/// decimal, all else is octal.
///
/// A damaged file gives the records before the fault, and the fault.
pub fn dump(file: &[u8]) -> (String, Option<FormatError>) {
    let mut text = String::new();
    let fault = match format::first_type(file) {
        Some(LIBRARY) => {
            Library::read("", file).and_then(|library| members(&library, &mut text)).err()
        }
        _ => Object::read("", file).err().or(records(file, &mut text).err()),
    };
    (text, fault)
}

fn members(library: &Library, out: &mut String) -> Result<(), FormatError> {
    let mut result = Ok(());
    for Member { object: Object { module, damage, .. }, .. } in &library.members {
        if let Some(Damage::Unreadable(fault)) = damage {
            result = result.and(Err(fault.clone()));
            continue;
        }
        *out += &format!("module {}\n", module.name);
        for (verb, is_defined) in [("defines", true), ("needs", false)] {
            let globals =
                module.globals.iter().filter(|global| global.place.is_some() == is_defined);
            let names: Vec<_> = globals.map(|global| global.name.to_string()).collect();
            out.extend(
                names.chunks(WORDS_PER_LINE).map(|row| format!("  {verb} {}\n", row.join(" "))),
            );
        }
    }
    result
}

fn records(file: &[u8], out: &mut String) -> Result<(), FormatError> {
    let (mut payloads, mut text_address) = (Payloads::new(file, 0), 0);
    while let Some(payload) = payloads.next()? {
        let (title, details) =
            format::decode(payload, |record| Ok(describe(&record, &mut text_address)))?;
        *out += &format!("byte {}: {title}\n", payload.record);
        out.extend(details.into_iter().map(|detail| format!("  {detail}\n")));
    }
    Ok(())
}

fn describe(record: &Record<'_>, text_address: &mut u16) -> (&'static str, Vec<String>) {
    match *record {
        Record::Directory(entries) => {
            ("GSD, global symbol directory", entries.iter().map(entry).collect())
        }
        Record::EndOfDirectory => ("end of GSD", Vec::new()),
        Record::Text { address, bytes } => {
            *text_address = address;
            ("TXT, text", text(address, bytes))
        }
        Record::Relocations(all) => (
            "RLD, relocation directory",
            all.iter().map(|one| relocation(one, *text_address)).collect(),
        ),
        Record::InternalSymbols => ("ISD, internal symbol directory", Vec::new()),
        Record::End => ("end of module", Vec::new()),
    }
}

fn entry(&Entry { name, flags, kind, value }: &Entry) -> String {
    let mode = if flags & RELOCATABLE == 0 { "absolute" } else { "relocatable" };
    let weak = if flags & WEAK == 0 { "" } else { ", weak" };
    match kind {
        EntryKind::Module => format!("module {name}"),
        EntryKind::Section => format!("section {name:?}, {mode}, size {value:06o}"),
        EntryKind::ProgramSection => {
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
    &Relocation { command, byte, offset, name, constant, ref relocation_expr }: &Relocation,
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
            fill(format!("[{}]", relocation_expr.iter().map(step).collect::<Vec<_>>().join(", ")))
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
