//! `asm`: sources to one object module.

use std::path::PathBuf;

use clap::Args;

use crate::assembler::Assembler;
use crate::context::Context;
use crate::files::{self, Kind};
use crate::options::{Language, OUTPUT, Reports};
use crate::status::{Failure, Outcome};

#[derive(Args)]
pub struct Asm {
    /// Text files or tape images, read in order
    #[arg(required = true, value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    /// The object file [default: named after the first source]
    #[arg(short, long, value_name = "OBJECT", help_heading = OUTPUT)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub reports: Reports,
    #[command(flatten)]
    pub language: Language,
    /// Write the object even if there are errors
    #[arg(long, help_heading = OUTPUT)]
    pub keep_going: bool,
}

pub fn asm(args: &Asm, context: Context<'_>) -> Outcome {
    let messages = context.messages;
    let mut outputs = context.outputs(&args.sources)?;
    let object = args.output.clone().unwrap_or_else(|| files::default_output(&args.sources, "obj"));
    let object = outputs.declare(&object, Kind::Binary)?;
    let assembler = Assembler::new(&args.language, &args.reports, &mut outputs, messages)?;
    let sources = read_sources(&args.sources, &args.language)?;
    assembler.write_module(&sources, (Some(object), args.keep_going), outputs, messages)
}

fn read_sources(paths: &[PathBuf], language: &Language) -> Result<Vec<pal11r::Source>, Failure> {
    paths.iter().map(|path| files::read_source(path, language.encoding)).collect()
}
