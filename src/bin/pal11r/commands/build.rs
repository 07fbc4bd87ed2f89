//! `build`: assembling each source as a module, and linking them.

use std::path::PathBuf;

use clap::Args;
use pal11r::{Assembly, Format, Input, Isa, Linked, Source};

use crate::assembler::Assembler;
use crate::files::{self, Outputs};
use crate::linker::{Linker, read_objects};
use crate::messages::Messages;
use crate::options::{Language, Linking, Reports};
use crate::status::{Failure, Outcome, Status};
use crate::{parallel, processor};

#[derive(Args)]
pub struct Build {
    /// One source for each module, and any objects and libraries
    #[arg(required = true, value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    #[command(flatten)]
    pub linking: Linking,
    #[command(flatten)]
    pub reports: Reports,
    #[command(flatten)]
    pub language: Language,
}

pub fn build(args: &Build, messages: Messages) -> Outcome {
    Ok(program(args, files::read_all(&args.linking.inputs(&args.sources))?, false, messages)?
        .status)
}

pub struct Built {
    pub status: Status,
    pub assemblies: Vec<Assembly>,
    /// `None` if errors in the sources kept it from being linked.
    pub linked: Option<Linked>,
}

/// `files` are the names and the bytes of [`Linking::inputs`].
///
/// A program `to_run` keeps its source lines, and is written only if `-o` says so.
pub fn program(
    args: &Build,
    files: Vec<(String, Vec<u8>)>,
    to_run: bool,
    messages: Messages,
) -> Result<Built, Failure> {
    let paths = args.linking.inputs(&args.sources);
    let mut outputs = Outputs::new(&paths)?;
    let linker =
        Linker::new(&args.linking, (!to_run).then_some(&args.sources), &mut outputs, messages)?;
    let mut assembler = Assembler::new(&args.language, &args.reports, &mut outputs)?;
    assembler.options.model = to_run;
    let results = parallel::map(&files, |(name, bytes)| match Input::recognises(bytes) {
        true => None,
        false => Some(assembler.assemble(&[Source::with_encoding(
            name,
            &bytes[..],
            args.language.encoding,
        )])),
    });
    let (mut assemblies, mut inputs) = (Vec::new(), Vec::new());
    for ((name, bytes), assembled) in files.iter().zip(results) {
        let Some(assembled) = assembled else {
            inputs.push(read_objects(name, bytes)?);
            continue;
        };
        let assembly = assembler.report(assembled, &mut outputs, messages)?;
        inputs.push(vec![Input::Object(assembly.object().clone())]);
        assemblies.push(assembly);
    }
    let is_clean = !assemblies.iter().any(|assembly| assembly.diagnostics().has_errors());
    let isa = args.language.sets.isa();
    let setup = match linker.writer.file.format == Format::Simh
        && (isa != Isa::default() || assemblies.iter().any(|assembly| assembly.isa_used() != isa))
    {
        true => {
            processor::commands(processor::choose(isa, processor::isa_used(&assemblies), messages)?)
        }
        false => String::new(),
    };
    let (linked, status) = (is_clean || args.linking.keep_going)
        .then(|| linker.link(inputs, &setup, &mut outputs, messages))
        .unzip();
    outputs.commit()?;
    Ok(Built { status: status.filter(|_| is_clean).unwrap_or(Status::Errors), assemblies, linked })
}
