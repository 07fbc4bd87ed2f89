//! The corrections that the octal proves.
//!
//! Only a statement that is surely damaged is touched: it has an error, or a name that nothing defines. Only
//! characters that look alike are exchanged, and a correction is made only if no other gives the printed words.

use std::collections::{BTreeMap, BTreeSet};

use super::alternatives;
use super::compare::Conventions;
use super::draft::Draft;
use super::entry::Entry;
use super::listing::Listing;
use super::statement;
use super::trial::{Trial, TrialRunner};

use crate::isa::{self, Action};
use crate::model::TokenKind;
use crate::radix50::Name;

/// Each group's characters are mistaken for one another. The first stands for the group.
const ALIKE: [&str; 7] = ["0OQD", "1LI|]", "2Z", "5S", "6G", "8B", "CE"];
/// What OCR gives, and the sign or digit that may have been printed.
const ALIKE_SIGNS: [(char, char); 9] = [
    ('@', '0'),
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
const MISREAD_DOTS: [&str; 8] = [". ", "- ", "~", ".-", "»", "«", "—", "·"];
const MAX_CANDIDATES: usize = 64;
/// OCR mostly reads a digit as a letter. So many uses of a name outweigh a spelling that has the digit.
const MANY_USES: usize = 4;

/// A line of the listing whose source is to end in `new` instead of `old`.
pub struct Fix {
    pub line: usize,
    pub old: String,
    pub new: String,
}

/// A key that is the same for names that look alike.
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

/// The outline of `name` with no character twice in a row. OCR may give two readings of one character, as in `Rl1`.
fn without_doubles(name: &str) -> String {
    let mut characters: Vec<_> = outline_of(name).chars().collect();
    characters.dedup();
    characters.into_iter().collect()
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

    /// Whether the spelling `known` is surer than `unknown`. The octal cannot say whether a symbol's definition or
    /// its use is misread, so other uses must agree with the definition.
    fn is_surer(&self, known: &str, unknown: &str) -> bool {
        let symbol = self.trial.module.symbol(known);
        let Some(symbol) =
            symbol.filter(|_| Name::parse(known).and_then(isa::register_named).is_none())
        else {
            return true;
        };
        let loses_digit = known.bytes().zip(unknown.bytes()).any(|(new, old)| {
            new != old && !new.is_ascii_digit() && (old.is_ascii_digit() || new == b'O')
        });
        let uses = symbol.references().count().saturating_sub(1);
        uses >= if loses_digit { MANY_USES } else { 1 }
    }

    /// What `word` may have been. `None` if `word` means something as it is.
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
        let names = alike.into_iter().flatten().filter(|other| self.is_surer(other, &name));

        let shorter = self.known.get(&without_doubles(&name)).into_iter().flatten();
        let shorter =
            shorter.filter(|other| other.len() + 1 == word.len() && self.is_surer(other, ""));
        let names = names.chain(shorter).map(|other| in_own_case(other) + &word[name.len()..]);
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
        let is_sensible = |text: &String| !text.ends_with(',') && text != statement;
        let dotted = format!(".{}", statement.trim_start_matches(['-', '<']).trim_start());
        let mended = mended.chain(statement::directive(&dotted).map(|_| dotted.clone()));
        own.into_iter()
            .chain(mended.flat_map(|text| self.respellings(&text).0))
            .filter(is_sensible)
            .take(MAX_CANDIDATES)
            .collect()
    }
}

/// A correction for each damaged statement, where exactly one correction fits.
pub fn find(listing: &Listing<'_>, runner: &mut TrialRunner<'_>) -> Vec<Fix> {
    let (mut draft, conventions) = (Draft::new(listing), Conventions::of(listing));
    let first = runner.run(listing, &draft);
    let (names, mut damaged) = (Names::of(&first), Vec::new());
    for (index, (entry, made)) in listing.entries.iter().zip(&first.made).enumerate() {
        if made.is_assembled
            && !made.is_call
            && !entry.is_flagged
            && conventions.disagrees(entry, made)
            && let Some(old) = alternatives::checked_part(entry)
        {
            // With its printed size, the line does not upset the addresses of the others.
            draft.0[index].shift = entry.size().wrapping_sub(made.size()).cast_signed();
            damaged.push((index, old, Vec::from_iter(names.candidates(old, made.has_error))));
        }
    }
    let texts =
        damaged.iter().map(|(index, _, all)| (*index, all.iter().map(String::as_str).collect()));
    let fitting =
        alternatives::fitting(listing, runner, (&draft, &first.module), &Vec::from_iter(texts));
    let fix = |((index, old, all), positions): (&(usize, &str, Vec<String>), Vec<usize>)| {
        // Corrections that differ only in blanks are one correction. The longest has changed least.
        let bare = |position: usize| all[position].split_whitespace().collect::<String>();
        let position = positions.iter().copied().max_by_key(|&position| all[position].len())?;
        if positions.iter().any(|&other| bare(other) != bare(position)) {
            return None;
        }
        let entry = &listing.entries[*index];
        let comment = &entry.source[statement::without_comment(entry.source).trim_end().len()..];
        Some(Fix {
            line: entry.line,
            old: format!("{old}{comment}"),
            new: format!("{}{comment}", all[position]),
        })
    };
    damaged.iter().zip(fitting).filter_map(fix).collect()
}

/// The corrections that need no trial, of statements that store nothing.
pub fn obvious(listing: &Listing<'_>) -> Vec<Fix> {
    // Without macros, a name by itself would have stored a word.
    let has_macros = listing.layout.is_numbered
        || listing.entries.iter().any(|it| {
            matches!(statement::directive(it.source), Some(Action::Macro | Action::LoadMacros))
        });
    let fix = |entry: &Entry<'_>| {
        let old = entry.source[statement::split(entry.source).0.len()..].trim_start();
        let new = with_dot(old, entry, has_macros).or_else(|| as_register(old, entry))?;
        Some(Fix { line: entry.line, old: old.into(), new })
    };
    listing.entries.iter().filter_map(fix).collect()
}

/// A directive, or an assignment of the location counter, whose dot is misread or lost.
fn with_dot(old: &str, entry: &Entry<'_>, has_macros: bool) -> Option<String> {
    let stores_nothing = entry.cells.is_empty() && entry.expansion.is_empty();
    let rest = match MISREAD_DOTS.iter().find_map(|dot| old.strip_prefix(dot)) {
        Some(rest) => rest.trim_start(),
        None if stores_nothing && has_macros => old.strip_prefix('-')?,
        None if stores_nothing => old.strip_prefix('-').unwrap_or(old),
        None => return None,
    };
    let new = format!(".{rest}");
    let sets_counter = rest.starts_with('=') && entry.shown.is_some() && !old.starts_with('.');
    (statement::directive(&new).is_some() || sets_counter).then_some(new)
}

/// The definition of a register under a name that looks like the register's usual one, as in `RO=%0`.
fn as_register(old: &str, entry: &Entry<'_>) -> Option<String> {
    let name = statement::assigned(old)?;
    let (usual, rest) = (without_doubles(name), &old[name.len()..]);
    let number = isa::register_named(Name::parse(&usual)?)?;
    let is_misread = !usual.eq_ignore_ascii_case(name)
        && rest.contains('%')
        && entry.shown.as_ref()?.may_be(number);
    is_misread.then(|| format!("{}{}{rest}", &name[..1], &usual[1..]))
}
