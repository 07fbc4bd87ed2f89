//! Asking pest only what it has not yet answered: a call of it costs as much as assembling a line.

use rustc_hash::FxHashMap;

use super::grammar::{self, GaveUp, Rule, Token};
use super::relative_span::RelativeSpan;
use super::shape_cache::ShapeCache;

/// Past so many bytes, the texts are forgotten. Each field of a long line may come with all the rest.
const MAX_BYTES: usize = 1 << 20;

type ByText = FxHashMap<Box<str>, Box<[Token]>>;

#[derive(Default)]
pub struct Memo {
    shapes: ShapeCache,
    /// For the texts that have no shape.
    texts: FxHashMap<Rule, ByText>,
    bytes: usize,
    found: Vec<Token>,
    gave_up: Option<GaveUp>,
}

impl Memo {
    /// None at all, if `rule` does not match. `text` must be no longer than a line may be.
    #[inline]
    pub fn tokens(&mut self, rule: Rule, text: &str) -> &[Token] {
        self.found.clear();
        if !self.shapes.find(rule, text, &mut self.found) {
            self.find_by_text(rule, text);
        } else if cfg!(debug_assertions) {
            assert_eq!(self.found, grammar::all_tokens(rule, text), "{rule:?} on {text:?}");
        }
        &self.found
    }

    #[inline(never)]
    fn find_by_text(&mut self, rule: Rule, text: &str) {
        if self.bytes > MAX_BYTES {
            (self.texts, self.bytes) = Default::default();
        }
        let texts = self.texts.entry(rule).or_default();
        if let Some(tokens) = texts.get(text) {
            return self.found.extend_from_slice(tokens);
        }
        match grammar::tokens(rule, text) {
            Ok(tokens) => self.found.extend(tokens.map(|(rule, at)| (rule, RelativeSpan::new(at)))),
            Err(cause) => self.gave_up = self.gave_up.take().or(cause.unless_mismatch()),
        }
        if self.shapes.add(rule, text, &self.found).is_none() {
            self.bytes += text.len() + size_of_val(self.found.as_slice());
            texts.insert(text.into(), self.found.as_slice().into());
        }
    }

    /// Fails if some text could not be parsed, and was taken to have no tokens.
    pub fn finish(mut self) -> Result<Self, GaveUp> {
        self.gave_up.take().map_or(Ok(self), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_texts_that_are_kept_are_bounded() {
        let (mut memo, line) = (Memo::default(), "é,".repeat(1300));
        for (at, _) in line.match_indices('é') {
            assert_eq!(memo.tokens(Rule::field, &line[at..])[0].1, RelativeSpan::new(0..2));
        }
        let kept: usize = memo.texts[&Rule::field].keys().map(|text| text.len()).sum();
        assert!(kept <= MAX_BYTES + line.len());
    }
}
