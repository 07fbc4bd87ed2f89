//! `run`: build a program, start it in SIMH, and say where it stopped.

mod console;
mod host;
mod script;
mod simulator;

use pal11r::{Assembly, Linked};

use crate::args::Run;
use crate::build::{self, Program};
use crate::messages::{Message, Messages, Place};
use crate::processor;
use crate::status::{Failure, Outcome, Status};
use script::Stop;
use simulator::Ending;

pub fn run(args: &Run, messages: Messages) -> Outcome {
    let Program { status, assemblies, linked } =
        build::program(&args.build, crate::files::read_all(&args.build.sources)?, true, messages)?;
    let Some(linked) = linked.filter(|_| status == Status::Done) else { return Ok(status) };
    if linked.image().start().is_none() {
        let failure =
            Failure::input("the program has no transfer address, so it cannot be started");
        return Err(failure
            .help("end one module with `.END START`, where START labels its first instruction"));
    }
    let processor = processor::choose(args.build.language.sets.isa(), &assemblies, messages)?;
    let ending = simulator::run(linked.image(), processor, args, messages)?;
    Ok(report(ending, &linked, &assemblies, messages))
}

fn report(ending: Ending, linked: &Linked, assemblies: &[Assembly], messages: Messages) -> Status {
    let (what, address, is_halt) = match ending {
        Ending::Unwatched => return Status::Done,
        // The counter has already moved past the instruction that halted.
        Ending::Stopped(Stop { is_halt: true, counter, .. }) => {
            ("halted".to_owned(), Some(counter.wrapping_sub(2)), true)
        }
        Ending::Stopped(Stop { reason, counter, .. }) => {
            (format!("stopped ({reason})"), Some(counter), false)
        }
        Ending::TimedOut(limit, counter) => {
            (format!("timed out after {} s", limit.as_secs_f64()), counter, false)
        }
    };
    let location = address.and_then(|address| linked.source_of(address, assemblies));
    let at = address.map(|address| format!(" at {address:06o}")).unwrap_or_default();
    let is_astray = address.is_some() && location.is_none();
    let text = format!("{what}{at}{}", if is_astray { ", outside the program" } else { "" });
    let status = if is_halt && !is_astray { Status::Done } else { Status::Errors };
    let message = Message::new(if status == Status::Done { "note" } else { "error" }, &text);
    let help = "it ran off its end, or trapped through an empty vector: \
                look for an odd address, an unset stack pointer \
                or an instruction that the processor lacks";
    messages.print(&Message {
        help: is_astray.then_some(help),
        ..message.at(location.as_ref().map(Place::from))
    });
    status
}
