//! Collecting flags and messages.
//!
//! Every fault raises its flag, but one mistake gives one message: after an error, the rest of
//! that operand is reported by flags alone, and an undefined symbol is reported once.

use std::fmt::{Arguments, Display};

use rustc_hash::FxHashMap;

use crate::diagnostic::{
    Diagnostic, Diagnostics, FirstHundred, Flag, Flags, Related, Severity, Ticket,
};
use crate::limits::MESSAGES;
use crate::radix50::Name;
use crate::source::{SourceMap, Span};

pub struct Report<'a> {
    sources: &'a SourceMap,
    /// False while reading a line that a later pass will read again.
    pub active: bool,
    statement: u32,
    hush: Hush,
    kept: FirstHundred<u32>,
    flags: Vec<(u32, Flags)>,
    undefined: FxHashMap<Name, Repeats>,
    /// The last symbol that this statement used before its assignment had been worked out.
    awaited: Option<Name>,
    /// The symbol that each failed assignment was waiting for.
    waits: FxHashMap<Name, Name>,
}

/// How much of the current statement has had its message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hush {
    Nothing,
    EarlierOperand,
    Operand,
    Statement,
}

/// The further uses of an undefined symbol.
struct Repeats {
    first: First,
    next: Option<Span>,
    count: usize,
}

enum First {
    Reported(Option<Ticket<u32>>),
    /// Held back, since the assignment may yet turn out to have a fault of its own.
    TooEarly {
        usage: Span,
        assignment: Span,
    },
}

/// A diagnostic that may be added to. If it was not kept, adding to it costs nothing.
pub struct Draft<'a>(Option<(&'a mut Diagnostic, &'a SourceMap)>);

impl Draft<'_> {
    pub fn help(self, help: impl Display) -> Self {
        self.help_with(|| Some(help.to_string()))
    }

    pub fn help_with(mut self, help: impl FnOnce() -> Option<String>) -> Self {
        if let Some((diagnostic, _)) = &mut self.0 {
            diagnostic.help = help();
        }
        self
    }

    pub fn related(mut self, span: Span, message: impl Display) -> Self {
        if let Some((diagnostic, sources)) = &mut self.0 {
            diagnostic
                .related
                .push(Related { location: sources.locate(span), message: message.to_string() });
        }
        self
    }
}

impl<'a> Report<'a> {
    pub fn new(sources: &'a SourceMap) -> Self {
        Self {
            sources,
            active: false,
            statement: 0,
            hush: Hush::Nothing,
            kept: FirstHundred::default(),
            awaited: None,
            waits: FxHashMap::default(),
            flags: Vec::new(),
            undefined: FxHashMap::default(),
        }
    }

    /// The offset of the current statement.
    pub fn statement(&self) -> u32 {
        self.statement
    }

    pub fn begin_statement(&mut self, offset: u32) {
        (self.statement, self.hush, self.awaited) = (offset, Hush::Nothing, None);
    }

    pub fn begin_operand(&mut self) {
        if self.hush == Hush::Operand {
            self.hush = Hush::EarlierOperand;
        }
    }

    /// Goes on to what concerns the statement as a whole, which any earlier error may explain.
    pub fn end_operands(&mut self) {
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
        if !self.active {
            return;
        }
        self.hush = self.hush.max(Hush::Operand);
        if self.flags.last().is_none_or(|&(statement, _)| statement != self.statement) {
            self.flags.push((self.statement, Flags::default()));
        }
        if let Some((_, flags)) = self.flags.last_mut() {
            flags.insert(flag);
        }
    }

