//! `dis`, `dump` and `explain`: the commands that only show something.

use std::path::Path;
use std::slice;

use pal11r::Image;

use crate::args::Dis;
use crate::files::{self, Kind, Outputs};
use crate::messages::Messages;
use crate::status::{Failure, Outcome, Status};

/// Each flag has a section there, headed `## A: ...`.
const FLAGS: &str = include_str!("../../../docs/errors.md");

pub fn dis(args: &Dis, messages: Messages) -> Outcome {
    let mut outputs = Outputs::new(slice::from_ref(&args.image))?;
    let source = outputs.declare(&args.output, Kind::Report)?;
    let (name, bytes) = (files::name(&args.image), files::read(&args.image)?);
    let image = match args.origin {
        Some(origin) => Image::from_raw(&bytes, origin, args.start).map_err(|fault| {
            Failure::input(format_args!("{name} does not fit at {origin:06o}: {fault}"))
        })?,
        None if pal11r::Object::read(&name, &bytes).is_ok() => {
            let failure = Failure::input(format_args!("{name} is an object, not a load tape"));
            return Err(failure.help("link it first, or show it with `pal11r dump`"));
        }
        None => {
            let (image, warnings) = Image::read(&bytes).map_err(|fault| {
                let failure =
                    Failure::input(format_args!("{name} is not a usable load tape: {fault}"));
                match fault.recognised {
                    true => failure,
                    false => failure.help("for a raw image, give its address with --origin"),
                }
            })?;
            messages.diagnostics(&warnings);
            image
        }
    };
    outputs.add(Some(source), || pal11r::disassemble(&image, args.sets.isa()));
    outputs.commit().map(|()| Status::Done)
}

pub fn dump(path: &Path) -> Outcome {
    let (records, fault) = pal11r::dump(&files::read(path)?);
    files::print(records.as_bytes())?;
    match fault {
        None => Ok(Status::Done),
        Some(fault) => Err(Failure::bad_object(&files::name(path), &fault)),
    }
}

pub fn explain(flag: Option<&str>) -> Outcome {
    let mut sections = FLAGS.split("\n## ").filter(|section| section.get(1..2) == Some(":"));
    let text: String = match flag {
        None => sections.filter_map(|section| section.split_inclusive('\n').next()).collect(),
        Some(flag) => {
            let section = sections
                .find(|section| section[..1].eq_ignore_ascii_case(flag))
                .ok_or_else(|| {
                    Failure::usage(format_args!("`{flag}` is not an error flag"))
                        .help("`pal11r explain` lists them")
                })?;
            section.split_inclusive('\n').filter(|line| !line.starts_with("```")).collect()
        }
    };
    files::print(text.as_bytes()).map(|_| Status::Done)
}
