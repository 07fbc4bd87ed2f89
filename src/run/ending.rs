//! Putting the end of a run into words.

use super::machine::{End, Event, Machine};
use super::target::Target;
use super::trace::{Step, Values};
use crate::image::Image;
use crate::isa::{PROGRAM_COUNTER, STACK_POINTER};
use crate::simh::{Crash, Reason, Stop};

/// How many of the last instructions are looked at for a cause.
const EVIDENCE: usize = 256;

pub struct Ending {
    /// The program halted or left as it was meant to.
    pub is_normal: bool,
    /// The instruction that the message is about.
    pub address: u16,
    pub cause: String,
    pub help: Option<String>,
    /// The vector that had no handler, where a missing handler is the cause.
    pub vector: Option<u16>,
    /// For a crash, as they were before the instruction at fault.
    pub values: Values,
    /// Something else that is wrong: its address and its cause.
    pub warning: Option<(u16, String)>,
}

impl Ending {
    /// As lines for a debugger to print.
    pub fn lines(&self, target: &Target) -> Vec<String> {
        let warning = self
            .warning
            .iter()
            .map(|(address, cause)| format!("warning: at {}, {cause}", target.describe(*address)));
        let cause = if self.is_normal {
            format!("The program {}.", self.cause)
        } else {
            format!("error: {}", self.cause)
        };
        warning.chain([cause]).chain(self.help.iter().map(|help| format!("help: {help}"))).collect()
    }
}

impl Machine {
    /// Says why the program is at rest after `event`. `interruption` says why it was stopped, if it was.
    /// After a crash, the machine goes back to the instruction at fault if it can.
    pub fn explain(&mut self, event: Event, interruption: &str) -> Ending {
        self.flush();
        let (state, handler) = (self.state(), self.wrong_return());
        let last = state.counter().wrapping_sub(2);
        let mut ending = Ending {
            is_normal: false,
            address: last,
            cause: String::new(),
            help: None,
            vector: None,
            values: state.into(),
            warning: None,
        };
        match self.progress.end.clone() {
            Some(End::Exit) => {
                (ending.is_normal, ending.cause) = (true, format!("exited at {last:06o}"))
            }
            Some(End::Fault(cause)) => ending.cause = cause,
            Some(End::Unserved(name)) => {
                ending.cause = format!("the RT-11 request {name} is not served here");
                ending.help = Some("only the console requests are; build with --format sav, and run the program under RT-11".into());
            }
            Some(End::Stopped(reason)) => self.explain_stop(&reason, &mut ending),
            None => {
                ending.address = if state.is_waiting { last } else { state.counter() };
                let what = if event == Event::Starved { "waiting for ever" } else { interruption };
                ending.cause = format!("{what} at {:06o}", ending.address);
                ending.help = self.awaited(event);
            }
        }
        ending.warning = handler;
        ending
    }

    fn explain_stop(&mut self, reason: &Reason, ending: &mut Ending) {
        let is_own = |machine: &mut Self, address: u16| {
            *reason == Reason::Halt && machine.is_loaded(address)
        };
        if let Reason::Other(text) = reason {
            ending.address = self.state().counter();
            ending.cause = format!("stopped ({text}) at {:06o}", ending.address);
        } else {
            ending.cause = format!("halted at {:06o}", ending.address);
        }
        ending.is_normal = is_own(self, ending.address);
        if ending.is_normal
            && ending.address >= Image::VECTORS_END
            && self.site(ending.address).is_some()
        {
            return;
        }
        let (steps, _) = self.recent(EVIDENCE);
        let stop =
            Stop::of(&mut self.simulator, reason, steps.iter().map(|step| step.address).collect());
        let is_in_overlay = ending.is_normal && self.target.image.byte(ending.address).is_none();
        let crash =
            crate::simh::explain_crash(&stop, &self.target.image, self.processor, self.target.isa)
                .filter(|_| !is_in_overlay);
        let is_in_data = ending.is_normal && !self.may_be_instruction(ending.address);
        if crash.is_none() && !is_in_data {
            return;
        }
        if let Some(Crash { address, cause, vector, help }) = crash {
            *ending =
                Ending { is_normal: false, address, cause, help, vector, warning: None, ..*ending };
        }
        let mut culprit =
            steps.iter().rfind(|step| step.address == ending.address).filter(|_| !ending.is_normal);
        if let Some((step, cause, help)) = self.unbalanced_return(&steps) {
            *ending = Ending {
                is_normal: false,
                address: step.address,
                cause,
                help: Some(help),
                warning: None,
                ..*ending
            };
            culprit = Some(step);
        }
        if let Some(step) = culprit {
            self.go_before(step, ending);
        }
    }

    fn go_before(&mut self, step: &Step, ending: &mut Ending) {
        if step.time.is_some_and(|time| self.seek(time)) {
            ending.values = self.state().into();
            return;
        }
        // The history does not tell the stack pointer before a trap, but the trap has pushed two words.
        let pushed = if ending.vector.is_some() { 4 } else { 0 };
        let stack = &mut ending.values.0[usize::from(STACK_POINTER)];
        *stack = stack.map(|stack| stack.wrapping_add(pushed));
        ending.values =
            Values(std::array::from_fn(|index| step.before.0[index].or(ending.values.0[index])));
        ending.values.0[usize::from(PROGRAM_COUNTER)] = Some(step.address);
    }
}
