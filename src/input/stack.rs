//! The one stack that all lines come from. A frame is a file, an expansion or a repeat.

use crate::source::{BufferId, Call, Expansion, Moment, Source, SourceMap, Span, line_end};

#[derive(Default)]
pub struct Input {
    sources: SourceMap,
    frames: Vec<Frame>,
    /// Where the last line of the bottom frame ends.
    outermost: u32,
    step: u32,
}

struct Frame {
    buffer: BufferId,
    text: Span,
    next: u32,
    /// How many more times the text is read after this.
    rounds: u16,
}

/// Text that a statement asks to have read next.
#[cfg_attr(not(test), expect(dead_code, reason = "PAL-11R has no such statement"))]
pub enum Insert {
    File(Source, Call),
    Expansion(Expansion, Call),
    /// Whole lines, and how many times to read them.
    Repeat(Span, u16),
}

impl Input {
    pub fn sources(&self) -> &SourceMap {
        &self.sources
    }

    pub fn into_sources(self) -> SourceMap {
        self.sources
    }

    /// Adds one of the module's own sources, to be opened in each pass.
    pub fn add(&mut self, source: Source) -> BufferId {
        self.sources.add_file(source, None)
    }

    /// Makes `buffer` the only frame, and returns its span.
    pub fn open(&mut self, buffer: BufferId) -> Span {
        self.frames.clear();
        self.push_whole(buffer)
    }

    #[cfg_attr(not(test), expect(dead_code, reason = "PAL-11R has no such statement"))]
    pub fn insert(&mut self, insert: Insert) {
        let buffer = match insert {
            Insert::File(source, call) => self.sources.add_file(source, Some(call)),
            Insert::Expansion(expansion, call) => self.sources.add_expansion(expansion, call),
            Insert::Repeat(_, 0) => return,
            Insert::Repeat(text, count) => {
                let buffer = self.sources.buffer_at(text.start);
                return self.frames.push(Frame {
                    buffer,
                    text,
                    next: text.start,
                    rounds: count - 1,
                });
            }
        };
        self.push_whole(buffer);
    }

    fn push_whole(&mut self, buffer: BufferId) -> Span {
        let (base, text) = self.sources.buffer(buffer);
        let text = Span::within(base, 0..text.len());
        self.frames.push(Frame { buffer, text, next: base, rounds: 0 });
        text
    }

    /// Drops every frame.
    pub fn close(&mut self) {
        self.frames.clear();
    }

    /// Moves to the next line, and returns it without its end. A form feed ends one too.
    #[inline]
    pub fn advance(&mut self) -> Option<Span> {
        let start = loop {
            match self.frames.last_mut()? {
                frame if frame.next < frame.text.end => break frame.next,
                frame if frame.rounds > 0 => {
                    (frame.next, frame.rounds) = (frame.text.start, frame.rounds - 1)
                }
                _ => drop(self.frames.pop()),
            }
        };
        let rest = self.from(start);
        let span = Span::within(start, 0..line_end(rest).unwrap_or(rest.len()));
        let is_outermost = self.frames.len() == 1;
        self.frames.last_mut()?.next = span.end + 1;
        (self.outermost, self.step) =
            if is_outermost { (span.end, 0) } else { (self.outermost, self.step + 1) };
        Some(span)
    }

    /// The top frame's text from `offset` on.
    #[inline]
    pub fn from(&self, offset: u32) -> &str {
        self.frames.last().map_or("", |frame| {
            let (base, text) = self.sources.buffer(frame.buffer);
            &text[(offset - base) as usize..(frame.text.end - base) as usize]
        })
    }

    /// The moment of the statement at `offset` in the line just read.
    pub fn moment(&self, offset: u32) -> Moment {
        Moment { outermost: if self.step == 0 { offset } else { self.outermost }, step: self.step }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn opened(text: &str) -> Input {
        let mut input = Input::default();
        let buffer = input.add(Source::new("main", text));
        input.open(buffer);
        input
    }

    fn rest(input: &mut Input) -> Vec<String> {
        std::iter::from_fn(|| input.advance().map(|line| input.sources().text(line).to_owned()))
            .collect()
    }

    #[test]
    fn a_file_and_a_repeat_are_read_before_the_line_that_follows() {
        let mut input = opened("a\nb\x0c\nc");
        let first = input.advance().unwrap();
        input.insert(Insert::Repeat(Span::within(0, 0..2), 2));
        input.insert(Insert::File(Source::new("other", "x\ny\n"), Call::Directive(first)));
        let before = input.moment(first.start);
        input.advance();
        assert!(before < input.moment(99));
        assert_eq!(rest(&mut input), ["y", "a", "a", "b", "", "c"]);
    }

    #[test]
    fn a_span_in_an_expansion_leads_back_to_the_body_or_the_argument() {
        let mut input = opened("M far\nto X now\n");
        let span = |range| Span::within(0, range);
        let mut expansion = Expansion::default();
        expansion.push("to ", span(6..9), Some(6));
        expansion.push("far", span(9..10), Some(2));
        expansion.push(" now\n", span(10..15), Some(10));
        input.insert(Insert::Expansion(expansion, Call::Macro(span(0..1))));
        let line = input.advance().unwrap();
        assert_eq!(input.sources().text(line), "to far now");
        let marked = |range| {
            let location = input.sources().locate(Span::within(line.start, range));
            (location.line, location.text[location.range].to_owned())
        };
        assert_eq!(
            [4..6, 7..10, 0..6].map(marked),
            [(1, "ar".into()), (2, "now".into()), (2, "to X".into())]
        );
        assert!(input.sources().calls(line).eq([Call::Macro(span(0..1))]));
    }
}
