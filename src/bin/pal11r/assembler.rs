//! Assembling a module as the options ask.

use std::path::PathBuf;

use pal11r::{Assembly, Options, Source};

use crate::files::{Outputs, Search, Slot};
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

    pub fn assemble(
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
        remedies::report(&assembly, assembly.try_remedies(again), messages);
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
