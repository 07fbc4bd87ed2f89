//! Finding the options that a source lacks.

use super::assembly::Assembly;
use super::options::Options;
use crate::diagnostic::{Remedy, Severity};
use crate::isa;
use crate::report::help::UNIX_AS;
use crate::source::Source;
use crate::syntax;

/// One remedy can show that another is needed. This bounds the search.
const MAX_TRIES: usize = 6;

impl Assembly {
    /// Tries the options that this assembly's errors suggest. `again` must assemble the same sources
    /// with the options that it is given.
    ///
    /// Returns the remedies and the assembly that has them all, if that has fewer errors.
    pub fn try_remedies(&self, again: impl Fn(&Options) -> Self) -> Option<(Vec<Remedy>, Self)> {
        if !self.diagnostics().has_errors() {
            return None;
        }
        let (mut remedies, mut mended, mut options) = (Vec::new(), None, self.data.options.clone());
        for _ in 0..MAX_TRIES {
            let known = remedies.clone();
            for remedy in mended.as_ref().unwrap_or(self).suggestions() {
                options.apply(remedy);
                remedy.add_to(&mut remedies);
            }
            if remedies == known {
                break;
            }
            mended = Some(again(&options));
        }
        let errors = |assembly: &Self| assembly.diagnostics().count(Severity::Error);
        mended.filter(|mended| errors(mended) < errors(self)).map(|mended| (remedies, mended))
    }

    /// The options that this assembly would need, for all that can be seen without another.
    #[doc(hidden)]
    pub fn suggestions(&self) -> Vec<Remedy> {
        let errors =
            self.diagnostics().iter().filter(|message| message.severity == Severity::Error);
        let mut suggested: Vec<_> = errors.filter_map(|error| error.remedy).collect();
        // Another dialect may well need none of the others.
        if let Some(&dialect) = suggested.iter().find(|it| matches!(it, Remedy::Dialect(_))) {
            return vec![dialect];
        }
        // In MACRO-11, an undefined `R6` is an external, which only the linker would miss.
        let mut externals = self.data.symbols.undeclared();
        suggested.extend(externals.find_map(isa::register_named).map(|_| Remedy::Registers));
        suggested
    }

    /// If the errors come from `sources` for another assembler, says so in place of all advice.
    pub(super) fn name_other_language(&mut self, sources: &[Source]) {
        if self.diagnostics.has_errors()
            && sources.iter().any(|it| syntax::is_for_unix_as(it.text()))
        {
            let errors = self.diagnostics.iter_mut().filter(|it| it.severity == Severity::Error);
            for (index, error) in errors.enumerate() {
                (error.help, error.remedy) = ((index == 0).then(|| UNIX_AS.into()), None);
            }
        }
    }
}
