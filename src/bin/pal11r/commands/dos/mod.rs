//! `dos`: the operating procedure of the manual's chapter 9.

mod devices;

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use pal11r::dos::{Command, Fault};

use crate::assembler::Assembler;
use crate::context::Context;
use crate::files::{self, Kind};
use crate::messages::{Message, Place};
use crate::options::{Language, Reports};
use crate::status::{Failure, Outcome, Status};
use crate::values::device;
use devices::Devices;

const OUTPUT_EXTENSIONS: [&str; 3] = ["OBJ", "LST", "SYM"];
const SOURCE_EXTENSION: &str = "PAL";

/// The most bytes in a command at the prompt.
const LONGEST_COMMAND: u64 = 4096;

#[derive(Args)]
pub struct Dos {
    /// BINARY,LISTING,SYMBOLS<SOURCE,... Without it, commands are read at a # prompt
    pub command: Option<String>,
    /// Give a disk or DECtape a folder, or LP, KB, PP or PR a file. Repeat PR for more tapes
    #[arg(long = "device", value_name = "NAME=PATH", value_parser = device)]
    pub devices: Vec<(String, PathBuf)>,
    #[command(flatten)]
    pub language: Language,
}

pub fn dos(args: &Dos, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let devices = Devices::new(&args.devices);
    if let Some(text) = &args.command {
        return execute(text, 1, args, &devices, context);
    }
    let mut worst = Status::Done;
    for number in 1.. {
        files::print(b"#")?;
        let mut line = Vec::new();
        let read = io::stdin().lock().take(LONGEST_COMMAND).read_until(b'\n', &mut line);
        match read.map_err(|cause| Failure::file("read", Path::new("standard input"), cause))?
            as u64
        {
            0 => break,
            LONGEST_COMMAND => {
                return Err(Failure::usage(format_args!(
                    "command {number} has {LONGEST_COMMAND} bytes or more"
                )));
            }
            _ => {}
        }
        let text = String::from_utf8_lossy(&line);
        if !text.trim().is_empty() {
            worst =
                worst.max(messages.conclude(execute(text.trim(), number, args, &devices, context)));
        }
    }
    files::print(b"\n").map(|_| worst)
}

/// A command with its files found.
struct Job {
    outputs: [Option<PathBuf>; 3],
    inputs: Vec<PathBuf>,
    /// For each input, whether pass 2 leaves it out.
    first_pass_only: Vec<bool>,
    absolute_addressing: bool,
}

fn plan(text: &str, devices: &Devices) -> Result<Job, Fault> {
    let Command { outputs: fields, sources, absolute_addressing, .. } = text.parse()?;
    let mut outputs = [None, None, None];
    for ((output, field), extension) in outputs.iter_mut().zip(&fields).zip(OUTPUT_EXTENSIONS) {
        *output = field.as_ref().map_or(Ok(None), |field| devices.output(field, extension))?;
    }
    let sources = devices.sources(&sources, SOURCE_EXTENSION)?.into_iter();
    let (inputs, first_pass_only) =
        sources.map(|(path, field)| (path, field.pass == Some(1))).unzip();
    Ok(Job { outputs, inputs, first_pass_only, absolute_addressing })
}

fn execute(
    text: &str,
    line: usize,
    args: &Dos,
    devices: &Devices,
    context: Context<'_>,
) -> Outcome {
    let messages = context.messages;
    let job = match plan(text, devices) {
        Ok(job) => job,
        Err(Fault { span, cause, .. }) => {
            let column = text[..span.start].chars().count() + 1;
            let place =
                Place { file: "<command>", line, column, text, range: span, is_call: false };
            messages.print(&Message::new("error", &cause).at(Some(place)));
            return Ok(Status::Trouble);
        }
    };
    let [object, listing, symbols] = job.outputs;
    let mut outputs = context.outputs(&job.inputs)?;
    let object = object.map(|path| outputs.declare(&path, Kind::Binary)).transpose()?;
    let mut assembler = Assembler::new(
        &args.language,
        &Reports { listing, symbols, ..Reports::default() },
        &mut outputs,
        messages,
    )?;
    assembler.options.absolute_addressing |= job.absolute_addressing;
    let mut sources = Vec::new();
    for (path, first_pass_only) in job.inputs.iter().zip(job.first_pass_only) {
        let source = files::read_source(path, args.language.encoding)?;
        sources.push(if first_pass_only { source.first_pass_only() } else { source });
    }
    assembler.write_module(&sources, (object, false), outputs, messages)
}
