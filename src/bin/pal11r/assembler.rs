//! Assembling a module as the options ask.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pal11r::{Assembly, Dialect, MacroLibrary, Options, Remedy, Source};

use crate::files::{self, Listings, Outputs, Search, Slot};
use crate::messages::Messages;
use crate::options::{Language, Reports};
use crate::remedies;
use crate::status::{Failure, Outcome, Status};

/// Assembles modules, and sends their reports where they belong.
pub struct Assembler {
    pub options: Options,
    folders: Vec<PathBuf>,
    listings: Arc<Listings>,
    listing: Option<Slot>,
    symbols: Option<Slot>,
}

/// A module that has been assembled, and of which nothing has been said yet.
pub struct Assembled {
    sources: Vec<Source>,
    assembly: Assembly,
    mended: Option<(Vec<Remedy>, Assembly)>,
    /// The files that the module has named.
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
    options.isa = language.sets.built_in();
    options.strict = language.strict;
    options.charset = language.charset;
    options
}

/// The library's options, made from the command's. `read` gives the bytes of a file that an option names.
pub fn options(
    language: &Language,
    mut read: impl FnMut(&Path) -> Result<Vec<u8>, Failure>,
) -> Result<Options, Failure> {
    let mut options = plain_options(language);
    options.isa = language.sets.load(&mut read)?.0;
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
        outputs: &mut Outputs,
        messages: Messages,
    ) -> Result<Self, Failure> {
        language.sets.report(messages)?;
        let listing = outputs.declare_report(reports.listing.as_deref())?;
        let symbols = outputs.declare_report(reports.symbols.as_deref())?;
        outputs.spare(
            &[&language.prefix[..], &language.macro_libraries, &language.sets.paths()].concat(),
        )?;
        let mut options = options(language, files::read)?;
        (options.listing, options.cross_reference) = (listing.is_some(), reports.xref);
        options.listing_format = reports.listing_format;
        options.shared = Some(Arc::default());
        Ok(Self {
            options,
            folders: language.folders.clone(),
            listings: Arc::default(),
            listing,
            symbols,
        })
    }

    pub fn assemble(&self, sources: &[Source]) -> Assembled {
        let mut search = self.search();
        let assembly = pal11r::assemble_with(sources, &self.options, &mut search);
        let mended = assembly.try_remedies(|options| self.try_with(sources, options));
        Assembled { sources: sources.into(), assembly, mended, files: search.found }
    }

    fn try_with(&self, sources: &[Source], options: &Options) -> Assembly {
        pal11r::assemble_with(sources, options, &mut self.search())
    }

    fn search(&self) -> Search<'_> {
        let mut search = Search::new(&self.folders);
        search.listings = Arc::clone(&self.listings);
        search
    }

    /// Prints the modules' messages, and adds their listings and their symbol tables to the outputs.
    pub fn report(
        &self,
        modules: Vec<Assembled>,
        outputs: &mut Outputs,
        messages: Messages,
    ) -> Result<Vec<Assembly>, Failure> {
        let mut hidden = 0;
        for Assembled { assembly, mended, files, .. } in &modules {
            outputs.spare(files)?;
            hidden += remedies::report(assembly, mended.as_ref(), messages);
            outputs.add(self.listing, || assembly.listing().unwrap_or_default());
            outputs.add(self.symbols, || assembly.symbol_table());
        }
        remedies::advise(&self.remedies(&modules), hidden, messages);
        Ok(modules.into_iter().map(|module| module.assembly).collect())
    }

    /// The options that all the `modules` together lack.
    fn remedies(&self, modules: &[Assembled]) -> Vec<Remedy> {
        let lists = modules.iter().filter_map(|module| Some(&module.mended.as_ref()?.0));
        let mut all: Vec<_> = lists.flatten().copied().collect();
        // One module's dialect changes what the others need. A variant comes after its parent.
        let dialect = Dialect::all().map(Remedy::Dialect).filter(|it| all.contains(it)).last();
        if let (Some(dialect), [_, _, ..]) = (dialect, modules) {
            let mut options = self.options.clone();
            options.apply(dialect);
            all = vec![dialect];
            for Assembled { sources, .. } in modules {
                let assembly = self.try_with(sources, &options);
                let found = assembly.try_remedies(|options| self.try_with(sources, options));
                all.extend(found.map_or_else(|| assembly.suggestions(), |(found, _)| found));
            }
        }
        let mut merged = Vec::new();
        all.into_iter().for_each(|remedy| remedy.add_to(&mut merged));
        merged
    }

    /// Assembles one module and writes all outputs.
    pub fn write_module(
        &self,
        sources: &[Source],
        (object, keep_going): (Option<Slot>, bool),
        mut outputs: Outputs,
        messages: Messages,
    ) -> Outcome {
        let assembly = &self.report(vec![self.assemble(sources)], &mut outputs, messages)?[0];
        let status = Status::of(assembly.diagnostics());
        outputs.add(object.filter(|_| keep_going || status == Status::Done), || {
            assembly.object().to_bytes()
        });
        outputs.commit().map(|()| status)
    }
}
