//! Sharing one parse among the texts that have one outline.
//!
//! `#COUNT+2` and `#X1+400` differ only within their runs of letters, digits and blanks, and the
//! grammar makes the same tokens of both. So pest reads the first, and its tokens are kept with
//! runs for their unit. This knows nothing of what a token is: it replays what pest has said.

use super::extent::{Extent, Run};
use super::grammar::{Rule, Token};

/// The rules that read `text` by its outline, and look at most one character past their end.
/// A test holds them to that.
fn alphabet(rule: Rule) -> Option<&'static Alphabet> {
    match rule {
        Rule::head
        | Rule::later_head
        | Rule::operand
        | Rule::later_operand
        | Rule::arguments
        | Rule::names
        | Rule::symbol_and_value
        | Rule::condition
        | Rule::then_formula => Some(&WORDS),
        Rule::field
        | Rule::later_field
        | Rule::positional
        | Rule::items
        | Rule::then_nothing
        | Rule::then_one_value
        | Rule::then_two_values => Some(&LISTS),
        _ => None,
    }
}

/// Which characters a rule cannot tell apart: the class of each byte.
type Alphabet = [u8; 256];

/// A character that makes those after it count one by one, as a quote does. It has no outline.
const LITERAL: u8 = 0;
const END: u8 = 1;
const BLANK: u8 = 2;
const LETTER: u8 = 3;
const DIGIT: u8 = 4;
const POINT: u8 = 5;
const DOLLAR: u8 = 6;
const FIRST_MARK: u8 = 7;
const CLASSES: usize = 32;

static WORDS: Alphabet = classes(br",;<>_:=+-*/&!%#@()?\", true);
static LISTS: Alphabet = classes(b",;<>", false);

/// Each of the `marks` is a class of its own. A rule that reads no names takes the rest for letters.
const fn classes(marks: &[u8], reads_names: bool) -> Alphabet {
    let (mut classes, mut byte, mut mark) = ([LITERAL; 256], 0, 0);
    while byte < 0x80 {
        classes[byte as usize] = match byte {
            b' ' | b'\t' => BLANK,
            b'\'' | b'"' | b'^' | b'\\' | ..b' ' => LITERAL,
            _ if !reads_names => LETTER,
            b'A'..=b'Z' | b'a'..=b'z' => LETTER,
            b'0'..=b'9' => DIGIT,
            b'.' => POINT,
            b'$' => DOLLAR,
            _ => LITERAL,
        };
        byte += 1;
    }
    while mark < marks.len() {
        classes[marks[mark] as usize] = FIRST_MARK + mark as u8;
        mark += 1;
    }
    classes
}

/// The classes that carry on a run that starts with `class`.
fn continuations(class: u8) -> &'static [u8] {
    match class {
        BLANK => &[BLANK],
        DIGIT => &[DIGIT],
        LETTER => &[LETTER, DIGIT, POINT, DOLLAR],
        _ => &[],
    }
}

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
        Self {
            roots: [0; 256],
            nodes: vec![[UNKNOWN; CLASSES]],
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
        let (alphabet, mut node) = (alphabet(rule)?, self.roots[rule as usize]);
        let mut runs = 0;
        let mut step = |at: usize, class: u8| {
            let next = self.nodes[usize::from(node)][usize::from(class) % CLASSES];
            self.bounds[runs % MOST_RUNS] = at as u16;
            (node, runs) = (next, runs + usize::from(next != node));
            next >= ANSWER
        };
        if !text.bytes().enumerate().any(|(at, byte)| step(at, alphabet[usize::from(byte)])) {
            step(text.len(), END);
        }
        self.answers.get(usize::from(node ^ ANSWER)).copied()
    }

    /// Keeps the `tokens` that pest has made of `text`, if it has an outline and there is room.
    pub fn add(&mut self, rule: Rule, text: &str, tokens: &[Token]) {
        let Some((classes, tokens)) = outline(rule, text, tokens) else { return };
        if self.nodes.len().max(self.answers.len()) + MOST_RUNS >= ANSWER.into() {
            return;
        }
        if self.roots[rule as usize] == 0 {
            self.roots[rule as usize] = self.add_node(END);
        }
        let mut node = usize::from(self.roots[rule as usize]);
        for (index, &class) in classes.iter().enumerate() {
            if index + 1 == classes.len() {
                self.nodes[node][usize::from(class)] = ANSWER + self.answers.len() as u16;
            } else if self.nodes[node][usize::from(class)] >= ANSWER {
                self.nodes[node][usize::from(class)] = self.add_node(class);
            }
            node = self.nodes[node][usize::from(class)].into();
        }
        let first = self.tokens.len();
        self.tokens.extend(tokens);
        self.answers.push(Run::since(first, &self.tokens));
    }

    fn add_node(&mut self, class: u8) -> u16 {
        let (number, mut node) = (self.nodes.len() as u16, [UNKNOWN; CLASSES]);
        continuations(class).iter().for_each(|&class| node[usize::from(class)] = number);
        self.nodes.push(node);
        number
    }
}

/// The class of each run that `rule` has looked at, and its tokens measured in those runs.
fn outline(rule: Rule, text: &str, tokens: &[Token]) -> Option<(Vec<u8>, Vec<Token>)> {
    let (alphabet, end) = (alphabet(rule)?, tokens.last()?.1.range().end);
    let (mut classes, mut bounds) = (Vec::with_capacity(MOST_RUNS), Vec::with_capacity(MOST_RUNS));
    let all = text.bytes().map(|byte| alphabet[usize::from(byte)]).chain([END]);
    for (at, class) in all.enumerate().take(end + 1) {
        if class == LITERAL || classes.len() == MOST_RUNS {
            return None;
        } else if classes.last().is_none_or(|&last| !continuations(last).contains(&class)) {
            classes.push(class);
            bounds.push(at);
        }
    }
    let run = |at: usize| bounds.binary_search(&at).ok();
    let measure = |&(rule, extent): &Token| {
        Some((rule, Extent::new(run(extent.range().start)?..run(extent.range().end)?)))
    };
    Some((classes, tokens.iter().map(measure).collect::<Option<_>>()?))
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
        for &rule in Rule::all_rules().iter().filter(|&&rule| alphabet(rule).is_some()) {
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
        let around = ["", "A", "1", " ", "A=", "(A)", "A,", "<"];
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
            texts in prop::collection::vec(r#"(A|1| |[.$_:=,;<>]|[-+*/&!%#@()?\\'^]){0,8}"#, 60)
        ) {
            let respelt = |text: &String| {
                let long = text.replace('1', "807").replace('A', "e4.$").replace(' ', "\t ");
                [text.clone(), long, format!("{text}{}", texts[text.len()])]
            };
            check(&texts.iter().flat_map(respelt).collect::<Vec<_>>());
        }
    }
}
