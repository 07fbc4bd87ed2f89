//! Working out why a program went astray.
//!
//! A trap through an empty vector goes to address 0, where there is nothing but a halt. The
//! instruction before that in the history, and the processor's error register, give the cause.

use super::state::DEVICES;
use super::stop::Stop;
use crate::disassemble::Instruction;
use crate::image::Image;
use crate::isa::{Isa, Processor};

const ERROR_VECTOR: u16 = 0o4;
const RESERVED_VECTOR: u16 = 0o10;
const MONITOR_VECTOR: u16 = 0o30;

/// Bits of the error register, each with its cause.
const BUS_ERRORS: [(u16, &str); 4] = [
    (0o100, "this uses a word at an odd address"),
    (0o060, "this uses an address that has no memory and no device"),
    (0o200, "only kernel mode may halt"),
    (0o014, "the stack has overflowed into the vectors"),
];

/// With no stack pointer, a program gets through only a few uses of the stack.
const LUCKY_USES: usize = 8;
const SET_THE_STACK: &str =
    "the stack pointer starts at 0: load register 6 with the end of some free memory first";

/// Why a program stopped where it was not meant to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crash {
    /// The address of the instruction that caused it.
    pub address: u16,
    /// What went wrong.
    pub cause: String,
    /// The vector that had no handler, where a missing handler is the cause.
    pub vector: Option<u16>,
    /// What to do about it.
    pub help: Option<String>,
}

struct Evidence<'a> {
    stop: &'a Stop,
    image: &'a Image,
    processor: Processor,
    isa: Isa,
    /// The addresses of the instructions before things went wrong.
    before: Vec<u16>,
    /// The vector, if it is known because it points to its own second word, which halts.
    caught: Option<u16>,
}

impl Crash {
    /// Works out why the program in `image` stopped. `None` if it came to a halt of its own, or was
    /// stopped from outside.
    pub fn diagnose(stop: &Stop, image: &Image, processor: Processor) -> Option<Self> {
        explain(stop, image, processor, Isa::all())
    }
}

/// `isa` has the sets in which the program's words are read.
pub fn explain(stop: &Stop, image: &Image, processor: Processor, isa: Isa) -> Option<Crash> {
    let (at, mut before) =
        (stop.address(), stop.history.iter().map(|&(address, _)| address).collect::<Vec<_>>());
    // The instruction before the halt may run into it, or name it.
    let is_meant = before.iter().rev().nth(1).is_none_or(|&previous| {
        let instruction = image.instruction_in(previous, isa);
        at.checked_sub(previous) == Some(instruction.as_ref().map_or(2, |it| it.length))
            || instruction.is_some_and(|it| it.target == Some(at))
    });
    let is_catcher = |&vector: &u16| {
        vector % 4 == 0 && vector < Image::VECTORS_END && stop.word(vector) == Some(at)
    };
    let caught = at.checked_sub(2).filter(is_catcher).filter(|_| stop.is_halt && !is_meant);
    let is_outside = stop.is_halt && (image.byte(at).is_none() || (at == 0 && !is_meant));
    let is_abort = stop.reason.contains("abort");
    if !(caught.is_some() || is_outside || is_abort) {
        return None;
    }
    let zero =
        before.iter().position(|&address| address == 0).filter(|_| image.word(0).unwrap_or(0) == 0);
    before.truncate(zero.unwrap_or(before.len().saturating_sub(stop.is_halt.into())));
    let evidence = Evidence { stop, image, processor, isa, before, caught };
    let trap = || evidence.trap().filter(|_| zero.is_some() || caught.is_some() || is_abort);
    evidence.missing_stack().or_else(trap).or_else(|| {
        let address = evidence.before.iter().copied().rfind(|&address| image.byte(address).is_some()).filter(|_| is_outside)?;
        let help = "this is the last of its instructions that ran: it jumped or returned there, or ran off its end";
        Some(Crash { address, cause: format!("halted at {at:06o}, outside the program"), vector: None, help: Some(help.into()) })
    })
}

