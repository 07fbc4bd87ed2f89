//! `run`: start a program in SIMH, and say what it did.

mod console;
pub mod report;
pub mod show;
pub mod trace;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use clap::Args;
use pal11r::run::{Event, Machine, Target};
use pal11r::{Image, Processor};

use crate::commands::program::{Inputs, Program};
use crate::context::Context;
use crate::messages::Details;
use crate::simulator::{self, Simulator};
use crate::status::{Failure, Outcome, Status};
use crate::values::{seconds, window};
use crate::{processor, signals};
use console::Terminal;
use show::Window;

const RUNNING: &str = "Running";

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub inputs: Inputs,
    /// At the stop, print memory at a symbol, an address or a register
    #[arg(long, value_name = "WHERE[:WORDS]", value_parser = window, help_heading = RUNNING)]
    pub show: Vec<(String, u16)>,
    /// Print the instructions that ran, with their source lines and what they changed
    #[arg(long, help_heading = RUNNING)]
    pub trace: bool,
    /// Stop the program after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = RUNNING)]
    pub timeout: Option<Duration>,
    /// SIMH's PDP-11 simulator [default: pdp11 or simh-pdp11 on the PATH]
    #[arg(long, value_name = "PATH", help_heading = RUNNING)]
    pub simulator: Option<PathBuf>,
}

/// A program that is ready for the simulator.
pub struct Prepared {
    pub target: Rc<Target>,
    pub processor: Processor,
    pub windows: Vec<Window>,
}

impl Run {
    /// `None` if there were errors, which have been printed.
    pub fn prepare(&self, context: Context<'_>) -> Result<Option<Prepared>, Failure> {
        let messages = context.messages;
        let Some(Program { mut target, isa_used }) = Program::load(&self.inputs, context)? else {
            return Ok(None);
        };
        let start = target.image.start().or_else(|| target.first_instruction()).ok_or_else(|| {
            Failure::input("the program has no transfer address and no instruction, so it cannot be started").help("say where to start with --start")
        })?;
        if start >= Image::IO_PAGE {
            let cause = format_args!(
                "the program starts at {start:06o}, in the I/O page, where the simulator has no memory"
            );
            return Err(Failure::input(cause)
                .help(format_args!("to try it, link it below {:06o}", Image::IO_PAGE)));
        } else if target.image.start().is_none() {
            messages.note(&format!("the program has no transfer address, so it starts at its first instruction, {start:06o}; --start names another place"));
            target.image = target.image.starting_at(start);
        }
        messages.diagnostics(&target.check());
        let windows = show::resolve(&self.show, &target)?;
        let processor =
            processor::choose(self.inputs.build.language.sets.isa()?, isa_used, messages)?;
        Ok(Some(Prepared { target: Rc::new(target), processor, windows }))
    }
}

pub fn run(args: &Run, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let Some(Prepared { target, processor, windows }) = args.prepare(context)? else {
        return Ok(Status::Errors);
    };
    // These are dropped in the reverse order, so that a signal takes effect only after everything is restored.
    let signals = Rc::new(signals::hold().map_err(Failure::usage)?);
    let link = Simulator::start(args.simulator.as_deref())?;
    let terminal = Terminal::open(Rc::clone(&signals), processor, messages)?;
    let mut machine = Machine::new(Box::new(link), Box::new(terminal.clone()), target, processor);
    if args.timeout.is_none() {
        machine.stop_when_idle();
    }
    terminal.limit(args.timeout);
    let event = machine.run(&Default::default(), None);
    machine.flush();
    let Some(interruption) = terminal.close(messages)? else { return Ok(Status::Done) };
    let mut details = Details::default();
    if args.trace {
        trace::add(&mut machine, trace::LENGTH, &mut details);
    }
    let ending = machine.explain(event, &interruption);
    show::add(&windows, &mut machine, ending.values, &mut details);
    if event == Event::Lost || machine.is_lost() {
        return Err(simulator::lost());
    }
    signals.dismiss();
    report::print(&ending, &mut machine, details, messages);
    Ok(if ending.is_normal { Status::Done } else { Status::Errors })
}
