//! `asm`, `link`, `lib` and `build`: from files, through the library, to files.

use std::path::PathBuf;

use pal11r::{Assembly, Format, Input, Isa, Library, Linked, Source};

use crate::args::{Asm, Build, Language, Lib, Link};
use crate::assembler::Assembler;
use crate::files::{self, Kind, Outputs};
use crate::linker::Linker;
use crate::messages::Messages;
use crate::processor;
use crate::status::{Failure, Outcome, Status};

fn read_sources(paths: &[PathBuf], language: &Language) -> Result<Vec<Source>, Failure> {
    paths.iter().map(|path| files::read_source(path, language.encoding)).collect()
}

pub fn asm(args: &Asm, messages: Messages) -> Outcome {
    let mut outputs = Outputs::new(&args.sources)?;
    let object = args.output.clone().unwrap_or_else(|| files::default_output(&args.sources, "obj"));
    let object = outputs.declare(&object, Kind::Binary)?;
    let assembler = Assembler::new(&args.language, &args.reports, &mut outputs)?;
    let sources = read_sources(&args.sources, &args.language)?;
    assembler.write_module(&sources, (Some(object), args.keep_going), outputs, messages)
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

fn read_objects(name: &str, bytes: &[u8]) -> Result<Vec<Input>, Failure> {
    Input::read(name, bytes).map_err(|fault| Failure::bad_object(name, &fault))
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

pub fn build(args: &Build, messages: Messages) -> Outcome {
    Ok(program(args, files::read_all(&args.sources)?, false, messages)?.status)
}

pub struct Built {
    pub status: Status,
    pub assemblies: Vec<Assembly>,
    /// `None` if errors in the sources kept it from being linked.
    pub linked: Option<Linked>,
}

/// A program `to_run` keeps its source lines, and is written only if `-o` says so.
pub fn program(
    args: &Build,
    files: Vec<(String, Vec<u8>)>,
    to_run: bool,
    messages: Messages,
) -> Result<Built, Failure> {
    let mut outputs = Outputs::new(&args.sources)?;
    let linker =
        Linker::new(&args.linking, (!to_run).then_some(&args.sources), &mut outputs, messages)?;
    let mut assembler = Assembler::new(&args.language, &args.reports, &mut outputs)?;
    assembler.options.listing |= to_run;
    let (mut assemblies, mut inputs) = (Vec::new(), Vec::new());
    for (name, bytes) in files {
        if Input::recognises(&bytes) {
            inputs.extend(read_objects(&name, &bytes)?);
        } else {
            let source = Source::with_encoding(name, bytes, args.language.encoding);
            let assembly = assembler.assemble(&[source], &mut outputs, messages)?;
            inputs.push(Input::Object(assembly.object().clone()));
            assemblies.push(assembly);
        }
    }
    let is_clean = !assemblies.iter().any(|assembly| assembly.diagnostics().has_errors());
    let isa = args.language.sets.isa();
    let setup = match linker.writer.file.format == Format::Simh
        && (isa != Isa::default() || assemblies.iter().any(|assembly| assembly.isa_used() != isa))
    {
        true => processor::commands(processor::choose(isa, &assemblies, messages)?),
        false => String::new(),
    };
    let (linked, status) = (is_clean || args.linking.keep_going)
        .then(|| linker.link(&inputs, &setup, &mut outputs, messages))
        .unzip();
    outputs.commit()?;
    Ok(Built { status: status.filter(|_| is_clean).unwrap_or(Status::Errors), assemblies, linked })
}
