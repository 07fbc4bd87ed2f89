//! `link`: object modules to a program.

use std::path::PathBuf;

use clap::Args;

use crate::context::Context;
use crate::files::{self};
use crate::linker::{Linker, read_objects};
use crate::options::Linking;
use crate::status::Outcome;

#[derive(Args)]
pub struct Link {
    /// Objects and libraries, from pal11r or from DEC's tools
    #[arg(required = true, value_name = "OBJECT")]
    pub objects: Vec<PathBuf>,
    #[command(flatten)]
    pub linking: Linking,
}

pub fn link(args: &Link, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let paths = args.linking.inputs(&args.objects);
    let mut outputs = context.outputs(&paths)?;
    let linker = Linker::new(&args.linking, Some(&args.objects), &mut outputs, messages)?;
    let read = |path: &PathBuf| read_objects(&files::name(path), &files::read(path)?);
    let inputs = paths.iter().map(read).collect::<Result<_, _>>()?;
    let (_, status) = linker.link(inputs, "", &mut outputs, messages);
    outputs.commit().map(|()| status)
}
