//! Going back in time. An earlier state is a snapshot and a replay away.
//!
//! A replay is given each key at the time when it was first typed, and prints nothing.

use std::collections::{BTreeSet, VecDeque};

use super::machine::{Machine, Progress};
use super::operands::Place;
use crate::simh::State;

/// The time between snapshots, and what a piece counts as at least.
const INTERVAL: u64 = 8_000_000;
const PIECE_COST: u64 = 50_000;
/// A long replay leaves a snapshot this long before its goal, for the next step back.
const NEARBY: u64 = 100_000;
const MAX_SNAPSHOTS: usize = 64;

struct Snapshot {
    state: State,
    progress: Progress,
    file: usize,
    /// No replay leads to it: it is the start, or the user changed the machine there.
    is_pinned: bool,
}

struct Key {
    time: u64,
    code: u8,
    is_for_monitor: bool,
}

#[derive(Default)]
pub(super) struct Timeline {
    /// The oldest first.
    snapshots: Vec<Snapshot>,
    keys: Vec<Key>,
    /// The last times at which the run stopped, with the count of keys and the registers. A replay must agree.
    landmarks: VecDeque<(u64, usize, [u16; 8])>,
    /// The latest time that the run has reached.
    frontier: u64,
    /// How many characters of the printer and of the monitor the console has been given.
    shown: [u64; 2],
    cost_since_snapshot: u64,
    /// A replay to a given time is going on, which nothing may interrupt.
    is_seeking: bool,
    /// Why the run cannot be replayed, if it cannot.
    pub unrepeatable: Option<&'static str>,
    pub stops_when_idle: bool,
}

impl Timeline {
    /// Whether what comes after `time` has not happened before.
    pub fn is_live(&self, time: u64) -> bool {
        time >= self.frontier && !self.is_seeking
    }

    pub fn is_seeking(&self) -> bool {
        self.is_seeking
    }

    pub fn set_seeking(&mut self, is_seeking: bool) {
        self.is_seeking = is_seeking;
    }

    /// How long it is until the keyboard got its next key, when so many have been `taken`.
    pub fn time_to_key(&self, taken: usize, now: u64) -> u64 {
        let next = self.keys[taken..].iter().find(|key| !key.is_for_monitor);
        next.map_or(u64::MAX, |key| key.time.saturating_sub(now))
    }
}

impl Machine {
    pub(super) fn next_key(&mut self, is_for_monitor: bool) -> Option<u8> {
        let time = self.state().time;
        // A request is served whole, so one that has been served before gets no key that it did not get then.
        let is_new =
            self.timeline.is_live(time) && (!is_for_monitor || time > self.timeline.frontier);
        if self.progress.keys_taken == self.timeline.keys.len() && is_new {
            self.timeline.keys.push(Key { time, code: self.console.take_key()?, is_for_monitor });
        }
        let key = self
            .timeline
            .keys
            .get(self.progress.keys_taken)
            .filter(|key| key.time <= time && key.is_for_monitor == is_for_monitor)?;
        self.progress.keys_taken += 1;
        Some(key.code)
    }

    pub(super) fn print_for_printer(&mut self, text: &[u8]) {
        self.print(0, text);
    }

    pub(super) fn print_for_monitor(&mut self, text: &[u8]) {
        self.print(1, text);
    }

    fn print(&mut self, source: usize, text: &[u8]) {
        let (printed, shown) =
            (&mut self.progress.printed[source], &mut self.timeline.shown[source]);
        let new = text.get(shown.saturating_sub(*printed) as usize..).unwrap_or_default();
        *printed += text.len() as u64;
        *shown = (*shown).max(*printed);
        if !new.is_empty() {
            self.console.print(new);
        }
    }

    /// Shows the character that the printer is still busy with.
    pub fn flush(&mut self) {
        if let Some(character) = self.simulator.devices().unprinted {
            self.print_for_printer(&[character]);
            self.progress.printed[0] -= 1;
        }
    }

    pub(super) fn note_piece(&mut self, start: u64) {
        let now = self.state().time;
        if self.timeline.is_live(start) && self.timeline.unrepeatable.is_none() {
            self.timeline.cost_since_snapshot += PIECE_COST.max(now - start);
            if self.timeline.cost_since_snapshot >= INTERVAL {
                self.snapshot(false);
            }
        }
    }

    pub(super) fn note_time(&mut self) {
        let (state, timeline) = (self.state(), &mut self.timeline);
        let is_whole = self.progress.is_settled && self.progress.end.is_none();
        let known = timeline
            .landmarks
            .iter()
            .find(|(time, keys, _)| (*time, *keys) == (state.time, self.progress.keys_taken));
        match known {
            Some((.., registers)) if is_whole && *registers != state.registers => {
                self.note_divergence()
            }
            None if is_whole && state.time > timeline.frontier => {
                timeline.landmarks.truncate(MAX_SNAPSHOTS);
                timeline.landmarks.push_front((
                    state.time,
                    self.progress.keys_taken,
                    state.registers,
                ));
            }
            _ => {}
        }
        self.timeline.frontier = self.timeline.frontier.max(state.time);
    }

