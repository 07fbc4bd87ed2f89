//! Finding the slips that upset more than their own line.
//!
//! Each guess at a cause is patched into the draft, and kept if less disagrees then.

use std::collections::BTreeMap;

use super::compare::{Conventions, Difference};
use super::draft::Draft;
use super::guesses::{Change, Doubt, Guess};
use super::listing::Listing;
use super::stand_ins::Evidence;
use super::statement;
use super::trial::{Trial, TrialRunner};
use crate::isa;
use crate::radix50::Name;

/// What has been found to be wrong at an entry, beyond what comparing its words shows.
#[derive(Clone)]
pub enum Finding {
    /// The first name should be the second.
    Misspelt(String, String),
    /// The line should define this symbol, or a line that is lost before it did.
    LostDefinition(String),
    /// The line calls a macro that the listing does not define.
    UnknownMacro { name: String, evidence: Evidence },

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
            this.keep_whole_stand_ins();
        }
        this
    }

    pub fn difference(&self, index: usize) -> Option<Difference<'a>> {
        self.conventions.difference(&self.listing.entries[index], &self.trial.made[index])
    }

    pub fn disagrees(&self, index: usize) -> bool {
        self.disagrees_in(&self.trial, index)
    }

    pub fn disagrees_in(&self, trial: &Trial, index: usize) -> bool {
        self.conventions.disagrees(&self.listing.entries[index], &trial.made[index])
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

    /// A wrong assignment spoils every use of its symbol, so the symbol is tried with the printed value.
    ///
    /// A relocatable value can only be corrected by its difference from the printed value. The difference is
    /// known once the location counter `is_in_step`.
    fn restore_values(&mut self, is_in_step: bool) {
        let (names, mut doubts) = (self.names(), Vec::new());
        for (index, entry) in self.listing.entries.iter().enumerate() {
            let Some((name, printed)) = statement::assigned(entry.source).zip(entry.shown.as_ref())
            else {
                continue;
            };
            if name == "." || !self.draft.0[index].after.is_empty() {
                continue;
            }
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
            let significant = self.trial.module.significant(name);
            let uses = names.uses(&significant).filter(|&at| at != index);
            let (symptoms, others): (Vec<_>, Vec<_>) = uses.partition(|&at| self.disagrees(at));
            // If most uses agree, the printed value is the slip, and the symbol is right as it is.
            let witnesses = others.iter().filter(|&&at| !self.listing.entries[at].cells.is_empty());
            if 2 * witnesses.count() > symptoms.len() + others.len()
                || symptoms.is_empty() && others.is_empty()
            {
                continue;
            }
            let guess = |value: String| {
                let line = format!("{name}={value}");
                let finding = (!self.disagrees(index)).then(|| {
                    Finding::Misspelt(
                        statement::without_comment(entry.source).trim().into(),
                        line.clone(),
                    )
                });
                Guess { index, change: Change::After(line), finding }
            };
            doubts.push(Doubt { guesses: values.into_iter().map(guess).collect(), symptoms });
        }
        self.settle_all(doubts);
    }
}
