//! Choosing the dialect and the options that make a source agree best with its listing.

use super::compare::Conventions;
use super::draft::Draft;
use super::entry::Entry;
use super::expansions;
use super::listing::Listing;
use super::statement;
use super::trial::TrialRunner;
use crate::assemble::Options;
use crate::diagnostic::Remedy;
use crate::isa::{Dialect, Isa, Language, Permanent};
use crate::radix50::Name;

/// One option can show that another is needed.
const ROUNDS: usize = 8;

/// Sets the options in the `runner`, and returns the options that were added. Once the options are known, an
/// expansion's lines can be told by their text.
pub fn choose(listing: &mut Listing<'_>, runner: &mut TrialRunner<'_>) -> Vec<Remedy> {
    let given = runner.options.clone();
    let is_needed = shows_macro11(listing) && !given.dialect.is_macro11();
    let mut chosen = Vec::from_iter(Dialect::macro11().filter(|_| is_needed).map(Remedy::Dialect));
    runner.options = with(&given, &chosen);
    expansions::inline_includes(listing, runner);
    let (conventions, draft) = (Conventions::of(listing), Draft::new(listing));
    // How much disagrees with these remedies, and the further ones that the errors suggest.
    let mut attempt = |remedies: &[Remedy]| {
        runner.options = with(&given, remedies);
        let trial = runner.run(listing, &draft);
        (
            conventions.cost(listing, &trial),
            Vec::from_iter(trial.assembly.diagnostics().iter().filter_map(|it| it.remedy)),
        )
    };
    let (mut cost, mut suggested) = attempt(&chosen);
    for _ in 0..ROUNDS {
        let mut best = None;
        for remedy in candidates(&suggested, with(&given, &chosen).dialect) {
            if cost == 0 || chosen.contains(&remedy) {
                continue;
            }
            let (new, further) = attempt(&[&chosen[..], &[remedy]].concat());
            // Another dialect may only hide one slip's error. An instruction set may help only with another option.
            let is_better = match remedy {
                Remedy::Dialect(_) => new + 1 < cost || new == 0,
                Remedy::Isa(_) => new <= cost,
                _ => new < cost,
            };
            if is_better && best.as_ref().is_none_or(|&(_, least, _)| new < least) {
                best = Some((remedy, new, further));
            }
        }
        let Some((remedy, new, further)) = best else { break };
        chosen.push(remedy);
        (cost, suggested) = (new, further);
    }
    // A later choice can make an earlier one needless.
    for remedy in chosen.clone() {
        let others: Vec<_> = chosen.iter().copied().filter(|&other| other != remedy).collect();
        let keeps_dialect = with(&given, &others).dialect == with(&given, &chosen).dialect;
        if keeps_dialect && attempt(&others).0 <= cost {
            chosen = others;
        }
    }
    runner.options = with(&given, &chosen);
    if !listing.layout.is_numbered && runner.options.dialect.is_macro11() {
        expansions::gather_by_text(listing, runner);
    }
    chosen
}

/// Whether the listing has line numbers, marks for externals, or several directives that PAL-11R lacks.
fn shows_macro11(listing: &Listing<'_>) -> bool {
    let own = Language::new(Dialect::default(), Isa::default());
    let is_foreign = |entry: &&Entry<'_>| match statement::operator(entry.source) {
        Some(Permanent::Directive(id)) => own.lookup(Name::new(id.get().name)).is_none(),
        _ => false,
    };
    listing.layout.is_numbered
        || listing.entries.iter().flat_map(|entry| &entry.cells).any(|cell| cell.mark == Some(b'G'))
        || listing.entries.iter().filter(is_foreign).count() > 1
}

fn with(options: &Options, remedies: &[Remedy]) -> Options {
    let mut options = options.clone();
    remedies.iter().for_each(|&remedy| options.apply(remedy));
    options
}

/// The `suggested` options, and the options that change the code though no error suggests them.
fn candidates(suggested: &[Remedy], dialect: Dialect) -> Vec<Remedy> {
    let mut candidates = vec![Remedy::Asect, Remedy::AbsoluteAddressing];
    if dialect.is_macro11() {
        candidates.push(Remedy::LongNames);
        candidates.extend(Dialect::all().filter(|&it| it != dialect).map(Remedy::Dialect));
    }
    for remedy in suggested {
        if !candidates.contains(remedy) {
            candidates.push(*remedy);
        }
    }
    candidates
}