    pub fn error(&mut self, flag: Flag, span: Span, message: Arguments<'_>) -> Draft<'_> {
        let wanted = self.active && self.hush < Hush::Operand;
        self.flag(flag);
        if wanted { self.add(Some(flag), span, message) } else { Draft(None) }
    }

    pub fn warning(&mut self, span: Span, message: Arguments<'_>) -> Draft<'_> {
        if self.active && self.hush == Hush::Nothing {
            self.add(None, span, message)
        } else {
            Draft(None)
        }
    }

    /// Flags a use of an undefined symbol, and says whether it is the first.
    fn is_first_use(&mut self, name: Name, span: Span) -> bool {
        self.flag(Flag::U);
        if !self.active || self.hush == Hush::Statement {
            return false;
        }
        let Some(repeats) = self.undefined.get_mut(&name) else { return true };
        repeats.next.get_or_insert(span);
        repeats.count += 1;
        false
    }

    /// Reports the first use of an undefined symbol, and counts the others.
    pub fn undefined(&mut self, name: Name, span: Span, message: Arguments<'_>) -> Draft<'_> {
        if !self.is_first_use(name, span) {
            return Draft(None);
        }
        let ticket = self.keep(Some(Flag::U), span, message);
        self.undefined
            .insert(name, Repeats { first: First::Reported(ticket), next: None, count: 0 });
        self.draft(ticket)
    }

    pub fn too_early(&mut self, name: Name, usage: Span, assignment: Span) {
        self.awaited = Some(name);
        if self.is_first_use(name, usage) {
            let first = First::TooEarly { usage, assignment };
            self.undefined.insert(name, Repeats { first, next: None, count: 0 });
        }
    }

    pub fn use_of_failed(&mut self, name: Name) {
        self.awaited = Some(name);
        self.flag(Flag::U);
    }

    /// The assignment's own fault explains earlier uses, unless it only waits for itself.
    pub fn assignment_failed(&mut self, name: Name) {
        if !self.active {
            return;
        }
        let chain = std::iter::successors(self.awaited, |next| self.waits.get(next).copied());
        if chain.zip(1..).any(|(next, length)| next == name || length > MESSAGES) {
            return;
        }
        self.waits.extend(self.awaited.map(|awaited| (name, awaited)));
        if let Some(Repeats { first: first @ First::TooEarly { .. }, .. }) =
            self.undefined.get_mut(&name)
        {
            *first = First::Reported(None);
        }
    }

    /// Adds a message, whatever the pass: an error if it has a flag, or else a warning.
    pub fn add(&mut self, flag: Option<Flag>, span: Span, message: Arguments<'_>) -> Draft<'_> {
        let ticket = self.keep(flag, span, message);
        self.draft(ticket)
    }

    fn keep(
        &mut self,
        flag: Option<Flag>,
        span: Span,
        message: Arguments<'_>,
    ) -> Option<Ticket<u32>> {
        let severity = flag.map_or(Severity::Warning, |_| Severity::Error);
        self.kept.offer(severity, span.start, || Diagnostic {
            flag,
            location: Some(self.sources.locate(span)),
            ..Diagnostic::new(severity, message.to_string())
        })
    }

    fn draft(&mut self, ticket: Option<Ticket<u32>>) -> Draft<'_> {
        Draft(ticket.and_then(|ticket| self.kept.get(&ticket)).map(|kept| (kept, self.sources)))
    }

    pub fn finish(mut self) -> (Diagnostics, Vec<(u32, Flags)>) {
        for Repeats { first, next, count } in std::mem::take(&mut self.undefined).into_values() {
            let draft = match first {
                First::Reported(ticket) => self.draft(ticket),
                First::TooEarly { usage, assignment } => {
                    let spelt = self.sources.text(usage);
                    self.add(Some(Flag::U), usage, format_args!("`{spelt}` has no value yet"))
                        .related(assignment, "this assignment could not be worked out in pass 1")
                        .help(
                            "only one level of forward reference resolves; move the assignments up",
                        )
                }
            };
            match (next, count) {
                (None, _) => draft,
                (Some(next), 1) => draft.related(next, "also used here"),
                (Some(next), _) => {
                    draft.related(next, format_args!("also used here, and {} more", count - 1))
                }
            };
        }
        self.flags.sort_by_key(|&(statement, _)| statement);
        (self.kept.finish(), self.flags)
    }
}
