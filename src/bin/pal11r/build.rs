//! `asm`, `link` and `build`: from files, through the library, to files.

use std::path::{Path, PathBuf};

use pal11r::{Assembly, Format, Isa, Linked, Object, Options, Placement, Source};

use crate::args::{Asm, Build, Language, Link, Linking, Reports};
use crate::files::{self, Kind, Outputs, Search, Slot};
use crate::load_files::{self, LoadFile};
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
    format: Format,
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
        let LoadFile { format, kind, extensions, .. } =
            linking.format.unwrap_or_else(|| LoadFile::by_extension(linking.output.as_deref()));
        let path = linking.output.clone().or_else(|| Some(default_output(inputs?, extensions[0])));
        let program = path.map(|path| outputs.declare(&path, kind)).transpose()?;
        Ok(Self { linking, format, program, map: outputs.declare_report(linking.map.as_deref())? })
    }

    /// `setup` goes before a SIMH script.
    fn link(
        &self,
        objects: &[Object],
        setup: &str,
        outputs: &mut Outputs<'_>,
        messages: Messages,
    ) -> Linked {
        let Linking { bottom, top, keep_going, .. } = *self.linking;
        let placement = bottom.map(Placement::Bottom).or(top.map(Placement::Top));
        let linked = pal11r::link(objects, placement.unwrap_or_default());
        let is_wanted = messages.diagnostics(linked.diagnostics()) == Status::Done || keep_going;
        outputs.add(self.program.filter(|_| is_wanted), || {
            load_files::warn(&linked, self.format, messages);
            [setup.as_bytes(), &linked.image().to_bytes(self.format)].concat()
        });
        outputs.add(self.map, || linked.map());
        linked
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
    let mut objects = Vec::new();
    for path in &args.objects {
        let name = files::name(path);
        let read = Object::read(&name, &files::read(path)?);
        objects.extend(read.map_err(|fault| Failure::bad_object(&name, &fault))?);
    }
    let linked = linker.link(&objects, "", &mut outputs, messages);
    outputs.commit().map(|()| Status::of(linked.diagnostics()))
}

pub fn build(args: &Build, messages: Messages) -> Outcome {
    Ok(program(args, false, messages)?.status)
}

pub struct Program {
    pub status: Status,
    pub assemblies: Vec<Assembly>,
    /// `None` if errors in the sources kept it from being linked.
    pub linked: Option<Linked>,
}

/// A program `to_run` keeps its source lines, and is written only if `-o` says so.
pub fn program(args: &Build, to_run: bool, messages: Messages) -> Result<Program, Failure> {
    let mut outputs = Outputs::new(&args.sources)?;
    let linker = Linker::new(&args.linking, (!to_run).then_some(&args.sources), &mut outputs)?;
    let mut assembler = Assembler::new(&args.language, &args.reports, &mut outputs)?;
    assembler.options.listing |= to_run;
    let sources = read_sources(&args.sources, &args.language)?;
    let assemblies = sources
        .chunks(1)
        .map(|source| assembler.assemble(source, &mut outputs, messages))
        .collect::<Result<Vec<_>, _>>()?;
    let is_clean = !assemblies.iter().any(|assembly| assembly.diagnostics().has_errors());
    let isa = args.language.sets.isa();
    let setup = match linker.format == Format::Simh
        && (isa != Isa::default() || assemblies.iter().any(|assembly| assembly.isa_used() != isa))
    {
        true => processor::commands(processor::choose(isa, &assemblies, messages)?),
        false => String::new(),
    };
    let linked = (is_clean || args.linking.keep_going).then(|| {
        let objects: Vec<_> = assemblies.iter().map(|assembly| assembly.object().clone()).collect();
        linker.link(&objects, &setup, &mut outputs, messages)
    });
    outputs.commit()?;
    let status = linked
        .as_ref()
        .filter(|_| is_clean)
        .map_or(Status::Errors, |linked| Status::of(linked.diagnostics()));
    Ok(Program { status, assemblies, linked })
}
