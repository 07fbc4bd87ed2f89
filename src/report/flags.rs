//! Raising flags, and deciding which of them get a message.
//!
//! Every fault raises its flag, but one mistake gives one message: after an error, the rest of
//! that operand is reported by flags alone, and an undefined symbol is reported once.

use std::fmt::Arguments;

use rustc_hash::FxHashSet;

use super::first_pass::FirstPassErrors;
use super::messages::{DiagnosticBuilder, Messages};
use super::undefined::{First, Undefined};
use crate::diagnostic::{Diagnostics, Flag, Flags, Severity};
use crate::isa::{Feature, Language};
use crate::source::{SequencePoint, SourceMap, Span};
use crate::syntax::Identifier;

/// A kind of fault whose letter depends on the dialect.
#[derive(Clone, Copy)]
pub enum ErrorKind {
    Flag(Flag),
    Syntax,
    /// A value too large for its byte or its field.
    Size,
    /// A directive that is out of place.
    Place,
    /// A line's end where a character belongs.
    UnexpectedEnd,
}

impl From<Flag> for ErrorKind {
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

    now: SequencePoint,
    statement: u32,
    suppression: Suppression,
    raised: Flags,
    messages: Messages,
    undefined: Undefined,
    first_pass: FirstPassErrors,
    /// In pass 1, the current statement is skipped, or has used a symbol that has no value yet.
    is_provisional: bool,
}

