//! Sharing one parse among the texts that have one outline.
//!
//! `#COUNT+2` and `#X1+400` differ only within their runs of letters, digits and blanks, and the
//! grammar makes the same tokens of both. So pest reads the first, and its tokens are kept with
//! runs for their unit. This knows nothing of what a token is: it replays what pest has said.

use super::alphabet::{Alphabet, CLASSES, Class, END, LITERAL, QUOTED, continuations};
use super::extent::{Extent, Run};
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
    answers: Vec<Run>,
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
    /// Puts the tokens of `text` into `found`, and says whether its outline is known.
    #[inline]
    pub fn find(&mut self, rule: Rule, text: &str, found: &mut Vec<Token>) -> bool {
        let Some(answer) = self.walk(rule, text) else { return false };
        let bound = |run: usize| usize::from(self.bounds[run % MOST_RUNS]);
        found.clear();
        found.extend(answer.of(&self.tokens).iter().map(|&(rule, runs)| {
            (rule, Extent::new(bound(runs.range().start)..bound(runs.range().end)))
        }));
        true
    }

    #[inline]
    fn walk(&mut self, rule: Rule, text: &str) -> Option<Run> {
        let (alphabet, mut node) = (Alphabet::of(rule)?, self.roots[rule as usize]);
        let mut runs = 0;
        let mut step = |at: usize, class: Class| {
            let next = self.nodes[usize::from(node)][usize::from(class) % CLASSES];
            self.bounds[runs % MOST_RUNS] = at as u16;
            (node, runs) = (next, runs + usize::from(next != node));
            next >= ANSWER
        };
        if !text.bytes().enumerate().any(|(at, byte)| step(at, alphabet.class(byte))) {
            step(text.len(), END);
        }
        self.answers.get(usize::from(node ^ ANSWER)).copied()
    }

    /// Keeps the `tokens` that pest has made of `text`, if it has an outline and there is room.
    pub fn add(&mut self, rule: Rule, text: &str, tokens: &[Token]) {
        let Some((runs, tokens)) = outline(rule, text, tokens) else { return };
        let Some(((_, last), before)) = runs.split_last() else { return };
        if self.nodes.len().max(self.answers.len()) + MOST_RUNS >= ANSWER.into() {
            return;
        } else if self.roots[rule as usize] == 0 {
            self.roots[rule as usize] = self.add_node(END);
        }
        let mut node = usize::from(self.roots[rule as usize]);
        for &(_, class) in before {
            if self.nodes[node][usize::from(class)] >= ANSWER {
                let new = self.add_node(class);
                self.link(node, class, new);
            }
            node = self.nodes[node][usize::from(class)].into();
        }
        self.link(node, *last, ANSWER + self.answers.len() as u16);
        let first = self.tokens.len();
        self.tokens.extend(tokens);
        self.answers.push(Run::since(first, &self.tokens));
    }

    fn add_node(&mut self, class: Class) -> u16 {
        let (number, mut node) = (self.nodes.len() as u16, [UNKNOWN; CLASSES]);
        continuations(class).iter().for_each(|&class| node[usize::from(class)] = number);
        self.nodes.push(node);
        number
    }

    fn link(&mut self, from: usize, class: Class, to: u16) {
        let last = if class == QUOTED { CLASSES - 1 } else { class.into() };
        self.nodes[from][class.into()..=last].fill(to);
    }
}

type Runs = Vec<(usize, Class)>;

/// The runs that `rule` has looked at, and its tokens measured in those.
fn outline(rule: Rule, text: &str, tokens: &[Token]) -> Option<(Runs, Vec<Token>)> {
    let (alphabet, end) = (Alphabet::of(rule)?, tokens.last()?.1.range().end);
    let mut runs = Vec::with_capacity(MOST_RUNS);
    for (at, class) in alphabet.runs(text).take_while(|&(at, _)| at <= end) {
        if class == LITERAL || runs.len() == MOST_RUNS {
            return None;
        }
        runs.push((at, class));
    }
    let run = |at: usize| runs.binary_search_by_key(&at, |&(start, _)| start).ok();
    let measure = |&(rule, extent): &Token| {
        Some((rule, Extent::new(run(extent.range().start)?..run(extent.range().end)?)))
    };
    let tokens = tokens.iter().map(measure).collect::<Option<_>>()?;
    Some((runs, tokens))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::syntax::grammar;

    fn parsed(rule: Rule, text: &str) -> Vec<Token> {
        let tokens = grammar::tokens(rule, text).into_iter().flatten();
        tokens.map(|(rule, range)| (rule, Extent::new(range))).collect()
    }

    /// Says how many of the `texts` were answered from the outlines of those before them.
    fn check(texts: &[String]) -> usize {
        let (mut outlines, mut found, mut answered) = (Outlines::default(), Vec::new(), 0);
        for &rule in Rule::all_rules().iter().filter(|&&rule| Alphabet::of(rule).is_some()) {
            for text in texts {
                let tokens = parsed(rule, text);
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
        let around = ["", "A", "1", " ", "A=", "(A)", "A,", "<", "'", "\"A"];
        let texts = around.iter().flat_map(|before| {
            let middle = (1..0x80u8).map(char::from).chain(['é']);
            middle.flat_map(move |one| around.map(|after| format!("{before}{one}{after}")))
        });
        assert!(check(&texts.collect::<Vec<_>>()) > 0);
    }

    proptest! {
        /// Each text comes in three spellings, and the last has more after it.
        #[test]
        fn an_outline_gives_the_tokens_that_pest_gives(
            texts in prop::collection::vec(r#"(A|1| |[.$_:=,;<>]|[-+*/&!%#@()?\\^]|['"]){0,8}"#, 60)
        ) {
            let respelt = |text: &String| {
                let long = text.replace('1', "807").replace('A', "e4.$").replace(' ', "\t ");
                [text.clone(), long, format!("{text}{}", texts[text.len()])]
            };
            check(&texts.iter().flat_map(respelt).collect::<Vec<_>>());
        }
    }
}
