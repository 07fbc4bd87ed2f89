//! Slips in names. One in a definition shows at each use, and not on its own line.

use std::collections::BTreeSet;
use std::ops::Range;

use super::diagnose::{Diagnosis, Finding};
use super::draft::Patch;
use super::statement;
use crate::isa::Action;
use crate::model::{Symbol, Token, TokenKind};

/// The most places that are tried for one name.
const MAX_GUESSES: usize = 12;

const FEW_UNUSED: usize = 4;
const WITNESSES: usize = 3;

/// A name that is used but not defined.
pub struct Undefined {
    pub name: String,
    /// The entries that use it and that disagree.
    pub uses: Vec<usize>,
}

pub fn is_near(a: &str, b: &str) -> bool {
    strsim::osa_distance(a, b) == 1
}

fn is_local(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_digit())
}

fn replaced(text: &str, range: Range<usize>, name: &str) -> String {
    [&text[..range.start], name, &text[range.end..]].concat()
}

impl Diagnosis<'_> {
    /// The tokens of all entries. Line 1 is the first entry.
    fn tokens(&self) -> Vec<Token> {
        self.trial
            .module
            .outline((0..self.listing.entries.len()).map(|index| self.text(index)))
            .tokens
    }

    fn name_of(&self, token: &Token) -> String {
        self.trial.module.significant(&self.text(token.line - 1)[token.range.clone()])
    }

    /// A misspelt directive can hide or spoil all that follows it.
    pub fn respell_operators(&mut self) {
        let directives: Vec<_> = self
            .trial
            .module
            .operators()
            .filter(|it| it.opcode().is_none())
            .map(|it| it.name())
            .collect();
        for (index, entry) in
            self.listing.entries.iter().enumerate().filter(|(_, entry)| entry.cells.is_empty())
        {
            let (labels, name, rest) = statement::split(entry.source);
            // A space or a sign may have come in place of one of its letters.
            let start = entry.source.len() - rest.len() - name.len();
            let word = entry.source[start..].split(char::is_whitespace).next().unwrap_or(name);
            if self.trial.made[index].is_call
                || self.trial.module.operator(word).is_some() && !self.trial.made[index].has_error
                || word.starts_with(';') && labels.is_empty() && entry.shown.is_none()
            {
                continue;
            }
            let upper = word.to_ascii_uppercase();
            let guesses = directives.iter().filter(|right| is_near(&upper, right)).map(|right| {
                (
                    index,
                    self.with_text(index, replaced(entry.source, start..start + word.len(), right)),
                    right,
                )
            });
            if let Some((_, right)) = self.try_patches(Vec::from_iter(guesses), &[]) {
                self.findings.insert(index, Finding::Misspelt(word.into(), (*right).into()));
            }
        }
    }

    pub fn undefined(&self) -> Vec<Undefined> {
        let module = &self.trial.module;
        // A global whose definition is lost passes for an external, but then its uses have other words.
        let lacks_value = |name: &str, index: usize| match module.symbol(name) {
            _ if name == "." || module.operator(name).is_some() => false,
            Some(symbol) if symbol.definition().is_some() => false,
            Some(symbol) => {
                !symbol.is_global() || symbol.is_undeclared() || self.difference(index).is_some()
            }
            None => {
                module.registers().all(|it| it != name)
                    && module.macros().all(|it| it.name() != name)
            }
        };
        let mut undefined = Vec::<Undefined>::new();
        let calls: Vec<_> = (0..self.trial.made.len())
            .filter(|&at| !self.trial.made[at].expanded.is_empty() && self.disagrees(at))
            .collect();
        for token in self
            .tokens()
            .iter()
            .filter(|it| matches!(it.kind, TokenKind::Name | TokenKind::Operator))
        {
            let (index, name) = (token.line - 1, self.name_of(token));
            // A name in a macro's body shows at the calls.
            let is_in_body = !self.trial.made[index].is_assembled
                && module.symbol(&name).is_some_and(|it| it.is_undeclared());
            let is_open = |&at: &usize| {
                self.disagrees(at)
                    && lacks_value(&name, at)
                    && (!is_local(&name) || self.trial.made[at].has_error)
            };
            let uses: Vec<_> = if is_in_body { calls.clone() } else { vec![index] }
                .into_iter()
                .filter(is_open)
                .collect();
            match undefined.iter_mut().find(|it| it.name == name) {
                Some(known) => known.uses.extend(uses),
                None if uses.is_empty() => {}
                None => undefined.push(Undefined { name, uses }),
            }
        }
        undefined
    }

    /// For each undefined name, tries the definitions that are one character away from it.
    pub fn respell_definitions(&mut self) {
        let tokens = self.tokens();
        let names: Vec<_> = tokens.iter().map(|token| self.name_of(token)).collect();
        let known: BTreeSet<_> = tokens
            .iter()
            .zip(&names)
            .filter(|(token, _)| token.kind.is_name())
            .map(|(_, name)| name)
            .collect();
        for Undefined { name, uses } in self.undefined() {
            let defines = |token: &Token| match token.kind {
                TokenKind::Label | TokenKind::Assigned | TokenKind::Macro => true,
                TokenKind::Name => {
                    self.trial.made[token.line - 1].directive == Some(Action::Global)
                }
                _ => false,
            };
            let is_near_it = |token: &Token, other: &String| {
                let whole = self.listing.entries[token.line - 1]
                    .source
                    .get(token.range.clone())
                    .unwrap_or_default()
                    .to_ascii_uppercase();
                *other != name
                    && (is_near(other, &name)
                        || is_near(&whole, &name)
                        || self.lost_letter(other, &name))
            };
            let near = tokens
                .iter()
                .zip(&names)
                .filter(|&(token, other)| defines(token) && is_near_it(token, other));
            let mut near: Vec<_> =
                near.filter(|(token, _)| !self.findings.contains_key(&(token.line - 1))).collect();
            // With one use and one definition, either may be the slip.
            near.retain(|&(_, other)| {
                let alike = || tokens.iter().zip(&names).filter(|&(_, it)| it == other);
                match (is_local(&name), is_local(other)) {
                    _ if other == "." => false,
                    // A definition that many lines agree with is no slip, unless it is there twice.
                    _ if alike()
                        .filter(|(token, _)| {
                            token.kind == TokenKind::Name && !self.disagrees(token.line - 1)
                        })
                        .count()
                        >= WITNESSES
                        && alike().filter(|(token, _)| defines(token)).count() == 1 =>
                    {
                        false
                    }
                    _ if uses.len() > 1 => true,
                    (name_is_local, true) | (name_is_local @ true, _) => {
                        name_is_local && !is_local(other)
                    }
                    _ if alike().count() == 1 => self.is_likelier(&name, other, &known),
                    _ => alike().filter(|(token, _)| token.kind == TokenKind::Label).count() > 1,
                }
            });
            near.sort_by_key(|&(token, other)| {
                (names.iter().filter(|&it| it == other).count() > 2, token.line.abs_diff(uses[0]))
            });
            let guesses = near.iter().take(MAX_GUESSES).map(|(token, _)| {
                let (index, text) = (token.line - 1, self.text(token.line - 1));
                (
                    index,
                    self.with_text(index, replaced(text, token.range.clone(), &name)),
                    text[token.range.clone()].to_owned(),
                )
            });
            if let Some((index, wrong)) = self.try_patches(Vec::from_iter(guesses), &uses) {
                self.findings.insert(index, Finding::Misspelt(wrong, name));
            }
        }
    }

    /// Only six characters count, so losing one of a longer name brings the seventh in.
    fn lost_letter(&self, a: &str, b: &str) -> bool {
        let is_shifted =
            |a: &str, b: &str| a.len() == b.len() && a.len() > 1 && is_near(a, &b[..b.len() - 1]);
        a.len() == crate::radix50::NAME_LENGTH && (is_shifted(a, b) || is_shifted(b, a))
    }

    /// Whether `name` is more likely the right spelling than `other`: the symbol table says so, or
    /// it is more like the rest of the `known` names.
    fn is_likelier(&self, name: &str, other: &str, known: &BTreeSet<&String>) -> bool {
        let weight = |name: &str, rival: &str| {
            let shared = |it: &&String| {
                let start = it.bytes().zip(name.bytes()).take_while(|(a, b)| a == b).count();
                start + it.bytes().rev().zip(name.bytes().rev()).take_while(|(a, b)| a == b).count()
            };
            let mut likenesses: Vec<_> =
                known.iter().filter(|it| **it != name && **it != rival).map(shared).collect();
            likenesses.sort_unstable();
            (
                self.listing.table.iter().any(|it| it.name == name),
                likenesses.iter().rev().take(3).sum::<usize>(),
            )
        };
        weight(name, other) > weight(other, name)
    }

    /// The definitions of `name` that may have been in an entry, or in a lost line beside it.
    fn definitions_at(&self, index: usize, name: &str) -> Vec<String> {
        let (entry, patch, made) =
            (&self.listing.entries[index], &self.draft.0[index], &self.trial.made[index]);
        let starts_with_it = || {
            let start: String = entry
                .source
                .to_ascii_uppercase()
                .split_whitespace()
                .flat_map(str::chars)
                .take(name.len())
                .collect();
            strsim::osa_distance(&start, name) <= 2.min(name.len() - 1)
        };
        let is_damaged = (self.disagrees(index)
            || entry.source.trim_start().starts_with(';') && entry.shown.is_some())
            && starts_with_it();
        let mut lines = Vec::from_iter(
            (is_damaged || patch.gap > 0 || entry.follows_gap).then(|| format!("{name}:")),
        );
        lines.extend(
            (patch.shift > 0).then(|| format!("{name}=.+{}", self.listing.octal(made.size()))),
        );
        let value = entry.shown.as_ref().filter(|_| is_damaged);
        lines.extend(value.iter().flat_map(|it| {
            ["", "%"].map(|sign| format!("{name}={sign}{}", self.listing.octal(it.value as u16)))
        }));
        let may_be_global = entry.follows_gap
            || entry.cells.is_empty()
                && made.has_error
                && entry.source.to_ascii_uppercase().contains(name);
        lines.extend(may_be_global.then(|| format!("{} {name}", Action::Global)));
        lines
    }

    /// A label that nothing uses, beside a global of nearly that name that nothing uses or defines.
    pub fn stray_globals(&self) -> Vec<(usize, String, String)> {
        let unused = || self.trial.module.symbols().filter(|it| it.references().count() == 1);
        let externals: Vec<_> = unused()
            .filter(|it| it.is_global() && it.definition().is_none())
            .map(|it| it.name())
            .collect();
        let pair = |label: Symbol<'_>| {
            let name = label.name();
            let external =
                externals.iter().find(|it| is_near(it, &name) || self.lost_letter(it, &name))?;
            Some((self.trial.entry_at(label.definition()?.line)?, name, external.clone()))
        };
        // In a program that declares many globals for nothing, a likeness is chance.
        unused()
            .filter(|it| !it.is_global() && externals.len() <= FEW_UNUSED)
            .filter_map(pair)
            .collect()
    }

    /// A name that is still undefined may have been on a line that is lost or damaged.
    pub fn restore_definitions(&mut self) {
        for Undefined { name, uses } in self.undefined() {
            let guesses = (0..self.listing.entries.len()).flat_map(|index| {
                let patch = &self.draft.0[index];
                let with = move |line: String| Patch {
                    before: [&patch.before[..], &[line]].concat(),
                    ..patch.clone()
                };
                self.definitions_at(index, &name)
                    .into_iter()
                    .map(move |line| (index, with(line), ()))
            });
            if let Some((index, ())) =
                self.try_patches(Vec::from_iter(guesses.take(3 * MAX_GUESSES)), &uses)
            {
                self.findings.entry(index).or_insert(Finding::LostDefinition(name));
            }
        }
    }
}
