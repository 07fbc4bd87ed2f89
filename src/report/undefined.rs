//! Gathering the uses of each undefined symbol under one message.

use rustc_hash::FxHashMap;

use super::messages::{MessageId, Messages};
use crate::diagnostic::{Flag, Severity};
use crate::limits::MESSAGES;
use crate::source::{SequencePoint, SourceMap, Span};
use crate::syntax::Identifier;

#[derive(Default)]
pub struct Undefined {
    uses: FxHashMap<Identifier, Uses>,
    /// The last symbol that this statement used before its assignment had been worked out.
    awaited: Option<Identifier>,
    /// The symbol that each failed assignment was waiting for.
    waits: FxHashMap<Identifier, Identifier>,
}

struct Uses {
    first: First,
    second: Option<Span>,
    after_first: usize,
}

pub enum First {
    Reported(Option<MessageId>),
    /// Held back, since the assignment may yet turn out to have a fault of its own.
    TooEarly {
        usage: (SequencePoint, Span),
        assignment: Span,
    },
}

impl Undefined {
    pub fn add(&mut self, name: Identifier, first: First) {
        self.uses.insert(name, Uses { first, second: None, after_first: 0 });
    }

    /// Counts a use, and says whether there was one before it.
    pub fn count_again(&mut self, name: Identifier, span: Span) -> bool {
        let Some(uses) = self.uses.get_mut(&name) else { return false };
        uses.second.get_or_insert(span);
        uses.after_first += 1;
        true
    }

    pub fn await_value(&mut self, name: Option<Identifier>) {
        self.awaited = name;
    }

    /// A failed assignment's own fault explains earlier uses, unless it only waits for itself.
    pub fn explain(&mut self, name: Identifier) {
        let chain = std::iter::successors(self.awaited, |next| self.waits.get(next).copied());
        if chain.zip(1..).any(|(next, length)| next == name || length > MESSAGES) {
            return;
        }
        self.waits.extend(self.awaited.map(|awaited| (name, awaited)));
        if let Some(Uses { first: first @ First::TooEarly { .. }, .. }) = self.uses.get_mut(&name) {
            *first = First::Reported(None);
        }
    }

    /// Reports the uses that were held back, and adds the later ones to each message.
    pub fn finish(self, messages: &mut Messages, sources: &SourceMap) {
        for Uses { first, second, after_first } in self.uses.into_values() {
            let builder = match first {
                First::Reported(id) => messages.builder(id),
                First::TooEarly { usage, assignment } => {
                    let text = format_args!("`{}` has no value yet", sources.text(usage.1));
                    let id = messages.add(Severity::Error, Some(Flag::U), usage, text);
                    (messages.builder(id))
                        .related(assignment, "this assignment could not be worked out in pass 1")
                        .help(
                            "only one level of forward reference resolves; move the assignments up",
                        )
                }
            };
            match (second, after_first) {
                (None, _) => builder,
                (Some(second), 1) => builder.related(second, "also used here"),
                (Some(second), count) => {
                    builder.related(second, format_args!("also used here, and {} more", count - 1))
                }
            };
        }
    }
}
