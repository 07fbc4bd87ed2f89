//! Slips in names. A slip in a definition shows at each use, and not on its own line.

use std::collections::BTreeMap;
use std::ops::Range;

use super::diagnose::{Diagnosis, Finding};
use super::guesses::{Change, Doubt, Guess};
use super::statement;
use crate::isa::Action;
use crate::model::{Symbol, Token, TokenKind};

/// The most places that are tried for one name.
const MAX_GUESSES: usize = 12;

/// With more unused globals than this, a likeness to one of them is chance.
const FEW_UNUSED: usize = 4;
/// So many uses that agree show that a definition is right.
const WITNESSES: usize = 3;

/// A name that is used but not defined.
pub struct Undefined {
    pub name: String,
    /// The entries that use the name and disagree.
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

/// Where each name is written, by its significant characters. A token's line is its entry's index plus 1.
pub struct Names(BTreeMap<String, Vec<Token>>);

impl Names {
    fn tokens(&self, name: &str) -> &[Token] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// The entries that use `name`.
    pub fn uses(&self, name: &str) -> impl Iterator<Item = usize> {
        self.tokens(name).iter().filter(|token| is_use(token)).map(|token| token.line - 1)
    }
}

fn is_use(token: &Token) -> bool {
    matches!(token.kind, TokenKind::Name | TokenKind::Operator)
}

impl Diagnosis<'_> {
    pub fn names(&self) -> Names {
        let (module, mut names) = (&self.trial.module, BTreeMap::<_, Vec<_>>::new());
        let outline = module.outline((0..self.listing.entries.len()).map(|index| self.text(index)));
        for token in
            outline.tokens.into_iter().filter(|token| token.kind.is_name() || is_use(token))
        {
            names.entry(module.significant(self.spelling(&token))).or_default().push(token);
        }
        Names(names)
    }

