//! `convert`: one kind of load file to another.

use std::slice;

use clap::Args;

use crate::context::Context;
use crate::images::{Writer, read};
use crate::options::{Loadable, Writing};
use crate::status::{Outcome, Status};

#[derive(Args)]
#[command(mut_arg("output", |output| output.required(true).help("The new file")))]
pub struct Convert {
    #[command(flatten)]
    pub input: Loadable,
    #[command(flatten)]
    pub writing: Writing,
}

pub fn convert(args: &Convert, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let (mut outputs, writer) = (
        context.outputs(slice::from_ref(&args.input.image))?,
        Writer::new(&args.writing, messages)?,
    );
    let slot = args
        .writing
        .output
        .as_ref()
        .map(|path| outputs.declare(path, writer.file.kind))
        .transpose()?;
    let bytes = writer.bytes(&read(&args.input, messages)?, args.input.origin, messages)?;
    let Some(bytes) = bytes else { return Ok(Status::Errors) };
    outputs.add(slot, || bytes);
    outputs.commit().map(|()| Status::Done)
}
