//! `dis`: a load file back to source.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::slice;

use clap::Args;
use pal11r::Marks;

use crate::files::{Kind, Outputs};
use crate::images;
use crate::messages::{Message, Messages};
use crate::options::{Loadable, OUTPUT, Sets};
use crate::status::{Outcome, Status};
use crate::values::range;

#[derive(Args)]
pub struct Dis {
    #[command(flatten)]
    pub input: Loadable,
    /// Where to write the source
    #[arg(short, long, value_name = "SOURCE", default_value = "-", help_heading = OUTPUT)]
    pub output: PathBuf,
    /// Show these addresses as words; may be repeated
    #[arg(long, value_name = "LOW:HIGH", value_parser = range)]
    pub data: Vec<RangeInclusive<u16>>,
    /// Show these addresses as strings; may be repeated
    #[arg(long, value_name = "LOW:HIGH", value_parser = range)]
    pub text: Vec<RangeInclusive<u16>>,
    #[command(flatten)]
    pub sets: Sets,
}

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
