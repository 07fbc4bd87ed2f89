//! Finding the slips that upset more than their own line.
//!
//! Each guess at a cause is patched into the draft, and kept if less disagrees then.

use std::collections::BTreeMap;

use super::compare::{Conventions, Difference};
use super::draft::{self, Draft, Patch};
use super::entry::Entry;
use super::listing::Listing;
use super::octal::Octal;
use super::statement;
use super::trial::{Trial, TrialRunner};
use crate::isa::{self, Action};
use crate::radix50::Name;

/// What has been found to be wrong at an entry, beyond what comparing its words shows.
#[derive(Clone)]
pub enum Finding {
    /// The first name should be the second.
    Misspelt(String, String),
    /// The line should define this symbol, or a line that is lost before it did.
    LostDefinition(String),
    /// The line calls a macro that the listing does not define.
    UnknownMacro { name: String, is_from_library: bool },
    /// The line asks a library for macros that are not at hand.
    NoLibrary,
}

pub struct Diagnosis<'a> {
    pub listing: &'a Listing<'a>,
    pub runner: TrialRunner<'a>,
    pub conventions: Conventions,
    /// The source to write.
    pub source: Draft,
    /// The source with the slips patched, and what that assembles to.
    pub draft: Draft,
    pub trial: Trial,
    pub cost: usize,
    pub findings: BTreeMap<usize, Finding>,
}

impl<'a> Diagnosis<'a> {
    pub fn of(listing: &'a Listing<'a>, mut runner: TrialRunner<'a>) -> Self {
        let (conventions, draft) = (Conventions::of(listing), Draft::new(listing));
        let trial = runner.run(listing, &draft);
        let cost = conventions.cost(listing, &trial);
        let mut this = Self {
            listing,
            runner,
            conventions,
            source: draft.clone(),
            draft,
            trial,
            cost,
            findings: BTreeMap::new(),
        };
        if cost > 0 {
            this.respell_operators();
            this.respell_definitions();
            this.stand_in_for_macros();
            this.restore_values(false);
            this.remove_drift();
            this.restore_values(true);
            this.restore_definitions();
            this.respell_definitions();
        }
        this
    }

