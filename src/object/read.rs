//! From records to modules.

use std::ops::Range;

use super::format::{
    self, DEFINED, Entry, EntryKind, Payloads, RELOCATABLE, Record, TEXT_START, WEAK,
};
use super::module::{Base, Fixup, Global, Module, NO_TRANSFER};
use super::relocation::{Operation, Relocation};
use super::relocation_expr::Step;
use super::section::{Attributes, Place, SectionId};
use crate::limits::{ADDRESS_SPACE, NAMED_SECTIONS};
use crate::radix50::Name;
use crate::record::{FormatError, Payload};

const CUT_LIMITS: &str = "the text stops before or between the two words of the program's limits";

/// Calls `next` until it finds no more modules, of which there must be one.
pub fn all<T>(
    file: &[u8],
    mut next: impl FnMut() -> Result<Option<T>, FormatError>,
) -> Result<Vec<T>, FormatError> {
    super::format::refuse_rsx_library(file)?;
    let modules = std::iter::from_fn(|| next().transpose()).collect::<Result<Vec<T>, _>>()?;
    if modules.is_empty() {
        return Err(FormatError::new(file.len(), "the file holds no object module"));
    }
    Ok(modules)
}

/// The next module, if any is left. `observe` sees each of its payloads, and the record in it.
pub fn module(
    payloads: &mut Payloads<'_>,
    mut observe: impl FnMut(Payload<'_>, &Record<'_>),
) -> Result<Option<Module>, FormatError> {
    let (mut reader, mut early) = (Reader::default(), Vec::new());
    while let Some(payload) = payloads.next()? {
        let has_ended = format::decode(payload, |record| {
            observe(payload, &record);
            // FORTRAN's compiler writes text before it has finished the directory.
            if reader.stage == Stage::Directory
                && matches!(record, Record::Text { .. } | Record::Relocations(_))
            {
                early.push(payload);
                return Ok(false);
            }
            reader.record(record)
        })?;
        if has_ended {
            return Ok(Some(reader.module));
        } else if reader.stage == Stage::Text {
            for payload in early.drain(..) {
                format::decode(payload, |record| reader.record(record))?;
            }
        }
    }
    let cause = "the file is cut short: its last module has no end record";
    if reader.stage == Stage::Start {
        Ok(None)
    } else {
        Err(FormatError::new(payloads.offset(), cause))
    }
}

#[derive(Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Start,
    Directory,
    Text,
}

#[derive(Default)]
struct Reader {
    module: Module,
    stage: Stage,
    section: Option<SectionId>,
    /// The sections in the order of the directory, by which a relocation expression numbers them.
    declared: Vec<SectionId>,
    transfer: Option<Entry>,
    /// The section and the addresses of the last text record.
    text: Option<(SectionId, Range<usize>)>,
    /// The address in that record up to which relocations have been seen.
    fixed_up_to: usize,
    /// Where the last entry has set the counter, if it entered the absolute section and no text has come since.
    entered_at: Option<u16>,
}

impl Reader {
    /// Takes one record, and says whether it ended the module.
    fn record(&mut self, record: Record<'_>) -> Result<bool, String> {
        match (&self.stage, record) {
            (Stage::Start | Stage::Directory, Record::Directory(entries)) => {
                self.stage = Stage::Directory;
                entries.iter().try_for_each(|&entry| self.entry(entry))?;
            }
            (Stage::Directory, Record::EndOfDirectory) => self.end_directory()?,
            (Stage::Text, Record::Text { address, bytes }) => self.text(address, bytes)?,
            (Stage::Text, Record::Relocations(relocations)) => {
                relocations.iter().try_for_each(|relocation| self.relocation(relocation))?;
            }
            (Stage::Directory | Stage::Text, Record::InternalSymbols) => {}
            (Stage::Text, Record::End) if self.unfinished().is_some() => {
                return Err(CUT_LIMITS.into());
            }
            (Stage::Text, Record::End) => return Ok(true),
            (Stage::Start, _) => return Err("a module must start with a GSD record".into()),
            (Stage::Directory, _) => return Err("the GSD has no end record".into()),
            (Stage::Text, _) => return Err("a GSD starts before the last module has ended".into()),
        }
        Ok(false)
    }

