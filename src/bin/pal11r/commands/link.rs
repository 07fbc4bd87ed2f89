//! `link`: object modules to a program.

use std::path::PathBuf;

use clap::Args;

use crate::files::{self, Outputs};
use crate::linker::{Linker, read_objects};
use crate::messages::Messages;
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

pub fn link(args: &Link, messages: Messages) -> Outcome {
    let mut outputs = Outputs::new(&args.objects)?;
    let linker = Linker::new(&args.linking, Some(&args.objects), &mut outputs, messages)?;
    let mut inputs = Vec::new();
    for path in &args.objects {
        inputs.extend(read_objects(&files::name(path), &files::read(path)?)?);
    }
    let (_, status) = linker.link(&inputs, "", &mut outputs, messages);
    outputs.commit().map(|()| status)
}
