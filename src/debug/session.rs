//! A program under the debugger, and running it until something stops it.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::breakpoints::Breakpoint;
use super::labels::{self, DataLabel};
use super::value::Value;
use crate::run::{Ending, Event, Machine, Target};

/// With a watchpoint, the watched places are read at least this often.
const WATCH_INTERVAL: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Continue,
    /// A line, into calls and macros.
    Step,
    /// A line, over calls and macros.
    Next,
    Instruction,
    NextInstruction,
    /// Out of the routine or the macro.
    Finish,
    ReverseContinue,
    ReverseStep,
    ReverseNext,
    ReverseInstruction,
}

/// Why the program has stopped.
pub enum Stop {
    /// The motion is complete.
    Done,
    Breakpoint {
        number: usize,
        level: Option<usize>,
    },
    Watchpoint {
        number: usize,
        old: Value,
        new: Value,
    },
    Paused,
    /// Going back has come to the start of the run, or to a change that the user made.
    Beginning,
    /// The program has halted, left or crashed, or waits for what cannot come.
    Ended(Box<Ending>),
    /// The motion cannot be made, for this reason.
    Refused(String),
    /// The simulator has ended.
    Lost,
}

/// A motion goes on for as long as each of its parts is `Ok`.
pub(super) type Moved = Result<(), Stop>;

pub struct Session {
    pub machine: Machine,
    pub breakpoints: Vec<Breakpoint>,
    pub(super) last_number: usize,
    pub(super) labels: Vec<DataLabel>,
    /// How many macro expansions have been stepped into.
    pub(super) level: usize,
    /// The address of the frame whose symbols count. `None` for the innermost frame.
    pub selected: Option<u16>,
}

impl Session {
    pub fn new(mut machine: Machine) -> Self {
        machine.stop_when_idle();
        Self {
            labels: labels::data_labels(&machine.target),
            machine,
            breakpoints: Vec::new(),
            last_number: 0,
            level: 0,
            selected: None,
        }
    }

    pub fn target(&self) -> Rc<Target> {
        Rc::clone(&self.machine.target)
    }

    /// The address of the current instruction. That is the one before the program counter, if it has
    /// stopped the processor.
    pub fn position(&self) -> u16 {
        let state = self.machine.state();
        state.counter().wrapping_sub(if state.is_waiting || self.machine.has_ended() {
            2
        } else {
            0
        })
    }

    pub(super) fn selected_address(&self) -> u16 {
        self.selected.unwrap_or(self.position())
    }

    /// The memory that the current instruction will write to, with what that holds now.
    pub fn next_store(&mut self) -> Option<Value> {
        let decoded = self.machine.decode(self.position())?;
        let place = self.machine.next_store(&decoded);
        self.read_again(Value { number: 0, place })
    }

    pub fn read_again(&mut self, value: Value) -> Option<Value> {
        Some(Value { number: self.machine.read(value.place?)?, ..value })
    }

    pub fn restart(&mut self) {
        self.machine.restart();
        self.breakpoints.iter_mut().for_each(|breakpoint| breakpoint.hits = 0);
        self.after_change();
        self.level = 0;
    }

    /// The breakpoint at the place where the program stands, if there is one that stops it.
    pub fn stop_here(&mut self) -> Option<Stop> {
        let stop = self.test_breakpoints(true)?;
        Some(self.arrive(Err(stop)))
    }

    pub(super) fn after_change(&mut self) {
        self.refresh_watchpoints();
        self.selected = None;
    }

    pub fn go(&mut self, motion: Motion) -> Stop {
        self.selected = None;
        let moved = match motion {
            Motion::ReverseContinue
            | Motion::ReverseStep
            | Motion::ReverseNext
            | Motion::ReverseInstruction => self.go_back(motion),
            _ if self.machine.has_ended() => {
                Err(Stop::Refused("the program has ended; go back, or start it again".into()))
            }
            Motion::Continue => self.run_to(&BTreeSet::new(), None),
            Motion::Step | Motion::Next => self.step_line(motion == Motion::Step),
            Motion::Instruction => self.step_instruction().inspect(|()| self.level = usize::MAX),
            Motion::NextInstruction => self.step_over(false).inspect(|()| self.level = usize::MAX),
            Motion::Finish => self.finish(),
        };
        self.arrive(moved)
    }

    fn arrive(&mut self, moved: Moved) -> Stop {
        self.machine.flush();
        let stop =
            if self.machine.is_lost() { Stop::Lost } else { moved.err().unwrap_or(Stop::Done) };
        let site = self.machine.site(self.position());
        let (outermost, deepest) =
            site.map_or((0, 0), |site| (site.starts_from, site.path.len() - 1));
        self.level = deepest.min(match stop {
            Stop::Done | Stop::Refused(_) => self.level,
            Stop::Breakpoint { level: Some(level), .. } => level,
            _ => outermost,
        });
        self.refresh_watchpoints();
        stop
    }

    /// Runs to one of the `goals`, or until the time is `until`. The user's breakpoints stop it sooner.
    pub(super) fn run_to(&mut self, goals: &BTreeSet<u16>, until: Option<u64>) -> Moved {
        loop {
            let event = self.advance(goals, until);
            if matches!(event, Event::Ended | Event::Starved) {
                return Err(Stop::Ended(Box::new(self.machine.explain(event, ""))));
            } else if let Some(stop) = self.test_breakpoints(true) {
                return Err(stop);
            }
            let state = self.machine.state();
            match event {
                Event::Interrupted => return Err(Stop::Paused),
                Event::Lost => return Err(Stop::Lost),
                _ if until.is_some_and(|until| state.time >= until) => return Ok(()),
                _ if goals.contains(&state.counter())
                    && !state.is_waiting
                    && !self.machine.is_blocked() =>
                {
                    return Ok(());
                }
                _ => {}
            }
        }
    }

    /// Runs to the next place at which a goal, a breakpoint or a watchpoint may be met.
    pub(super) fn advance(&mut self, goals: &BTreeSet<u16>, until: Option<u64>) -> Event {
        let mut stops = goals | &self.breakpoint_addresses();
        if !self.is_watching() {
            return self.machine.run(&stops, until);
        }
        let (writers, before) = (self.writers(), self.machine.state());
        let limit =
            before.time + if writers.contains(&before.counter()) { 1 } else { WATCH_INTERVAL };
        stops.extend(writers);
        let event = self.machine.run(&stops, Some(until.map_or(limit, |until| until.min(limit))));
        let (mut low, mut high) = (before.time, self.machine.state().time);
        // Something else has written there, such as a trap. Halving the time finds when.
        if high > low + 1 && self.machine.unrepeatable().is_none() && self.has_watched_change() {
            while high > low + 1 {
                let middle = low.midpoint(high);
                self.machine.seek(middle);
                *(if self.has_watched_change() { &mut high } else { &mut low }) = middle;
            }
            self.machine.seek(high);
            return Event::Arrived;
        }
        event
    }
}