    fn entry(&mut self, entry: Entry) -> Result<(), String> {
        let Entry { name, flags, value, .. } = entry;
        let relocatable = flags & RELOCATABLE != 0;
        match entry.kind {
            EntryKind::Module => self.module.name = name,
            EntryKind::Transfer => self.transfer = Some(entry),
            EntryKind::Section | EntryKind::ProgramSection => self.section(entry)?,
            EntryKind::InternalSymbol => {}
            EntryKind::Version => self.module.version = Some(name),
            EntryKind::Global if name == Name::BLANK => return Err("a global has no name".into()),
            EntryKind::Global => {
                // An absolute global belongs to the preceding section only if the section is absolute too.
                let section =
                    self.section.filter(|&id| relocatable || !self.module.is_relocatable(id));
                let section = section.or((!relocatable).then_some(SectionId::ABSOLUTE));
                let section =
                    section.ok_or_else(|| format!("global {name} comes before any section"))?;
                let place = (flags & DEFINED != 0).then_some(Place { section, offset: value });
                let position = self.module.globals.len();
                self.module.globals.push(Global {
                    name,
                    place,
                    is_weak: flags & WEAK != 0,
                    position,
                });
            }
        }
        Ok(())
    }

    fn section(&mut self, Entry { name, flags, kind, value }: Entry) -> Result<(), String> {
        let id = self.module.declare_section(name, Attributes::COMMON);
        let id = id.ok_or_else(|| format!("more than {NAMED_SECTIONS} named sections"))?;
        let (section, is_relocatable) =
            (&mut self.module.sections[id.index()], flags & RELOCATABLE != 0);
        let is_macro11 = kind == EntryKind::ProgramSection;
        if is_relocatable == (id == SectionId::ABSOLUTE) && (is_relocatable || !is_macro11) {
            return Err(format!("section {name:?} has the wrong flags {flags:03o}"));
        } else if is_macro11 {
            (section.attributes, self.module.is_macro11) = (Attributes::from_bits(flags), true);
        }
        if is_relocatable || is_macro11 {
            section.size = value.max(section.size);
        }
        self.section = Some(id);
        self.declared.push(id);
        Ok(())
    }

    fn relocation_expr(&mut self, steps: &[Step]) -> Result<Base, String> {
        let step = |&step: &Step| match step {
            Step::Place(Place { section, offset }) => match self.declared.get(section.index()) {
                Some(&section) => Ok(Step::Place(Place { section, offset })),
                None => Err(format!(
                    "a relocation names section {}, which is not in the GSD",
                    section.0
                )),
            },
            Step::Global(name) if !self.has_global(name) => {
                Err(format!("a relocation names {name:?}, which is not in the GSD"))
            }
            Step::Global(_) | Step::Constant(_) | Step::Apply(_) => Ok(step),
        };
        let steps = steps.iter().map(step).collect::<Result<_, _>>()?;
        Ok(self.module.add_relocation_expr(steps))
    }

    fn has_global(&self, name: Name) -> bool {
        self.module.globals.binary_search_by_key(&name, |global| global.name).is_ok()
    }

    fn end_directory(&mut self) -> Result<(), String> {
        self.module.globals.sort_by_key(Global::key);
        let unnamed = self.declared.iter().position(|&id| id == SectionId::UNNAMED);
        self.module.unnamed_position = unnamed.map(|index| {
            let named_before = self.declared[..index].iter().max().filter(|id| id.is_named());
            named_before.map_or(SectionId::UNNAMED.index(), |id| id.index())
        });
        if let Some(Entry { name, value, .. }) = self.transfer {
            let place = Place { section: self.section_named(name)?, offset: value };
            self.module.transfer = (place != NO_TRANSFER).then_some(place);
        }
        (self.stage, self.section) = (Stage::Text, None);
        Ok(())
    }

