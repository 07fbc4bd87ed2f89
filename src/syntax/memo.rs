//! Asking pest only what it has not yet answered: a call of it costs as much as assembling a line.

use rustc_hash::FxHashMap;

use super::extent::Extent;
use super::grammar::{self, GaveUp, Rule, Token};
use super::outline::Outlines;

type ByText = FxHashMap<Box<str>, Box<[Token]>>;

#[derive(Default)]
pub struct Memo {
    outlines: Outlines,
    /// For the texts that have no outline.
    texts: FxHashMap<Rule, ByText>,
    found: Vec<Token>,
    gave_up: Option<GaveUp>,
}

impl Memo {
    /// None at all, if `rule` does not match. `text` must be no longer than a line may be.
    #[inline]
    pub fn tokens(&mut self, rule: Rule, text: &str) -> &[Token] {
        self.found.clear();
        if !self.outlines.find(rule, text, &mut self.found) {
            self.find_by_text(rule, text);
        } else if cfg!(fuzzing) {
            assert_eq!(self.found, grammar::all_tokens(rule, text), "{rule:?} on {text:?}");
        }
        &self.found
    }

    #[inline(never)]
    fn find_by_text(&mut self, rule: Rule, text: &str) {
        let texts = self.texts.entry(rule).or_default();
        if let Some(tokens) = texts.get(text) {
            return self.found.extend_from_slice(tokens);
        }
        match grammar::tokens(rule, text) {
            Ok(tokens) => self.found.extend(tokens.map(|(rule, at)| (rule, Extent::new(at)))),
            Err(cause) => self.gave_up = self.gave_up.take().or(cause.unless_mismatch()),
        }
        if self.outlines.add(rule, text, &self.found).is_none() {
            texts.insert(text.into(), self.found.as_slice().into());
        }
    }

    /// Fails if some text could not be parsed, and was taken to have no tokens.
    pub fn finish(self) -> Result<(), GaveUp> {
        self.gave_up.map_or(Ok(()), Err)
    }
}
