//! The one character that would make a line's source give its printed words.
//!
//! Every such change is assembled in the line's place, all in one trial.

use std::collections::HashSet;

use super::diagnose::Diagnosis;
use super::draft::{self, PLACE, Patch, VALUE};
use super::entry::Entry;
use super::statement;
use crate::isa::Action;
use crate::model::TokenKind;

/// A longer statement has too many neighbours to try.
const LONGEST: usize = 72;

/// A statement with one character changed.
pub struct Correction {
    pub text: String,
    /// The change, in words.
    pub change: String,
}

/// The likeliest first: a character for another, then one too many, then one too few.
pub fn find(diagnosis: &mut Diagnosis<'_>, index: usize) -> Vec<Correction> {
    let (entry, made) = (&diagnosis.listing.entries[index], &diagnosis.trial.made[index]);
    let (labels, name, rest) = statement::split(entry.source);
    let is_assignment = statement::assigned(entry.source).is_some() && entry.cells.is_empty();
    let statement = if is_assignment {
        rest.trim_start_matches([' ', '\t', '='])
    } else {
        &entry.source[labels.len()..]
    };
    let comment = diagnosis
        .trial
        .module
        .outline([statement])
        .tokens
        .pop()
        .filter(|it| it.kind == TokenKind::Comment);
    let statement = statement[..comment.map_or(statement.len(), |it| it.range.start)].trim();
    if statement.len() > LONGEST
        || entry.cells.is_empty() && !is_assignment
        || made.is_call
        || diagnosis.runner.is_spent()
    {
        return Vec::new();
    }
    let lead = if is_assignment { format!("{VALUE}=") } else { "\t".into() };
    let mut corrections = neighbours(statement);
    let lines: Vec<_> = corrections.iter().map(|it| format!("{lead}{}", it.text)).collect();
    let outline = diagnosis.trial.module.outline(lines.iter().map(String::as_str));
    let mut numbers = 1..;
    corrections.retain(|it| {
        let tokens = outline.tokens_on(numbers.next().unwrap_or(0));
        let is_harmless = matches!(
            statement::directive(&it.text),
            None | Some(
                Action::Word
                    | Action::Byte
                    | Action::Ascii
                    | Action::AsciiAndZero
                    | Action::Radix50
                    | Action::ShortFloats
                    | Action::LongFloats
            )
        );
        let defines = tokens
            .iter()
            .skip(is_assignment.into())
            .any(|token| matches!(token.kind, TokenKind::Label | TokenKind::Assigned));
        is_harmless && !defines
    });

    let (mut trial_draft, own) = (diagnosis.draft.clone(), &diagnosis.draft.0[index]);
    let back = format!(".={PLACE}");
    let mut after: Vec<_> =
        corrections.iter().flat_map(|it| [format!("{lead}{}", it.text), back.clone()]).collect();
    after.extend([entry.source[labels.len()..].to_owned()].into_iter().chain(own.after.clone()));
    let earlier: usize = trial_draft.0[..index].iter().map(|patch| patch.after.len()).sum();
    let before =
        [own.before.clone(), Vec::from_iter(draft::moving(diagnosis.listing, own.gap))].concat();
    trial_draft.0[index] =
        Patch { before, gap: 0, text: Some(format!("{labels}{PLACE}=.")), after, shift: own.shift };
    let trial = diagnosis.runner.run(diagnosis.listing, &trial_draft);

    let printed = Entry { expansion: Vec::new(), ..entry.clone() };
    let results = trial.extra.iter().skip(earlier).step_by(2);
    let fitting = corrections.into_iter().zip(results).filter(|(_, made)| {
        !made.has_error
            && !made.is_call
            && diagnosis.conventions.difference(&printed, made).is_none()
    });
    let whole = |it: Correction| {
        if is_assignment { Correction { text: format!("{name}={}", it.text), ..it } } else { it }
    };
    fitting.map(|(it, _)| whole(it)).collect()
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
    let mut seen = HashSet::from([statement.to_owned()]);
    all.into_iter()
        // A comment that cuts a statement short mends nothing, unless a sign was surely misread there.
        .filter(|(text, _)| {
            text.find(';').is_none_or(|at| {
                statement.contains(';')
                    || (text.len() == statement.len()
                        && statement[at..].starts_with([',', ':', '.']))
            })
        })
        .filter(|(text, _)| seen.insert(text.clone()))
        .map(|(text, change)| Correction { text, change })
        .collect()
}
