//! Exploring every state that the parser can reach in one rule.

use std::collections::{BTreeMap, HashMap};

use super::expr::{CharSet, Grammar};
use super::step::Parser;

/// A rule that needs more states or more byte classes goes without an automaton.
const MAX_STATES: usize = 1000;
const MAX_CLASSES: usize = u64::BITS as usize;

pub struct Automaton {
    /// Bytes of one class are in the same sets throughout the rule.
    pub byte_classes: Vec<u8>,
    /// The class of the end of the text.
    pub end_class: u8,
    pub class_count: usize,
    /// The first is the start.
    pub states: Vec<State>,
}

#[derive(Default)]
pub struct State {
    /// A bit for each class that changes nothing here.
    pub repeats: u64,
    /// The classes that are alike here, and the next state. With `None`, the parser reads no further.
    pub edges: Vec<(u64, Option<u16>)>,
}

/// One byte of each class, and the class of each byte. The last class is the end of the text.
fn classify(sets: &[CharSet]) -> (Vec<Option<u8>>, Vec<u8>) {
    let (mut samples, mut known) = (Vec::new(), BTreeMap::new());
    let classes = (0..=u8::MAX).map(|byte| {
        let memberships: Vec<bool> = sets.iter().map(|set| set.contains(Some(byte))).collect();
        *known.entry((memberships, byte.is_ascii())).or_insert_with(|| {
            samples.push(Some(byte));
            samples.len() as u8 - 1
        })
    });
    let classes = classes.collect();
    samples.push(None);
    (samples, classes)
}

impl Automaton {
    /// `None` if it would be too large.
    pub fn of(grammar: &mut Grammar, rule: &str) -> Option<Self> {
        let (start, mut sets) = (grammar.rule(rule), Vec::new());
        grammar.collect_sets(start, &mut sets);
        let (samples, byte_classes) = classify(&sets);
        let (mut found, mut numbers, mut states) =
            (vec![Parser::new(start)], HashMap::new(), Vec::new());
        while let Some(parser) = found.get(states.len()).cloned() {
            if found.len() > MAX_STATES || samples.len() > MAX_CLASSES {
                return None;
            }
            let (mut state, mut edge_of_tests) = (State::default(), BTreeMap::new());
            for (class, &byte) in samples.iter().enumerate() {
                let Some(step) = parser.step(grammar, byte) else { continue };
                if step.next == parser && !step.has_effect {
                    state.repeats |= 1 << class;
                    continue;
                }
                let edge = *edge_of_tests.entry(step.tests).or_insert_with(|| {
                    let next = Some(step.next).filter(Parser::is_running).map(|next| {
                        *numbers.entry(next).or_insert_with_key(|next| {
                            found.push(next.clone());
                            found.len() as u16 - 1
                        })
                    });
                    state.edges.push((0, next));
                    state.edges.len() - 1
                });
                state.edges[edge].0 |= 1 << class;
            }
            states.push(state);
        }
        Some(Self {
            byte_classes,
            end_class: samples.len() as u8 - 1,
            class_count: samples.len(),
            states,
        })
    }
}
