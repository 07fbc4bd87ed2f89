//! `load`: putting a program into a real machine over its console line, and starting it.

mod console;
mod deposits;
mod first_stage;
mod keyboard;
mod line;
mod loader;
mod protocol;
mod trouble;

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pal11r::run::Target;
use pal11r::{Format, Image};

use crate::commands::program::{Inputs, Program};
use crate::context::Context;
use crate::messages::Messages;
use crate::signals;
use crate::status::{Failure, Outcome, Status};
use console::{Console, Kind};
use line::{Framing, Line};
use loader::Loader;
use protocol::LoaderImage;
use trouble::Trouble;

const LOADING: &str = "Loading";

/// Depositing this many words and reading them back takes as long as setting up the loader.
const FEW_WORDS: usize = 16;

#[derive(Args)]
pub struct Load {
    #[command(flatten)]
    inputs: Inputs,
    /// The serial port that leads to the machine's console, such as /dev/ttyUSB0 or COM3
    #[arg(long, value_name = "DEVICE", help_heading = LOADING)]
    port: PathBuf,
    /// The line's speed
    #[arg(long, value_name = "N", default_value = "9600", value_parser = clap::value_parser!(u32).range(50..), help_heading = LOADING)]
    baud: u32,
    /// The line's data bits, parity and stop bits, such as 7E2
    #[arg(long, value_name = "8N1", default_value = "8N1", help_heading = LOADING)]
    framing: Framing,
    /// What is listening on the machine [default: found by its prompt]
    #[arg(long, value_name = "NAME", ignore_case = true, help_heading = LOADING)]
    console: Option<Kind>,
    /// Load and verify the program, but leave the machine halted
    #[arg(long, help_heading = LOADING)]
    no_start: bool,
    /// End once the program is started, instead of acting as its terminal
    #[arg(long, help_heading = LOADING)]
    no_terminal: bool,
}

pub fn load(args: &Load, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let Some(Program { target: Target { image, model, .. }, .. }) =
        Program::load(&args.inputs, context)?
    else {
        return Ok(Status::Errors);
    };
    check(&image, args)?;
    if messages.diagnostics(&image.check(Format::Lda)) != Status::Done {
        return Ok(Status::Errors);
    }
    // The line is dropped first, so that a signal takes effect when its settings are as they were.
    let signals = signals::hold().map_err(Failure::usage)?;
    let mut line = Line::open(&args.port, args.baud, args.framing, &signals, messages)?;
    let (began, start) = (Instant::now(), image.start().filter(|_| !args.no_start));
    let loaded = transfer(&image, start, args.console, &mut line, messages).and_then(|()| {
        messages.note(&summary(&image, start, began));
        if args.no_terminal { Ok(()) } else { keyboard::connect(&mut line, messages) }
    });
    match loaded {
        Ok(()) => Ok(Status::Done),
        Err(Trouble::Interrupted) => Ok(Status::Trouble),
        Err(trouble) => Err(trouble.explain(args, model.layout().is_none())),
    }
}

/// Refuses what can be seen not to work before the machine is touched.
fn check(image: &Image, args: &Load) -> Result<(), Failure> {
    if image.addresses().next().is_none() {
        Err(Failure::input("the program is empty, so there is nothing to load"))
    } else if let Some(address) = image.addresses().find(|&address| address >= Image::IO_PAGE) {
        Err(Failure::input(format_args!(
            "the program loads {address:06o}, which is in the I/O page and not in memory"
        ))
        .help(format_args!("link it below {:06o}", Image::IO_PAGE)))
    } else if image.start().is_none() && !args.no_start {
        Err(Failure::input("the program has no transfer address, so it cannot be started")
            .help("say where with --start, or pass --no-start; many of DEC's tapes start at 200"))
    } else if args.console == Some(Kind::Absolute) && !args.framing.has_eight_bits() {
        Err(Failure::usage("the absolute loader needs a line with eight data bits"))
    } else {
        Ok(())
    }
}

/// Loads and verifies `image`, and then goes to `start`.
fn transfer(
    image: &Image,
    start: Option<u16>,
    kind: Option<Kind>,
    line: &mut Line<'_>,
    messages: Messages,
) -> Result<(), Trouble> {
    let mut console = Console::find(line, kind)?;
    // ODT needs the loader for the smallest program too, to take a tick of the line clock that is waiting.
    let is_board = matches!(console.kind, Kind::M9312 | Kind::M9301);
    let is_tiny = deposits::words(image).len() <= FEW_WORDS && is_board;
    let loader = if is_tiny { None } else { LoaderImage::beside(image) };
    if loader.is_none() && console.kind == Kind::Absolute {
        return Err(Trouble::NoRoom);
    } else if loader.is_none() && !is_tiny {
        messages.note(
            "the program leaves no room for the fast loader, so it is deposited word by word, which is slow",
        );
    }
    let progress = progress_bar(image, messages);
    let Some(loader) = loader else {
        deposits::load(image, &mut console, &progress)?;
        return start.map_or(Ok(()), |start| console.start(start));
    };
    let status_word = console.kind.status_word();
    let mut loader = Loader::install(loader, console)?;
    if loader.has_lost_a_bit() {
        progress.suspend(|| {
            messages
                .note("the line carries only seven bits, so seven bytes go as eight characters");
        });
    }
    loader.load(image, &progress)?;
    loader.leave(start, status_word)
}

/// It shows only on a terminal.
fn progress_bar(image: &Image, messages: Messages) -> ProgressBar {
    let template = ProgressStyle::with_template("{msg:9} [{bar:40}] {pos}/{len} bytes");
    match template {
        Ok(style) if matches!(messages, Messages::Human) => {
            ProgressBar::new(image.addresses().count() as u64)
                .with_style(style.progress_chars("=> "))
                .with_message("loading")
                .with_finish(ProgressFinish::AndClear)
        }
        _ => ProgressBar::hidden(),
    }
}

fn summary(image: &Image, start: Option<u16>, began: Instant) -> String {
    let outcome = match (start, image.start()) {
        (Some(start), _) => format!("started at {start:06o}"),
        (None, Some(start)) => format!("not started; its transfer address is {start:06o}"),
        (None, None) => "not started".into(),
    };
    let (size, seconds) = (image.addresses().count(), began.elapsed().as_secs_f64());
    format!("{size} bytes loaded and verified in {seconds:.1} s; {outcome}")
}