    pub(super) fn snapshot(&mut self, is_pinned: bool) {
        let (state, snapshots) = (self.state(), &mut self.timeline.snapshots);
        // The one to give up is the one whose neighbours are closest, for its distance from now.
        let loss = |index: usize| {
            let [before, own, after] =
                [index - 1, index, index + 1].map(|index| snapshots[index].state.time);
            1000 * (after - before) / (1 + own.abs_diff(state.time))
        };
        let spare =
            (1..snapshots.len().saturating_sub(1)).filter(|&index| !snapshots[index].is_pinned);
        if spare.clone().count() >= MAX_SNAPSHOTS
            && let Some(index) = spare.min_by_key(|&index| loss(index))
        {
            snapshots.remove(index);
        }
        let file = (0..)
            .find(|&file| snapshots.iter().all(|other| other.file != file))
            .unwrap_or_default();
        let index = snapshots.partition_point(|other| other.state.time <= state.time);
        snapshots
            .insert(index, Snapshot { state, progress: self.progress.clone(), file, is_pinned });
        self.timeline.cost_since_snapshot = 0;
        self.simulator.save(file);
    }

    /// The time at which the run began.
    pub fn start_time(&self) -> u64 {
        self.timeline.snapshots[0].state.time
    }

    /// Why the machine cannot go back, if it cannot.
    pub fn unrepeatable(&self) -> Option<&'static str> {
        self.timeline.unrepeatable
    }

    /// The time of the last change that the user made, or else of the start. A replay cannot cross a change.
    pub fn last_change(&self) -> u64 {
        let pinned = self.timeline.snapshots.iter().rfind(|snapshot| snapshot.is_pinned);
        pinned.map_or(0, |snapshot| snapshot.state.time)
    }

    /// Puts the machine in the state that it had at `time`. False if the run cannot be replayed.
    ///
    /// Going to before a change that the user made undoes that change, and forgets all that followed.
    pub fn seek(&mut self, time: u64) -> bool {
        if self.unrepeatable().is_some() {
            return false;
        }
        let time = time.max(self.start_time());
        let is_undoing = time < self.last_change();
        let index =
            self.timeline.snapshots.partition_point(|snapshot| snapshot.state.time <= time) - 1;
        let snapshot = &self.timeline.snapshots[index];
        if !(snapshot.state.time..=time).contains(&self.state().time) || self.progress.end.is_some()
        {
            self.progress = snapshot.progress.clone();
            self.simulator.restore(snapshot.file);
        }
        self.timeline.is_seeking = true;
        if time - self.state().time > 2 * NEARBY {
            self.run(&BTreeSet::new(), Some(time - NEARBY));
            self.snapshot(false);
        }
        self.run(&BTreeSet::new(), Some(time));

        self.timeline.is_seeking = false;
        if is_undoing {
            self.forget_future();
        }
        self.unrepeatable().is_none() && !self.is_lost()
    }

    /// Goes to the latest snapshot of this `time`, even if the run cannot be replayed.
    pub(super) fn return_to(&mut self, time: u64) {
        if let Some(snapshot) =
            self.timeline.snapshots.iter().rfind(|snapshot| snapshot.state.time == time)
        {
            self.progress = snapshot.progress.clone();
            self.simulator.restore(snapshot.file);
        }
    }

    /// Notes that a replay did not lead to the state that the run had.
    pub(super) fn note_divergence(&mut self) {
        self.timeline.unrepeatable.get_or_insert(
            "the run depends on something outside the program, so it cannot be replayed",
        );
    }

    /// Goes back to the start, and forgets the run.
    pub fn restart(&mut self) {
        self.timeline.snapshots.truncate(1);
        self.progress = self.timeline.snapshots[0].progress.clone();
        self.simulator.restore(self.timeline.snapshots[0].file);
        self.timeline.unrepeatable = None;
        self.forget_future();
        self.check_clock();
    }

    fn forget_future(&mut self) {
        let (now, timeline) = (self.state().time, &mut self.timeline);
        timeline.snapshots.retain(|snapshot| snapshot.state.time <= now);
        timeline.landmarks.clear();
        timeline.keys.truncate(self.progress.keys_taken);
        (timeline.frontier, timeline.shown) = (now, self.progress.printed);
    }

    /// Changes the machine. What had followed this time is forgotten.
    pub(crate) fn write(&mut self, place: Place, value: u16) {
        match place {
            Place::Register(number) => self.simulator.store(&[(number, value)], 0, &[]),
            Place::Word(address) => self.simulator.store(&[], address, &value.to_le_bytes()),
            Place::Byte(address) => self.simulator.store(&[], address, &[value as u8]),
        }
        self.progress.end = None;
        self.forget_future();
        self.check_clock();
        self.snapshot(true);
    }

    /// When the processor began to wait for an interrupt, if it is waiting.
    pub(crate) fn waiting_since(&self) -> Option<u64> {
        self.progress.waiting_since
    }
}
