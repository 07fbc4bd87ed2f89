//! Choosing instruction sets, by name or by processor.

use std::fmt;
use std::str::FromStr;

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
}

impl Default for Isa {
    fn default() -> Self {
        Self { sets: BASE, model: None }
    }
}

impl Isa {
    /// Every set that this build has.
    pub fn all() -> Self {
        Self { sets: u64::MAX >> (64 - SETS.len()), model: None }
    }

    /// The names of the sets that this choice adds to the manual's table.
    pub fn sets(self) -> impl Iterator<Item = &'static str> {
        (1..SETS.len()).filter(move |index| self.sets >> index & 1 == 1).map(|index| SETS[index])
    }

    /// The sets of both choices.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { sets: self.sets | other.sets, model: other.model.or(self.model) }
    }

    /// A processor that has all of these sets: the one that was named, or else the earliest.
    pub fn processor(self) -> Option<Processor> {
        self.model.into_iter().chain(MODELS).map(Processor).find(|processor| processor.has(self))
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
    }

    /// The instruction that `word` encodes. It is no alias or overridable one if another will do, and
    /// never one whose name means something else.
    pub(crate) fn decode(self, word: u16) -> Option<&'static Instruction> {
        let chosen = INSTRUCTIONS[..IN_SETS].iter().filter(move |row| self.has(row));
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
            return Some(Self { sets: BASE | 1 << index, model: None });
        }
        let model = MODELS.iter().find(|model| {
            let short = model.name.rsplit('/').next();
            model.name.eq_ignore_ascii_case(name.trim_start_matches("pdp-")) || short == Some(&name)
        })?;
        Some(Self { sets: BASE | model.sets, model: Some(model) })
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
    "`{}` is no instruction set ({}, all) and no processor ({})",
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
        let most = || used.sets().filter_map(Isa::named).fold(Isa::default(), add).processor();
        chosen.union(used).processor().or_else(|| used.processor()).or_else(most)
    }

    /// The model's name, such as `11/45`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Whether it has all of these sets.
    pub fn has(self, isa: Isa) -> bool {
        isa.sets & !(self.0.sets | BASE) == 0
    }

    /// The arguments of the `SET CPU` commands that make SIMH this processor.
    pub fn simh_settings(self) -> &'static [&'static str] {
        self.0.simh
    }
}
