//! Choosing instruction sets, by name or by processor.

use std::fmt;
use std::str::FromStr;

use super::set_files::SetFiles;
use super::tables::{IN_SETS, INSTRUCTIONS, Instruction, MODELS, Model, SETS};

/// The manual's own table, which is always on.
const BASE: u64 = 1;

/// A choice of instruction sets. The default is the manual's table alone.
///
/// Parse one from set names, processor models and `all`, separated by commas. It displays as
/// the names of the sets that it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa {
    sets: u64,
    model: Option<&'static Model>,
    /// The sets that were read at run time. Their bits follow those of the built-in sets.
    pub(super) files: Option<&'static SetFiles>,
}

impl Default for Isa {
    fn default() -> Self {
        Self { sets: BASE, model: None, files: None }
    }
}

impl Isa {
    /// Every set that this build has.
    pub fn all() -> Self {
        Self { sets: u64::MAX >> (64 - SETS.len()), model: None, files: None }
    }

    /// The names of the sets that this choice adds to the manual's table. A set from a file has the file's name.
    pub fn sets(self) -> impl Iterator<Item = &'static str> {
        let files =
            self.files.into_iter().flat_map(|files| &files.tables().files).map(|file| &*file.name);
        SETS.iter()
            .copied()
            .chain(files)
            .enumerate()
            .skip(1)
            .filter(move |(index, _)| self.sets >> index & 1 == 1)
            .map(|(_, name)| name)
    }

    /// The sets of both choices. A file of `other` that clashes with one of this choice is left out.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        let model = other.model.or(self.model);
        let (Some(_), Some(theirs), false) = (self.files, other.files, self.files == other.files)
        else {
            return Self { sets: self.sets | other.sets, model, files: self.files.or(other.files) };
        };
        let both = Self { sets: self.sets | other.sets & Self::all().sets, model, ..self };
        theirs.tables().files.iter().fold(both, |isa, file| {
            isa.with_file(&file.name, file.text.as_bytes()).map_or(isa, |(isa, _)| isa)
        })
    }

    /// With all the sets of `files` in place of any others that were read.
    pub(super) fn with_files(self, files: &'static SetFiles) -> Self {
        let own = u64::MAX >> (64 - SETS.len() - files.tables().files.len()) & !Self::all().sets;
        Self { sets: self.sets | own, files: Some(files), ..self }
    }

    /// Whether the choice names no built-in set and no processor.
    pub(crate) fn is_only_files(self) -> bool {
        self.sets & Self::all().sets == BASE && self.model.is_none()
    }

    /// The instructions that come from instruction-set files.
    pub(super) fn file_rows(self) -> impl Iterator<Item = &'static Instruction> + Clone {
        self.files
            .into_iter()
            .flat_map(|files| &files.tables().instructions)
            .filter(move |row| self.has(row))
    }

    fn models(self) -> &'static [Model] {
        self.files.map_or(MODELS, |files| &files.tables().models)
    }

    /// Each of its sets alone.
    fn singles(self) -> impl Iterator<Item = Self> {
        (1..u64::BITS).filter(move |index| self.sets >> index & 1 == 1).map(move |index| Self {
            sets: BASE | 1 << index,
            model: None,
            ..self
        })
    }

    /// The chosen sets that no processor has.
    #[doc(hidden)]
    pub fn sets_without_models(self) -> impl Iterator<Item = &'static str> {
        self.singles().filter(|set| set.processor().is_none()).flat_map(Self::sets)
    }

    /// A processor that has all of these sets: the one that was named, or else the earliest.
    pub fn processor(self) -> Option<Processor> {
        self.model
            .into_iter()
            .chain(self.models())
            .map(Processor)
            .find(|processor| processor.has(self))
    }

    pub(crate) fn has(self, instruction: &Instruction) -> bool {
        self.sets >> instruction.set & 1 == 1
    }

    /// The least choice that has `instruction`.
    pub(crate) fn of(instruction: &Instruction) -> Self {
        let mut isa = Self::default();
        isa.include(instruction);
        isa
    }

    /// Adds the set that holds `instruction`.
    pub(crate) fn include(&mut self, instruction: &Instruction) {
        self.sets |= 1 << instruction.set;
        self.files = self.files.or(instruction.files);
    }

    /// The instruction that `word` encodes. It is no alias or overridable one if another will do, and
    /// never one whose name means something else.
    pub(crate) fn decode(self, word: u16) -> Option<&'static Instruction> {
        let chosen =
            INSTRUCTIONS[..IN_SETS].iter().filter(move |row| self.has(row)).chain(self.file_rows());
        let is_overridden = |row: &Instruction| {
            row.is_overridable
                && chosen.clone().any(|other| other.overrides.is_some() && other.name == row.name)
        };
        let matching =
            chosen.clone().filter(|row| word & row.mask == row.opcode && !is_overridden(row));
        matching.min_by_key(|row| (row.is_overridable, row.is_alias))
    }

    fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        if name == "all" {
            return Some(Self::all());
        }
        if let Some(index) = SETS.iter().position(|set| *set == name) {
            return Some(Self { sets: BASE | 1 << index, model: None, files: None });
        }
        let model = MODELS.iter().find(|model| {
            let short = model.name.rsplit('/').next();
            model.name.eq_ignore_ascii_case(name.trim_start_matches("pdp-")) || short == Some(&name)
        })?;
        Some(Self { sets: BASE | model.sets, model: Some(model), files: None })
    }
}

impl FromStr for Isa {
    type Err = UnknownIsa;

    fn from_str(list: &str) -> Result<Self, UnknownIsa> {
        list.split(',').try_fold(Self::default(), |isa, name| {
            Ok(isa.union(Self::named(name).ok_or_else(|| UnknownIsa(name.to_owned()))?))
        })
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sets().collect::<Vec<_>>().join(","))
    }
}

/// A name that is neither an instruction set nor a processor model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "`{}` is no instruction set ({}, all), no processor ({}) and no .toml file",
    .0.escape_debug(), SETS[1..].join(", "), model_names()
)]
pub struct UnknownIsa(String);

fn model_names() -> String {
    let mut names: Vec<&str> = MODELS.iter().map(|model| model.name).collect();
    names.sort_unstable();
    names.join(", ")
}

/// A model of the PDP-11.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Processor(&'static Model);

impl Processor {
    /// The processor to run a program on. It has the `chosen` sets and those that are `used`, or
    /// failing that only those that are used, or failing that as many of those as one can have.
    pub fn choose(chosen: Isa, used: Isa) -> Option<Self> {
        let add = |kept: Isa, set: Isa| {
            Some(kept.union(set)).filter(|more| more.processor().is_some()).unwrap_or(kept)
        };
        let runnable = |isa: Isa| {
            isa.singles()
                .filter(|set| set.processor().is_some())
                .fold(Isa { model: isa.model, ..Isa::default() }, Isa::union)
        };
        let (chosen, used) = (runnable(chosen), runnable(used));
        let most = || used.singles().fold(Isa::default(), add).processor();
        chosen.union(used).processor().or_else(|| used.processor()).or_else(most)
    }

    /// The model's name, such as `11/45`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Whether the processor has all of these sets.
    pub fn has(self, isa: Isa) -> bool {
        let own = isa.models().iter().find(|model| model.name == self.0.name).unwrap_or(self.0);
        isa.sets & !(own.sets | BASE) == 0
    }

    /// The arguments of the `SET CPU` commands that make SIMH this processor.
    pub fn simh_settings(self) -> &'static [&'static str] {
        self.0.simh
    }
}
