//! The backtrace.
//!
//! The PDP-11 keeps no chain of frames. A word on the stack counts as a return address if a call
//! stands before that address, and the routine that it calls leads to the frame below.

use super::session::Session;
use crate::diagnostic::Location;
use crate::image::Image;
use crate::isa::PROGRAM_COUNTER;
use crate::simh::DEVICES;

/// How many words of the stack one routine may take, and how many words of arguments may follow a call.
const FRAME_WORDS: usize = 64;
const ARGUMENT_WORDS: usize = 20;
const MAX_FRAMES: usize = 200;
/// Bits that no status word has.
const UNUSED_STATUS_BITS: u16 = 0o3400;

pub struct Frame {
    /// The nearest label, or the macro's name.
    pub name: String,
    pub address: u16,
    /// The whole line, if there is a source.
    pub location: Option<Location>,
}

/// The place that a routine or a handler will return to.
pub(super) struct Caller {
    /// The call or the trap, or the instruction that an interrupt came before.
    pub address: u16,
    pub return_address: u16,
    /// The stack pointer before the call.
    pub stack: u16,
    pub is_interrupt: bool,
}

/// How well a routine fits the frame below it: it has that frame's instruction, and has pushed as much too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    Reaches,
    /// The call is indirect, or the routine is.
    Unknown,
}

impl Session {
    /// From the inside out. A macro call is a frame too.
    pub fn backtrace(&mut self) -> Vec<Frame> {
        let mut frames = self.frames_at(self.position(), self.level);
        for caller in self.callers(MAX_FRAMES) {
            let mut own = self.frames_at(caller.address, usize::MAX);
            own[0].name += if caller.is_interrupt { " (interrupted)" } else { "" };
            frames.extend(own);
        }
        frames
    }

    pub fn frame(&mut self) -> Frame {
        self.frames_at(self.position(), self.level).swap_remove(0)
    }

    /// The frame at `address`, with as many of its macro expansions as `level` says.
    pub fn frames_at(&mut self, address: u16, level: usize) -> Vec<Frame> {
        let (target, site) = (self.target(), self.machine.site(address));
        let name = target
            .label(address, site.as_ref().map_or(0, |site| site.segment))
            .unwrap_or_else(|| format!("{address:06o}"));
        let Some(site) = site else {
            return vec![Frame {
                name,
                address,
                location: self
                    .machine
                    .statement(&target, address)
                    .map(|statement| statement.range()),
            }];
        };
        let frame = |level: usize| {
            let called = level
                .checked_sub(1)
                .and_then(|outer| site.statement(&target.model, outer).called_macro());
            let name =
                called.map_or_else(|| name.clone(), |called| format!("macro {}", called.name()));
            Frame {
                name,
                address,
                location: Some(site.statement(&target.model, level).written_line()),
            }
        };
        (0..=level.min(site.path.len() - 1)).rev().map(frame).collect()
    }

    pub(super) fn callers(&mut self, most: usize) -> Vec<Caller> {
        let (mut registers, mut address, mut callers) =
            (self.machine.state().registers, self.position(), Vec::new());
        let (mut stack, start) = (self.machine.state().stack(), self.machine.target.image.start());
        let main = start.map(|start| self.machine.routine(start));
        while callers.len() < most
            && let Some((fit, caller, linkage)) = self.caller(address, stack, registers)
        {
            if fit == Fit::Unknown
                && main.as_ref().is_some_and(|main| main.0.contains_key(&address))
            {
                break;
            } else if let Some(register) = linkage {
                registers[usize::from(register)] = self.machine.word(caller.stack - 2).unwrap_or(0);
            }
            (address, stack) = (caller.address, caller.stack);
            callers.push(caller);
        }
        callers
    }

    /// The best of the callers that the stack and the registers suggest, and its linkage register.
    fn caller(
        &mut self,
        address: u16,
        stack: u16,
        registers: [u16; 8],
    ) -> Option<(Fit, Caller, Option<u16>)> {
        let mut found = Vec::new();
        let slots =
            (stack..Image::IO_PAGE - 4).step_by(2).take(if stack == 0 { 0 } else { FRAME_WORDS });
        for (slot, word) in
            slots.map_while(|slot| Some((slot, self.machine.word(slot)?))).collect::<Vec<_>>()
        {
            let depth = (slot - stack).cast_signed();
            if let Some((call, decoded)) = self.machine.call_before(word)
                && decoded.linkage().is_none_or(|register| register == PROGRAM_COUNTER)
            {
                let entry = decoded
                    .instruction
                    .vector
                    .map_or(decoded.target(), |vector| self.machine.word(vector));
                let size = if decoded.instruction.vector.is_some() { 4 } else { 2 };
                let caller = Caller {
                    address: call,
                    return_address: word,
                    stack: slot + size,
                    is_interrupt: false,
                };
                found.push((self.fit(entry, address, depth).0, caller, None));
            }
            if self.machine.may_be_instruction(word)
                && self
                    .machine
                    .word(slot + 2)
                    .is_some_and(|status| status & UNUSED_STATUS_BITS == 0)
            {
                for vector in [0o4, 0o10].into_iter().chain(DEVICES.map(|device| device.vector)) {
                    let handler = self.machine.word(vector).filter(|&handler| handler != 0);
                    let (fit, _) = self.fit(handler, address, depth);
                    let caller = Caller {
                        address: word,
                        return_address: word,
                        stack: slot + 4,
                        is_interrupt: true,
                    };
                    found.extend((fit != Fit::Unknown).then_some((fit, caller, None)));
                }
            }
            if found.iter().any(|(fit, ..)| *fit == Fit::Exact) {
                break;
            }
        }
        // A call through another register leaves its return address there, and the routine may have stepped it past arguments.
        for (register, value) in (0..PROGRAM_COUNTER - 1).zip(registers) {
            for back in (0..=value).rev().step_by(2).take(ARGUMENT_WORDS) {
                if let Some((call, decoded)) = self.machine.call_before(back)
                    && decoded.linkage() == Some(register)
                {
                    let (fit, depth) = self.fit(decoded.target(), address, -1);
                    let stack =
                        stack.wrapping_add_signed(depth.unwrap_or(0).max(0)).saturating_add(2);
                    let caller =
                        Caller { address: call, return_address: back, stack, is_interrupt: false };
                    found.extend((fit != Fit::Unknown).then_some((
                        Fit::Exact,
                        caller,
                        Some(register),
                    )));
                    break;
                }
            }
        }
        found.into_iter().min_by_key(|(fit, caller, _)| (*fit, caller.stack))
    }

    /// How the routine at `entry` fits a frame at `address` that has pushed `depth` bytes, and how many it pushes up to there.
    fn fit(&mut self, entry: Option<u16>, address: u16, depth: i16) -> (Fit, Option<i16>) {
        let entry = entry.map(|entry| self.stub_target(entry).unwrap_or(entry));
        match entry.and_then(|entry| self.machine.routine(entry).0.remove(&address)) {
            Some((_, pushed)) => {
                (if pushed == Some(depth) { Fit::Exact } else { Fit::Reaches }, pushed)
            }
            None => (Fit::Unknown, None),
        }
    }
}
