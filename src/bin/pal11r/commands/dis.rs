//! `dis`: a load file back to source.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use pal11r::{Hints, Source};

use crate::context::Context;
use crate::files::{self, Kind};
use crate::images;
use crate::messages::Message;
use crate::options::{Loadable, OUTPUT};
use crate::sets::Sets;
use crate::status::{Outcome, Status};
use crate::values::range;

#[derive(Args)]
pub struct Dis {
    #[command(flatten)]
    pub input: Loadable,
    /// Where to write the source
    #[arg(short, long, value_name = "SOURCE", default_value = "-", help_heading = OUTPUT)]
    pub output: PathBuf,
    /// Follow the flow of control, to tell code from data
    #[arg(long)]
    pub follow: bool,
    /// With --follow: a file of names, comments, entry points, tables and text
    #[arg(long, value_name = "FILE", requires = "follow")]
    pub hints: Option<PathBuf>,
    /// Show these addresses as words; may be repeated
    #[arg(long, value_name = "LOW:HIGH", value_parser = range)]
    pub data: Vec<RangeInclusive<u16>>,
    /// Show these addresses as strings; may be repeated
    #[arg(long, value_name = "LOW:HIGH", value_parser = range)]
    pub text: Vec<RangeInclusive<u16>>,
    #[command(flatten)]
    pub sets: Sets,
}

pub fn dis(args: &Dis, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let inputs: Vec<_> = [&args.input.image].into_iter().chain(&args.hints).cloned().collect();
    let mut outputs = context.outputs(&inputs)?;
    let source = outputs.declare(&args.output, Kind::Report)?;
    outputs.spare(&args.sets.paths())?;
    let isa = args.sets.report(messages)?;
    let image = images::read(&args.input, messages)?;
    if messages.diagnostics(&image.check_disassembly()) != Status::Done {
        return Ok(Status::Errors);
    }
    let hints = args
        .hints
        .as_ref()
        .map(|path| files::read(path).map(|bytes| Source::new(files::name(path), bytes)));
    let mut hints = match hints.transpose()?.as_ref().map(Hints::parse).transpose() {
        Ok(hints) => hints.unwrap_or_default(),
        Err(errors) => return Ok(messages.diagnostics(&errors)),
    };
    hints.marks.data.extend_from_slice(&args.data);
    hints.marks.text.extend_from_slice(&args.text);
    for range in args.data.iter().chain(&args.text) {
        if range.clone().all(|address| image.byte(address).is_none()) {
            let text =
                format!("the image has no byte from {:06o} to {:06o}", range.start(), range.end());
            messages.print(&Message::new("warning", &text));
        }
    }
    let text = if args.follow {
        let (text, warnings) = pal11r::disassemble_following(&image, isa, &hints);
        messages.diagnostics(&warnings);
        text
    } else {
        pal11r::disassemble_with(&image, isa, &hints.marks)
    };
    outputs.add(Some(source), || text);
    outputs.commit().map(|()| Status::Done)
}
