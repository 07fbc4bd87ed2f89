//! The machine with a program in it, and running that forward.
//!
//! SIMH runs in short pieces, between which keys are typed and output is passed on. The state is
//! *settled* when no trap is left to take, so that the program counter shows the next instruction.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::monitor::{self, Monitor};
use super::sites::Site;
use super::target::Target;
use super::timeline::Timeline;
use crate::disassemble::{self, Decoded};
use crate::image::Image;
use crate::image::overlay_id;
use crate::isa::Processor;
use crate::model::Statement;
use crate::simh::{CLOCK, KEYBOARD, Link, Reason, Simulator, State};

/// The time that a piece may take: usually, and while keys are waiting to be typed.
const PIECE: u64 = 1_000_000;
const TYPING_PACE: u64 = 100_000;
/// How long the processor waits for a device before it counts as idle.
const PATIENCE: u64 = 10_000;
/// How many instructions are kept where a run cannot be replayed.
pub(super) const HISTORY_LENGTH: usize = 10_001;

/// The user's side of the machine's terminal.
pub trait Console {
    fn print(&mut self, text: &[u8]);
    /// Whether a key has been typed, and not yet taken.
    fn has_key(&mut self) -> bool;
    fn take_key(&mut self) -> Option<u8>;
    /// Whether the program should be stopped where it is.
    fn is_interrupted(&mut self) -> bool;
    /// Lets a moment pass while the program has nothing to do. False if no key can come any more.
    fn wait(&mut self) -> bool;
}

/// Why the machine came to rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The program has come to a breakpoint, or to the time that was asked for.
    Arrived,
    Interrupted,
    /// The program needs a key, and none can come.
    Starved,
    /// The program has halted, left, or crashed.
    Ended,
    /// The simulator has ended.
    Lost,
}

#[derive(Clone, Debug)]
pub(super) enum End {
    Stopped(Reason),
    Exit,
    /// A request of RT-11 that is not served, by its name.
    Unserved(String),
    Fault(String),
}

/// All that goes back with the machine when an earlier state is restored.
#[derive(Clone, Default)]
pub(super) struct Progress {
    pub is_settled: bool,
    pub end: Option<End>,
    pub monitor: Option<Monitor>,
    pub waiting_since: Option<u64>,
    pub keys_taken: usize,
    /// How many characters the printer and the monitor have printed.
    pub printed: [u64; 2],
}

pub struct Machine {
    pub target: Rc<Target>,
    pub processor: Processor,
    pub(super) simulator: Simulator,
    pub(super) console: Box<dyn Console>,
    pub(super) progress: Progress,
    pub(super) timeline: Timeline,
    /// The state after the last piece, before any trap was taken.
    pub(super) unsettled: State,
    /// The instructions that wait for an interrupt, and those that use the clock.
    waits: BTreeSet<u16>,
    clock_uses: BTreeSet<u16>,
    /// Keys go to the keyboard's registers, and not to the monitor.
    reads_keyboard: bool,
    pub(super) has_history: bool,
    /// The last piece ended in a loop that does nothing but wait for a key.
    is_polling: bool,
}

impl Machine {
    /// Loads the program, and leaves it at its first instruction.
    pub fn new(
        link: Box<dyn Link>,
        console: Box<dyn Console>,
        target: Rc<Target>,
        processor: Processor,
    ) -> Self {
        let needs_monitor = target.needs_monitor();
        let uses_keyboard = |decoded: &Decoded| {
            decoded.mentions(KEYBOARD.status) || decoded.mentions(KEYBOARD.status + 2)
        };
        let mut machine = Self {
            simulator: Simulator::new(link, processor, &target.image),
            waits: target.addresses_of(|decoded| decoded.instruction.waits),
            clock_uses: target.addresses_of(|decoded| decoded.mentions(CLOCK.status)),
            reads_keyboard: !needs_monitor || !target.addresses_of(uses_keyboard).is_empty(),
            target,
            processor,
            console,
            progress: Progress { is_settled: true, ..Progress::default() },
            timeline: Timeline::default(),
            unsettled: State::default(),
            has_history: false,
            is_polling: false,
        };
        if needs_monitor {
            machine.start_monitor();
        }
        if !machine.clock_uses.is_empty()
            || machine.target.image.word(CLOCK.vector).is_some_and(|handler| {
                machine.target.image.word(handler).is_some() && handler >= Image::VECTORS_END
            })
        {
            machine.start_history();
        }
        machine.check_clock();
        machine.snapshot(true);
        machine
    }

    pub fn state(&self) -> State {
        self.simulator.state
    }

    /// Whether the program has halted or left.
    pub fn has_ended(&self) -> bool {
        self.progress.end.is_some()
    }