/// How much of the current statement has had its message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suppression {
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

            now: SequencePoint::default(),
            statement: 0,
            suppression: Suppression::Nothing,
            raised: Flags::default(),
            messages: Messages::default(),
            undefined: Undefined::default(),
            first_pass: FirstPassErrors::default(),
            is_provisional: false,
        }
    }

    pub fn language(&self) -> Language {
        self.language
    }

    fn letter(&self, kind: ErrorKind) -> Flag {
        match (kind, self.language.has(Feature::Macro11Flags)) {
            (ErrorKind::Flag(flag), _) => flag,
            (ErrorKind::Syntax | ErrorKind::Place, false) => Flag::Q,
            (ErrorKind::Size, false) => Flag::T,
            (ErrorKind::UnexpectedEnd, false) => Flag::I,
            (ErrorKind::Syntax | ErrorKind::Size | ErrorKind::UnexpectedEnd, true) => Flag::A,
            (ErrorKind::Place, true) => Flag::O,
        }
    }

    pub fn keep_all_messages(&mut self, keeps_all: bool) {
        self.messages.keeps_all = keeps_all;
    }

    pub fn has_errors(&self) -> bool {
        self.messages.has_errors()
    }

    /// Says whether it was muted before.
    pub fn mute(&mut self, is_muted: bool) -> bool {
        std::mem::replace(&mut self.is_muted, is_muted)
    }

    pub fn begin_statement(&mut self, offset: u32, now: SequencePoint) {
        if !self.is_muted {
            self.first_pass.note_read(offset, now);
        }
        self.begin_skipped_statement(offset, now);
        self.is_provisional = false;
    }

    /// For a conditional in skipped text, whose operands are not read.
    pub fn begin_skipped_statement(&mut self, offset: u32, now: SequencePoint) {
        (self.statement, self.now, self.suppression) = (offset, now, Suppression::Nothing);
        self.is_provisional = true;
        self.undefined.await_value(None);
    }

    /// Notes that the statement uses a symbol that pass 1 does not know yet, so its errors prove nothing.
    pub fn mark_provisional(&mut self) {
        self.is_provisional = true;
    }

    pub fn is_provisional(&self) -> bool {
        self.is_provisional
    }

    pub fn has_flagged_operand(&self) -> bool {
        self.suppression >= Suppression::Operand
    }

    /// The offset of the current statement.
    pub fn statement(&self) -> u32 {
        self.statement
    }

    pub fn now(&self) -> SequencePoint {
        self.now
    }

    /// Goes on to an operand that may have a message of its own.
    pub fn next_operand(&mut self) {
        if self.suppression == Suppression::Operand {
            self.suppression = Suppression::EarlierOperand;
        }
    }

    /// Goes on to what concerns the statement as a whole, which any earlier error may explain.
    pub fn whole_statement(&mut self) {
        if self.suppression == Suppression::EarlierOperand {
            self.suppression = Suppression::Operand;
        }
    }

    /// Reports the rest of this statement by flags alone.
    pub fn suppress_statement(&mut self) {
        self.suppression = Suppression::Statement;
    }

    /// Whether this statement is already known to be garbled.
    pub fn is_suppressed(&self) -> bool {
        self.suppression == Suppression::Statement
    }

    /// Raises a flag whose cause has a message elsewhere.
    pub fn flag(&mut self, kind: impl Into<ErrorKind>) {
        if !self.is_muted {
            self.suppression = self.suppression.max(Suppression::Operand);
            self.raised.insert(self.letter(kind.into()));
        }
    }

    /// The flags that have been raised since this was last called.
    pub fn take_flags(&mut self) -> Flags {
        std::mem::take(&mut self.raised)
    }

    pub fn error(
        &mut self,
        kind: impl Into<ErrorKind>,
        span: Span,
        text: Arguments<'_>,
    ) -> DiagnosticBuilder<'_> {
        let (is_wanted, flag) =
            (!self.is_muted && self.suppression < Suppression::Operand, self.letter(kind.into()));
        self.flag(flag);
        if is_wanted {
            self.error_in_any_pass(flag, span, text)
        } else if self.is_muted && !self.is_provisional && flag != Flag::P {
            // P is a phase error, or one that the source asks for. Both are for pass 2 to judge.
            self.first_pass.hold(flag, (self.statement, self.now), span, text)
        } else {
            DiagnosticBuilder::default()
        }
    }

    /// For what a later pass might not see.
    pub fn error_in_any_pass(
        &mut self,
        flag: Flag,
        span: Span,
        text: Arguments<'_>,
    ) -> DiagnosticBuilder<'_> {
        self.add(Severity::Error, Some(flag), span, text)
    }

    pub fn warning(&mut self, span: Span, text: Arguments<'_>) -> DiagnosticBuilder<'_> {
        self.remark(Severity::Warning, None, span, text)
    }

    /// A warning that has a letter in the listing, if the dialect has that letter.
    pub fn flagged_warning(
        &mut self,
        flag: Flag,
        span: Span,
        text: Arguments<'_>,
    ) -> DiagnosticBuilder<'_> {
        let flag = Some(flag).filter(|_| self.language.has(Feature::Macro11Flags));
        self.remark(Severity::Warning, flag, span, text)
    }

    pub fn note(&mut self, span: Span, text: Arguments<'_>) -> DiagnosticBuilder<'_> {
        self.remark(Severity::Note, None, span, text)
    }

    fn remark(
        &mut self,
        severity: Severity,
        flag: Option<Flag>,
        span: Span,
        text: Arguments<'_>,
    ) -> DiagnosticBuilder<'_> {
        if self.is_muted || self.suppression != Suppression::Nothing {
            return DiagnosticBuilder::default();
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
    ) -> DiagnosticBuilder<'_> {
        if self.now.step > 0
            && severity != Severity::Note
            && !self.reported.insert((span.start, flag))
        {
            return DiagnosticBuilder::default();
        }
        let id = self.messages.add(severity, flag, (self.now, span), text);
        self.messages.builder(id)
    }

    /// Flags a use of an undefined symbol, and says whether it is the first.
    fn is_first_use(&mut self, name: Identifier, span: Span) -> bool {
        self.flag(Flag::U);
        !self.is_muted && !self.is_suppressed() && !self.undefined.count_again(name, span)
    }

    /// Reports the first use of an undefined symbol, and counts the others.
    pub fn undefined(
        &mut self,
        name: Identifier,
        span: Span,
        text: Arguments<'_>,
    ) -> DiagnosticBuilder<'_> {
        if !self.is_first_use(name, span) {
            return DiagnosticBuilder::default();
        }
        let id = self.messages.add(Severity::Error, Some(Flag::U), (self.now, span), text);
        self.undefined.add(name, First::Reported(id));
        self.messages.builder(id)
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
        self.first_pass.finish(&mut self.messages, sources);
        self.undefined.finish(&mut self.messages, sources);
        self.messages.finish(sources)
    }
}
