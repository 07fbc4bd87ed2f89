//! Finding the options that a source lacks.

use super::assembly::Assembly;
use super::options::Options;
use crate::diagnostic::{Remedy, Severity};

/// One remedy can show that another is needed. This bounds the search.
const MOST_TRIES: usize = 4;

impl Assembly {
    /// Tries the options that this assembly's errors suggest. `again` must assemble the same sources
    /// with the options that it is given.
    ///
    /// Returns the remedies and the assembly that has them all, if that has fewer errors.
    pub fn try_remedies(&self, again: impl Fn(&Options) -> Self) -> Option<(Vec<Remedy>, Self)> {
        let (mut remedies, mut mended, mut options) = (Vec::new(), None, self.data.options.clone());
        for _ in 0..MOST_TRIES {
            let messages = mended.as_ref().unwrap_or(self).diagnostics().iter();
            let errors = messages.filter(|message| message.severity == Severity::Error);
            let mut suggested: Vec<_> = errors.filter_map(|error| error.remedy).collect();
            // Another dialect may well need none of the others.
            if let Some(&dialect) =
                suggested.iter().find(|remedy| matches!(remedy, Remedy::Dialect(_)))
            {
                suggested = vec![dialect];
            }
            let known = remedies.len();
            for remedy in suggested {
                if !remedies.contains(&remedy) {
                    options.apply(remedy);
                    remedies.push(remedy);
                }
            }
            if remedies.len() == known {
                break;
            }
            mended = Some(again(&options));
        }
        let errors = |assembly: &Self| assembly.diagnostics().count(Severity::Error);
        mended.filter(|mended| errors(mended) < errors(self)).map(|mended| (remedies, mended))
    }
}