    /// The state after the last instruction, before any trap or interrupt that followed it.
    pub(crate) fn state_before_trap(&self) -> State {
        self.unsettled
    }

    pub fn is_lost(&self) -> bool {
        self.simulator.is_lost
    }

    pub fn word(&mut self, address: u16) -> Option<u16> {
        self.simulator.word(address)
    }

    pub fn byte(&mut self, address: u16) -> Option<u8> {
        Some(self.word(address & !1)?.to_le_bytes()[usize::from(address % 2)])
    }

    pub(crate) fn decode(&mut self, address: u16) -> Option<Decoded> {
        disassemble::decode_with(
            &mut |address| self.simulator.word(address),
            address,
            self.target.isa,
        )
    }

    /// The instruction that is at `address` now, and its size in bytes. A word that is none comes as a number.
    pub fn disassemble(&mut self, address: u16) -> (String, u16) {
        match self.decode(address) {
            Some(decoded) => (disassemble::alone(&decoded), decoded.size()),
            None => (self.word(address).map(|word| format!("{word:06o}")).unwrap_or_default(), 2),
        }
    }

    /// Whether the overlay segment with this number is in memory. The root, 0, always is.
    pub(crate) fn is_resident(&mut self, segment: usize) -> bool {
        let start = self
            .target
            .model
            .layout()
            .and_then(|layout| layout.segments.get(segment.checked_sub(1)?))
            .map(|it| it.address as u16);
        start.is_none_or(|start| self.word(start) == Some(overlay_id(segment)))
    }

    /// The instruction of the sources that is at `address` now.
    pub(crate) fn site(&mut self, address: u16) -> Option<Site> {
        let target = Rc::clone(&self.target);
        let here = target.sites_from(address).take_while(|site| site.address == address);
        here.filter(|site| self.is_resident(site.segment)).last().cloned()
    }

