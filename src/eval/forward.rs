//! Finding the words that took a value from pass 1 which pass 2 then changes.
//!
//! A symbol that is used before its assignment has the value that pass 1 left. That use may be
//! stored at once, or reach a word through other assignments.

use rustc_hash::FxHashMap;

use super::value::Value;
use crate::source::{SequencePoint, Span};
use crate::syntax::Identifier;

/// A use of a symbol that still had the `value` from pass 1.
#[derive(Clone, Copy, Debug)]
pub struct ForwardUse {
    pub name: Identifier,
    pub span: Span,
    pub value: Value,
}

/// What a statement's values depend on. A node comes after the nodes that it refers to.
#[derive(Clone, Debug)]
struct Node {
    earlier: Option<usize>,
    cause: Cause,
    /// The first statement that stored a word which depends on it.
    stored_at: Option<SequencePoint>,
}

#[derive(Clone, Copy, Debug)]
enum Cause {
    Use(ForwardUse),
    /// A symbol whose assignment depended on this node.
    Assignment(usize),
}

#[derive(Clone, Debug, Default)]
pub struct ForwardUses {
    nodes: Vec<Node>,
    /// The last node of the current statement.
    current: Option<usize>,
    assignments: FxHashMap<Identifier, usize>,
}

impl ForwardUses {
    pub fn begin_statement(&mut self) {
        self.current = None;
    }

    fn push(&mut self, cause: Cause) {
        let earlier = self.current.replace(self.nodes.len());
        self.nodes.push(Node { earlier, cause, stored_at: None });
    }

    pub(super) fn add(&mut self, used: ForwardUse) {
        self.push(Cause::Use(used));
    }

    pub(super) fn add_derived(&mut self, name: Identifier) {
        if let Some(&node) = self.assignments.get(&name) {
            self.push(Cause::Assignment(node));
        }
    }

    /// Notes that the statement assigns `name`, and says whether it has made a forward use.
    pub(super) fn assign(&mut self, name: Identifier) -> bool {
        self.current.map(|node| self.assignments.insert(name, node)).is_some()
    }

    /// Notes that the statement stores a word or a byte.
    #[inline]
    pub fn store(&mut self, now: SequencePoint) {
        if let Some(node) = self.current {
            self.nodes[node].stored_at.get_or_insert(now);
        }
    }

    /// The uses that have reached a word, in the order that they were made.
    pub(super) fn take_stored(&mut self) -> Vec<(SequencePoint, ForwardUse)> {
        let mut stored = Vec::new();
        while let Some(Node { earlier, cause, stored_at }) = self.nodes.pop() {
            let Some(point) = stored_at else { continue };
            let assignment = match cause {
                Cause::Assignment(node) => Some(node),
                Cause::Use(used) => {
                    stored.push((point, used));
                    None
                }
            };
            for node in earlier.into_iter().chain(assignment) {
                self.nodes[node].stored_at.get_or_insert(point);
            }
        }
        stored.reverse();
        stored
    }
}
