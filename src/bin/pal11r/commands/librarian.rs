//! `lib`: gathering modules into a library.

use std::path::PathBuf;

use clap::Args;
use pal11r::Library;

use crate::files::{self, Kind, Outputs};
use crate::messages::Messages;
use crate::options::OUTPUT;
use crate::status::{Failure, Outcome, Status};

#[derive(Args)]
pub struct Lib {
    /// Objects, and libraries to take the modules of
    #[arg(required = true, value_name = "OBJECT")]
    pub objects: Vec<PathBuf>,
    /// The library [default: named after the first input]
    #[arg(short, long, value_name = "LIBRARY", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
}

pub fn lib(args: &Lib, messages: Messages) -> Outcome {
    let (mut outputs, mut library) = (Outputs::new(&args.objects)?, Library::default());
    let path = args.output.clone().unwrap_or_else(|| files::default_output(&args.objects, "lib"));
    let slot = outputs.declare(&path, Kind::Binary)?;
    for path in &args.objects {
        let name = files::name(path);
        library.append(
            Library::read(&name, &files::read(path)?)
                .map_err(|fault| Failure::bad_object(&name, &fault))?,
        );
    }
    let status = messages.diagnostics(&library.diagnostics());
    outputs.add(Some(slot).filter(|_| status == Status::Done), || library.to_bytes());
    outputs.commit().map(|()| status)
}
