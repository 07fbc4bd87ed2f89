//! From a printed listing back to its source, which is then held against the printed octal.
//!
//! `listing` reads the listing into entries, one for each source line. A `draft` of the source is
//! assembled in a `trial`, and `compare` finds where the two disagree. One slip can upset many
//! lines, so `diagnose` mends each in the draft until the rest agree again. `report` words the result.

mod compare;
mod corrections;
mod diagnose;
mod draft;
mod drift;
mod expansions;
mod layout;
mod listing;
mod names;
mod octal;
mod report;
mod row;
mod settings;
mod table;
mod trial;

use crate::assemble::{Loader, Options};
use crate::diagnostic::{Diagnostics, Remedy, Severity};
use crate::source::Source;
use diagnose::Diagnosis;
use listing::Listing;
use trial::Bench;

/// The result of [`recover`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// The source, as the listing has it: no slip is mended. `None` if the file is no listing.
    pub source: Option<Vec<u8>>,
    /// The options that the source needs, beyond those that were given.
    pub remedies: Vec<Remedy>,
    /// An error for each slip, and a warning for what could not be checked. They point into the listing.
    pub diagnostics: Diagnostics,
}

/// Takes the source out of a `listing`, assembles it, and reports where that differs from the
/// printed addresses, words and symbol table.
///
/// The dialect and the options that the listing calls for are added to `options`. The `loader` is
/// asked for macro libraries.
pub fn recover(listing: &Source, options: &Options, loader: &mut dyn Loader) -> Recovered {
    let Some(mut read) = Listing::read(listing.text()) else {
        let mut diagnostics = Diagnostics::default();
        let cause = listing.size_fault().unwrap_or_else(|| {
            format!(
                "{} is not a listing of code: no line has an octal address and a word",
                listing.name()
            )
        });
        diagnostics.add(Severity::Error, format_args!("{cause}"));
        return Recovered { source: None, remedies: Vec::new(), diagnostics };
    };
    let mut bench = Bench::new(listing, options, loader);
    let remedies = settings::choose(&mut read, &mut bench);
    let mut diagnosis = Diagnosis::of(&read, bench);
    let mut text = match &remedies[..] {
        [] => String::new(),
        remedies => format!(
            "; Assemble with {}\n",
            Vec::from_iter(remedies.iter().map(Remedy::to_string)).join(" ")
        ),
    };
    text += &diagnosis.source.text(&read).0;
    let diagnostics = report::write(&mut diagnosis, options.all_messages);
    Recovered { source: Some(listing.encode(&text)), remedies, diagnostics }
}