    /// Some compilers use the unnamed section without declaring it.
    fn section_named(&mut self, name: Name) -> Result<SectionId, String> {
        if name == Name::BLANK {
            self.module.unnamed_position.get_or_insert(self.module.sections.len() - 1);
        }
        self.module.section_named(name).ok_or_else(|| format!("section {name:?} is not in the GSD"))
    }

    /// Where the text must go on, because PAL-11S has ended a record before or between the limits.
    fn unfinished(&self) -> Option<(SectionId, usize)> {
        let (section, text) = self.text.as_ref()?;
        (self.fixed_up_to > text.end).then_some((*section, text.end))
    }

    fn text(&mut self, address: u16, bytes: &[u8]) -> Result<(), String> {
        let section = self.section.ok_or("text comes before any RLD has chosen its section")?;
        let addresses = usize::from(address)..usize::from(address) + bytes.len();
        if addresses.end > ADDRESS_SPACE as usize {
            return Err(format!("text at {address:06o} runs past address 177777"));
        }
        match self.unfinished() {
            None => self.fixed_up_to = 0,
            Some(next)
                if next == (section, addresses.start) && self.fixed_up_to <= addresses.end => {}
            Some(_) => return Err(CUT_LIMITS.into()),
        }
        if !bytes.is_empty() {
            self.module.load(Place { section, offset: address }, bytes);
        }
        (self.text, self.entered_at) = (Some((section, addresses)), None);
        Ok(())
    }

    fn relocation(&mut self, relocation: &Relocation) -> Result<(), String> {
        let Relocation { command, byte, offset, name, constant, ref relocation_expr } = *relocation;
        let operation = command.operation;
        let entered_at = self.entered_at.take();
        if operation == Operation::SwitchSection {
            self.section = Some(self.section_named(name)?);
            // Entering the absolute section twice in a row reserves what lies between.
            match entered_at {
                _ if self.section != Some(SectionId::ABSOLUTE) => {}
                Some(start) if start <= constant => self.module.reserved.push(start..constant),
                _ => self.entered_at = Some(constant),
            }
        }
        // Every text record carries its own address, so the counter itself is not needed.
        if matches!(operation, Operation::SwitchSection | Operation::SetCounter) {
            return Ok(());
        }
        let (section, text) = self.text.clone().ok_or("a relocation comes before any text")?;
        let address =
            |base: Base| Fixup::Address { base, constant, displaced: command.displaced, byte };
        let fixup = match operation {
            Operation::OwnSection => address(Base::Section(section)),
            Operation::Absolute => address(Base::ABSOLUTE),
            Operation::Limits => Fixup::Limits,
            Operation::Complex => address(self.relocation_expr(relocation_expr)?),
            _ => address(self.base(operation, name)?),
        };
        let at = (text.start + usize::from(offset)).checked_sub(TEXT_START);
        let needed = if fixup == Fixup::Limits { 0 } else { fixup.size() };
        let at = at.filter(|&at| !text.is_empty() && at >= text.start && at + needed <= text.end);
        let at = at.filter(|&at| at < ADDRESS_SPACE as usize);
        let at = at.ok_or("a relocation points outside its text record")?;
        if at < self.fixed_up_to {
            return Err("a relocation overlaps or comes after a later one".into());
        }
        self.fixed_up_to = at + fixup.size();
        self.module.fix(at as u16, fixup);
        Ok(())
    }

    /// PAL-11S mixes up the commands for globals and for sections, so either may name either.
    fn base(&self, operation: Operation, name: Name) -> Result<Base, String> {
        let global = self.has_global(name).then_some(Base::External(name));
        let section = self.module.section_named(name).map(Base::Section);
        let base =
            if operation == Operation::Global { global.or(section) } else { section.or(global) };
        base.ok_or_else(|| format!("a relocation names {name:?}, which is not in the GSD"))
    }
}
