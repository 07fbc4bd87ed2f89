//! Guessing which name was meant.

use crate::radix50::Name;

/// The most alike of the names within a slip or two of `name`.
pub fn nearest(name: Name, candidates: impl Iterator<Item = Name>) -> Option<Name> {
    // Bounds the work when a program has a vast number of symbols and many mistakes.
    const MAX_CANDIDATES: usize = 20_000;
    let wanted = name.to_string();
    let slips = if wanted.len() > 4 { 2 } else { usize::from(wanted.len() > 1) };
    let scored =
        candidates.take(MAX_CANDIDATES).filter(|&candidate| candidate != name).map(|candidate| {
            let text = candidate.to_string();
            let foreign_letters = wanted.chars().filter(|&letter| !text.contains(letter)).count();
            (strsim::osa_distance(&wanted, &text), foreign_letters, candidate)
        });
    scored.filter(|&(distance, ..)| distance <= slips).min().map(|(.., candidate)| candidate)
}
