//! The last instructions of a run, with what each changed.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::machine::{Event, Machine};
use super::operands::Place;
use super::sites::Site;
use super::target::Target;
use crate::disassemble::{self, Decoded, Operand};
use crate::isa::{Form, PROGRAM_COUNTER, REGISTER_COUNT, STACK_POINTER};
use crate::model::Statement;
use crate::simh::{HistoryEntry, State, Stop};

/// The longest stretch that is folded, in instructions.
const MAX_STRETCH: usize = 64;

/// The registers and then the status word. Of a run that cannot be replayed, not all are known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Values(pub [Option<u16>; 9]);

impl From<State> for Values {
    fn from(state: State) -> Self {
        Self(std::array::from_fn(|index| {
            Some(*state.registers.get(index).unwrap_or(&state.status))
        }))
    }
}

impl Values {
    pub fn registers(self) -> impl Iterator<Item = (&'static str, Option<u16>)> {
        Stop::REGISTERS.into_iter().zip(self.0)
    }

    pub fn condition_codes(self) -> impl Iterator<Item = (&'static str, Option<u16>)> {
        State::CONDITION_CODES
            .into_iter()
            .map(move |(name, bit)| (name, self.0[8].map(|status| (status & bit != 0).into())))
    }

    /// Each register but the program counter, and each condition code, that is known to differ from `before`.
    pub fn changes(self, before: Self) -> Vec<String> {
        let changed = |((name, new), (_, old)): ((&'static str, Option<u16>), (_, Option<u16>))| {
            Some((name, new.filter(|_| new != old)?))
        };
        let registers = self
            .registers()
            .zip(before.registers())
            .take(PROGRAM_COUNTER.into())
            .filter_map(changed);
        let codes = self.condition_codes().zip(before.condition_codes()).filter_map(changed);
        let priority = |values: Self| {
            values.0[8].map(|status| State { status, ..State::default() }.priority())
        };
        let priority = priority(self).filter(|&new| priority(before).is_some_and(|old| old != new));
        (registers.map(|(name, value)| format!("{name}={value:06o}")))
            .chain(codes.map(|(name, bit)| format!("{name}={bit}")))
            .chain(priority.map(|level| format!("priority={level}")))
            .collect()
    }
}

/// One instruction that ran.
#[derive(Clone)]
pub struct Step {
    pub address: u16,
    pub before: Values,
    pub after: Values,
    /// The time before it, if the machine can go back there.
    pub(crate) time: Option<u64>,
    pub(crate) decoded: Option<Decoded>,
    pub(crate) site: Option<Site>,
    pub(crate) store: Option<(Place, u16)>,
}

impl Step {
    pub fn statement<'a>(&self, target: &'a Target) -> Option<Statement<'a>> {
        match &self.site {
            Some(site) => Some(site.statement(&target.model, usize::MAX)),
            None => target.model.statement_at(self.address),
        }
    }

    pub fn disassembly(&self) -> String {
        self.decoded.as_ref().map(disassemble::alone).unwrap_or_default()
    }

    /// What the instruction stored in memory: the address, the value, and the size in bytes.
    pub fn stored(&self) -> Option<(u16, u16, u16)> {
        let (place, value) = self.store?;
        Some((place.address()?, value, if matches!(place, Place::Byte(_)) { 1 } else { 2 }))
    }

    /// All that it changed, as `NAME=VALUE`.
    pub fn changes(&self, target: &Target) -> Vec<String> {
        let store = self
            .stored()
            .map(|(address, value, size)| target.describe_store(address, value, size == 1));
        store.into_iter().chain(self.after.changes(self.before)).collect()
    }
}

/// Instructions that ran in the same order so many `times` over.
pub struct Stretch<'a> {
    /// All rounds, one after another.
    pub steps: &'a [Step],
    pub times: usize,
}

/// Cuts a trace into stretches. One that is not repeated has a single instruction.
pub fn fold(mut steps: &[Step]) -> Vec<Stretch<'_>> {
    let mut stretches = Vec::new();
    while !steps.is_empty() {
        let rounds = |length: usize| {
            let same = steps
                .iter()
                .zip(&steps[length..])
                .take_while(|(one, other)| one.address == other.address);
            1 + same.count() / length
        };
        let repeated = (1..=MAX_STRETCH.min(steps.len() / 2))
            .map(|length| (length, rounds(length)))
            .find(|&(_, times)| times > 1);
        let (length, times) = repeated.unwrap_or((1, 1));
        let own;
        (own, steps) = steps.split_at(length * times);
        stretches.push(Stretch { steps: own, times });
    }
    stretches
}

type Known = FxHashMap<u16, (Option<Decoded>, Option<Site>)>;

impl Machine {
    /// The last instructions, at most `count` and the oldest first, and whether there were more.
    pub fn recent(&mut self, count: usize) -> (Vec<Step>, bool) {
        if self.unrepeatable().is_some() {
            return self.inferred(count);
        }
        let (now, end) = (self.state(), self.progress.end.clone());
        self.snapshot(false);
        let (mut steps, mut until) = (Vec::new(), self.progress.waiting_since.unwrap_or(now.time));
        let floor = self.last_change();
        while steps.len() < count && until > floor && !self.is_lost() {
            let from = until.saturating_sub((count - steps.len()) as u64).max(floor);
            self.seek(from);
            let earlier = self.progress.waiting_since.unwrap_or(from).min(from);
            let is_last = steps.is_empty() && until == now.time;
            steps.splice(..0, self.record(until));
            if is_last && end.is_none() && self.state().registers != now.registers {
                self.note_divergence();
                steps.clear();
                break;
            }
            until = earlier;
        }
        self.return_to(now.time);
        (steps, until > floor)
    }