impl Evidence<'_> {
    fn instructions(&self) -> impl Iterator<Item = (u16, Instruction)> {
        self.before
            .iter()
            .filter_map(|&address| Some((address, self.image.instruction_in(address, self.isa)?)))
    }

    fn is_stack_unset(&self) -> bool {
        matches!(self.stop.register("SP"), Some(0..=4 | Image::IO_PAGE..))
            && !self.instructions().any(|(_, instruction)| instruction.sets_stack)
    }

    fn missing_stack(&self) -> Option<Crash> {
        let is_handled = |vector: u16| !self.is_unhandled(vector);
        let uses: Vec<_> = self
            .instructions()
            .filter(|(_, instruction)| {
                instruction.uses_stack || instruction.vector.is_some_and(is_handled)
            })
            .collect();
        let &(address, _) =
            uses.first().filter(|_| uses.len() <= LUCKY_USES && self.is_stack_unset())?;
        let cause = "this uses the stack, but the stack pointer was never set".into();
        Some(Crash { address, cause, vector: None, help: Some(SET_THE_STACK.into()) })
    }

    fn is_unhandled(&self, vector: u16) -> bool {
        self.caught.map_or(self.stop.word(vector) == Some(0), |caught| caught == vector)
    }

    fn trap(&self) -> Option<Crash> {
        let address = *self.before.last()?;
        let mut suspects = self.own_faults(address).into_iter().chain(self.other_faults());
        let (vector, cause, help) =
            suspects.find(|&(vector, ..)| self.is_unhandled(vector)).or(self
                .caught
                .map(|vector| (vector, "a trap or an interrupt came after this".into(), None)))?;
        let help = help.or(self.is_stack_unset().then(|| SET_THE_STACK.into()));
        Some(Crash {
            address,
            cause: format!("{cause}, and vector {vector:o} has no handler"),
            vector: Some(vector),
            help,
        })
    }

    /// The traps that the instruction at `address` makes by its nature: vector, cause and help.
    fn own_faults(&self, address: u16) -> Vec<(u16, String, Option<String>)> {
        let Some(word) = self.image.word(address) else { return Vec::new() };
        match self.image.instruction_in(address, self.isa) {
            None => [RESERVED_VECTOR, ERROR_VECTOR]
                .map(|vector| (vector, format!("{word:06o} is no legal instruction"), None))
                .into(),
            Some(Instruction { text, isa, .. }) if !self.processor.has(isa) => {
                let cause = format!("the {} lacks the instruction `{text}`", self.processor.name());
                let help = match isa.processor() {
                    Some(_) => format!("pass --isa {isa}, or name a processor that has that set"),
                    None => format!(
                        "no processor has the set {isa}: to run it, list in the set's `models` those that do"
                    ),
                };
                vec![(RESERVED_VECTOR, cause, Some(help))]
            }
            Some(Instruction { text, vector: Some(vector), .. }) => {
                let system = match word as u8 {
                    0o340.. => Some(("RT-11", "sav")),
                    1..=0o77 => Some(("DOS", "dos")),
                    _ => None,
                };
                let help = system.filter(|_| vector == MONITOR_VECTOR).map(|(system, format)| {
                    format!("this looks like a call to {system}, and there is no monitor here: build with --format {format}, and run it there")
                });
                vec![(vector, format!("`{text}` traps"), help)]
            }
            Some(_) => Vec::new(),
        }
    }

    /// The traps and interrupts that the state of the machine suggests.
    fn other_faults(&self) -> impl Iterator<Item = (u16, String, Option<String>)> {
        let errors = self.stop.register("CPUERR").unwrap_or_default();
        let bus = BUS_ERRORS
            .into_iter()
            .filter(move |(bits, _)| errors & bits != 0)
            .map(|(_, cause)| (ERROR_VECTOR, cause.to_owned()));
        let enabled =
            DEVICES.into_iter().filter(|device| self.stop.register(device.unit) == Some(1));
        let interrupts = enabled
            .map(|device| (device.vector, format!("{} interrupted after this", device.name)));
        // A trap that cannot push takes the error vector, so an interrupt is the earlier cause then.
        let mut faults: Vec<_> = bus.chain(interrupts).collect();
        faults.sort_by_key(|&(vector, _)| {
            vector == ERROR_VECTOR && errors & BUS_ERRORS[0].0 == 0 && self.is_stack_unset()
        });
        faults.into_iter().map(|(vector, cause)| (vector, cause, None))
    }
}
