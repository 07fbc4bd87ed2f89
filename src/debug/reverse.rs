//! Going backwards.

use std::collections::BTreeSet;

use super::session::{Motion, Moved, Session, Stop};
use crate::isa::Control;
use crate::run::Event;

/// The past is searched in stretches that start at this length, and grow.
const FIRST_STRETCH: u64 = 256;

impl Session {
    pub(super) fn go_back(&mut self, motion: Motion) -> Moved {
        self.check_repeatable()?;
        match motion {
            Motion::ReverseContinue => self.search_back(None),
            Motion::ReverseInstruction => {
                self.back_instruction().inspect(|()| self.level = usize::MAX)
            }
            _ => self.back_line(motion == Motion::ReverseStep),
        }
    }

    fn check_repeatable(&self) -> Moved {
        self.machine
            .unrepeatable()
            .map_or(Ok(()), |cause| Err(Stop::Refused(format!("cannot go back: {cause}"))))
    }

    fn back_instruction(&mut self) -> Moved {
        loop {
            let time = self.machine.waiting_since().unwrap_or(self.machine.state().time);
            // A fault that stops the simulator may take no time.
            let is_at_fault = self.machine.has_ended() && time == self.machine.start_time();
            if time == self.machine.start_time() && !is_at_fault {
                return Err(Stop::Beginning);
            }
            self.machine.seek(time.saturating_sub(1));
            self.check_repeatable()?;
            if !self.machine.state().is_waiting && !self.machine.is_blocked()
                || self.machine.is_lost()
            {
                return Ok(());
            }
        }
    }

    /// Goes to the start of the line that ran before this one.
    fn back_line(&mut self, enters: bool) -> Moved {
        let from = self.machine.site(self.position());
        self.back_instruction()?;
        loop {
            let address = self.position();
            let returns = self
                .machine
                .decode(address)
                .is_some_and(|decoded| decoded.instruction.control == Some(Control::Return));
            let is_passed_over =
                !enters || (from.is_some() && self.machine.site(address).is_none());
            let Some(caller) = (returns && is_passed_over).then(|| self.callers(1).pop()).flatten()
            else {
                break;
            };
            self.search_back(Some((caller.address, caller.stack)))?;
            if !caller.is_interrupt {
                break;
            }
            self.back_instruction()?;
        }
        let Some(site) = self.machine.site(self.position()) else { return Ok(()) };
        self.level = from.map_or(0, |from| {
            (0..self.level).take_while(|&level| site.shares(&from, level)).count()
        });
        let target = self.target();
        match target
            .sites_from(0)
            .find(|other| other.shares(&site, self.level) && other.starts_from <= self.level)
        {
            Some(first) if first.address != site.address => {
                self.search_back(Some((first.address, 0)))
            }
            _ => Ok(()),
        }
    }

    /// Goes to the last time that a breakpoint was met; or that the program was at the address of the `goal`,
    /// with at least its stack pointer.
    fn search_back(&mut self, goal: Option<(u16, u16)>) -> Moved {
        let (now, floor) = (self.machine.state(), self.machine.last_change());
        let goals: BTreeSet<_> = goal.iter().map(|&(address, _)| address).collect();
        let (mut end, mut length) = (now.time, FIRST_STRETCH);
        while end > floor && !self.machine.is_lost() {
            let start = end.saturating_sub(length).max(floor);
            self.machine.seek(start);
            self.refresh_watchpoints();
            let mut last = None;
            loop {
                let state = self.machine.state();
                let is_goal = goal.is_some_and(|(address, stack)| {
                    state.counter() == address && state.stack() >= stack
                });
                match self.test_breakpoints(false) {
                    // Backwards, a change is met at the instruction that makes it.
                    Some(Stop::Watchpoint { number, old, new }) => {
                        last = Some((
                            state.time - 1,
                            Err(Stop::Watchpoint { number, old: new, new: old }),
                        ))
                    }
                    _ if state.time >= end => {}
                    _ if is_goal => last = Some((state.time, Ok(()))),
                    Some(stop) => last = Some((state.time, Err(stop))),
                    None => {}
                }
                if state.time >= end || self.machine.has_ended() {
                    break;
                } else if matches!(
                    self.advance(&goals, Some(end)),
                    Event::Interrupted | Event::Lost
                ) {
                    self.machine.seek(end);
                    return Err(Stop::Paused);
                }
            }
            self.check_repeatable()?;
            if let Some((time, moved)) = last {
                self.machine.seek(time);
                return moved;
            }
            (end, length) = (start, length * 4);
        }
        self.machine.seek(floor);
        Err(Stop::Beginning)
    }
}
