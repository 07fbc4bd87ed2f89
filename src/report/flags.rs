//! Raising flags, and deciding which of them get a message.
//!
//! Every fault raises its flag, but one mistake gives one message: after an error, the rest of
//! that operand is reported by flags alone, and an undefined symbol is reported once.

use std::fmt::Arguments;

use rustc_hash::FxHashSet;

use super::messages::{Draft, Messages};
use super::undefined::{First, Undefined};
use crate::diagnostic::{Diagnostics, Flag, Flags, Severity};
use crate::isa::{Feature, Language};
use crate::source::{Moment, SourceMap, Span};
use crate::syntax::Identifier;

/// A kind of fault whose letter depends on the dialect.
#[derive(Clone, Copy)]
pub enum Blame {
    Flag(Flag),
    Syntax,
    /// A value too large for its byte or its field.
    Size,
    /// A directive that is out of place.
    Place,
    /// A line's end where a character belongs.
    Cut,
}

impl From<Flag> for Blame {
    fn from(flag: Flag) -> Self {
        Self::Flag(flag)
    }
}

pub struct Report {
    language: Language,
    /// The places that have had a message, since a repeat comes to the same ones again.
    reported: FxHashSet<(u32, Option<Flag>)>,
    /// True while reading lines that a later pass will read again.
    is_muted: bool,

    now: Moment,
    statement: u32,
    hush: Hush,
    raised: Flags,
    messages: Messages,
    undefined: Undefined,
}

/// How much of the current statement has had its message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hush {
    Nothing,
    EarlierOperand,
    Operand,
    Statement,
}

impl Report {
    pub fn new(language: Language) -> Self {
        Self {
            language,
            reported: FxHashSet::default(),
            is_muted: false,

            now: Moment::default(),
            statement: 0,
            hush: Hush::Nothing,
            raised: Flags::default(),
            messages: Messages::default(),
            undefined: Undefined::default(),
        }
    }

    pub fn language(&self) -> Language {
        self.language
    }

    fn letter(&self, blame: Blame) -> Flag {
        match (blame, self.language.has(Feature::Macro11Flags)) {
            (Blame::Flag(flag), _) => flag,
            (Blame::Syntax | Blame::Place, false) => Flag::Q,
            (Blame::Size, false) => Flag::T,
            (Blame::Cut, false) => Flag::I,
            (Blame::Syntax | Blame::Size | Blame::Cut, true) => Flag::A,
            (Blame::Place, true) => Flag::O,
        }
    }

    pub fn has_errors(&self) -> bool {
        self.messages.has_errors()
    }

    /// Says whether it was muted before.
    pub fn mute(&mut self, is_muted: bool) -> bool {
        std::mem::replace(&mut self.is_muted, is_muted)
    }

    pub fn begin_statement(&mut self, offset: u32, now: Moment) {
        (self.statement, self.now, self.hush) = (offset, now, Hush::Nothing);
        self.undefined.await_value(None);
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

    /// Whether this statement is already known to be garbled.
    pub fn is_hushed(&self) -> bool {
        self.hush == Hush::Statement
    }

    /// Raises a flag whose cause has a message elsewhere.
    pub fn flag(&mut self, blame: impl Into<Blame>) {
        if !self.is_muted {
            self.hush = self.hush.max(Hush::Operand);
            self.raised.insert(self.letter(blame.into()));
        }
    }

    /// The flags that have been raised since this was last called.
    pub fn take_flags(&mut self) -> Flags {
        std::mem::take(&mut self.raised)
    }

    pub fn error(&mut self, blame: impl Into<Blame>, span: Span, text: Arguments<'_>) -> Draft<'_> {
        let (is_wanted, flag) =
            (!self.is_muted && self.hush < Hush::Operand, self.letter(blame.into()));
        self.flag(flag);
        if is_wanted { self.error_in_any_pass(flag, span, text) } else { Draft::default() }
    }

    /// For what a later pass might not see.
    pub fn error_in_any_pass(&mut self, flag: Flag, span: Span, text: Arguments<'_>) -> Draft<'_> {
        self.add(Severity::Error, Some(flag), span, text)
    }

    pub fn warning(&mut self, span: Span, text: Arguments<'_>) -> Draft<'_> {
        self.remark(Severity::Warning, None, span, text)
    }

    /// A warning that has a letter in the listing, if the dialect has that letter.
    pub fn later_warning(&mut self, flag: Flag, span: Span, text: Arguments<'_>) -> Draft<'_> {
        let flag = Some(flag).filter(|_| self.language.has(Feature::Macro11Flags));
        self.remark(Severity::Warning, flag, span, text)
    }

    pub fn note(&mut self, span: Span, text: Arguments<'_>) -> Draft<'_> {
        self.remark(Severity::Note, None, span, text)
    }

    fn remark(
        &mut self,
        severity: Severity,
        flag: Option<Flag>,
        span: Span,
        text: Arguments<'_>,
    ) -> Draft<'_> {
        if self.is_muted || self.hush != Hush::Nothing {
            return Draft::default();
        } else if let Some(flag) = flag {
            self.raised.insert(flag);
        }
        self.add(severity, flag, span, text)
    }

    fn add(
        &mut self,
        severity: Severity,
        flag: Option<Flag>,
        span: Span,
        text: Arguments<'_>,
    ) -> Draft<'_> {
        if self.now.step > 0
            && severity != Severity::Note
            && !self.reported.insert((span.start, flag))
        {
            return Draft::default();
        }
        let ticket = self.messages.add(severity, flag, (self.now, span), text);
        self.messages.draft(ticket)
    }

    /// Flags a use of an undefined symbol, and says whether it is the first.
    fn is_first_use(&mut self, name: Identifier, span: Span) -> bool {
        self.flag(Flag::U);
        !self.is_muted && !self.is_hushed() && !self.undefined.count_again(name, span)
    }

    /// Reports the first use of an undefined symbol, and counts the others.
    pub fn undefined(&mut self, name: Identifier, span: Span, text: Arguments<'_>) -> Draft<'_> {
        if !self.is_first_use(name, span) {
            return Draft::default();
        }
        let ticket = self.messages.add(Severity::Error, Some(Flag::U), (self.now, span), text);
        self.undefined.add(name, First::Reported(ticket));
        self.messages.draft(ticket)
    }

    /// A use of a symbol whose assignment pass 1 could not work out.
    pub fn too_early(&mut self, name: Identifier, span: Span, assignment: Span) {
        self.undefined.await_value(Some(name));
        if self.is_first_use(name, span) {
            self.undefined.add(name, First::TooEarly { usage: (self.now, span), assignment });
        }
    }

    /// A use of a symbol whose assignment has been reported.
    pub fn use_of_failed(&mut self, name: Identifier) {
        self.undefined.await_value(Some(name));
        self.flag(Flag::U);
    }

    pub fn assignment_failed(&mut self, name: Identifier) {
        self.undefined.explain(name);
    }

    pub fn finish(mut self, sources: &SourceMap) -> Diagnostics {
        self.undefined.finish(&mut self.messages, sources);
        self.messages.finish(sources)
    }
}
