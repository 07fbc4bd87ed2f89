//! Asking pest only what it has not yet answered: a call of it costs as much as assembling a line.

use rustc_hash::FxHashMap;

use super::extent::{Extent, Slice};
use super::grammar::{self, GaveUp, Rule, Token};
use super::interner::Interner;
use super::outline::Outlines;

#[derive(Default)]
pub struct Memo {
    outlines: Outlines,
    /// The texts that have no outline, and their parts of `kept`.
    texts: FxHashMap<Rule, (Interner, Vec<Slice>)>,
    kept: Vec<Token>,
    found: Vec<Token>,
    gave_up: Option<GaveUp>,
}

impl Memo {
    /// None at all, if `rule` does not match. `text` must be no longer than a line may be.
    #[inline]
    pub fn tokens(&mut self, rule: Rule, text: &str) -> &[Token] {
        match self.outlines.find(rule, text, &mut self.found) {
            true => &self.found,
            false => self.by_text(rule, text),
        }
    }

    #[inline(never)]
    fn by_text(&mut self, rule: Rule, text: &str) -> &[Token] {
        let (texts, runs) = self.texts.entry(rule).or_default();
        let number = texts.intern(text);
        if number == runs.len() {
            let first = self.kept.len();
            match grammar::tokens(rule, text) {
                Ok(tokens) => self.kept.extend(tokens.map(|(rule, at)| (rule, Extent::new(at)))),
                Err(cause) => self.gave_up = self.gave_up.take().or(cause.unless_mismatch()),
            }
            runs.push(Slice::since(first, &self.kept));
            self.outlines.add(rule, text, &self.kept[first..]);
        }
        runs[number].of(&self.kept)
    }

    /// Fails if some text could not be parsed, and was taken to have no tokens.
    pub fn finish(self) -> Result<(), GaveUp> {
        self.gave_up.map_or(Ok(()), Err)
    }
}
