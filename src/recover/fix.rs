//! The corrections that the octal proves.
//!
//! Only a statement that is surely damaged is touched: it has an error, or a name that nothing defines. Only
//! characters that look alike are exchanged, and a correction is made only if no other gives the printed words.

use std::collections::{BTreeMap, BTreeSet};

use super::compare;
use super::draft::{Draft, PLACE, Patch, VALUE};
use super::entry::Entry;
use super::listing::Listing;
use super::statement;
use super::trial::{Trial, TrialRunner};
use crate::isa::Action;
use crate::model::TokenKind;

/// Each group's characters are mistaken for one another. The first stands for the group.
const ALIKE: [&str; 7] = ["0OQD", "1LI|]", "2Z", "5S", "6G", "8B", "$S"];
const ALIKE_SIGNS: [(char, char); 8] = [
    ('.', ','),
    (',', '.'),
    ('{', '('),
    ('[', '('),
    ('}', ')'),
    (']', ')'),
    ('—', '-'),
    ('~', '-'),
];
/// What OCR makes of the dot that begins a directive.
const MISREAD_DOTS: [&str; 6] = [". ", ".-", "»", "«", "—", "·"];
const MAX_CANDIDATES: usize = 64;

/// A line of the listing whose source is to end in `new` instead of `old`.
pub struct Fix {
    pub line: usize,
    pub old: String,
    pub new: String,
}

/// The same for names that look alike.
pub fn outline_of(name: &str) -> String {
    let first = |character: char| {
        ALIKE.iter().find(|group| group.contains(character)).and_then(|group| group.chars().next())
    };
    name.to_ascii_uppercase()
        .replace('$', "S")
        .chars()
        .map(|character| first(character).unwrap_or(character))
        .collect()
}

struct Names<'a> {
    trial: &'a Trial,
    /// The names that mean something, by their outlines.
    known: BTreeMap<String, BTreeSet<String>>,
}

impl<'a> Names<'a> {
    fn of(trial: &'a Trial) -> Self {
        let (module, mut known) = (&trial.module, BTreeMap::<String, BTreeSet<String>>::new());
        let symbols = module
            .symbols()
            .filter(|it| it.definition().is_some() || (it.is_global() && !it.is_undeclared()))
            .map(|it| it.name());
        for name in
            symbols.chain(module.registers()).chain(module.operators().map(|it| it.name().into()))
        {
            known.entry(outline_of(&name)).or_default().insert(name);
        }
        Self { trial, known }
    }

    /// What `word` may have been. `None` if it means something as it is.
    fn readings(&self, word: &str) -> Option<Vec<String>> {
        let name = self.trial.module.significant(word);
        let alike = self.known.get(&outline_of(&name));
        let is_number = word.trim_end_matches('.').bytes().all(|byte| byte.is_ascii_digit());
        if is_number || alike.is_some_and(|names| names.contains(&name)) {
            return None;
        }
        let in_own_case = |name: &String| {
            if word.contains(char::is_uppercase)
                || !word.contains(|c: char| c.is_lowercase() && c != 'l')
            {
                name.clone()
            } else {
                name.to_lowercase()
            }
        };
        let names =
            alike.into_iter().flatten().map(|other| in_own_case(other) + &word[name.len()..]);
        let number = outline_of(word);
        Some(
            names
                .chain(
                    number
                        .trim_end_matches('.')
                        .bytes()
                        .all(|byte| byte.is_ascii_digit())
                        .then_some(number),
                )
                .collect(),
        )
    }

    /// `statement` with each of its meaningless words read in every way, and whether it has such words.
    fn respellings(&self, statement: &str) -> (Vec<String>, bool) {
        let (mut texts, mut is_damaged) = (vec![statement.to_owned()], false);
        let tokens = self.trial.module.outline([statement]).tokens;
        for token in tokens.iter().rev().filter(|token| {
            matches!(token.kind, TokenKind::Name | TokenKind::Operator | TokenKind::Number)
        }) {
            if let Some(readings) = self.readings(&statement[token.range.clone()]) {
                let respelt = |text: &String, reading: &String| {
                    [&text[..token.range.start], reading, &text[token.range.end..]].concat()
                };
                texts = texts
                    .iter()
                    .flat_map(|text| readings.iter().map(|reading| respelt(text, reading)))
                    .take(MAX_CANDIDATES)
                    .collect();
                is_damaged = true;
            }
        }
        (texts, is_damaged)
    }

