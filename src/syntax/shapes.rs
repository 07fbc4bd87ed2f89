//! The automata that `build.rs` derives from the grammar, and cutting a text into runs with one.
//!
//! A run is one character and any that repeat after it, such as the rest of a name. The runs of a
//! text are its shape. The grammar makes the same tokens of all texts that have one shape.

use std::ops::Range;

use super::grammar::Rule;

include!(concat!(env!("OUT_DIR"), "/shapes.rs"));

/// A bit for each byte class.
pub type Classes = u64;

pub struct Automaton {
    byte_classes: [u8; 256],
    /// The class of the place after the last byte.
    pub end: u8,
    states: &'static [State],
    edges: &'static [Edge],
}

struct State {
    /// The classes that go on with the run which led here.
    repeats: Classes,
    edges: Range<u16>,
}

struct Edge {
    classes: Classes,
    /// `None` if the parser reads no further.
    next: Option<u16>,
}

#[derive(Clone, Copy)]
pub struct Run {
    pub start: usize,
    /// What could stand in place of its first character, and what could follow that.
    pub first: Classes,
    pub repeats: Classes,
}

impl Automaton {
    #[inline]
    pub fn class(&self, byte: u8) -> u8 {
        self.byte_classes[usize::from(byte)]
    }

    /// The runs of `text`, as far as the parser reads. `None` if its parse cannot be shared.
    pub fn runs(&self, text: &str) -> Option<Vec<Run>> {
        let (mut runs, mut state) = (Vec::with_capacity(16), &self.states[0]);
        let classes = text.bytes().map(|byte| self.class(byte)).chain([self.end]);
        for (start, class) in classes.enumerate() {
            if state.repeats >> class & 1 == 1 {
                continue;
            }
            let edges = &self.edges[state.edges.start.into()..state.edges.end.into()];
            let edge = edges.iter().find(|edge| edge.classes >> class & 1 == 1)?;
            let next = edge.next.map(|next| &self.states[usize::from(next)]);
            runs.push(Run {
                start,
                first: edge.classes,
                repeats: next.map_or(0, |next| next.repeats),
            });
            let Some(next) = next else { break };
            state = next;
        }
        Some(runs)
    }
}
