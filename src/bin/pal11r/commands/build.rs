//! `build`: assembling each source as a module, and linking them.

use std::path::PathBuf;

use clap::Args;
use pal11r::{Assembly, Format, Input, Isa, Linked, Source};

use crate::assembler::Assembler;
use crate::context::Context;
use crate::files::{self};
use crate::linker::{Linker, read_objects};
use crate::options::{Language, Linking, Reports};
use crate::status::{Failure, Outcome, Status};
use crate::{parallel, processor};

#[derive(Args)]
pub struct Build {
    /// One source for each module, or A+B for a module of several, and any objects and libraries
    #[arg(required = true, value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    #[command(flatten)]
    pub linking: Linking,
    #[command(flatten)]
    pub reports: Reports,
    #[command(flatten)]
    pub language: Language,
    /// Link this source by itself, and put its bytes in the .sav file from an octal block on; may be repeated
    #[arg(long, value_name = "BLOCK:SOURCE", value_parser = crate::values::at_block, help_heading = "Linking")]
    pub at_block: Vec<(u16, PathBuf)>,
}

pub fn build(args: &Build, context: Context<'_>) -> Outcome {
    Ok(program(args, args.read_inputs()?, false, context)?.status)
}

/// The name and the bytes of each file of one input.
pub type InputFiles = Vec<(String, Vec<u8>)>;

impl Build {
    fn paths(&self) -> Vec<Vec<PathBuf>> {
        self.linking
            .inputs(&self.sources)
            .iter()
            .map(|input| files::parts(input, "".as_ref()))
            .collect()
    }

    pub fn read_inputs(&self) -> Result<Vec<InputFiles>, Failure> {
        self.paths().iter().map(|paths| files::read_all(paths)).collect()
    }
}

pub struct Built {
    pub status: Status,
    pub assemblies: Vec<Assembly>,
    /// `None` if errors in the sources kept it from being linked.
    pub linked: Option<Linked>,
}

/// `files` come from [`Build::read_inputs`].
///
/// A program `to_run` keeps its source lines, and is written only if `-o` says so.
pub fn program(
    args: &Build,
    files: Vec<InputFiles>,
    to_run: bool,
    context: Context<'_>,
) -> Result<Built, Failure> {
    let messages = context.messages;
    let mut outputs = context.outputs(&args.paths().concat())?;
    let mut linker =
        Linker::new(&args.linking, (!to_run).then_some(&args.sources), &mut outputs, messages)?;
    let mut assembler = Assembler::new(&args.language, &args.reports, &mut outputs, messages)?;
    assembler.options.model = to_run;
    if !args.at_block.is_empty() && (to_run || linker.writer.file.format != Format::Sav) {
        return Err(Failure::usage("--at-block is only for building a .sav file"));
    }
    let mut are_blocks_clean = true;
    for (block, path) in &args.at_block {
        outputs.spare(std::slice::from_ref(path))?;
        let assembled = assembler.assemble(&[files::read_source(path, args.language.encoding)?]);
        let assembly = assembler.report(vec![assembled], &mut outputs, messages)?.remove(0);
        let linked = pal11r::link(std::slice::from_ref(assembly.object()), Default::default());
        are_blocks_clean &= !assembly.diagnostics().has_errors()
            && messages.diagnostics(linked.diagnostics()) == Status::Done;
        linker.writer.blocks.push((*block, linked.image().to_bytes(Format::Bin)));
    }
    let source = |(name, bytes): &(String, Vec<u8>)| {
        Source::with_encoding(name, &bytes[..], args.language.encoding)
    };
    let results = parallel::map(&files, |parts| match &parts[..] {
        [(_, bytes)] if Input::recognises(bytes) => None,
        _ => Some(assembler.assemble(&parts.iter().map(source).collect::<Vec<_>>())),
    });
    let objects =
        files.iter().zip(&results).map(|(parts, assembled)| match (&parts[..], assembled) {
            ([(name, bytes)], None) => read_objects(name, bytes).map(Some),
            _ => Ok(None),
        });
    let objects = objects.collect::<Result<Vec<_>, _>>()?;
    let assemblies =
        assembler.report(results.into_iter().flatten().collect(), &mut outputs, messages)?;
    let mut assembled = assemblies.iter().map(|it| vec![Input::Object(it.object().clone())]);
    let inputs = objects.into_iter().filter_map(|read| read.or_else(|| assembled.next())).collect();
    let is_clean =
        are_blocks_clean && !assemblies.iter().any(|assembly| assembly.diagnostics().has_errors());
    let isa = assembler.options.isa;
    let setup = match linker.writer.file.format == Format::Simh
        && (isa != Isa::default() || assemblies.iter().any(|assembly| assembly.isa_used() != isa))
    {
        true => pal11r::simh::processor_commands(processor::choose(
            isa,
            processor::isa_used(&assemblies),
            messages,
        )?),
        false => String::new(),
    };
    let (linked, status) = (is_clean || args.linking.keep_going)
        .then(|| linker.link(inputs, &setup, &mut outputs, messages))
        .unzip();
    outputs.commit()?;
    Ok(Built { status: status.filter(|_| is_clean).unwrap_or(Status::Errors), assemblies, linked })
}
