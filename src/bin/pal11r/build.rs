//! `asm`, `link`, `lib` and `build`: from files, through the library, to files.

use std::path::{Path, PathBuf};

use pal11r::{Assembly, Format, Input, Isa, Library, Linked, Options, Placement, Source};

use crate::args::{Asm, Build, Language, Lib, Link, Linking, Reports};
use crate::files::{self, Kind, Outputs, Search, Slot};
use crate::images::Writer;
use crate::messages::Messages;
use crate::status::{Failure, Outcome, Status};
use crate::{processor, remedies};

/// The first input's name with `extension`, in the current folder.
fn default_output(inputs: &[PathBuf], extension: &str) -> PathBuf {
    let name = inputs
        .first()
        .filter(|input| !files::is_standard(input))
        .and_then(|input| input.file_name());
    Path::new(name.unwrap_or("a".as_ref())).with_extension(extension)
}

/// Assembles modules, and sends their reports where they belong.
pub struct Assembler {
    pub options: Options,
    folders: Vec<PathBuf>,
    listing: Option<Slot>,
    symbols: Option<Slot>,
}

impl Assembler {
    pub fn new(
        language: &Language,
        reports: &Reports,
        outputs: &mut Outputs<'_>,
    ) -> Result<Self, Failure> {
        let mut options = Options::default();
        options.definitions.clone_from(&language.definitions);
        (options.dialect, options.long_names) = (language.dialect, language.long_names);
        options.asect = language.asect;
        options.registers = language.registers;
        options.absolute_addressing = language.absolute_addressing;
        options.isa = language.sets.isa();
        options.strict = language.strict;
        options.listing = reports.listing.is_some();
        options.cross_reference = reports.xref;
        let listing = outputs.declare_report(reports.listing.as_deref())?;
        Ok(Self {
            options,
            folders: language.folders.clone(),
            listing,
            symbols: outputs.declare_report(reports.symbols.as_deref())?,
        })
    }

    fn assemble(
        &self,
        sources: &[Source],
        outputs: &mut Outputs<'_>,
        messages: Messages,
    ) -> Result<Assembly, Failure> {
        let mut search = Search::new(&self.folders);
        let assembly = pal11r::assemble_with(sources, &self.options, &mut search);
        outputs.spare(&search.found)?;
        let again = |options: &Options| {
            pal11r::assemble_with(sources, options, &mut Search::new(&self.folders))
        };
        remedies::report(&assembly, &self.options, again, messages);
        outputs.add(self.listing, || assembly.listing().unwrap_or_default());
        outputs.add(self.symbols, || assembly.symbol_table());
        Ok(assembly)
    }

    /// Assembles one module and writes all outputs.
    pub fn write_module(
        &self,
        sources: &[Source],
        (object, keep_going): (Option<Slot>, bool),
        mut outputs: Outputs<'_>,
        messages: Messages,
    ) -> Outcome {
        let assembly = self.assemble(sources, &mut outputs, messages)?;
        let status = Status::of(assembly.diagnostics());
        outputs.add(object.filter(|_| keep_going || status == Status::Done), || {
            assembly.object().to_bytes()
        });
        outputs.commit().map(|()| status)
    }
}

/// Links modules, and sends the program and its map where they belong.
struct Linker<'a> {
    linking: &'a Linking,
    writer: Writer,
    program: Option<Slot>,
    map: Option<Slot>,
}

impl<'a> Linker<'a> {
    /// Without `-o`, the program is named after `inputs`, or not written if that is `None`.
    fn new(
        linking: &'a Linking,
        inputs: Option<&[PathBuf]>,
        outputs: &mut Outputs<'_>,
    ) -> Result<Self, Failure> {
        let writer = Writer::new(&linking.writing)?;
        let path = linking
            .writing
            .output
            .clone()
            .or_else(|| Some(default_output(inputs?, writer.file.extensions[0])));
        let program = path.map(|path| outputs.declare(&path, writer.file.kind)).transpose()?;
        Ok(Self { linking, writer, program, map: outputs.declare_report(linking.map.as_deref())? })
    }

    /// `setup` goes before a SIMH script.
    fn link(
        &self,
        inputs: &[Input],
        setup: &str,
        outputs: &mut Outputs<'_>,
        messages: Messages,
    ) -> (Linked, Status) {
        let Linking { bottom, top, keep_going, .. } = *self.linking;
        let placement = match (bottom, top, self.writer.file.placement) {
            (Some(bottom), _, Placement::Above(_)) => Placement::Above(bottom),
            (Some(bottom), ..) => Placement::Bottom(bottom),
            (_, Some(top), _) => Placement::Top(top),
            (.., usual) => usual,
        };
        let objects = pal11r::search(inputs);
        let linked = pal11r::link(&objects, placement);
        let mut status = messages.diagnostics(linked.diagnostics());
        if objects.is_empty() {
            let failure = Failure::input(
                "there is nothing to link: a library gives only what another module needs",
            );
            status = messages.conclude(Err(failure));
        } else if self.program.is_some() && (status == Status::Done || keep_going) {
            let bytes = self.writer.bytes(linked.image(), Some(linked.bottom()), messages);
            let written = bytes
                .map(|bytes| outputs.add(self.program, || [setup.as_bytes(), &bytes].concat()));
            status = messages.conclude(written.map(|()| status));
        }
        outputs.add(self.map, || linked.map());
        (linked, status)
    }
}

fn read_sources(paths: &[PathBuf], language: &Language) -> Result<Vec<Source>, Failure> {
    paths.iter().map(|path| files::read_source(path, language.encoding)).collect()
}

pub fn asm(args: &Asm, messages: Messages) -> Outcome {
    let mut outputs = Outputs::new(&args.sources)?;
    let object = args.output.clone().unwrap_or_else(|| default_output(&args.sources, "obj"));
    let object = outputs.declare(&object, Kind::Binary)?;
    let assembler = Assembler::new(&args.language, &args.reports, &mut outputs)?;
    let sources = read_sources(&args.sources, &args.language)?;
    assembler.write_module(&sources, (Some(object), args.keep_going), outputs, messages)
}

pub fn link(args: &Link, messages: Messages) -> Outcome {
    let mut outputs = Outputs::new(&args.objects)?;
    let linker = Linker::new(&args.linking, Some(&args.objects), &mut outputs)?;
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
    let path = args.output.clone().unwrap_or_else(|| default_output(&args.objects, "lib"));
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
    let linker = Linker::new(&args.linking, (!to_run).then_some(&args.sources), &mut outputs)?;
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
