//! An edit to the grammar alone changes which texts share a parse.

use std::fs;

use crate::generator::shapes::{Automaton, Grammar};
use crate::package::root;

/// The edges that `text` takes through the automaton for `operand`. `None` if it is left to pest.
fn shape(grammar: &str, text: &str) -> Option<Vec<(u16, u64)>> {
    let automaton = Automaton::of(&mut Grammar::parse(grammar).unwrap(), "operand")?;
    let classes = text.bytes().map(|byte| automaton.byte_classes[usize::from(byte)]);
    let (mut edges, mut at) = (Vec::new(), 0);
    for class in classes.chain([automaton.end_class]) {
        let state = &automaton.states[usize::from(at)];
        if state.repeats >> class & 1 == 0 {
            let &(classes, next) = state.edges.iter().find(|edge| edge.0 >> class & 1 == 1)?;
            edges.push((at, classes));
            let Some(next) = next else { break };
            at = next;
        }
    }
    Some(edges)
}

/// PAL-11R's grammar, which needs no other file, with one more kind of term.
fn with_term(term: &str) -> String {
    let grammar = fs::read_to_string(root().join("src/syntax/pal11r.pest")).unwrap();
    assert!(grammar.contains("_{ symbol | octal"));
    grammar.replace("_{ symbol | octal", "_{ new | symbol | octal")
        + &format!("new = @{{ {term} }}\n")
}

fn are_alike(grammar: &str, first: &str, second: &str) -> bool {
    shape(grammar, first).is_some() && shape(grammar, first) == shape(grammar, second)
}

#[test]
fn a_new_literal_gets_shapes_of_its_own() {
    assert!(are_alike(&with_term("\"~\""), "0x1F", "7y2G"));
    let grammar = with_term("\"0x\" ~ ASCII_HEX_DIGIT+");
    assert!(are_alike(&grammar, "0x1F", "0xABC"));
    for other in ["1x1F", "0y1F", "0x1G", "0x"] {
        assert!(!are_alike(&grammar, "0x1F", other), "{other}");
    }
}

#[test]
fn a_rule_that_counts_characters_or_looks_ahead_is_followed() {
    assert!(!are_alike(&with_term("(letter ~ letter)+"), "AB", "ABC"));
    assert!(!are_alike(&with_term("(letter ~ !\"?\")+"), "A?", "AB?"));
    assert!(!are_alike(&with_term("\"A\" ~ &(blank* ~ \"+\" ~ \"1\")"), "A +1", "A +2"));
}

#[test]
fn what_the_analysis_cannot_follow_is_left_to_pest() {
    for (term, text) in
        [("PUSH(letter) ~ POP", "AA"), ("\"[\" ~ expression ~ \"]\"", "[1]"), ("\"é\"", "1")]
    {
        assert_eq!(shape(&with_term(term), text), None, "{term}");
    }
    assert_eq!(shape(&(with_term("\"~\"") + "WHITESPACE = _{ \" \" }"), "A"), None);
}
