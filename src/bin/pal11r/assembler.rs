//! Assembling a module as the options ask.

use std::path::{Path, PathBuf};

use pal11r::{Assembly, MacroLibrary, Options, Remedy, Source};

use crate::files::{self, Outputs, Search, Slot};
use crate::messages::Messages;
use crate::options::{Language, Reports};
use crate::remedies;
use crate::status::{Failure, Outcome, Status};

/// Assembles modules, and sends their reports where they belong.
pub struct Assembler {
    pub options: Options,
    folders: Vec<PathBuf>,
    listing: Option<Slot>,
    symbols: Option<Slot>,
}

/// A module that has been assembled, and of which nothing has been said yet.
pub struct Assembled {
    assembly: Assembly,
    mended: Option<(Vec<Remedy>, Assembly)>,
    /// The files that it named.
    files: Vec<PathBuf>,
}

/// The library's options for those of the command that name no file.
pub fn plain_options(language: &Language) -> Options {
    let mut options = Options::default();
    options.definitions.clone_from(&language.definitions);
    (options.dialect, options.long_names) = (language.dialect, language.long_names);
    options.asect = language.asect;
    options.registers = language.registers;
    options.absolute_addressing = language.absolute_addressing;
    options.isa = language.sets.isa();
    options.strict = language.strict;
    options.charset = language.charset;
    options
}

/// The library's options for those of the command. `read` gives the bytes of a file that they name.
pub fn options(
    language: &Language,
    mut read: impl FnMut(&Path) -> Result<Vec<u8>, Failure>,
) -> Result<Options, Failure> {
    let mut options = plain_options(language);
    for path in &language.prefix {
        options.prefix.push(Source::with_encoding(
            files::name(path),
            read(path)?,
            language.encoding,
        ));
    }
    for path in &language.macro_libraries {
        options.macro_libraries.push(read_macros(
            &files::name(path),
            &read(path)?,
            language.encoding,
        )?);
    }
    Ok(options)
}

pub fn read_macros(
    name: &str,
    bytes: &[u8],
    encoding: pal11r::Encoding,
) -> Result<MacroLibrary, Failure> {
    MacroLibrary::read(name, bytes, encoding).map_err(|fault| {
        Failure::input(format_args!("{name} is not a usable macro library: {fault}"))
    })
}

impl Assembler {
    pub fn new(
        language: &Language,
        reports: &Reports,
        outputs: &mut Outputs<'_>,
    ) -> Result<Self, Failure> {
        let listing = outputs.declare_report(reports.listing.as_deref())?;
        let symbols = outputs.declare_report(reports.symbols.as_deref())?;
        outputs.spare(&[&language.prefix[..], &language.macro_libraries].concat())?;
        let mut options = options(language, files::read)?;
        (options.listing, options.cross_reference) = (listing.is_some(), reports.xref);
        options.listing_format = reports.listing_format;
        Ok(Self { options, folders: language.folders.clone(), listing, symbols })
    }

    pub fn assemble(&self, sources: &[Source]) -> Assembled {
        let mut search = Search::new(&self.folders);
        let assembly = pal11r::assemble_with(sources, &self.options, &mut search);
        let mended = assembly.try_remedies(|options| {
            pal11r::assemble_with(sources, options, &mut Search::new(&self.folders))
        });
        Assembled { assembly, mended, files: search.found }
    }

    /// Prints a module's messages, and adds its listing and its symbol table to the outputs.
    pub fn report(
        &self,
        assembled: Assembled,
        outputs: &mut Outputs<'_>,
        messages: Messages,
    ) -> Result<Assembly, Failure> {
        let Assembled { assembly, mended, files } = assembled;
        outputs.spare(&files)?;
        remedies::report(&assembly, mended, messages);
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
        let assembly = self.report(self.assemble(sources), &mut outputs, messages)?;
        let status = Status::of(assembly.diagnostics());
        outputs.add(object.filter(|_| keep_going || status == Status::Done), || {
            assembly.object().to_bytes()
        });
        outputs.commit().map(|()| status)
    }
}
