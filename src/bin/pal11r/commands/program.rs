//! The program that `run`, `debug` or `load` is to start, and what is known of its source.

use clap::Args;
use pal11r::run::Target;
use pal11r::{Image, Input, Isa, model};

use super::build::{self, Build};
use crate::context::Context;
use crate::messages::Messages;
use crate::options::{Linking, Reports};
use crate::status::{Failure, Status};
use crate::values::octal;
use crate::{images, processor};

const STARTING: &str = "Starting";

// The arguments of `build`, with help that suits a program that is to be started.
#[derive(Args)]
#[command(
    mut_arg("output", |output| output.help("Also write the program to this file")),
    mut_arg("sources", |sources| sources.value_name("INPUT").help("Sources, objects and libraries, or one load file"))
)]
pub struct Inputs {
    #[command(flatten)]
    pub build: Build,
    /// Start at this address or symbol [default: the transfer address]
    #[arg(long, value_name = "WHERE", help_heading = STARTING)]
    start: Option<String>,
    /// Take the input as raw bytes that load at this address
    #[arg(long, value_name = "ADDRESS", value_parser = octal, help_heading = STARTING)]
    origin: Option<u16>,
}

pub struct Program {
    pub target: Target,
    /// The instruction sets that the program's sources use.
    pub isa_used: Isa,
}

impl Program {
    /// `None` if there were errors, which have been printed.
    pub fn load(inputs: &Inputs, context: Context<'_>) -> Result<Option<Self>, Failure> {
        let (args, isa) = (&inputs.build, inputs.build.language.sets.isa()?);
        let files = args.read_inputs()?;
        let mut program = if let Some(image) = load_file(inputs, &files, context.messages)? {
            Self {
                target: Target::new(image, model::Program::new(&[], None), isa),
                isa_used: Isa::default(),
            }
        } else {
            let build::Built { status, assemblies, linked } =
                build::program(args, files, true, context)?;
            let Some(linked) = linked.filter(|_| status == Status::Done) else { return Ok(None) };
            let model = model::Program::new(&assemblies, Some(&linked));
            Self {
                target: Target::new(linked.image().clone(), model, isa),
                isa_used: processor::isa_used(&assemblies),
            }
        };
        if let Some(place) = &inputs.start {
            let start = program.start_at(place).map_err(|cause| {
                Failure::usage(format_args!("cannot start at `{place}`: {cause}"))
            })?;
            program.target.image = program.target.image.starting_at(start);
        }
        Ok(Some(program))
    }

    fn start_at(&self, place: &str) -> Result<u16, &'static str> {
        match addresses(place, &self.target.model)?[..] {
            [(_, start)] if !start.is_multiple_of(2) => Err("the address is odd"),
            [(_, start)] if self.target.image.word(start).is_none() => {
                Err("the program loads nothing there")
            }
            [(_, start)] => Ok(start),
            _ => Err("several modules have such a symbol"),
        }
    }
}

/// What an address or a symbol, with or without `+OFFSET`, means in each module that has the symbol.
pub fn addresses(place: &str, model: &model::Program) -> Result<Vec<(String, u16)>, &'static str> {
    let (base, offset) = place.split_once('+').unwrap_or((place, "0"));
    let values = match model.layout().map(|_| model.values_of(base)) {
        _ if base.starts_with(|first: char| first.is_ascii_digit()) => {
            vec![(String::new(), octal(base)?)]
        }
        None => return Err("a load file has no symbols"),
        Some(values) if values.is_empty() => return Err("no module has such a symbol"),
        Some(values) => values,
    };
    let offset = octal(offset)?;
    Ok(values.into_iter().map(|(module, value)| (module, value.wrapping_add(offset))).collect())
}

/// The image, if the input is one load file.
fn load_file(
    inputs: &Inputs,
    files: &[build::InputFiles],
    messages: Messages,
) -> Result<Option<Image>, Failure> {
    let [(name, bytes)] = files.iter().flatten().collect::<Vec<_>>()[..] else {
        return inputs
            .origin
            .map_or(Ok(None), |_| Err(Failure::usage("--origin is for one file of raw bytes")));
    };
    let read = match inputs.origin {
        Some(origin) => Image::from_raw(bytes, origin, Some(origin))
            .map(|image| (image, pal11r::Diagnostics::default())),
        None => match Image::read(bytes) {
            _ if Input::read(name, bytes).is_ok() => return Ok(None),
            Err(fault) if !fault.recognised && name.to_ascii_lowercase().ends_with(".bin") => {
                return Err(Failure::usage(format_args!("{name} does not say where it loads"))
                    .help("give the address of its first byte with --origin"));
            }
            Err(fault) if !fault.recognised || Input::recognises(bytes) => return Ok(None),
            read => read,
        },
    };
    let (
        Linking { writing, map, bottom, top, align, place, transfer, stack, no_bitmap, .. },
        Reports { listing, symbols, .. },
    ) = (&inputs.build.linking, &inputs.build.reports);
    if bottom.or(*top).is_some()
        || transfer.is_some()
        || stack.is_some()
        || *no_bitmap
        || !(align.is_empty() && place.is_empty())
        || [&writing.output, map, listing, symbols].iter().any(|path| path.is_some())
    {
        return Err(Failure::usage(format_args!(
            "{name} is a load file, so nothing can be placed, listed or written"
        )));
    }
    images::report(name, read, messages).map(Some)
}
