//! The one character that would make a line's source give its printed words.
use std::collections::{BTreeMap, HashSet};

use super::alternatives;
use super::diagnose::Diagnosis;
use super::statement;

/// A longer statement has too many neighbours to try.
const LONGEST: usize = 72;

/// A statement with one character changed.
pub struct Correction {
    pub text: String,
    /// The change, in words.
    pub change: String,
}

/// The corrections of each of these entries. The likeliest come first: a character for another, then one
/// character too many, then one too few.
pub fn find(
    diagnosis: &mut Diagnosis<'_>,
    indexes: Vec<usize>,
) -> BTreeMap<usize, Vec<Correction>> {
    let Diagnosis { listing, runner, draft, trial, .. } = diagnosis;
    let with_neighbours = |index: usize| {
        let part = alternatives::checked_part(&listing.entries[index])?;
        (part.len() <= LONGEST && !trial.made[index].is_call).then(|| (index, neighbours(part)))
    };
    let all: Vec<_> = indexes.into_iter().filter_map(with_neighbours).collect();
    if all.is_empty() {
        return BTreeMap::new();
    }
    let texts =
        all.iter().map(|(index, all)| (*index, all.iter().map(|it| it.text.as_str()).collect()));
    let fitting =
        alternatives::fitting(listing, runner, (draft, &trial.module), &Vec::from_iter(texts));
    let chosen = |((index, all), positions): (&(usize, Vec<Correction>), Vec<usize>)| {
        let entry = &listing.entries[*index];
        let whole = |Correction { text, change }: &Correction| Correction {
            text: match statement::assigned(entry.source) {
                Some(name) if entry.cells.is_empty() => format!("{name}={text}"),
                _ => text.clone(),
            },
            change: change.clone(),
        };
        (*index, positions.into_iter().map(|position| whole(&all[position])).collect())
    };
    all.iter().zip(fitting).map(chosen).collect()
}

fn neighbours(statement: &str) -> Vec<Correction> {
    let is_lower = statement.contains(|c: char| c.is_ascii_lowercase());
    let is_upper = statement.contains(|c: char| c.is_ascii_uppercase());
    let mut letters: Vec<_> = (b' '..=b'~').map(char::from).collect();
    letters.retain(|c| {
        (is_lower || !c.is_ascii_lowercase()) && (is_upper || !is_lower || !c.is_ascii_uppercase())
    });
    letters.sort_by_key(|&c| !c.is_ascii_alphanumeric());
    let letters = letters.iter().copied();
    let name = |c: char| if c.is_whitespace() { "a space".to_owned() } else { format!("`{c}`") };
    let with =
        |at: usize, old: usize, new: &str| [&statement[..at], new, &statement[at + old..]].concat();
    let mut all = Vec::new();
    for (at, old) in statement.char_indices() {
        all.extend(letters.clone().map(|new| {
            (with(at, old.len_utf8(), &new.to_string()), format!("{} for {}", name(new), name(old)))
        }));
    }
    all.extend(
        statement
            .char_indices()
            .map(|(at, old)| (with(at, old.len_utf8(), ""), format!("without {}", name(old)))),
    );
    for at in statement.char_indices().map(|(at, _)| at).chain([statement.len()]) {
        all.extend(
            letters
                .clone()
                .map(|new| (with(at, 0, &new.to_string()), format!("with {} added", name(new)))),
        );
    }
    // A blank or an operator in the right place often does what deleting a character does.
    let marks =
        |text: &str| text.matches(|c: char| c.is_whitespace() || "!&+\"".contains(c)).count();
    let blanks = |text: &str| text.matches(char::is_whitespace).count();
    let signs = |text: &str| text.matches(|c: char| c.is_ascii_punctuation()).count();
    all.sort_by_cached_key(|(text, _)| {
        (
            marks(text) > marks(statement) || blanks(text) != blanks(statement),
            signs(text) != signs(statement),
        )
    });
    let spaced = |text: &str| text.replace('\t', " ");
    let mut seen = HashSet::from([spaced(statement)]);
    all.into_iter()
        // A comment that cuts a statement short mends nothing, unless a sign was surely misread there.
        .filter(|(text, _)| {
            text.find(';').is_none_or(|at| {
                statement.contains(';')
                    || (text.len() == statement.len()
                        && statement[at..].starts_with([',', ':', '.']))
            })
        })
        .filter(|(text, _)| seen.insert(spaced(text)))
        .map(|(text, change)| Correction { text, change })
        .collect()
}