    /// The statement that stored what is at `address` now. `target` is this machine's.
    pub fn statement<'a>(&mut self, target: &'a Target, address: u16) -> Option<Statement<'a>> {
        match self.site(address) {
            Some(site) => Some(site.statement(&target.model, usize::MAX)),
            None => target
                .model
                .statement_at(address)
                .filter(|statement| self.is_resident(statement.segment())),
        }
    }

    /// Runs until the program counter is at one of the `breakpoints`, or until the time is `until`.
    /// The state is then settled. A breakpoint at the first instruction does not count.
    pub fn run(&mut self, breakpoints: &BTreeSet<u16>, until: Option<u64>) -> Event {
        let start = self.state().time;
        self.is_polling = false;
        let event = loop {
            let state = self.state();
            let is_at_breakpoint = self.progress.is_settled
                && !state.is_waiting
                && breakpoints.contains(&state.counter());
            if self.is_lost() {
                return Event::Lost;
            } else if self.progress.end.is_some() {
                break Event::Ended;
            } else if until.is_some_and(|until| state.time >= until)
                || (is_at_breakpoint && state.time > start && !self.is_blocked())
            {
                break Event::Arrived;
            } else if !self.timeline.is_seeking() && self.console.is_interrupted() {
                break Event::Interrupted;
            } else if self.is_idle() && !self.console.has_key() {
                let may_type = self.console.wait();
                if !may_type && (self.is_blocked() || self.timeline.stops_when_idle) {
                    break Event::Starved;
                } else if self.is_blocked() {
                    continue;
                }
            }
            self.run_piece(breakpoints, until.map_or(u64::MAX, |until| until - state.time));
        };
        self.settle();
        self.note_time();
        if self.progress.end.is_some() { Event::Ended } else { event }
    }

    /// Whether a request of RT-11 waits for a key.
    pub fn is_blocked(&self) -> bool {
        self.progress.monitor.as_ref().is_some_and(|monitor| monitor.is_blocked)
    }

    /// Whether the processor has nothing to do until a key comes.
    fn is_idle(&mut self) -> bool {
        let state = self.state();
        let has_waited =
            self.progress.waiting_since.is_some_and(|since| state.time - since >= PATIENCE);
        let may_tick = |machine: &mut Self| {
            machine.simulator.devices().enabled.contains(&CLOCK) && state.priority() < CLOCK.level
        };
        self.timeline.is_live(state.time)
            && (self.is_blocked() || ((has_waited || self.is_polling) && !may_tick(self)))
    }

    /// Has a run stop when the program waits for an interrupt that cannot come, rather than wait for ever.
    pub fn stop_when_idle(&mut self) {
        self.timeline.stops_when_idle = true;
    }

    /// The addresses that the vectors lead to.
    pub(crate) fn handlers(&mut self) -> BTreeSet<u16> {
        self.simulator.read_ahead(0, Image::VECTORS_END - 2);
        (0..Image::VECTORS_END).step_by(4).filter_map(|vector| self.word(vector)).collect()
    }

    fn run_piece(&mut self, breakpoints: &BTreeSet<u16>, limit: u64) {
        self.note_time();
        let state = self.state();
        let mut stops = breakpoints | &self.waits;
        stops.extend(self.progress.monitor.is_some().then_some(monitor::ADDRESS));
        if self.timeline.unrepeatable.is_none() {
            stops.extend(&self.clock_uses);
        }
        let is_typing = self.reads_keyboard && self.console.has_key();
        let time = match self.progress.waiting_since {
            Some(since) if state.time - since < PATIENCE => PATIENCE,
            _ if is_typing => TYPING_PACE,
            _ => PIECE,
        };
        let mut time =
            time.min(limit).min(self.timeline.time_to_key(self.progress.keys_taken, state.time));
        if self.progress.is_settled && !state.is_waiting && stops.remove(&state.counter()) {
            time = 1;
            if self.clock_uses.contains(&state.counter()) {
                self.mark_clock_used();
            }
        }
        let is_full = time >= PATIENCE;
        let reason = self.execute(time, &stops);
        self.unsettled = self.state();
        self.serve_if_called();
        self.is_polling =
            reason == Reason::Expired && is_full && !is_typing && self.polls_keyboard();
        if reason == Reason::Expired && is_full {
            self.check_clock();
        }
        if reason == Reason::Expired || !self.timeline.is_live(self.state().time) {
            self.type_key(is_typing && is_full);
        }
        self.note_piece(state.time);
    }

    fn execute(&mut self, time: u64, stops: &BTreeSet<u16>) -> Reason {
        let (reason, output) = self.simulator.run(time, stops);
        let state = self.state();
        self.progress.is_settled = reason != Reason::Expired;
        self.progress.waiting_since =
            state.is_waiting.then(|| self.progress.waiting_since.unwrap_or(state.time));
        self.print_for_printer(&output);
        if matches!(reason, Reason::Halt | Reason::Other(_)) {
            self.progress.end = Some(End::Stopped(reason.clone()));
        } else if time == 1 && !state.has_trap && can_fetch(state.counter()) {
            // One instruction leaves no event of a device behind, as a longer piece may.
            self.progress.is_settled = true;
        }
        reason
    }

    /// Has the processor take any trap that is due, and stops it before its next instruction.
    fn settle(&mut self) {
        let state = self.state();
        if !self.progress.is_settled && (state.has_trap || !state.is_waiting) {
            let mut stops = self.handlers();
            stops.extend(
                [state.counter(), state.counter().wrapping_sub(2)]
                    .into_iter()
                    .filter(|&at| can_fetch(at)),
            );
            self.execute(1, &stops);
        }
        self.progress.is_settled = true;
        self.serve_if_called();
    }

    fn serve_if_called(&mut self) {
        if self.progress.is_settled
            && self.state().counter() == monitor::ADDRESS
            && self.progress.end.is_none()
            && let Some(monitor) = self.progress.monitor.take()
        {
            self.serve(monitor);
        }
    }

    /// Types the key that was typed at this time before, or a new one if that `is_due` and the last was read.
    fn type_key(&mut self, is_due: bool) {
        let is_recorded =
            self.timeline.time_to_key(self.progress.keys_taken, self.state().time) == 0;
        if is_recorded
            || (is_due
                && self.timeline.is_live(self.state().time)
                && !self.simulator.devices().has_key)
        {
            self.settle();
            if let Some(key) = self.next_key(false) {
                self.simulator.press(key);
                if self.simulator.devices().enabled.contains(&KEYBOARD)
                    && self.state().priority() < KEYBOARD.level
                {
                    let handlers = self.handlers();
                    self.execute(1, &handlers);
                }
            }
        }
    }

    pub(super) fn check_clock(&mut self) {
        if self.timeline.unrepeatable.is_none() && self.simulator.devices().enabled.contains(&CLOCK)
        {
            self.mark_clock_used();
        }
    }

    fn mark_clock_used(&mut self) {
        self.timeline.unrepeatable = Some(
            "the program uses the line clock, which follows the time of day, so its run cannot be replayed",
        );
        self.start_history();
    }

    fn start_history(&mut self) {
        if !std::mem::replace(&mut self.has_history, true) {
            self.simulator.keep_history(HISTORY_LENGTH);
        }
    }
}

/// False where the fetch of an instruction traps.
fn can_fetch(address: u16) -> bool {
    address.is_multiple_of(2) && address < Image::IO_PAGE
}
