//! From a module to records.

use super::format::{
    DEFINED, ENTRY_SIZE, Entry, EntryKind, GLOBAL, RELOCATABLE, Record, TEXT_START, TYPE_SIZE, WEAK,
};
use super::module::{Base, Fixup, Module, NO_TRANSFER, Run};
use super::relocation::{Operation, Relocation};
use super::relocation_expr::Step;
use super::section::{ABSOLUTE_SECTION_NAME, Place, SectionId};
use crate::radix50::Name;
use crate::record::MAX_PAYLOAD;

pub fn module(module: &Module) -> Vec<u8> {
    let mut out = Vec::new();
    for entries in directory(module).chunks((MAX_PAYLOAD - TYPE_SIZE) / ENTRY_SIZE) {
        Record::Directory(entries).write(&mut out);
    }
    Record::EndOfDirectory.write(&mut out);
    // DEC's format has no entry for reserved space, and its linkers pass over these.
    for offset in module.reserved.iter().flat_map(|range| [range.start, range.end]) {
        let entry = Relocation::new(Operation::SwitchSection, false, ABSOLUTE_SECTION_NAME, offset);
        Record::Relocations(&[entry]).write(&mut out);
    }
    let mut section = None;
    for run in &module.runs {
        let Place { section: id, offset } = run.start;
        let stays = section.replace(id) == Some(id);
        let operation = if stays { Operation::SetCounter } else { Operation::SwitchSection };
        let name = module.sections[id.index()].name;
        Record::Relocations(&[Relocation::new(operation, false, name, offset)]).write(&mut out);
        text(module, run, &mut out);
    }
    Record::End.write(&mut out);
    out
}

fn directory(module: &Module) -> Vec<Entry> {
    let flags =
        |id: SectionId| if module.is_relocatable(id) { DEFINED | RELOCATABLE } else { DEFINED };
    let mut entries =
        vec![Entry { name: module.name, flags: 0, kind: EntryKind::Module, value: 0 }];
    entries.extend(module.version.map(|name| Entry {
        name,
        flags: 0,
        kind: EntryKind::Version,
        value: 0,
    }));
    for id in module.declared() {
        let section = module.sections[id.index()];
        let (name, value) = (section.name, section.size);
        entries.push(match module.is_macro11 {
            true => Entry {
                name,
                flags: section.attributes.bits(),
                kind: EntryKind::ProgramSection,
                value,
            },
            false => Entry { name, flags: flags(id), kind: EntryKind::Section, value },
        });
        entries.extend(module.globals.iter().filter_map(|global| {
            let (flags, value) = match global.place {
                Some(place) if place.section == id => (GLOBAL | flags(id), place.offset),
                None if id == SectionId::ABSOLUTE => (GLOBAL, 0),
                _ => return None,
            };
            let flags = if global.is_weak { flags | WEAK } else { flags };
            Some(Entry { name: global.name, flags, kind: EntryKind::Global, value })
        }));
    }
    let Place { section, offset } = module.transfer.unwrap_or(NO_TRANSFER);
    entries.push(Entry {
        name: module.sections[section.index()].name,
        flags: if section == SectionId::ABSOLUTE || module.is_macro11 {
            flags(section)
        } else {
            GLOBAL | flags(section)
        },
        kind: EntryKind::Transfer,
        value: offset,
    });
    entries
}

/// Cuts a run into text records, each followed by one record with all of its relocations.
fn text(module: &Module, run: &Run, out: &mut Vec<u8>) {
    let mut fixups = run.fixups.iter().map(|&(at, fixup)| (usize::from(at), fixup)).peekable();
    let mut relocations = Vec::new();
    let mut start = 0;
    while start < run.bytes.len() {
        let address = run.start.offset + start as u16;
        // Ending on a word boundary keeps every word in one record.
        let mut end =
            run.bytes.len().min(start + MAX_PAYLOAD - TEXT_START - usize::from(address % 2));
        let mut size = TYPE_SIZE;
        relocations.clear();
        while let Some(&(at, fixup)) = fixups.peek().filter(|(at, _)| *at < end) {
            let entry = fixup_relocation(module, run.start.section, fixup);
            size += entry.size();
            if (size > MAX_PAYLOAD && at > start) || at + fixup.size() > end {
                end = at;
                break;
            }
            relocations.push(Relocation { offset: (TEXT_START + at - start) as u8, ..entry });
            fixups.next();
        }
        Record::Text { address, bytes: &run.bytes[start..end] }.write(out);
        if !relocations.is_empty() {
            Record::Relocations(&relocations).write(out);
        }
        start = end;
    }
}

fn fixup_relocation(module: &Module, own: SectionId, fixup: Fixup) -> Relocation {
    let Fixup::Address { base, constant, displaced, byte } = fixup else {
        return Relocation::new(Operation::Limits, false, Name::BLANK, 0);
    };
    let (operation, name) = match base {
        Base::Complex(index) => {
            let (mut relocation_expr, declared) =
                (module.relocation_exprs[index as usize].clone(), module.declared());
            for step in &mut relocation_expr {
                if let Step::Place(Place { section, .. }) = step {
                    section.0 =
                        declared.iter().position(|id| id == section).unwrap_or_default() as u8;
                }
            }
            return Relocation {
                byte,
                relocation_expr,
                ..Relocation::new(Operation::Complex, displaced, Name::BLANK, 0)
            };
        }
        Base::External(name) => (Operation::Global, name),
        Base::ABSOLUTE if displaced => (Operation::Absolute, Name::BLANK),
        Base::Section(id) if id == own && !displaced => (Operation::OwnSection, Name::BLANK),
        Base::Section(id) => (Operation::OtherSection, module.sections[id.index()].name),
    };
    Relocation { byte, ..Relocation::new(operation, displaced, name, constant) }
}