    fn spelling(&self, token: &Token) -> &str {
        &self.text(token.line - 1)[token.range.clone()]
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
        let mut doubts = Vec::new();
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
            let guess = |right: &&str| Guess {
                index,
                change: Change::Text(replaced(entry.source, start..start + word.len(), right)),
                finding: Some(Finding::Misspelt(word.into(), (*right).into())),
            };
            doubts.push(Doubt {
                guesses: directives
                    .iter()
                    .filter(|right| is_near(&upper, right))
                    .map(guess)
                    .collect(),
                symptoms: Vec::from_iter(self.disagrees(index).then_some(index)),
            });
        }
        self.settle_all(doubts);
    }

    /// In the order of their first uses.
    pub fn undefined(&self, names: &Names) -> Vec<Undefined> {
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
        let calls: Vec<_> = (0..self.trial.made.len())
            .filter(|&at| !self.trial.made[at].expanded.is_empty() && self.disagrees(at))
            .collect();
        let undefined = |name: &String| {
            // A name in a macro's body shows at the calls.
            let is_in_body = names.uses(name).any(|at| !self.trial.made[at].is_assembled)
                && module.symbol(name).is_some_and(|it| it.is_undeclared());
            let is_open = |&at: &usize| {
                self.disagrees(at)
                    && lacks_value(name, at)
                    && (!is_local(name) || self.trial.made[at].has_error)
            };
            let calls = if is_in_body { &calls[..] } else { &[] };
            let mut uses: Vec<_> =
                names.uses(name).chain(calls.iter().copied()).filter(is_open).collect();
            uses.sort_unstable();
            (!uses.is_empty()).then(|| Undefined { name: name.clone(), uses })
        };
        let mut all: Vec<_> = names.0.keys().filter_map(undefined).collect();
        all.sort_by_key(|it| it.uses[0]);
        all
    }

    fn defines(&self, token: &Token) -> bool {
        match token.kind {
            TokenKind::Label | TokenKind::Assigned | TokenKind::Macro => true,
            TokenKind::Name => self.trial.made[token.line - 1].directive == Some(Action::Global),
            _ => false,
        }
    }

    /// The definitions that may be misspelt, each with its name. One that many lines agree with is no slip,
    /// unless the name is defined twice.
    fn doubtful_definitions<'n>(&self, names: &'n Names) -> Vec<(&'n Token, &'n String)> {
        let mut doubtful = Vec::new();
        for (name, tokens) in names.0.iter().filter(|(name, _)| *name != ".") {
            let definitions = tokens.iter().filter(|token| self.defines(token));
            let witnesses = tokens
                .iter()
                .filter(|it| it.kind == TokenKind::Name && !self.disagrees(it.line - 1));
            if witnesses.count() < WITNESSES || definitions.clone().count() > 1 {
                let open =
                    definitions.filter(|token| !self.findings.contains_key(&(token.line - 1)));
                doubtful.extend(open.map(|token| (token, name)));
            }
        }
        doubtful
    }

    /// For each undefined name, tries the definitions that are one character away from the name.
    pub fn respell_definitions(&mut self) {
        let names = self.names();
        let definitions = self.doubtful_definitions(&names);
        let doubt = |Undefined { name, uses }| {
            let mut near = definitions.clone();
            near.retain(|&(token, other)| {
                let (alike, whole) = (names.tokens(other), self.spelling(token));
                // With one use and one definition, either may be the slip.
                let may_be_slip = || match (is_local(&name), is_local(other)) {
                    _ if uses.len() > 1 => true,
                    (_, true) => false,
                    (true, false) => true,
                    _ if alike.len() == 1 => self.is_likelier(&name, other, &names),
                    _ => alike.iter().filter(|token| token.kind == TokenKind::Label).count() > 1,
                };
                let is_alike = is_near(other, &name)
                    || whole.len() > other.len() && is_near(&whole.to_ascii_uppercase(), &name)
                    || self.lost_letter(other, &name);
                is_alike && *other != name && may_be_slip()
            });
            near.sort_by_key(|&(token, other)| {
                (names.tokens(other).len() > 2, token.line.abs_diff(uses[0]))
            });
            let guess = |&(token, _): &(&Token, _)| Guess {
                index: token.line - 1,
                change: Change::Text(replaced(
                    self.text(token.line - 1),
                    token.range.clone(),
                    &name,
                )),
                finding: Some(Finding::Misspelt(self.spelling(token).into(), name.clone())),
            };
            Doubt { guesses: near.iter().take(MAX_GUESSES).map(guess).collect(), symptoms: uses }
        };
        let doubts = self.undefined(&names).into_iter().map(doubt).collect();
        self.settle_all(doubts);
    }

    /// Only six characters count, so losing one of a longer name brings the seventh in.
    fn lost_letter(&self, a: &str, b: &str) -> bool {
        let is_shifted =
            |a: &str, b: &str| a.len() == b.len() && a.len() > 1 && is_near(a, &b[..b.len() - 1]);
        a.len() == crate::radix50::NAME_LENGTH && (is_shifted(a, b) || is_shifted(b, a))
    }

    /// Whether `name` is more likely the right spelling than `other`: the symbol table says so, or
    /// `name` is more like the rest of the `known` names.
    fn is_likelier(&self, name: &str, other: &str, known: &Names) -> bool {
        let weight = |name: &str, rival: &str| {
            let shared = |it: &String| {
                let start = it.bytes().zip(name.bytes()).take_while(|(a, b)| a == b).count();
                start + it.bytes().rev().zip(name.bytes().rev()).take_while(|(a, b)| a == b).count()
            };
            let mut likenesses: Vec<_> =
                known.0.keys().filter(|it| **it != name && **it != rival).map(shared).collect();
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
        unused()
            .filter(|it| !it.is_global() && externals.len() <= FEW_UNUSED)
            .filter_map(pair)
            .collect()
    }

    /// A name that is still undefined may have been on a line that is lost or damaged.
    pub fn restore_definitions(&mut self) {
        let is_suspect = |&index: &usize| {
            let (entry, patch) = (&self.listing.entries[index], &self.draft.0[index]);
            self.disagrees(index)
                || entry.shown.is_some()
                || entry.follows_gap
                || patch.gap > 0
                || patch.shift > 0
        };
        let suspects: Vec<_> = (0..self.listing.entries.len()).filter(is_suspect).collect();
        let doubt = |Undefined { name, uses }| {
            let guess = |(index, line): (usize, String)| Guess {
                index,
                change: Change::Before(line),
                finding: Some(Finding::LostDefinition(name.clone())),
            };
            let lines = suspects.iter().flat_map(|&index| {
                self.definitions_at(index, &name).into_iter().map(move |line| (index, line))
            });
            Doubt { guesses: lines.take(3 * MAX_GUESSES).map(guess).collect(), symptoms: uses }
        };
        let doubts = self.undefined(&self.names()).into_iter().map(doubt).collect();
        self.settle_all(doubts);
    }
}
