//! `load`: putting a program into a real machine over its console line, and starting it.

mod console;
mod deposits;
mod error;
mod explain;
mod first_stage;
mod framing;
mod keyboard;
mod line;
mod loader;
mod port;
mod protocol;
mod telnet;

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
use crate::values::even_octal;
use console::{Console, Kind};
use error::LoadError;
use explain::explain;
use framing::Framing;
use line::Line;
use loader::Loader;
use port::Port;
use protocol::LoaderImage;

const LOADING: &str = "Loading";

/// Depositing this many words and reading them back takes as long as setting up the loader.
const FEW_WORDS: usize = 16;

#[derive(Args)]
pub struct Load {
    #[command(flatten)]
    inputs: Inputs,
    /// The way to the machine's console: a serial port such as /dev/ttyUSB0 or COM3, tcp://HOST:PORT or telnet://HOST:PORT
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
    /// Send a BREAK first, which halts a Q-bus machine into console ODT
    #[arg(long = "break", help_heading = LOADING)]
    sends_break: bool,
    /// Put the loader at this address, in memory that the program does not load [default: the lowest gap]
    #[arg(long, value_name = "ADDRESS", value_parser = even_octal, help_heading = LOADING)]
    loader_at: Option<u16>,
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
    // The line is dropped first, so that the port's settings are restored before a signal takes effect.
    let signals = signals::hold().map_err(Failure::usage)?;
    let port = Port::open(&args.port, args.baud, args.framing, &signals, messages)?;
    let is_load_file = model.layout().is_none();
    let mut line = Line::new(port, args.baud, args.framing, &signals)
        .map_err(|error| explain(error, args, is_load_file))?;
    let (began, start) = (Instant::now(), image.start().filter(|_| !args.no_start));
    let loaded = transfer(&image, start, args, &mut line, messages).and_then(|()| {
        messages.note(&summary(&image, start, began));
        if args.no_terminal { Ok(()) } else { keyboard::connect(&mut line, messages) }
    });
    match loaded {
        Ok(()) => Ok(Status::Done),
        Err(LoadError::Interrupted) => Ok(Status::Trouble),
        Err(error) => Err(explain(error, args, is_load_file)),
    }
}

/// Refuses a program or options that cannot work, before the machine is touched.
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
    } else if let Some(address) =
        args.loader_at.filter(|&address| LoaderImage::clear_of(image, address).is_none())
    {
        Err(Failure::usage(format_args!("the loader does not fit at {address:06o}")).help(
            "it needs 304 bytes that the program does not load, from 320 up and below the I/O page",
        ))
    } else if args.sends_break
        && port::split_url(&args.port).is_some_and(|(scheme, _)| scheme == "tcp")
    {
        Err(Failure::usage("a raw connection cannot carry a BREAK")
            .help("use the server's telnet port, with telnet://"))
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
    args: &Load,
    line: &mut Line<'_>,
    messages: Messages,
) -> Result<(), LoadError> {
    if args.sends_break {
        line.send_break()?;
        line.receive_answer()?;
    }
    let mut console = Console::find(line, args.console)?;
    // ODT needs the loader for the smallest program too, to take a tick of the line clock that is waiting.
    let is_board = matches!(console.kind, Kind::M9312 | Kind::M9301);
    let is_tiny = deposits::words(image).len() <= FEW_WORDS && is_board;
    let loader = match args.loader_at {
        Some(address) => LoaderImage::clear_of(image, address),
        None if is_tiny => None,
        None => LoaderImage::beside(image)
            .map_or_else(|| in_next_bank(image, &mut console), |loader| Ok(Some(loader)))?,
    };
    if loader.is_none() && console.kind == Kind::Absolute {
        return Err(LoadError::NoRoom);
    } else if loader.is_none() && !is_tiny {
        messages.note(
            &format!("the program leaves no room for the fast loader, so it is deposited word by word, which is slow; if the machine has more memory, pass --loader-at {:o}", protocol::end_of_banks(image)),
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

/// The loader just above the program's banks, if there is memory. Only ODT can look, since a board halts where there is none.
fn in_next_bank(
    image: &Image,
    console: &mut Console<'_, '_>,
) -> Result<Option<LoaderImage>, LoadError> {
    let loader = LoaderImage::clear_of(image, protocol::end_of_banks(image));
    let Some(loader) = loader.filter(|_| console.kind == Kind::Odt) else { return Ok(None) };
    match console.examine(loader.first) {
        Err(LoadError::NoMemory(address)) => console.cancel(address).map(|()| None),
        examined => examined.map(|_| Some(loader)),
    }
}

/// The progress bar shows only on a terminal.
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
