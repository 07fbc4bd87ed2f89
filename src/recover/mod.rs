//! From a printed listing back to its source, which is then held against the printed octal.
//!
//! `listing` reads the listing into entries, one for each source line. A `draft` of the source is
//! assembled in a `trial`, and `compare` finds where the two disagree. One slip can upset many
//! lines, so `diagnose` mends each in the draft until the rest agree again. `report` words the result.

mod alternatives;
mod compare;
mod corrections;
mod diagnose;
mod draft;
mod drift;
mod entry;
mod expansions;
mod fix;
mod forms;
mod guesses;
mod layout;
mod listing;
mod names;
mod numbering;
mod octal;
mod report;
mod row;
mod settings;
mod stand_ins;
mod statement;
mod table;
mod trial;

use crate::assemble::{Loader, Options};
use crate::diagnostic::{Diagnostics, Location, Remedy, Severity};
use crate::isa::Action;
use crate::source::Source;
use diagnose::Diagnosis;
use fix::Fix;
use listing::Listing;
use trial::TrialRunner;

/// One correction can make way for another.
const FIXING_ROUNDS: usize = 4;

/// The result of [`recover`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// The source, as the listing has it: only [`recover_and_fix`] mends slips. `None` if the file is no listing.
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
    check(
        listing,
        &forms::normalise(listing.text()),
        options,
        loader,
        Diagnostics::empty(options.all_messages),
    )
}

/// As [`recover()`], but first makes each correction that the octal proves, and gives a note for it.
pub fn recover_and_fix(listing: &Source, options: &Options, loader: &mut dyn Loader) -> Recovered {
    let (mut text, mut notes) = (forms::normalise(listing.text()), Diagnostics::empty(true));
    for round in 0..FIXING_ROUNDS {
        let Some(mut read) = Listing::read(&text) else { break };
        let fixes = if round == 0 {
            fix::obvious(&read)
        } else {
            let mut runner = TrialRunner::new(listing, options, loader);
            settings::choose(&mut read, &mut runner);
            fix::find(&read, &mut runner)
        };
        if round > 0 && fixes.is_empty() {
            break;
        }
        let mut lines: Vec<_> = read.lines.iter().map(|&line| line.to_owned()).collect();
        for Fix { line, old, new } in fixes {
            let (text, start) = (&mut lines[line - 1], read.lines[line - 1].len() - old.len());
            let [wrong, right] =
                [&old, &new].map(|text| statement::without_comment(text).trim_end());
            if let Some(note) =
                notes.add(Severity::Note, format_args!("corrected `{wrong}` to `{right}`"))
            {
                let column = text[..start].chars().count() + 1;
                note.location = Some(Location {
                    file: listing.name().into(),
                    line,
                    column,
                    text: text.clone(),
                    range: start..start + wrong.len(),
                });
            }
            text.replace_range(start.., &new);
        }
        text = lines.join("\n");
    }
    check(listing, &text, options, loader, notes)
}

/// `text` is the `listing`'s text, in DEC's layout. The new messages are added to `diagnostics`.
fn check(
    listing: &Source,
    text: &str,
    options: &Options,
    loader: &mut dyn Loader,
    mut diagnostics: Diagnostics,
) -> Recovered {
    let hexadecimal = listing::is_hexadecimal(text).then(|| {
        format!(
            "{} was printed with `{} HEX`, and only a listing in octal can be read",
            listing.name(),
            Action::List
        )
    });
    let Some(mut read) = Listing::read(text).filter(|_| hexadecimal.is_none()) else {
        let cause = listing.size_fault().or(hexadecimal).unwrap_or_else(|| {
            format!(
                "{} is not a listing of code: no line has an octal address and a word",
                listing.name()
            )
        });
        diagnostics.add(Severity::Error, format_args!("{cause}"));
        return Recovered { source: None, remedies: Vec::new(), diagnostics };
    };
    let mut runner = TrialRunner::new(listing, options, loader);
    let remedies = settings::choose(&mut read, &mut runner);
    let mut diagnosis = Diagnosis::of(&read, runner);
    let mut text = match &remedies[..] {
        [] => String::new(),
        remedies => format!(
            "; Assemble with {}\n",
            Vec::from_iter(remedies.iter().map(Remedy::to_string)).join(" ")
        ),
    };
    text += &diagnosis.source.text(&read).0;
    let found = report::write(&mut diagnosis, options.all_messages);
    if diagnostics.iter().next().is_none() {
        diagnostics = found;
    } else {
        for message in found.iter() {
            if let Some(kept) = diagnostics.add(message.severity, format_args!("")) {
                *kept = message.clone();
            }
        }
    }
    Recovered { source: Some(listing.encode(&text)), remedies, diagnostics }
}