    /// Respellings of `statement` as it is, and with one sign or one stray blank mended.
    fn candidates(&self, statement: &str, has_error: bool) -> BTreeSet<String> {
        let (own, is_damaged) = self.respellings(statement);
        if !is_damaged && !has_error {
            return BTreeSet::new();
        }
        let mended = statement.char_indices().flat_map(|(at, old)| {
            let others = ALIKE_SIGNS
                .iter()
                .filter(move |(wrong, _)| *wrong == old)
                .map(|(_, right)| right.to_string());
            let is_stray = old == ' ' && statement[..at].ends_with(['.', '#', '@', '(', '-']);
            others.chain(is_stray.then(String::new)).map(move |new| {
                [&statement[..at], &new, &statement[at + old.len_utf8()..]].concat()
            })
        });
        let is_harmless = |text: &String| {
            let stores = matches!(
                statement::directive(text),
                None | Some(
                    Action::Word
                        | Action::Byte
                        | Action::Ascii
                        | Action::AsciiAndZero
                        | Action::Radix50
                )
            );
            stores && !text.contains([':', '=']) && !text.ends_with(',') && text != statement
        };
        let dotted = format!(".{}", statement.trim_start_matches(['-', '<']).trim_start());
        let mended = mended.chain(statement::directive(&dotted).map(|_| dotted.clone()));
        own.into_iter()
            .chain(mended.flat_map(|text| self.respellings(&text).0))
            .filter(is_harmless)
            .take(MAX_CANDIDATES)
            .collect()
    }
}

/// The part of an entry's source that its octal checks: the statement, or the right side of an assignment.
fn checked_part<'a>(entry: &Entry<'a>) -> Option<(&'a str, bool)> {
    let code = statement::without_comment(entry.source).trim_end();
    let (labels, _, rest) = statement::split(code);
    match statement::assigned(code) {
        Some(name) if name != "." && entry.shown.is_some() => {
            Some((rest.trim_start_matches([' ', '\t', '=']), true))
        }
        None if !entry.cells.is_empty() => Some((code[labels.len()..].trim_start(), false)),
        _ => None,
    }
}

/// All candidates of all lines are tried in one assembly. Each damaged line is given its printed size there,
/// so that it does not upset the addresses of the others.
pub fn find(listing: &Listing<'_>, runner: &mut TrialRunner<'_>) -> Vec<Fix> {
    let (mut draft, conventions) = (Draft::new(listing), compare::Conventions::of(listing));
    let first = runner.run(listing, &draft);
    let (names, mut tried) = (Names::of(&first), Vec::new());
    for (index, (entry, made)) in listing.entries.iter().zip(&first.made).enumerate() {
        let is_open = made.is_assembled
            && !made.is_call
            && !entry.is_flagged
            && conventions.disagrees(entry, made);
        let Some((old, is_assignment)) = checked_part(entry).filter(|_| is_open) else { continue };
        let (candidates, labels) =
            (names.candidates(old, made.has_error), statement::split(entry.source).0);
        let lead = if is_assignment { format!("{VALUE}=") } else { "\t".into() };
        let mut after: Vec<_> = candidates
            .iter()
            .flat_map(|text| [format!("{lead}{text}"), format!(".={PLACE}")])
            .collect();
        let size = entry.cells.iter().fold(0u16, |size, cell| size.wrapping_add(cell.octal.size()));
        after.extend([
            entry.source[labels.len()..].to_owned(),
            format!(".={PLACE}+{}", listing.octal(size)),
        ]);
        draft.0[index] =
            Patch { text: Some(format!("{labels}{PLACE}=.")), after, ..draft.0[index].clone() };
        tried.push((entry, old, candidates));
    }
    let trial = runner.run(listing, &draft);
    // Each candidate is followed by a line that moves the counter back, and the last by the line as it was.
    let mut results = trial.extra.iter().step_by(2);
    let fix = |(entry, old, candidates): (&Entry<'_>, &str, BTreeSet<String>)| {
        let own: Vec<_> = results.by_ref().take(candidates.len() + 1).collect();
        let mut fitting = candidates
            .into_iter()
            .zip(own)
            .filter(|(_, made)| made.is_assembled && !conventions.disagrees(entry, made));
        let (Some((new, _)), None) = (fitting.next(), fitting.next()) else { return None };
        let comment = &entry.source[statement::without_comment(entry.source).trim_end().len()..];
        Some(Fix { line: entry.line, old: format!("{old}{comment}"), new: new + comment })
    };
    tried.into_iter().filter_map(fix).collect()
}

/// A directive that stores nothing has no octal of its own, but one of `MISREAD_DOTS` before its name can mean nothing else.
pub fn misread_directives(listing: &Listing<'_>) -> Vec<Fix> {
    let fix = |entry: &Entry<'_>| {
        let old = entry.source[statement::split(entry.source).0.len()..].trim_start();
        let new =
            format!(".{}", MISREAD_DOTS.iter().find_map(|dot| old.strip_prefix(dot))?.trim_start());
        statement::directive(&new).map(|_| Fix { line: entry.line, old: old.into(), new })
    };
    listing.entries.iter().filter_map(fix).collect()
}
