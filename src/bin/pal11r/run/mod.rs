//! `run`: start a program in SIMH, and say what it did.

mod console;
mod crash;
mod keyboard;
mod program;
mod report;
mod script;
mod show;
mod simulator;
mod stop;

use pal11r::{Format, Image};

use crate::args::Run;
use crate::messages::Messages;
use crate::processor;
use crate::status::{Failure, Outcome, Status};
use program::Program;
use script::Script;

pub fn run(args: &Run, messages: Messages) -> Outcome {
    let Some(program) = Program::load(&args.build, messages)? else { return Ok(Status::Errors) };
    check_start(&program.image)?;
    if messages.diagnostics(&program.image.check(Format::Simh)) != Status::Done {
        return Ok(Status::Errors);
    }
    let windows = show::resolve(&args.show, &program)?;
    let processor =
        processor::choose(args.build.language.sets.isa(), &program.assemblies, messages)?;
    let script = Script::new(&program.image, processor, &windows, args.trace);
    let ending = simulator::run(script, args, messages)?;
    Ok(ending.map_or(Status::Done, |ending| {
        report::print(&ending, &program, processor, &windows, args.trace, messages)
    }))
}

fn check_start(image: &Image) -> Result<(), Failure> {
    match image.start() {
        None => Err(Failure::input("the program has no transfer address, so it cannot be started")
            .help("end one module with `.END START`, where START labels its first instruction")),
        Some(start @ Image::IO_PAGE..) => Err(Failure::input(format_args!(
            "the program starts at {start:06o}, in the I/O page, where the simulator has no memory"
        ))
        .help(format_args!("to try it, link it below {:06o}", Image::IO_PAGE))),
        Some(_) => Ok(()),
    }
}
