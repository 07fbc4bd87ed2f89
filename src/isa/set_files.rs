//! Instruction sets that are read at run time, as the same tables that `build.rs` makes.
//!
//! An [`Isa`] is `Copy` and its rows are `'static`, so the tables for each distinct list of files are made once and kept.

use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::choice::Isa;
use super::spec::error::SpecError;
use super::spec::files::SpecFile;
use super::spec::model::{self, Size, Spec};
use super::tables::{Field, IN_SETS, Instruction, Model};
use crate::diagnostic::{Diagnostics, Location, Severity};

const BUILT_IN: &str = include_str!(concat!(env!("OUT_DIR"), "/spec.txt"));
const MAX_BYTES: usize = 256 << 10;

/// The sets of some files, which follow the built-in ones. Their rows lead back here, so this is made in two steps.
#[derive(Default)]
pub struct SetFiles(OnceLock<Tables>);

#[derive(Default)]
pub struct Tables {
    pub files: Vec<SpecFile>,
    pub instructions: Vec<Instruction>,
    /// Every processor, the built-in ones too, with the bits of these sets added.
    pub models: Vec<Model>,
    pub descriptions: String,
    warnings: Diagnostics,
}

impl SetFiles {
    pub fn tables(&self) -> &Tables {
        self.0.get_or_init(Tables::default)
    }
}

impl PartialEq for SetFiles {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for SetFiles {}

impl std::fmt::Debug for SetFiles {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.tables().files.iter().map(|file| &file.name)).finish()
    }
}

impl Isa {
    /// Adds the instruction set of a file like those in `spec/`, and gives warnings about it.
    /// `name` is the file's path, whose stem names the set.
    ///
    /// The tables for each distinct file stay in memory until the process ends.
    ///
    /// # Errors
    ///
    /// If the file has a fault, clashes with another set, or has more than 256 KiB.
    pub fn with_file(self, name: &str, bytes: &[u8]) -> Result<(Self, Diagnostics), Diagnostics> {
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_BYTES)]).into_owned();
        let file = SpecFile { stem, name: name.into(), text };
        let fault = match str::from_utf8(bytes) {
            _ if bytes.len() > MAX_BYTES => {
                Some((0, format!("the file is too large: the limit is {} KiB", MAX_BYTES >> 10)))
            }
            Err(fault) => Some((fault.valid_up_to(), "the file is not UTF-8".to_owned())),
            Ok(_) => None,
        };
        let mut files = self.files.map(|known| known.tables().files.clone()).unwrap_or_default();
        if let Some((offset, cause)) = fault {
            return Err(report(
                Severity::Error,
                &[super::spec::error::Origin::new(&file, offset).error(cause)],
                &[file],
            ));
        } else if !files.iter().any(|known| is_same(known, &file)) {
            files.push(file);
        }
        let loaded = load(files)?;
        Ok((self.with_files(loaded), loaded.tables().warnings.clone()))
    }
}

fn is_same(one: &SpecFile, other: &SpecFile) -> bool {
    (&one.name, &one.text) == (&other.name, &other.text)
}

fn built_in() -> impl Iterator<Item = SpecFile> {
    BUILT_IN
        .split('\0')
        .filter_map(|file| file.split_once('\n'))
        .map(|(stem, text)| SpecFile::in_folder(stem, text.into()))
}

fn load(files: Vec<SpecFile>) -> Result<&'static SetFiles, Diagnostics> {
    static KEPT: Mutex<Vec<&'static SetFiles>> = Mutex::new(Vec::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let has_them = |known: &Tables| {
        known.files.len() == files.len()
            && known.files.iter().zip(&files).all(|(one, other)| is_same(one, other))
    };
    if let Some(known) = kept.iter().find(|known| has_them(known.tables())) {
        return Ok(known);
    }
    let mut spec = Spec::load(&built_in().chain(files.clone()).collect::<Vec<_>>())
        .map_err(|fault| report(Severity::Error, &[fault], &files))?;
    spec.warnings.retain(|warning| {
        warning.origin.as_ref().map(|origin| &origin.file) == files.last().map(|file| &file.name)
    });
    let loaded: &SetFiles = Box::leak(Box::default());
    let rows = &spec.instructions[IN_SETS..];
    loaded.0.get_or_init(|| Tables {
        instructions: rows
            .iter()
            .zip(0..)
            .map(|(row, number)| instruction(&spec, row, number, Some(loaded)))
            .collect(),
        models: models(&spec),
        descriptions: rows.iter().map(|row| spec.description(row)).collect(),
        warnings: report(Severity::Warning, &spec.warnings, &files),
        files,
    });
    Ok(kept.push_mut(loaded))
}

fn report(severity: Severity, faults: &[SpecError], files: &[SpecFile]) -> Diagnostics {
    let mut diagnostics = Diagnostics::default();
    for fault in faults {
        let location = fault.origin.as_ref().and_then(|origin| {
            let line = files
                .iter()
                .find(|file| file.name == origin.file)?
                .text
                .lines()
                .nth(origin.line - 1)
                .unwrap_or_default();
            let text = line[..line.floor_char_boundary(crate::limits::LINE_LENGTH)].to_owned();
            Some(Location {
                file: origin.file.clone(),
                line: origin.line,
                column: 1,
                range: 0..text.len(),
                text,
            })
        });
        let text = if location.is_some() { fault.cause.clone() } else { fault.to_string() };
        if let Some(message) = diagnostics.add(severity, format_args!("{text}")) {
            message.location = location;
        }
    }
    diagnostics
}

fn instruction(
    spec: &Spec,
    row: &model::Instruction,
    number: u16,
    files: Option<&'static SetFiles>,
) -> Instruction {
    let class = &spec.classes[row.class];
    let field =
        |&model::Field { kind, shift, bits, registers, optional, floating, .. }: &model::Field| {
            Field { kind, shift, bits, registers, optional, floating }
        };
    let &model::Instruction {
        opcode,
        needs_memory,
        stack,
        stores,
        waits,
        vector,
        control,
        inline_words,
        ..
    } = row;
    Instruction {
        name: row.name.clone().leak(),
        opcode,
        mask: !class.mask(),
        fields: class.fields.iter().map(field).collect::<Vec<_>>().leak(),
        set: row.set as u8,
        needs_memory,
        stack,
        stores,
        waits,
        vector,
        is_alias: row.alias.is_some(),
        is_byte: row.size == Size::ByteForm,
        control,
        inline_words,
        is_overridable: spec.is_overridable(row),
        overrides: spec.overridden_by(row).map(|index| index as u16),
        row: number,
        files,
    }
}

fn models(spec: &Spec) -> Vec<Model> {
    let words = |words: &[String]| {
        words.iter().map(|word| &*word.clone().leak()).collect::<Vec<_>>().leak()
    };
    spec.models
        .iter()
        .map(|model| Model {
            name: model.name.clone().leak(),
            sets: spec.sets_of(&model.name),
            simh: words(&model.value.simh),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::super::tables::{INSTRUCTIONS, MODELS};
    use super::*;

    #[test]
    fn every_built_in_set_gives_the_same_tables_when_it_is_read_at_run_time() {
        let spec = Spec::load(&built_in().collect::<Vec<_>>()).unwrap();
        assert_eq!((spec.instructions.len(), &models(&spec)[..]), (IN_SETS, MODELS));
        for ((row, number), built) in spec.instructions.iter().zip(0..).zip(INSTRUCTIONS) {
            assert_eq!(&instruction(&spec, row, number, None), built);
            assert_eq!(spec.description(row), model::line(&built.description()));
        }
    }
}
