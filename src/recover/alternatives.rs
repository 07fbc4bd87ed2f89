//! Which other statements would give an entry's printed octal. One trial assembles them all, each in its
//! entry's place.

use super::compare::Conventions;
use super::draft::{self, Draft, Patch};
use super::entry::Entry;
use super::listing::Listing;
use super::statement;
use super::trial::TrialRunner;
use crate::isa::Action;
use crate::model::{Module, TokenKind};

/// Names that no program is likely to have, for the saved location counter and for an assignment's value.
const PLACE: &str = "$.$.$1";
const VALUE: &str = "$.$.$2";

/// The part of an entry's source that its octal checks: the statement, or the right side of an assignment.
pub fn checked_part<'a>(entry: &Entry<'a>) -> Option<&'a str> {
    let code = statement::without_comment(entry.source).trim_end();
    let (labels, _, rest) = statement::split(code);
    if entry.cells.is_empty() {
        let is_checked = statement::assigned(code).is_some() && entry.shown.is_some();
        is_checked.then(|| rest.trim_start_matches([' ', '\t', '=']))
    } else {
        Some(code[labels.len()..].trim_start())
    }
}

/// For each entry's index and texts for its [`checked_part`], the positions of the texts that give the printed
/// octal. `module` is what `draft` assembles to.
pub fn fitting(
    listing: &Listing<'_>,
    runner: &mut TrialRunner<'_>,
    (draft, module): (&Draft, &Module),
    alternatives: &[(usize, Vec<&str>)],
) -> Vec<Vec<usize>> {
    let mut patched = draft.clone();
    for (index, texts) in alternatives {
        let (entry, own) = (&listing.entries[*index], &draft.0[*index]);
        let source = own.text.as_deref().unwrap_or(entry.source);
        let labels = statement::split(source).0;
        let mut after = trial_lines(texts, entry.cells.is_empty(), module);
        after.push(source[labels.len()..].to_owned());
        after.extend(own.after.clone());
        patched.0[*index] = Patch {
            before: own.before.iter().cloned().chain(draft::moving(listing, own.gap)).collect(),
            gap: 0,
            text: Some(format!("{labels}{PLACE}=.")),
            after,
            shift: own.shift,
        };
    }
    let (trial, conventions) = (runner.run(listing, &patched), Conventions::of(listing));
    let positions = |(index, texts): &(usize, Vec<&str>)| {
        let printed = Entry { expansion: Vec::new(), ..listing.entries[*index].clone() };
        let fits = |position: &usize| {
            let made = trial.added[*index].get(2 * position);
            made.is_some_and(|made| made.is_assembled && !conventions.disagrees(&printed, made))
        };
        (0..texts.len()).filter(fits).collect()
    };
    alternatives.iter().map(positions).collect()
}

/// Two lines for each text: its statement, and one that moves the location counter back. A statement that could
/// affect other lines is left out, and its first line is empty.
fn trial_lines(texts: &[&str], is_assignment: bool, module: &Module) -> Vec<String> {
    let lead = if is_assignment { format!("{VALUE}=") } else { "\t".into() };
    let lines: Vec<_> = texts.iter().map(|text| format!("{lead}{text}")).collect();
    let macros: Vec<_> = module.macros().map(|it| it.name()).collect();
    let outline = module.outline(lines.iter().map(String::as_str));
    let pair = |(number, line): (usize, &String)| {
        let mut tokens = outline.tokens_on(number).iter().skip(is_assignment.into());
        let is_harmless = only_stores(statement::directive(line))
            && !tokens.any(|token| matches!(token.kind, TokenKind::Label | TokenKind::Assigned))
            && !macros.contains(&module.significant(statement::split(line).1));
        if is_harmless { [line.clone(), format!(".={PLACE}")] } else { Default::default() }
    };
    (1..).zip(&lines).flat_map(pair).collect()
}

fn only_stores(directive: Option<Action>) -> bool {
    use Action::{Ascii, AsciiAndZero, Byte, LongFloats, Radix50, ShortFloats, Word};
    matches!(
        directive,
        None | Some(Word | Byte | Ascii | AsciiAndZero | Radix50 | ShortFloats | LongFloats)
    )
}
