//! The tokens of the rules that read one text at a time, kept for when that text comes again.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::extent::Extent;
use super::grammar::{self, GaveUp, Rule};
use super::interner::Interner;

pub type Tokens = Rc<[(Rule, Extent)]>;

#[derive(Default)]
pub struct Memo {
    known: FxHashMap<Rule, (Interner, Vec<Tokens>)>,
    scratch: Vec<(Rule, Extent)>,
}

impl Memo {
    /// `text` must be no longer than a line may be.
    pub fn tokens(&mut self, rule: Rule, text: &str, gave_up: &mut Option<GaveUp>) -> Tokens {
        let (texts, known) = self.known.entry(rule).or_default();
        let number = texts.intern(text);
        if number == known.len() {
            let tokens = grammar::tokens(rule, text)
                .map_err(|cause| *gave_up = gave_up.take().or(cause.unless_mismatch()));
            self.scratch.clear();
            self.scratch.extend(
                tokens.into_iter().flatten().map(|(rule, range)| (rule, Extent::new(range, 0))),
            );
            known.push(self.scratch.as_slice().into());
        }
        Rc::clone(&known[number])
    }
}
