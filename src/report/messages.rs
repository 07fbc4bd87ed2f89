//! Messages that hold spans. Only those that come first in the source are kept, and only at the
//! end are they given lines and columns.

use std::collections::BTreeMap;
use std::fmt::{Arguments, Display};

use super::help::Help;
use crate::diagnostic::{Diagnostic, Diagnostics, Flag, Related, Severity};
use crate::limits::MESSAGES;
use crate::source::{SequencePoint, SourceMap, Span};

#[derive(Default)]
pub struct Messages {
    /// For each severity.
    kept: [BTreeMap<MessageId, Message>; 3],
    counts: [usize; 3],
    pub keeps_all: bool,
}

/// Names a message that was kept. These are ordered by place, and then by arrival.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct MessageId(SequencePoint, usize);

pub struct Message {
    diagnostic: Diagnostic,
    span: Span,
    related: Vec<(Span, String)>,
}

/// A message that may be added to. If it was not kept, adding to it costs nothing.
#[derive(Default)]
pub struct DiagnosticBuilder<'a>(Option<&'a mut Message>);

impl DiagnosticBuilder<'_> {
    pub fn help(self, help: impl Display) -> Self {
        self.help_with(|| Some(help.to_string()))
    }

    pub fn help_with<T: Into<Help>>(mut self, help: impl FnOnce() -> Option<T>) -> Self {
        if let Some(message) = &mut self.0
            && let Some(help) = help().map(Into::into)
        {
            help.attach_to(&mut message.diagnostic);
        }
        self
    }

    pub fn related(mut self, span: Span, text: impl Display) -> Self {
        if let Some(message) = &mut self.0 {
            message.related.push((span, text.to_string()));
        }
        self
    }
}

impl Messages {
    /// Counts a message, and keeps it if it is among the first so far.
    pub fn add(
        &mut self,
        severity: Severity,
        flag: Option<Flag>,
        (point, span): (SequencePoint, Span),
        text: Arguments<'_>,
    ) -> Option<MessageId> {
        let id = self.make_room(severity, point, span)?;
        self.kept[severity as usize].insert(id, Message::new(severity, flag, span, text));
        Some(id)
    }

    /// As [`Self::add`], for a message that has been made already.
    pub fn insert(&mut self, point: SequencePoint, message: Message) {
        let severity = message.diagnostic.severity;
        if let Some(id) = self.make_room(severity, point, message.span) {
            self.kept[severity as usize].insert(id, message);
        }
    }

    fn make_room(
        &mut self,
        severity: Severity,
        point: SequencePoint,
        span: Span,
    ) -> Option<MessageId> {
        self.counts[severity as usize] += 1;
        let place =
            if point.step == 0 { SequencePoint { outermost: span.start, step: 0 } } else { point };
        let (id, kept) =
            (MessageId(place, self.counts.iter().sum()), &mut self.kept[severity as usize]);
        if kept.len() == MESSAGES && !self.keeps_all {
            kept.last_entry().filter(|last| *last.key() > id)?.remove();
        }

        Some(id)
    }

    pub fn has_errors(&self) -> bool {
        self.counts[Severity::Error as usize] > 0
    }

    pub fn builder(&mut self, id: Option<MessageId>) -> DiagnosticBuilder<'_> {
        DiagnosticBuilder(id.and_then(|id| self.kept.iter_mut().find_map(|kept| kept.get_mut(&id))))
    }

    pub fn finish(self, sources: &SourceMap) -> Diagnostics {
        let all: BTreeMap<_, _> = self.kept.into_iter().flatten().collect();
        Diagnostics::new(
            all.into_values().map(|message| message.locate(sources)).collect(),
            self.counts,
        )
    }
}

impl Message {
    pub fn new(severity: Severity, flag: Option<Flag>, span: Span, text: Arguments<'_>) -> Self {
        let diagnostic = Diagnostic { flag, ..Diagnostic::new(severity, text.to_string()) };
        Self { diagnostic, span, related: Vec::new() }
    }

    pub fn builder(&mut self) -> DiagnosticBuilder<'_> {
        DiagnosticBuilder(Some(self))
    }

    fn locate(self, sources: &SourceMap) -> Diagnostic {
        let others = self.related.into_iter().map(|(span, message)| Related {
            location: sources.locate(span),
            message,
            is_call: false,
        });
        let related = sources.trace_back(self.span).into_iter().chain(others).collect();
        Diagnostic { location: Some(sources.locate(self.span)), related, ..self.diagnostic }
    }
}
