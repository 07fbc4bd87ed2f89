//! The errors in text that only pass 1 reads.
//!
//! A conditional may hide from pass 2 what pass 1 has assembled, as an include guard does. The symbols
//! and macros that such text defines stay, so its errors are held until it is clear whether pass 2
//! reads the same statements.

use std::fmt::Arguments;

use rustc_hash::FxHashSet;

use super::messages::{DiagnosticBuilder, Message, Messages};
use crate::diagnostic::{Flag, Severity};
use crate::source::{SequencePoint, SourceMap, Span};

const MAX_HELD: usize = 10_000;

/// A statement's offset, and when it is read.
type Reading = (u32, SequencePoint);

#[derive(Default)]
pub struct FirstPassErrors {
    held: Vec<(Reading, Message)>,
    /// The [`SequencePoint::outermost`] of each of those.
    lines: FxHashSet<u32>,
    /// The statements of those lines that pass 2 has read.
    read_again: Vec<Reading>,
}

impl FirstPassErrors {
    /// Holds a statement's first error.
    #[cold]
    pub fn hold(
        &mut self,
        flag: Flag,
        reading: Reading,
        span: Span,
        text: Arguments<'_>,
    ) -> DiagnosticBuilder<'_> {
        if self.held.len() == MAX_HELD || self.held.last().is_some_and(|(last, _)| *last == reading)
        {
            return DiagnosticBuilder::default();
        }
        self.lines.insert(reading.1.outermost);
        let message = Message::new(Severity::Error, Some(flag), span, text);
        self.held.push_mut((reading, message)).1.builder()
    }

    #[inline]
    pub fn note_read(&mut self, offset: u32, now: SequencePoint) {
        if !self.lines.is_empty() && self.lines.contains(&now.outermost) {
            self.read_again.push((offset, now));
        }
    }

    /// Reports the errors of the statements that pass 2 has not read.
    pub fn finish(self, messages: &mut Messages, sources: &SourceMap) {
        // Expansions and included files have other offsets in each pass.
        let place = |(offset, now): Reading| (sources.written_at(offset), now.outermost);
        let mut done: FxHashSet<_> = self.read_again.into_iter().map(place).collect();
        for (reading, message) in self.held {
            if done.insert(place(reading)) {
                messages.insert(reading.1, message);
            }
        }
    }
}
