//! Sharing one parse among the texts that have one shape.
//!
//! `#COUNT+2` and `#X1+400` differ only within their runs of letters and digits, and the grammar
//! makes the same tokens of both. So pest reads the first, and its tokens are kept with their
//! positions counted in runs. For the second, those positions are turned back into bytes.

use super::grammar::{Rule, Token};
use super::relative_span::{IndexRange, RelativeSpan};
use super::shapes::{CLASSES, Classes, automaton};

/// For each byte class, the next node of the trie. From [`ANSWER`] up, it numbers a parse instead.
type Node = [u16; CLASSES];
const ANSWER: u16 = 1 << 15;
const UNKNOWN: u16 = u16::MAX;

/// A shape with more runs is not kept.
const MAX_RUNS: usize = 64;

/// A trie for each rule, with a node for each run. A node leads to itself while its run goes on.
pub struct ShapeCache {
    /// By rule. Node 0 leads nowhere.
    roots: [u16; 256],
    nodes: Vec<Node>,
    answers: Vec<IndexRange>,
    /// The tokens' spans count runs, not bytes.
    tokens: Vec<Token>,
    /// Where the runs of the last text start.
    bounds: [u16; MAX_RUNS],
}

impl Default for ShapeCache {
    fn default() -> Self {
        // Guessing generously saves growing, and memory that is never touched costs nothing.
        let mut nodes = Vec::with_capacity(1024);
        nodes.push([UNKNOWN; CLASSES]);
        Self {
            roots: [0; 256],
            nodes,
            answers: Vec::new(),
            tokens: Vec::new(),
            bounds: [0; MAX_RUNS],
        }
    }
}

impl ShapeCache {
    /// Adds the tokens of `text` to `found`, and says whether its shape is known.
    #[inline]
    pub fn find(&mut self, rule: Rule, text: &str, found: &mut Vec<Token>) -> bool {
        let Some(answer) = self.walk(rule, text) else { return false };
        let bound = |run: usize| usize::from(self.bounds[run % MAX_RUNS]);
        found.extend(answer.of(&self.tokens).iter().map(|&(rule, runs)| {
            (rule, RelativeSpan::new(bound(runs.range().start)..bound(runs.range().end)))
        }));
        true
    }

    #[inline]
    fn walk(&mut self, rule: Rule, text: &str) -> Option<IndexRange> {
        let (automaton, mut node) = (automaton(rule)?, self.roots[rule as usize]);
        let mut runs = 0;
        let mut step = |at: usize, class: u8| {
            let next = self.nodes[usize::from(node)][usize::from(class)];
            if next != node {
                self.bounds[runs % MAX_RUNS] = at as u16;
                (node, runs) = (next, runs + 1);
                return next >= ANSWER;
            }
            false
        };
        if !text.bytes().enumerate().any(|(at, byte)| step(at, automaton.class(byte))) {
            step(text.len(), automaton.end);
        }
        self.answers.get(usize::from(node ^ ANSWER)).copied()
    }

    /// Keeps the `tokens` that pest has made of `text`, unless it has no shape or room is short.
    pub fn add(&mut self, rule: Rule, text: &str, tokens: &[Token]) -> Option<()> {
        let runs = automaton(rule)?.runs(text)?;
        let (last, before) = runs.split_last().filter(|_| runs.len() <= MAX_RUNS)?;
        let run = |at: usize| runs.binary_search_by_key(&at, |run| run.start).ok();
        let measure = |&(rule, relative): &Token| {
            Some((
                rule,
                RelativeSpan::new(run(relative.range().start)?..run(relative.range().end)?),
            ))
        };
        let measured: Vec<Token> = tokens.iter().map(measure).collect::<Option<_>>()?;
        if self.nodes.len().max(self.answers.len()) + MAX_RUNS >= ANSWER.into() {
            return None;
        } else if self.roots[rule as usize] == 0 {
            self.roots[rule as usize] = self.add_node(0);
        }
        let mut node = self.roots[rule as usize];
        for run in before {
            node = match self.nodes[usize::from(node)][run.first.trailing_zeros() as usize] {
                known @ ..ANSWER => known,
                _ => {
                    let new = self.add_node(run.repeats);
                    self.link(node, run.first, new)
                }
            };
        }
        self.link(node, last.first, ANSWER + self.answers.len() as u16);
        let first = self.tokens.len();
        self.tokens.extend(measured);
        self.answers.push(IndexRange::since(first, &self.tokens));
        Some(())
    }

    fn add_node(&mut self, repeats: Classes) -> u16 {
        let new = self.nodes.len() as u16;
        self.nodes.push([UNKNOWN; CLASSES]);
        self.link(new, repeats, new)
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

    /// Says how many of the `texts` were answered from the shapes of those before them.
    fn check(texts: &[String]) -> usize {
        let (mut shapes, mut found, mut answered) = (ShapeCache::default(), Vec::new(), 0);
        for &rule in Rule::all_rules().iter().filter(|&&rule| automaton(rule).is_some()) {
            for text in texts {
                let tokens = all_tokens(rule, text);
                found.clear();
                if shapes.find(rule, text, &mut found) {
                    assert_eq!(found, tokens, "{rule:?} on {text:?}");
                    answered += 1;
                } else {
                    shapes.add(rule, text, &tokens);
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
    fn names_and_numbers_of_any_length_share_a_parse() {
        for rule in [Rule::operand, Rule::macro11_operand] {
            let mut cache = ShapeCache::default();
            cache.add(rule, "#COUNT+2", &all_tokens(rule, "#COUNT+2"));
            assert!(cache.find(rule, "#X1+400", &mut Vec::new()), "{rule:?}");
        }
    }

    #[test]
    fn what_finds_no_room_is_not_answered() {
        let (mut shapes, rule) = (ShapeCache::default(), Rule::operand);
        let mut keep = |text: &str| {
            let is_kept = shapes.add(rule, text, &all_tokens(rule, text)).is_some();
            assert_eq!(shapes.find(rule, text, &mut Vec::new()), is_kept);
            is_kept
        };
        assert!(keep(&"+".repeat(MAX_RUNS - 1)) && !keep(&"-".repeat(MAX_RUNS)));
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
        fn a_shape_gives_the_tokens_that_pest_gives(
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
