//! `run`: start a program in SIMH, and say what it did.

mod console;
mod report;
mod script;
mod show;
mod simulator;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use pal11r::{Format, Image};

use crate::commands::program::{Inputs, Program};
use crate::context::Context;
use crate::processor;
use crate::status::{Failure, Outcome, Status};
use crate::values::{seconds, window};
use script::Script;

const RUNNING: &str = "Running";

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub inputs: Inputs,
    /// At the stop, print memory at a symbol or an address
    #[arg(long, value_name = "WHERE[:WORDS]", value_parser = window, help_heading = RUNNING)]
    pub show: Vec<(String, u16)>,
    /// Print the instructions that ran, with their source lines
    #[arg(long, help_heading = RUNNING)]
    pub trace: bool,
    /// Stop the program after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = RUNNING)]
    pub timeout: Option<Duration>,
    /// SIMH's PDP-11 simulator [default: pdp11 or simh-pdp11 on the PATH]
    #[arg(long, value_name = "PATH", help_heading = RUNNING)]
    pub simulator: Option<PathBuf>,
}

pub fn run(args: &Run, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let Some(program) = Program::load(&args.inputs.build, context)? else {
        return Ok(Status::Errors);
    };
    check_start(&program.image)?;
    if messages.diagnostics(&program.image.check(Format::Simh)) != Status::Done {
        return Ok(Status::Errors);
    }
    let windows = show::resolve(&args.show, &program)?;
    let processor =
        processor::choose(args.inputs.build.language.sets.isa(), program.isa_used, messages)?;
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
