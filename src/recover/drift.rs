//! Bringing the location counter back into step with the printed addresses, so that one wrong
//! length or one lost line does not make every later line differ.

use super::compare::{self, Difference};
use super::diagnose::{Diagnosis, Finding};
use super::guesses::{Change, Doubt, Guess};
use super::statement;
use crate::isa::Action;

/// The first try at a drift mends a line's length, and the second accounts for any bytes that are still missing.
const TRIES: usize = 3;

impl Diagnosis<'_> {
    pub fn remove_drift(&mut self) {
        self.restore_lengths();
        let mut previous = 0;
        for index in 0..self.listing.entries.len() {
            for _ in 0..TRIES {
                let Some(drift) =
                    self.drift_at(index).filter(|&drift| drift != 0 && !self.runner.is_spent())
                else {
                    break;
                };
                // If the next address is right again, this address is itself the slip. If there is no next
                // address, only the lines that refer to this line can tell.
                let (next, draft, cost) = (self.next_drift(index), self.draft.clone(), self.cost);
                if next == Some(0) {
                    break;
                }
                self.mend(previous, index, drift);
                if next.is_none() && self.cost >= cost {
                    self.draft = draft;
                    self.retry();
                    break;
                }
            }
            if self.drift_at(index).is_some() {
                previous = index;
            }
        }
    }

    /// Gives each damaged line its printed length, where the next printed address confirms that length.
    /// No trial is needed to know this, however many such lines there are.
    fn restore_lengths(&mut self) {
        let entries = &self.listing.entries;
        let mut next_address = None;
        for (index, entry) in entries.iter().enumerate().rev() {
            let Some(address) = compare::anchor(entry, &self.trial.made[index]) else { continue };
            let end = (address.value as u16).wrapping_add(entry.size());
            let is_confirmed = next_address.replace(address).is_some_and(|next| next.may_be(end));
            if is_confirmed && !entry.cells.is_empty() && self.disagrees(index) {
                self.draft.0[index].shift = self.excess(index).wrapping_neg();
            }
        }
        self.retry();
    }

    /// Whether the source needed no help to keep to the printed addresses and values.
    pub fn is_in_step(&self) -> bool {
        let is_whole = |index: usize| {
            let patch = &self.draft.0[index];
            patch.gap == 0
                && patch.shift == 0
                && !matches!(self.difference(index), Some(Difference::Value(..)))
        };
        (0..self.listing.entries.len()).all(is_whole)
    }

    /// How far the printed address is above the location counter, if an address is printed.
    pub fn drift_at(&self, index: usize) -> Option<i16> {
        let made = &self.trial.made[index];
        Some(compare::anchor(&self.listing.entries[index], made)?.above(made.offset))
    }

    /// The drift at the next printed address, unless the location counter is set anew before then.
    fn next_drift(&self, index: usize) -> Option<i16> {
        let mut following =
            (index + 1..self.listing.entries.len()).take_while(|&later| !self.sets_counter(later));
        following.find_map(|later| self.drift_at(later))
    }

    /// Whether lines that are missing before this entry could have made code, with no later address to show it.
    pub fn hides_code(&self, index: usize) -> bool {
        let mut before = (0..index).rev().take_while(|&earlier| !self.sets_counter(earlier));
        self.drift_at(index).or(self.next_drift(index - 1)).is_none()
            && before.any(|earlier| self.drift_at(earlier).is_some())
    }

    /// Whether the entry gives the location counter a value that need not follow from the one before.
    fn sets_counter(&self, index: usize) -> bool {
        let is_section = self.trial.made[index].directive.is_some_and(Action::enters_section);
        let is_relative = || {
            self.text(index)
                .split_once('=')
                .is_some_and(|(_, value)| value.trim_start().starts_with('.'))
        };
        is_section || statement::assigned(self.text(index)) == Some(".") && !is_relative()
    }

    /// The cause of the `drift` at `index` lies after `previous`, whose address is right.
    fn mend(&mut self, previous: usize, index: usize, drift: i16) {
        let mut between = previous..index;
        let is_unknown_call =
            |at: &usize| matches!(self.findings.get(at), Some(Finding::UnknownMacro { .. }));
        let is_faulty = |&at: &usize| {
            self.trial.made[at].has_error && self.listing.entries[at].cells.is_empty()
                || (self.disagrees(at) || self.listing.entries[at].is_flagged)
                    && self.excess(at) != 0
                || matches!(self.difference(at), Some(Difference::Value(..)))
                    && statement::assigned(self.text(at)) == Some(".")
        };
        let moves_counter = |&at: &usize| {
            let made = &self.trial.made[at];
            made.is_reserving() || made.is_call || !made.expanded.is_empty()
        };
        let has_gap = self.listing.entries[previous + usize::from(previous < index)..=index]
            .iter()
            .any(|entry| entry.follows_gap);
        if let Some(at) = between.clone().find(is_faulty).filter(|at| !is_unknown_call(at)) {
            let excess = self.excess(at);
            self.draft.0[at].shift = self.draft.0[at].shift.wrapping_add(if excess == 0 {
                drift
            } else {
                excess.wrapping_neg()
            });
        } else if let Some(at) = between.clone().rfind(is_unknown_call) {
            self.draft.0[at].shift = self.draft.0[at].shift.wrapping_add(drift);
        } else {
            let mended = between.clone().find(|&at| self.draft.0[at].shift != 0);
            match mended.or(between.rfind(moves_counter).filter(|_| !has_gap)) {
                Some(at) => self.draft.0[at].shift = self.draft.0[at].shift.wrapping_add(drift),
                None => return self.leave_gap(previous, index, drift),
            }
        }
        self.retry();
    }

    /// Lines are missing: where the numbers skip, or else on one side or the other of a label.
    fn leave_gap(&mut self, previous: usize, index: usize, size: i16) {
        let places = (previous + 1..=index).filter(|&at| self.trial.made[at].is_assembled);
        let skip = places.clone().find(|&at| self.listing.entries[at].follows_gap);
        let labels =
            places.filter(|&at| at < index && !statement::split(self.text(at)).0.is_empty());
        let places: Vec<_> =
            skip.into_iter().chain([index]).chain(labels).take(TRIES + 1).collect();
        let guess = |index: usize| Guess { index, change: Change::Gap(size), finding: None };
        let doubt =
            Doubt { guesses: places.into_iter().map(guess).collect(), symptoms: Vec::new() };
        if doubt.guesses.len() == 1 || !self.settle(&doubt) {
            doubt.guesses[0].apply(&mut self.draft);
            self.retry();
        }
    }

    /// How many more bytes the entry stores than are printed. 0 for a call, or if a patch makes up the difference.
    fn excess(&self, index: usize) -> i16 {
        let printed = self.listing.entries[index].size();
        let is_open = self.draft.0[index].shift == 0 && !self.trial.made[index].is_call;
        if is_open { self.trial.made[index].size().wrapping_sub(printed).cast_signed() } else { 0 }
    }
}
