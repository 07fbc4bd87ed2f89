//! Raising flags, and deciding which of them get a message.
//!
//! Every fault raises its flag, but one mistake gives one message: after an error, the rest of
//! that operand is reported by flags alone, and an undefined symbol is reported once.

use std::fmt::Arguments;

use rustc_hash::FxHashMap;

use super::messages::{Draft, Messages, Ticket};
use crate::diagnostic::{Diagnostics, Flag, Flags, Severity};
use crate::limits::MESSAGES;
use crate::source::{Moment, SourceMap, Span};
use crate::syntax::Identifier;

#[derive(Default)]
pub struct Report {
    /// True while reading lines that a later pass will read again.
    is_muted: bool,
    now: Moment,
    statement: u32,
    hush: Hush,
    raised: Flags,
    messages: Messages,
    undefined: FxHashMap<Identifier, Uses>,
    /// The last symbol that this statement used before its assignment had been worked out.
    awaited: Option<Identifier>,
    /// The symbol that each failed assignment was waiting for.
    waits: FxHashMap<Identifier, Identifier>,
}

/// How much of the current statement has had its message.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Hush {
    #[default]
    Nothing,
    EarlierOperand,
    Operand,
    Statement,
}

/// The uses of an undefined symbol.
struct Uses {
    first: First,
    second: Option<Span>,
    after_first: usize,
}

enum First {
    Reported(Option<Ticket>),
    /// Held back, since the assignment may yet turn out to have a fault of its own.
    TooEarly {
        usage: (Moment, Span),
        assignment: Span,
    },
}

impl Report {
    pub fn mute(&mut self, is_muted: bool) {
        self.is_muted = is_muted;
    }

    pub fn begin_statement(&mut self, offset: u32, now: Moment) {
        (self.statement, self.now, self.hush, self.awaited) = (offset, now, Hush::Nothing, None);
    }

    /// The offset of the current statement.
    pub fn statement(&self) -> u32 {
        self.statement
    }

    pub fn now(&self) -> Moment {
        self.now
    }

    /// Goes on to an operand that may have a message of its own.
    pub fn next_operand(&mut self) {
        if self.hush == Hush::Operand {
            self.hush = Hush::EarlierOperand;
        }
    }

    /// Goes on to what concerns the statement as a whole, which any earlier error may explain.
    pub fn whole_statement(&mut self) {
        if self.hush == Hush::EarlierOperand {
            self.hush = Hush::Operand;
        }
    }

    /// Reports the rest of this statement by flags alone.
    pub fn hush_statement(&mut self) {
        self.hush = Hush::Statement;
    }

    /// Raises a flag whose cause has a message elsewhere.
    pub fn flag(&mut self, flag: Flag) {
        if !self.is_muted {
            self.hush = self.hush.max(Hush::Operand);
            self.raised.insert(flag);
        }
    }

    /// The flags that have been raised since this was last called.
    pub fn take_flags(&mut self) -> Flags {
        std::mem::take(&mut self.raised)
    }

    pub fn error(&mut self, flag: Flag, span: Span, text: Arguments<'_>) -> Draft<'_> {
        let is_wanted = !self.is_muted && self.hush < Hush::Operand;
        self.flag(flag);
        if is_wanted { self.error_in_any_pass(flag, span, text) } else { Draft::default() }
    }

    /// For what a later pass might not see.
    pub fn error_in_any_pass(&mut self, flag: Flag, span: Span, text: Arguments<'_>) -> Draft<'_> {
        let ticket = self.messages.add(Severity::Error, Some(flag), (self.now, span), text);
        self.messages.draft(ticket)
    }

    pub fn warning(&mut self, span: Span, text: Arguments<'_>) -> Draft<'_> {
        if self.is_muted || self.hush != Hush::Nothing {
            return Draft::default();
        }
        let ticket = self.messages.add(Severity::Warning, None, (self.now, span), text);
        self.messages.draft(ticket)
    }

    /// Flags a use of an undefined symbol, and says whether it is the first.
    fn is_first_use(&mut self, name: Identifier, span: Span) -> bool {
        self.flag(Flag::U);
        if self.is_muted || self.hush == Hush::Statement {
            return false;
        }
        let Some(uses) = self.undefined.get_mut(&name) else { return true };
        uses.second.get_or_insert(span);
        uses.after_first += 1;
        false
    }

    /// Reports the first use of an undefined symbol, and counts the others.
    pub fn undefined(&mut self, name: Identifier, span: Span, text: Arguments<'_>) -> Draft<'_> {
        if !self.is_first_use(name, span) {
            return Draft::default();
        }
        let ticket = self.messages.add(Severity::Error, Some(Flag::U), (self.now, span), text);
        self.undefined
            .insert(name, Uses { first: First::Reported(ticket), second: None, after_first: 0 });
        self.messages.draft(ticket)
    }

    /// A use of a symbol whose assignment pass 1 could not work out.
    pub fn too_early(&mut self, name: Identifier, span: Span, assignment: Span) {
        self.awaited = Some(name);
        if self.is_first_use(name, span) {
            let first = First::TooEarly { usage: (self.now, span), assignment };
            self.undefined.insert(name, Uses { first, second: None, after_first: 0 });
        }
    }

    /// A use of a symbol whose assignment has been reported.
    pub fn use_of_failed(&mut self, name: Identifier) {
        self.awaited = Some(name);
        self.flag(Flag::U);
    }

    /// The assignment's own fault explains earlier uses, unless it only waits for itself.
    pub fn assignment_failed(&mut self, name: Identifier) {
        let chain = std::iter::successors(self.awaited, |next| self.waits.get(next).copied());
        if chain.zip(1..).any(|(next, length)| next == name || length > MESSAGES) {
            return;
        }
        self.waits.extend(self.awaited.map(|awaited| (name, awaited)));
        if let Some(Uses { first: first @ First::TooEarly { .. }, .. }) =
            self.undefined.get_mut(&name)
        {
            *first = First::Reported(None);
        }
    }

    pub fn finish(self, sources: &SourceMap) -> Diagnostics {
        let mut messages = self.messages;
        for Uses { first, second, after_first } in self.undefined.into_values() {
            let draft = match first {
                First::Reported(ticket) => messages.draft(ticket),
                First::TooEarly { usage, assignment } => {
                    let text = format_args!("`{}` has no value yet", sources.text(usage.1));
                    let ticket = messages.add(Severity::Error, Some(Flag::U), usage, text);
                    (messages.draft(ticket))
                        .related(assignment, "this assignment could not be worked out in pass 1")
                        .help(
                            "only one level of forward reference resolves; move the assignments up",
                        )
                }
            };
            match (second, after_first) {
                (None, _) => draft,
                (Some(second), 1) => draft.related(second, "also used here"),
                (Some(second), count) => {
                    draft.related(second, format_args!("also used here, and {} more", count - 1))
                }
            };
        }
        messages.finish(sources)
    }
}
