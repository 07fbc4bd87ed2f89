//! Trying guesses at the cause of a disagreement, by patching each into the draft and assembling the draft.

use super::diagnose::{Diagnosis, Finding};
use super::draft::Draft;
use super::trial::Trial;

/// Up to this many doubts are settled one at a time, which is surest. More share their trials.
const FEW: usize = 4;

pub enum Change {
    /// The entry has this source instead.
    Text(String),
    /// This line comes before the entry.
    Before(String),
    /// This line comes after the entry.
    After(String),
    /// So many bytes are missing before the entry.
    Gap(i16),
}

/// A change to one entry, and what is wrong there if the change is right.
pub struct Guess {
    pub index: usize,
    pub change: Change,
    pub finding: Option<Finding>,
}

/// Rival guesses at one cause, the likeliest first.
pub struct Doubt {
    pub guesses: Vec<Guess>,
    /// The entries that disagree because of the cause. The right guess mends most of them.
    pub symptoms: Vec<usize>,
}

/// A draft that agrees better with the listing.
struct Improvement {
    draft: Draft,
    trial: Trial,
    cost: usize,
}

impl Guess {
    pub fn apply(&self, draft: &mut Draft) {
        let patch = &mut draft.0[self.index];
        match &self.change {
            Change::Text(text) => patch.text = Some(text.clone()),
            Change::Before(line) => patch.before.push(line.clone()),
            Change::After(line) => patch.after.push(line.clone()),
            Change::Gap(size) => patch.gap = patch.gap.wrapping_add(*size),
        }
    }
}

impl Diagnosis<'_> {
    /// Keeps the best guess of each doubt. The number of trials hardly grows with the number of doubts.
    pub fn settle_all(&mut self, mut doubts: Vec<Doubt>) {
        doubts.retain(|doubt| !doubt.guesses.is_empty());
        if doubts.len() > FEW {
            let with_symptoms: Vec<_> =
                doubts.extract_if(.., |doubt| !doubt.symptoms.is_empty()).collect();
            let promising = self.promising_guesses(&with_symptoms);
            self.keep_together(&promising);
        }
        for doubt in doubts {
            self.settle(&doubt);
        }
    }

    /// Keeps the guess after which least disagrees. Returns whether any guess helps.
    pub fn settle(&mut self, doubt: &Doubt) -> bool {
        let mut best: Option<(&Guess, Improvement)> = None;
        for guess in &doubt.guesses {
            let Some(found) = self.attempt(&[(doubt, guess)]) else { continue };
            let mends_all = !doubt.symptoms.is_empty()
                && doubt.symptoms.iter().all(|&at| !self.disagrees_in(&found.trial, at));
            if best.as_ref().is_none_or(|(_, best)| found.cost < best.cost) {
                best = Some((guess, found));
            }
            if mends_all {
                break;
            }
        }
        let Some((guess, best)) = best else { return false };
        self.keep(best, [guess]);
        true
    }

    /// The first guess of each doubt that mends the doubt's symptoms. One trial has every first guess, the next
    /// trial has the second guess of every doubt that is still open, and so on.
    fn promising_guesses<'d>(&mut self, doubts: &'d [Doubt]) -> Vec<(&'d Doubt, &'d Guess)> {
        let (mut open, mut promising, mut round) = (Vec::from_iter(doubts), Vec::new(), 0);
        while !open.is_empty() && !self.runner.is_spent() {
            let trial = self.run_with(open.iter().map(|doubt| &doubt.guesses[round])).1;
            let mended =
                open.extract_if(.., |doubt| self.mends(doubt, &doubt.guesses[round], &trial));
            promising.extend(mended.map(|doubt| (doubt, &doubt.guesses[round])));
            round += 1;
            open.retain(|doubt| round < doubt.guesses.len());
        }
        promising
    }

    /// Keeps all the guesses if they help together, and otherwise tries each half.
    fn keep_together(&mut self, guesses: &[(&Doubt, &Guess)]) {
        if guesses.is_empty() {
        } else if let Some(improvement) = self.attempt(guesses) {
            self.keep(improvement, guesses.iter().map(|&(_, guess)| guess));
        } else if guesses.len() > 1 {
            guesses.chunks(guesses.len().div_ceil(2)).for_each(|half| self.keep_together(half));
        }
    }

    /// `None` unless less disagrees with the `guesses`, each mends its symptoms, and they spoil no entry.
    fn attempt(&mut self, guesses: &[(&Doubt, &Guess)]) -> Option<Improvement> {
        if self.cost == 0 || self.runner.is_spent() {
            return None;
        }
        let (draft, trial) = self.run_with(guesses.iter().map(|&(_, guess)| guess));
        let cost = self.conventions.cost(self.listing, &trial);
        let is_spoilt = |at: usize| {
            self.disagrees_in(&trial, at) && !self.disagrees(at) && self.trial.made[at].is_assembled
        };
        let is_better = cost < self.cost
            && guesses.iter().all(|(doubt, guess)| self.mends(doubt, guess, &trial))
            && !(0..trial.made.len()).any(is_spoilt);
        is_better.then_some(Improvement { draft, trial, cost })
    }

    /// Whether most symptoms are gone. One may have a slip of its own, and so may the changed entry.
    fn mends(&self, doubt: &Doubt, guess: &Guess, trial: &Trial) -> bool {
        let symptoms =
            doubt.symptoms.iter().filter(|&&at| at != guess.index || doubt.symptoms.len() == 1);
        let left = symptoms.clone().filter(|&&at| self.disagrees_in(trial, at)).count();
        2 * left <= symptoms.count()
    }

    fn run_with<'g>(&mut self, guesses: impl Iterator<Item = &'g Guess>) -> (Draft, Trial) {
        let mut draft = self.draft.clone();
        guesses.for_each(|guess| guess.apply(&mut draft));
        let trial = self.runner.run(self.listing, &draft);
        (draft, trial)
    }

    fn keep<'g>(&mut self, improvement: Improvement, guesses: impl IntoIterator<Item = &'g Guess>) {
        Improvement { draft: self.draft, trial: self.trial, cost: self.cost } = improvement;
        for Guess { index, finding, .. } in guesses {
            if let Some(finding) = finding {
                self.findings.entry(*index).or_insert_with(|| finding.clone());
            }
        }
    }
}
