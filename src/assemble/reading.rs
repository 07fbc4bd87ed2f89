//! Which of the text a pass reads: up to `.END`, without tape trailers and first-pass sources.

use super::pass::Assembler;
use crate::diagnostic::Flag;
use crate::isa::Action;
use crate::limits::{LINE_LENGTH, STRICT_LINE_LENGTH};
use crate::source::Span;
use crate::syntax::{self, Block, Body, Rest};

impl Assembler<'_> {
    pub fn read(&mut self, blocks: &[Block]) {
        // Whether the rest of this source is passed over, and whether its reel has ended.
        let (mut passing, mut reel_ended) = (false, false);
        for statement in blocks.iter().flat_map(Block::statements) {
            self.report.begin_statement(statement.span.start);
            match statement.body {
                Body::SourceStart => {
                    (passing, reel_ended) = (!self.start_source(statement.span), false)
                }
                _ if passing => {}
                _ if (reel_ended || self.end.is_some()) && self.is_trailer(statement.span) => {
                    passing = true
                }
                Body::Directive(Action::End | Action::EndOfTape) if self.end.is_some() => {}
                _ if self.end.is_some() => {
                    self.warn_of_unread(statement.span);
                    break;
                }
                body => {
                    reel_ended = body == Body::Directive(Action::EndOfTape);
                    self.statement(&statement);
                }
            }
        }
        self.check_parity();
    }

    fn is_trailer(&mut self, span: Span) -> bool {
        let (source, offset) = self.sources.file_at(span.start);
        let line = source.text()[..offset].rfind(['\n', '\x0c']).map_or(0, |end| end + 1);
        let start = span.start - (offset - line) as u32;
        let rest = syntax::trailer(&source.text()[line..], source.is_tape(), self.options.isa);
        if rest == Rest::Doubtful && self.end.is_none() {
            self.report
                .warning(
                    Span::at(start),
                    format_args!("this is taken for the tape's trailer, and is not assembled"),
                )
                .help("if it is a statement, end its line");
        }
        if rest != Rest::Source {
            self.stop_reading(start);
        }
        rest != Rest::Source
    }

    fn check_parity(&mut self) {
        if let Some(offset) = self.parity_fault.take() {
            self.report.begin_statement(offset);
            let cause =
                format_args!("this character has the wrong parity: the tape may be damaged");
            self.report
                .warning(Span::at(offset), cause)
                .help("pass --encoding tape to ignore parity");
        }
    }

    /// Says whether this pass reads the source.
    fn start_source(&mut self, span: Span) -> bool {
        self.check_parity();
        let (source, _) = self.sources.file_at(span.start);
        let is_read = !(self.second_pass && source.first_pass_only);
        if is_read && self.end.is_none() {
            self.read_up_to = span.end;
            self.report.active = self.second_pass || source.first_pass_only;
            self.parity_fault = source.parity_fault().map(|offset| span.start + offset as u32);
            // The first source holds the definitions from outside, which are not listed.
            if let Some(trace) = self.trace.as_mut().filter(|_| span.start > 0) {
                trace.read.push(span);
            }
        }
        is_read
    }

    /// Leaves the current source out of the listing from `offset` on.
    pub fn stop_reading(&mut self, offset: u32) {
        self.parity_fault = self.parity_fault.filter(|&fault| fault < offset);
        self.read_up_to = offset;
        if let Some(read) = self.trace.as_mut().and_then(|trace| trace.read.last_mut()) {
            read.end = read.end.min(offset);
        }
    }

    pub fn too_long(&mut self, excess: Span) {
        let (limit, effect) = match self.options.strict {
            true => (STRICT_LINE_LENGTH, "; the rest is dropped"),
            false => (LINE_LENGTH, " before its comment"),
        };
        let text = self.sources.text(excess);
        let shown = Span::within(excess.start, 0..text.floor_char_boundary(STRICT_LINE_LENGTH));
        self.report.error(
            Flag::L,
            shown,
            format_args!("the line has more than {limit} characters{effect}"),
        );
    }

    fn warn_of_unread(&mut self, span: Span) {
        let end = self.end.unwrap_or(span);
        let cause = format_args!("nothing from here on is assembled");
        self.report.warning(span, cause).related(end, "the source ends here");
    }

    /// Reports sources that run out before an `.END`.
    pub fn check_ending(&mut self) {
        if self.end.is_some() {
            return;
        }
        let (source, size) = self.sources.file_at(self.read_up_to);
        let end =
            Span::at(self.read_up_to - (size - source.text()[..size].trim_end().len()) as u32);
        self.report.begin_statement(end.start);
        if self.check_conditionals_closed(end) {
            self.report
                .warning(end, format_args!("the source has no `.END`"))
                .help("end it with `.END`, or with `.END START` to give the transfer address");
        }
    }
}
