//! `dis`: a load file back to source.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use pal11r::{Encoding, Hints, Image, Isa, SavePart};

use crate::context::Context;
use crate::files::{self, Kind};
use crate::images;
use crate::messages::{Message, Messages};
use crate::options::{Loadable, OUTPUT};
use crate::sets::Sets;
use crate::status::{Outcome, Status};
use crate::values::range;

/// The words of a save image that are meant for RT-11.
const SAVE_HEADER: RangeInclusive<u16> = 0o40..=0o67;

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
    /// How the file of hints is encoded [default: as a source is, and the output then has the same bytes]
    #[arg(long, value_name = "NAME", requires = "hints")]
    pub encoding: Option<Encoding>,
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
    let faults = image.check_disassembly();
    let needs_parts = faults.has_errors()
        || (faults.iter().next().is_some() && !files::is_standard(&args.output));
    let parts = needs_parts.then(|| image.save_parts()).flatten();
    if parts.is_none() && messages.diagnostics(&faults) != Status::Done {
        return Ok(Status::Errors);
    }
    let file = args
        .hints
        .as_ref()
        .map(|path| files::read_source(path, args.encoding.unwrap_or_default()))
        .transpose()?;
    let mut hints = match file.as_ref().map(Hints::parse).transpose() {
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
    let disassemble = |image: &Image, hints: &Hints| {
        let text = text(image, isa, hints, args.follow, messages);
        file.as_ref()
            .filter(|_| args.encoding.is_none())
            .map_or_else(|| text.clone().into(), |file| file.encode(&text))
    };
    match parts {
        None => outputs.add(Some(source), || disassemble(&image, &hints)),
        Some(parts) => {
            hints.marks.data.push(SAVE_HEADER);
            let names: Vec<_> =
                (0..parts.len()).map(|number| part_name(&args.output, number)).collect();
            let mut list = "--format sav --no-bitmap".to_owned()
                + &if isa == Isa::default() { String::new() } else { format!(" --isa {isa}") };
            let mut texts = Vec::new();
            for (SavePart { block, image, entry_points }, name) in parts.into_iter().zip(names) {
                let place =
                    if block == 0 { String::new() } else { format!("--at-block {block:o}:") };
                list += &format!("\n{place}\"{}\"", name.file_name().unwrap_or_default().display());
                texts.push((
                    name,
                    disassemble(
                        &image,
                        &if block == 0 {
                            hints.clone()
                        } else {
                            Hints::of_entry_points(entry_points)
                        },
                    ),
                ));
            }
            let list_name = part_name(&args.output, 0).with_extension("args");
            let note = format!(
                "the file has more than one memory image, so it becomes {} sources; `pal11r build @{}` in their folder builds it again",
                texts.len(),
                list_name.file_name().unwrap_or_default().display()
            );
            for (index, (name, text)) in
                texts.into_iter().chain([(list_name, (list + "\n").into())]).enumerate()
            {
                match files::is_standard(&args.output) {
                    true => outputs.add(Some(source), || {
                        [format!("; ==== {} ====\n", name.display()).into(), text].concat()
                    }),
                    false => {
                        let slot = if index == 0 {
                            source
                        } else {
                            outputs.declare(&name, Kind::Report)?
                        };
                        outputs.add(Some(slot), || text);
                    }
                }
            }
            messages.note(&note);
        }
    }
    outputs.commit().map(|()| Status::Done)
}

fn text(image: &Image, isa: Isa, hints: &Hints, follows: bool, messages: Messages) -> String {
    if !follows {
        return pal11r::disassemble_with(image, isa, &hints.marks);
    }
    let (text, warnings) = pal11r::disassemble_following(image, isa, hints);
    messages.diagnostics(&warnings);
    text
}

/// The root has the name of the `output`, and each other part that name with its number.
fn part_name(output: &Path, number: usize) -> PathBuf {
    let output = if files::is_standard(output) { Path::new("root.pal") } else { output };
    let name = format!("{}-{number}.pal", output.file_stem().unwrap_or_default().display());
    if number == 0 { output.into() } else { output.with_file_name(name) }
}
