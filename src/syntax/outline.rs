//! Sharing one parse among the texts that have one outline.
//!
//! `#COUNT+2` and `#X1+400` differ only within their runs of letters, digits and blanks, and the
//! grammar makes the same tokens of both. So pest reads the first, and its tokens are kept with
//! runs for their unit. This knows nothing of what a token is: it replays what pest has said.

use super::alphabet::{Alphabet, CLASSES, Class, Classes, END};
use super::extent::{Extent, Slice};
use super::grammar::{Rule, Token};

/// The next node for each class, or from [`ANSWER`] up the number of an answer.
type Node = [u16; CLASSES];
const ANSWER: u16 = 1 << 15;
const UNKNOWN: u16 = u16::MAX;

/// A longer outline is not kept.
const MOST_RUNS: usize = 64;

/// A tree for each rule, with a node for each run. A node leads to itself while its run goes on.
pub struct Outlines {
    /// By rule. Node 0 leads nowhere.
    roots: [u16; 256],
    nodes: Vec<Node>,
    answers: Vec<Slice>,
    /// Their extents count runs.
    tokens: Vec<Token>,
    /// Where the runs of the last text start.
    bounds: [u16; MOST_RUNS],
}

impl Default for Outlines {
    fn default() -> Self {
        // Guessing generously saves growing, and memory that is never touched costs nothing.
        let mut nodes = Vec::with_capacity(1024);
        nodes.push([UNKNOWN; CLASSES]);
        Self {
            roots: [0; 256],
            nodes,
            answers: Vec::new(),
            tokens: Vec::new(),
            bounds: [0; MOST_RUNS],
        }
    }
}

impl Outlines {
    /// Adds the tokens of `text` to `found`, and says whether its outline is known.
    #[inline]
    pub fn find(&mut self, rule: Rule, text: &str, found: &mut Vec<Token>) -> bool {
        let Some(answer) = self.walk(rule, text) else { return false };
        let bound = |run: usize| usize::from(self.bounds[run % MOST_RUNS]);
        found.extend(answer.of(&self.tokens).iter().map(|&(rule, runs)| {
            (rule, Extent::new(bound(runs.range().start)..bound(runs.range().end)))
        }));
        true
    }

    #[inline]
    fn walk(&mut self, rule: Rule, text: &str) -> Option<Slice> {
        let (alphabet, mut node) = (Alphabet::of(rule)?, self.roots[rule as usize]);
        let mut runs = 0;
        let mut step = |at: usize, class: Class| {
            let next = self.nodes[usize::from(node)][usize::from(class) % CLASSES];
            if next != node {
                self.bounds[runs % MOST_RUNS] = at as u16;
                (node, runs) = (next, runs + 1);
                return next >= ANSWER;
            }
            false
        };
        if !text.bytes().enumerate().any(|(at, byte)| step(at, alphabet.class(byte))) {
            step(text.len(), END);
        }
        self.answers.get(usize::from(node ^ ANSWER)).copied()
    }

    /// Keeps the `tokens` that pest has made of `text`, unless it has no outline or room is short.
    pub fn add(&mut self, rule: Rule, text: &str, tokens: &[Token]) -> Option<()> {
        let runs = Alphabet::of(rule)?.runs(text, tokens.last()?.1.range().end)?;
        let (last, before) = runs.split_last().filter(|_| runs.len() <= MOST_RUNS)?;
        let run = |at: usize| runs.binary_search_by_key(&at, |run| run.start).ok();
        let measure = |&(rule, extent): &Token| {
            Some((rule, Extent::new(run(extent.range().start)?..run(extent.range().end)?)))
        };
        let measured: Vec<Token> = tokens.iter().map(measure).collect::<Option<_>>()?;
        if self.nodes.len().max(self.answers.len()) + MOST_RUNS >= ANSWER.into() {
            return None;
        } else if self.roots[rule as usize] == 0 {
            self.roots[rule as usize] = self.add_node(0);
        }
        let mut node = self.roots[rule as usize];
        for run in before {
            node = match self.nodes[usize::from(node)][run.first.trailing_zeros() as usize] {
                known @ ..ANSWER => known,
                _ => {
                    let new = self.add_node(run.further);
                    self.link(node, run.first, new)
                }
            };
        }
        self.link(node, last.first, ANSWER + self.answers.len() as u16);
        let first = self.tokens.len();
        self.tokens.extend(measured);
        self.answers.push(Slice::since(first, &self.tokens));
        Some(())
    }

    fn add_node(&mut self, further: Classes) -> u16 {
        let new = self.nodes.len() as u16;
        self.nodes.push([UNKNOWN; CLASSES]);
        self.link(new, further, new)
    }

    fn link(&mut self, from: u16, mut classes: Classes, to: u16) -> u16 {
        while classes != 0 {
            self.nodes[usize::from(from)][classes.trailing_zeros() as usize] = to;
            classes &= classes - 1;
        }
        to
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::syntax::grammar::all_tokens;

    /// Says how many of the `texts` were answered from the outlines of those before them.
    fn check(texts: &[String]) -> usize {
        let (mut outlines, mut found, mut answered) = (Outlines::default(), Vec::new(), 0);
        for &rule in Rule::all_rules().iter().filter(|&&rule| Alphabet::of(rule).is_some()) {
            for text in texts {
                let tokens = all_tokens(rule, text);
                found.clear();
                if outlines.find(rule, text, &mut found) {
                    assert_eq!(found, tokens, "{rule:?} on {text:?}");
                    answered += 1;
                } else {
                    outlines.add(rule, text, &tokens);
                }
            }
        }
        answered
    }

    #[test]
    fn every_character_is_read_as_the_others_of_its_class() {
        let around = ["", "A", "1", " ", "A=", "(A)", "A,", "<", "'", "\"A", "^", "^C"];
        let texts = around.iter().flat_map(|before| {
            let middle = (1..0x80u8).map(char::from).chain(['é']);
            middle.flat_map(move |one| around.map(|after| format!("{before}{one}{after}")))
        });
        assert!(check(&texts.collect::<Vec<_>>()) > 0);
    }

    #[test]
    fn what_finds_no_room_is_not_answered() {
        let (mut outlines, rule) = (Outlines::default(), Rule::operand);
        let mut keep = |text: &str| {
            let is_kept = outlines.add(rule, text, &all_tokens(rule, text)).is_some();
            assert_eq!(outlines.find(rule, text, &mut Vec::new()), is_kept);
            is_kept
        };
        assert!(keep(&"+".repeat(MOST_RUNS - 1)) && !keep(&"-".repeat(MOST_RUNS)));
        let distinct = |n: usize| format!("{n:012b}{:050}", 0).replace('0', "&").replace('1', "!");
        assert!(keep(&distinct(0)) && !(1..1000).all(|n| keep(&distinct(n))));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1971),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// Each text comes in three spellings, and the last has more after it.
        #[test]
        fn an_outline_gives_the_tokens_that_pest_gives(
            texts in prop::collection::vec(r#"(A|1| |\^C|[.$_:=,;<>]|[-+*/&!%#@()?\\^]|['"]){0,8}"#, 60)
        ) {
            let respelt = |text: &String| {
                let long = text.replace('1', "807").replace('A', "e4.$").replace(' ', "\t ").replace('C', "d");
                [text.clone(), long, format!("{text}{}", texts[text.len()])]
            };
            check(&texts.iter().flat_map(respelt).collect::<Vec<_>>());
        }
    }
}