    pub fn difference(&self, index: usize) -> Option<Difference<'a>> {
        self.conventions.difference(&self.listing.entries[index], &self.trial.made[index])
    }

    pub fn disagrees(&self, index: usize) -> bool {
        self.conventions.disagrees(&self.listing.entries[index], &self.trial.made[index])
    }

    /// The entry's source, as the draft has it.
    pub fn text(&self, index: usize) -> &str {
        self.draft.0[index].text.as_deref().unwrap_or(self.listing.entries[index].source)
    }

    /// Assembles the draft again, after a change that is not in doubt.
    pub fn retry(&mut self) {
        self.trial = self.runner.run(self.listing, &self.draft);
        self.cost = self.conventions.cost(self.listing, &self.trial);
    }

    /// Keeps the guess after which least disagrees, if that is less than now. It must spoil no entry
    /// that agrees, and mend all of `to_mend`. A guess is an entry, its patch, and what to return for it.
    pub fn try_patches<T>(
        &mut self,
        guesses: impl IntoIterator<Item = (usize, Patch, T)>,
        to_mend: &[usize],
    ) -> Option<(usize, T)> {
        let mut best = None;
        for (index, patch, meaning) in guesses {
            if self.cost == 0 || self.runner.is_spent() {
                break;
            }
            let old = std::mem::replace(&mut self.draft.0[index], patch);
            let trial = self.runner.run(self.listing, &self.draft);
            let (cost, patch) = (
                self.conventions.cost(self.listing, &trial),
                std::mem::replace(&mut self.draft.0[index], old),
            );
            let is_spoilt = |at: usize| {
                self.conventions.disagrees(&self.listing.entries[at], &trial.made[at])
                    && (to_mend.contains(&at) && at != index
                        || !self.disagrees(at) && self.trial.made[at].is_assembled)
            };
            if cost < self.cost && !(0..trial.made.len()).any(is_spoilt) {
                self.cost = cost;
                best = Some((index, patch, meaning, trial));
            }
        }
        let (index, patch, meaning, trial) = best?;
        (self.draft.0[index], self.trial) = (patch, trial);
        Some((index, meaning))
    }

    pub fn with_text(&self, index: usize, text: String) -> Patch {
        Patch { text: Some(text), ..self.draft.0[index].clone() }
    }

    /// A wrong assignment spoils every use of its symbol. If it is the printed value that is wrong,
    /// giving the symbol that value makes matters worse, and it is left.
    ///
    /// A relocatable value can only be moved by what it is off, which is known once all `is_in_step`.
    fn restore_values(&mut self, is_in_step: bool) {
        for (index, entry) in self.listing.entries.iter().enumerate() {
            let name = statement::assigned(entry.source)
                .filter(|&name| name != "." && self.draft.0[index].after.is_empty());
            let Some((name, printed)) = name.zip(entry.shown.as_ref()) else { continue };
            let is_doubtful = self.disagrees(index)
                || isa::register_named(Name::new(name)).is_some() && !entry.source.contains('%');
            let values = match self.difference(index) {
                Some(Difference::Value(_, value)) if is_in_step => {
                    vec![format!(
                        "{name}+{}",
                        self.listing.octal(printed.above(value).cast_unsigned())
                    )]
                }
                _ if is_doubtful && !is_in_step => ["", "%"]
                    .map(|sign| format!("{sign}{}", self.listing.octal(printed.value as u16)))
                    .into(),
                _ => continue,
            };
            let patch = |value: String| Patch {
                after: vec![format!("{name}={value}")],
                ..self.draft.0[index].clone()
            };
            let guesses: Vec<_> =
                values.into_iter().map(|value| (index, patch(value.clone()), value)).collect();
            if let Some((_, value)) =
                self.try_patches(guesses, &[]).filter(|_| !self.disagrees(index))
            {
                self.findings.insert(
                    index,
                    Finding::Misspelt(
                        statement::without_comment(entry.source).trim().into(),
                        format!("{name}={value}"),
                    ),
                );
            }
        }
    }

    /// A call of an unknown macro is replaced by its expansion, as far as that is listed.
    fn stand_in_for_macros(&mut self) {
        let entries = self.listing.entries.iter().enumerate();
        let requests = entries
            .clone()
            .filter(|(_, entry)| statement::directive(entry.source) == Some(Action::LoadMacros));
        let mut requested = Vec::new();
        for (index, entry) in requests.filter(|&(index, _)| self.trial.made[index].has_error) {
            let names = statement::split(statement::without_comment(entry.source))
                .2
                .split([',', ' ', '\t']);
            requested.extend(names.map(|name| self.trial.module.significant(name)));
            self.findings.insert(index, Finding::NoLibrary);
        }
        for (index, entry) in entries {
            let (made, (_, name, _)) = (&self.trial.made[index], statement::split(entry.source));
            let is_from_library = requested.contains(&self.trial.module.significant(name));
            let is_unknown = made.is_assembled
                && !made.is_call
                && !name.is_empty()
                && self.trial.module.operator(name).is_none()
                && self
                    .trial
                    .module
                    .symbol(name)
                    .is_none_or(|symbol| symbol.definition().is_none())
                && statement::assigned(entry.source).is_none();
            // A damaged assignment has a number beside it too.
            let is_address = |shown: &Octal| {
                !statement::without_comment(entry.source).contains('=') || shown.may_be(made.offset)
            };
            let is_call = is_from_library
                || self.listing.layout.is_numbered && entry.shown.as_ref().is_some_and(is_address)
                || !entry.expansion.is_empty();
            if is_unknown && is_call && entry.cells.is_empty() {
                // Of a nested call or a repeat, only what it expands to is wanted.
                let has_no_expansion = |line: &&Entry<'_>| {
                    !line.cells.is_empty()
                        || statement::split(line.source).1.is_empty()
                        || statement::assigned(line.source).is_some() && line.shown.is_some()
                };
                let after = entry
                    .expansion
                    .iter()
                    .filter(has_no_expansion)
                    .map(|line| line.source.to_owned())
                    .collect();
                self.draft.0[index] =
                    Patch { after, ..self.with_text(index, draft::as_comment(entry.source)) };
                if !is_from_library && !entry.expansion.is_empty() {
                    self.source.0[index] = self.draft.0[index].clone();
                }
                self.findings
                    .insert(index, Finding::UnknownMacro { name: name.into(), is_from_library });
            }
        }
        self.retry();
    }
}
