//! Stepping forward, by instruction and by line.

use std::collections::BTreeSet;

use super::session::{Moved, Session, Stop};
use crate::disassemble::Decoded;
use crate::isa::Control;
use crate::run::Site;

/// A routine may return past its arguments, or skip instructions to tell its result. It is awaited at so
/// many of the instructions after its call; with no source, at so many words.
const LANDING_INSTRUCTIONS: usize = 4;
const LANDING_WORDS: usize = 32;

pub fn is_call(decoded: &Decoded) -> bool {
    decoded.instruction.control == Some(Control::Call) || decoded.instruction.vector.is_some()
}

impl Session {
    /// Runs one instruction. One that waits for an interrupt or for input ends when that comes.
    pub(super) fn step_instruction(&mut self) -> Moved {
        loop {
            if self.machine.state().is_waiting {
                let handlers = self.machine.handlers();
                return self.run_to(&handlers, None);
            }
            self.run_to(&BTreeSet::new(), Some(self.machine.state().time + 1))?;
            if !self.machine.state().is_waiting && !self.machine.is_blocked() {
                return Ok(());
            }
        }
    }

    /// Runs one instruction and any handler that interrupts it. A call or a trap runs to its end too,
    /// unless it `enters` code that has a source.
    pub(super) fn step_over(&mut self, enters: bool) -> Moved {
        let (before, address) = (self.machine.state(), self.position());
        let decoded = self.machine.decode(address);
        let waits = decoded.as_ref().is_some_and(|decoded| decoded.instruction.waits);
        self.step_instruction()?;
        let (now, executed) = (self.machine.state(), self.machine.state_before_trap());
        let is_trap = decoded.as_ref().is_some_and(|decoded| decoded.instruction.vector.is_some());
        if waits {
            return self.return_to(address.wrapping_add(2), before.stack());
        } else if !is_trap && now.counter() != executed.counter() {
            self.return_to(executed.counter(), executed.stack())?;
        }
        let Some(decoded) = decoded.filter(is_call) else { return Ok(()) };
        let (next, counter) =
            (address.wrapping_add(decoded.size()), self.machine.state().counter());
        if counter == next || (enters && self.machine.site(counter).is_some()) {
            return Ok(());
        }
        // An overlay's stub has no source, but the routine that it leads to has.
        let entry = self.stub_target(counter).filter(|_| enters);
        self.await_return(Some(address), next, before.stack(), entry)
    }

    /// The routine that the overlay stub at `address` leads to.
    pub(super) fn stub_target(&mut self, address: u16) -> Option<u16> {
        let target = self.target();
        let mut stubs =
            target.model.layout()?.segments.iter().flat_map(|segment| &segment.entry_points);
        stubs.find(|&&(_, stub)| stub == u64::from(address))?;
        self.machine.word(address + 6)
    }

    fn return_to(&mut self, address: u16, stack: u16) -> Moved {
        loop {
            self.run_to(&BTreeSet::from([address]), None)?;
            if self.machine.state().stack() >= stack {
                return Ok(());
            }
        }
    }

    /// Runs until a routine returns to `next` or just after `next`. `stack` is the stack pointer before the `call`,
    /// where known. Coming to `entry` ends the run too.
    fn await_return(
        &mut self,
        call: Option<u16>,
        next: u16,
        stack: u16,
        entry: Option<u16>,
    ) -> Moved {
        let target = self.target();
        let landings: Vec<_> = match call
            .is_some_and(|call| target.model.statement_at(call).is_some())
            || target.sites_from(next).next().is_some_and(|site| site.address == next)
        {
            true => target
                .sites_from(next)
                .take(LANDING_INSTRUCTIONS)
                .map(|site| site.address)
                .collect(),
            false => (next..=u16::MAX).step_by(2).take(LANDING_WORDS).collect(),
        };
        let goals = landings.iter().copied().chain(call).chain(entry).collect();
        // A routine may leave words on the stack. Only when it calls itself must the stack tell its returns apart.
        let mut has_recursed = call.is_none();
        loop {
            let state = self.machine.state();

            has_recursed |= Some(state.counter()) == call;
            if Some(state.counter()) == entry
                || (landings.contains(&state.counter()) && state.stack() >= stack)
            {
                return Ok(());
            }
            self.run_to(&goals, None)?;
            if landings.first() == Some(&self.machine.state().counter()) && !has_recursed {
                return Ok(());
            }
        }
    }

    pub(super) fn step_line(&mut self, enters: bool) -> Moved {
        let Some(site) = self.machine.site(self.position()) else {
            return if enters { self.step_instruction() } else { self.step_over(false) };
        };
        if enters && self.level + 1 < site.path.len() {
            self.level += 1;
            return Ok(());
        }
        self.leave(&site, self.level, enters)
    }

    /// Runs until control leaves the statement at `level` of the path of `site`.
    fn leave(&mut self, site: &Site, level: usize, enters: bool) -> Moved {
        let (target, mut exits) = (self.target(), BTreeSet::new());
        let inside: BTreeSet<_> = target
            .sites_from(0)
            .filter(|other| other.shares(site, level))
            .map(|other| other.address)
            .collect();
        for &address in &inside {
            let successors = self
                .machine
                .decode(address)
                .filter(|decoded| !is_call(decoded) && !decoded.instruction.waits)
                .map(|decoded| self.machine.successors(address, &decoded));
            match successors.filter(|successors| !successors.is_empty()) {
                Some(successors) => {
                    exits.extend(successors.into_iter().filter(|next| !inside.contains(next)))
                }
                None => drop(exits.insert(address)),
            }
        }
        let is_macro = inside.len() > 1 || level + 1 < site.path.len();
        loop {
            self.step_over(enters)?;
            let is_inside = |session: &Self| is_macro && inside.contains(&session.position());
            if is_inside(self) && !exits.contains(&self.position()) {
                self.run_to(&exits, None)?;
            }
            if !is_inside(self) {
                break;
            }
        }
        let now = self.machine.site(self.position());
        self.level =
            now.map_or(0, |now| (0..level).take_while(|&outer| now.shares(site, outer)).count());
        Ok(())
    }

    pub(super) fn finish(&mut self) -> Moved {
        if let Some(site) = self.machine.site(self.position()).filter(|_| self.level > 0) {
            return self.leave(&site, self.level - 1, false);
        }
        let caller = self.callers(1).pop().ok_or_else(|| {
            Stop::Refused("no call that led here can be found on the stack".into())
        })?;
        self.step_over(false)?;
        self.await_return(None, caller.return_address, caller.stack, None)
    }
}
