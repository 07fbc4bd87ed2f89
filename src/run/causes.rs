//! The usual mistakes of a program that crashes or never ends.

use super::machine::{Event, Machine};
use super::operands::Place;
use super::trace::Step;
use crate::disassemble::Decoded;
use crate::image::Image;
use crate::isa::{Control, PROGRAM_COUNTER, STACK_POINTER};
use crate::simh::{DEVICES, Device, KEYBOARD, PRINTER};

/// How many of the last instructions show where a loop is.
const LOOP_LENGTH: usize = 200;
/// How many words on each side of the stack pointer are searched for a return address.
const STACK_REACH: i16 = 64;

impl Machine {
    /// A return that did not lead back to its call: the instruction, the cause and help.
    pub(super) fn unbalanced_return<'a>(
        &mut self,
        steps: &'a [Step],
    ) -> Option<(&'a Step, String, String)> {
        let step = steps.iter().rfind(|step| {
            step.decoded.as_ref().is_some_and(|it| it.instruction.control == Some(Control::Return))
        })?;
        step.decoded.as_ref()?.linkage().filter(|&register| register == PROGRAM_COUNTER)?;
        let (now, stack) = (self.state().time, step.before.0[usize::from(STACK_POINTER)]?);
        let is_exact = step.time.is_some_and(|time| self.seek(time));
        let found = self.return_address_near(stack, step.address);
        let landing = step.after.0[usize::from(PROGRAM_COUNTER)].or_else(|| self.word(stack));
        if is_exact {
            self.return_to(now);
        }
        let (offset, call) = found.filter(|&(offset, _)| offset != 0)?;
        let (way, slip) = if offset > 0 {
            ("deeper", "pushed more than it popped")
        } else {
            ("shallower", "popped more than it pushed")
        };
        let cause = format!(
            "returned to {:06o}; the stack is {} bytes {way} than at the call",
            landing?,
            offset.abs()
        );
        Some((
            step,
            cause,
            format!("the routine that was called at {} has {slip}", self.target.describe(call)),
        ))
    }

    /// The nearest word to `stack` that leads back from the routine that has `address`: its offset, and the call.
    fn return_address_near(&mut self, stack: u16, address: u16) -> Option<(i16, u16)> {
        (0..STACK_REACH).flat_map(|words| [2 * words, -2 * words]).find_map(|offset| {
            let word = stack
                .checked_add_signed(offset)
                .filter(|&at| at < Image::IO_PAGE)
                .and_then(|at| self.word(at))?;
            let (call, decoded) = self.call_before(word)?;
            let leads_here = decoded
                .target()
                .map_or(offset == 0, |entry| self.routine(entry).0.contains_key(&address));
            leads_here.then_some((offset, call))
        })
    }

    /// A handler that returns as a subroutine does: the address of its return, and the cause.
    pub(super) fn wrong_return(&mut self) -> Option<(u16, String)> {
        let enabled = self.simulator.devices().enabled.into_iter().map(|device| device.vector);
        let traps = self.target.instructions().iter().filter_map(|(address, decoded)| {
            self.target.model.statement_at(*address).and(decoded.instruction.vector)
        });
        let vectors: std::collections::BTreeSet<_> = enabled.chain(traps).collect();
        vectors.into_iter().find_map(|vector| {
            let handler = self.word(vector).filter(|&handler| handler != 0)?;
            let routine = self.routine(handler);
            let (&address, (decoded, _)) = routine.0.iter().find(|(_, (decoded, depth))| {
                decoded.instruction.control == Some(Control::Return) && decoded.linkage() == Some(PROGRAM_COUNTER) && *depth == Some(0)
            })?;
            let (wrong, right) = (decoded.instruction.name, crate::isa::return_from_interrupt());
            Some((address, format!("the handler of vector {vector:o} returns with `{wrong}`, which leaves the status word on the stack and the priority as it is; return with `{right}`")))
        })
    }

    /// What a program that does not end is waiting for, or else where it is looping.
    pub fn awaited(&mut self, event: Event) -> Option<String> {
        if self.is_blocked() {
            let more = if event == Event::Starved { ", and the input has ended" } else { "" };
            return Some(format!("it is waiting for a line from the keyboard{more}"));
        } else if self.state().is_waiting {
            return Some(format!(
                "it is waiting for an interrupt{}",
                self.obstacles()
                    .unwrap_or_else(|| ", but no device has its interrupt enabled".into())
            ));
        }
        let (steps, _) = self.recent(LOOP_LENGTH);
        let is_repeated =
            |step: &&Step| steps.iter().filter(|other| other.address == step.address).count() > 1;
        let repeated: Vec<_> = steps.iter().filter(is_repeated).collect();
        let addresses = repeated.iter().map(|step| step.address);
        let [low, high] = [addresses.clone().min()?, addresses.max()?]
            .map(|address| self.target.describe(address));
        let place = if low == high {
            format!("it was looping at {low}")
        } else {
            format!("it was looping from {low} to {high}")
        };
        let polled = repeated.iter().find_map(|step| {
            self.polled(
                step.decoded.as_ref()?,
                std::array::from_fn(|index| step.before.0[index].unwrap_or(0)),
            )
        });
        let why = match polled {
            Some(KEYBOARD) => ", waiting for a key".to_owned(),
            Some(PRINTER) => String::new(),
            Some(device) => format!(
                ", waiting for {}{}",
                device.name,
                if device.unit == "ptr" { ", which has no tape" } else { "" }
            ),
            None => self
                .obstacles()
                .map(|text| format!(", perhaps for an interrupt{text}"))
                .unwrap_or_default(),
        };
        Some(place + &why)
    }

    /// Whether the program is in a loop of two instructions that tests the keyboard's status.
    pub(super) fn polls_keyboard(&mut self) -> bool {
        let state = self.state();
        let test = self
            .decode(state.counter())
            .and_then(|decoded| decoded.target())
            .unwrap_or(state.counter());
        let Some(decoded) = self.decode(test).filter(|decoded| !decoded.instruction.stores) else {
            return false;
        };
        let branch = test.wrapping_add(decoded.size());
        [test, branch].contains(&state.counter())
            && self.decode(branch).is_some_and(|branch| branch.target() == Some(test))
            && self.polled(&decoded, state.registers) == Some(KEYBOARD)
            && !self.simulator.devices().has_key
    }

    /// The device whose status register an instruction uses.
    fn polled(&mut self, decoded: &Decoded, mut registers: [u16; 8]) -> Option<Device> {
        let mut addresses = decoded.operands.iter().filter_map(|&operand| {
            self.locate(operand, false, &mut registers).and_then(Place::address)
        });
        addresses.find_map(|address| DEVICES.into_iter().find(|device| device.status == address))
    }

    /// What keeps each device that is enabled, or that has a handler, from interrupting.
    fn obstacles(&mut self) -> Option<String> {
        let (priority, enabled) = (self.state().priority(), self.simulator.devices().enabled);
        let mut obstacles = Vec::new();
        for device @ Device { name, vector, status, level, .. } in DEVICES {
            let has_handler = self
                .word(vector)
                .is_some_and(|handler| handler > vector + 2 && self.may_be_instruction(handler));
            let is_enabled = enabled.contains(&device);
            // A program that can be interrupted has left its other devices off on purpose.
            if has_handler && !is_enabled && enabled.iter().all(|device| priority >= device.level) {
                obstacles.push(format!(
                    "the interrupt of {name} is not enabled (set bit 6 of {status:06o})"
                ));
            }
            if (has_handler || is_enabled) && priority >= level {
                obstacles.push(format!(
                    "the priority is {priority}, and {name} interrupts only below {level}"
                ));
            } else if is_enabled && device == KEYBOARD {
                obstacles.push("no key has been typed".to_owned());
            } else if is_enabled && device != crate::simh::CLOCK {
                obstacles.push(format!("{name} has been given nothing to do"));
            } else if is_enabled {
                return self.state().is_waiting.then(|| format!(" from {name}"));
            }
        }
        (!obstacles.is_empty()).then(|| format!(", but {}", obstacles.join(", and ")))
    }
}
