//! One source as a reel of tape: how far it is read, and what stands after its end.

use crate::isa::Language;
use crate::report::Report;
use crate::source::{SequencePoint, SourceMap, Span};
use crate::syntax::{self, Rest};

#[derive(Default)]
pub struct Reel {
    /// The part of the source that is not left unread.
    read: Span,
    /// The tape's last statement was an `.EOT`, so a trailer may follow.
    has_ended: bool,
}

impl Reel {
    pub fn new(whole: Span) -> Self {
        Self { read: whole, has_ended: false }
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn set_ended(&mut self, has_ended: bool) {
        self.has_ended = has_ended;
    }

    pub fn stop_at(&mut self, offset: u32) {
        self.read.end = offset;
    }

    /// The place just after the last text that was read.
    pub fn end(&self, sources: &SourceMap) -> Span {
        Span::at(self.read.start + sources.text(self.read).trim_end().len() as u32)
    }

    /// Warns of a frame with the wrong parity in the part that was read.
    pub fn check_parity(&self, sources: &SourceMap, report: &mut Report) {
        let fault = sources.file_at(self.read.start).parity_fault();
        if let Some(at) = fault.filter(|&at| at < self.read.len()) {
            let offset = self.read.start + at as u32;
            report.begin_statement(offset, SequencePoint { outermost: offset, step: 0 });
            report
                .warning(
                    Span::at(offset),
                    format_args!("this character has the wrong parity: the tape may be damaged"),
                )
                .help("pass --encoding tape to ignore parity");
        }
    }
}

/// What the source holds from the line at `start` on.
pub fn rest(start: u32, sources: &SourceMap, language: Language) -> Rest {
    syntax::trailer(sources.around(start).1, sources.file_at(start).is_tape(), language)
}

/// Whether the source is a trailer from the line at `start` on. Warns in a doubtful case.
pub fn is_trailer(
    start: u32,
    sources: &SourceMap,
    language: Language,
    report: &mut Report,
) -> bool {
    let rest = rest(start, sources, language);
    if rest == Rest::Doubtful {
        report
            .warning(
                Span::at(start),
                format_args!("this is taken for the tape's trailer, and is not assembled"),
            )
            .help("if it is a statement, end its line");
    }
    rest != Rest::Source
}