    /// Runs one instruction at a time until the time is `until`.
    fn record(&mut self, until: u64) -> Vec<Step> {
        let (mut steps, mut known) = (Vec::new(), Known::default());
        self.timeline.set_seeking(true);
        while self.state().time < until && self.progress.end.is_none() && !self.is_lost() {
            if self.state().is_waiting {
                let handlers = self.handlers();
                self.run(&handlers, Some(until));
            } else {
                steps.extend(self.record_one(&mut known));
            }
        }
        self.timeline.set_seeking(false);
        steps
    }

    /// `None` for a request that had to wait for input, and is made again.
    fn record_one(&mut self, known: &mut Known) -> Option<Step> {
        let before = self.state();
        let address = before.counter();
        let (decoded, site) = known
            .entry(address)
            .or_insert_with(|| (self.decode(address), self.site(address)))
            .clone();
        let place = decoded.as_ref().and_then(|decoded| self.next_store(decoded));
        let event = self.run(&BTreeSet::new(), Some(before.time + 1));
        let is_trap = decoded.as_ref().is_some_and(|decoded| decoded.instruction.vector.is_some());
        let after = if is_trap || event == Event::Ended { self.state() } else { self.unsettled };
        // The instruction, or an overlay that a request has read, may have changed instructions.
        match place.and_then(Place::address) {
            Some(stored) => (0..6).for_each(|back| drop(known.remove(&stored.wrapping_sub(back)))),
            None if is_trap => known.clear(),
            None => {}
        }
        let store = place.and_then(|place| Some((place, self.read(place)?)));
        (!self.is_blocked()).then(|| Step {
            address,
            before: before.into(),
            after: after.into(),
            time: Some(before.time),
            decoded,
            site,
            store,
        })
    }

    /// The same from SIMH's history, which has the status word and two registers before each instruction.
    /// The other registers are carried back from the present for as long as nothing can have changed them.
    fn inferred(&mut self, count: usize) -> (Vec<Step>, bool) {
        let history = if self.has_history { self.simulator.history(count + 1) } else { Vec::new() };
        let (handlers, mut known) = (self.handlers(), Known::default());
        let (mut steps, mut later) = (Vec::new(), Values::from(self.state()));
        for &HistoryEntry { address, status, stack, registers } in history.iter().rev().take(count)
        {
            let (decoded, site) = known
                .entry(address)
                .or_insert_with(|| (self.decode(address), self.site(address)))
                .clone();
            let (mut after, counter) = (later, usize::from(PROGRAM_COUNTER));
            let is_trap =
                decoded.as_ref().is_some_and(|decoded| decoded.instruction.vector.is_some());
            let is_expected = |next: u16| {
                decoded.as_ref().is_some_and(|it| {
                    it.target() == Some(next) || address.wrapping_add(it.size()) == next
                })
            };
            if !is_trap
                && after.0[counter]
                    .is_some_and(|next| handlers.contains(&next) && !is_expected(next))
            {
                after.0[STACK_POINTER.into()..].fill(None);
            }
            later = after;
            match &decoded {
                Some(decoded) => {
                    may_change(decoded).for_each(|number| later.0[usize::from(number)] = None)
                }
                None => later = Values::default(),
            }
            for (value, shift) in registers.into_iter().zip([6, 0]) {
                if let (Some(value), Some(decoded)) = (value, &decoded) {
                    later.0[usize::from(decoded.words[0] >> shift) % usize::from(REGISTER_COUNT)] =
                        Some(value);
                }
            }
            later.0[usize::from(STACK_POINTER)] = stack.or(later.0[usize::from(STACK_POINTER)]);
            (later.0[counter], later.0[8]) = (Some(address), Some(status));
            steps.push(Step {
                address,
                before: later,
                after,
                time: None,
                decoded,
                site,
                store: None,
            });
        }
        steps.reverse();
        (steps, history.len() > count)
    }
}

/// The registers that an instruction may change.
fn may_change(decoded: &Decoded) -> impl Iterator<Item = u16> {
    let row = decoded.instruction;
    let named = decoded.operands.iter().flat_map(|operand| match *operand {
        Operand::Register(number) => vec![number, number | 1],
        Operand::Address { mode, register, .. }
            if matches!(mode.form, Form::Autoincrement | Form::Autodecrement) =>
        {
            vec![register]
        }
        _ => Vec::new(),
    });
    let stored = decoded
        .stored()
        .and_then(|operand| operand.form(false))
        .filter(|&(form, _)| form == Form::Register);
    // A request, and an instruction of a later set that has no operands, may change any register.
    let is_unknown = row.vector.is_some() || (row.set != 0 && row.fields.is_empty());
    named
        .chain(stored.map(|(_, number)| number))
        .chain(row.stack.then_some(STACK_POINTER))
        .chain(0..if is_unknown { REGISTER_COUNT } else { 0 })
}
