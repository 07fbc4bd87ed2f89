//! `dis`, `dump` and `explain`: the commands that only show something.

use std::path::Path;
use std::slice;

use pal11r::Marks;

use crate::args::Dis;
use crate::files::{self, Kind, Outputs};
use crate::images;
use crate::messages::{Message, Messages};
use crate::status::{Failure, Outcome, Status};

/// Each flag has a section there, headed `## A: ...`.
const FLAGS: &str = include_str!("../../../docs/errors.md");

pub fn dis(args: &Dis, messages: Messages) -> Outcome {
    let mut outputs = Outputs::new(slice::from_ref(&args.input.image))?;
    let source = outputs.declare(&args.output, Kind::Report)?;
    let (image, mut marks) = (images::read(&args.input, messages)?, Marks::default());
    if messages.diagnostics(&image.check_disassembly()) != Status::Done {
        return Ok(Status::Errors);
    }
    (marks.data, marks.text) = (args.data.clone(), args.text.clone());
    for range in args.data.iter().chain(&args.text) {
        if range.clone().all(|address| image.byte(address).is_none()) {
            let text =
                format!("the image has no byte from {:06o} to {:06o}", range.start(), range.end());
            messages.print(&Message::new("warning", &text));
        }
    }
    outputs.add(Some(source), || pal11r::disassemble_with(&image, args.sets.isa(), &marks));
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
