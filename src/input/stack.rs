//! The one stack that all lines come from. A frame is a file, an expansion or a repeat.

use crate::limits::{EXPANSION, LINE_LENGTH, NESTING};
use crate::source::{
    BufferId, Call, Expansion, SequencePoint, Source, SourceMap, Span, first_line, line_start,
};

/// What a line and a frame count for against the limit, beyond their text.
const LINE_COST: usize = 12;
const FRAME_COST: usize = 96;

#[derive(Default)]
pub struct Input {
    sources: SourceMap,
    frames: Vec<Frame>,
    /// Where the last line of the bottom frame ends.
    outermost: u32,
    step: u32,
    /// What the frames above the bottom one have cost in this pass.
    spent: usize,
    drops_shift_codes: bool,
}

struct Frame {
    buffer: BufferId,
    text: Span,
    next: u32,
    /// How many more times the text is read after this.
    rounds: u16,
    /// The macro's name or the directive that made it.
    cause: Span,
    /// In an expansion or a repeat, how many conditionals were open outside it.
    conditionals: Option<usize>,
    /// The count of the arguments of the innermost macro call.
    arguments: Option<u16>,
}

/// Text that a statement asks to have read next.
pub enum Insert {
    File(Source),
    /// A macro's text, with the count of the call's arguments.
    Call(Expansion, u16),
    /// The text that a repeat has made, and how many times to read it.
    Expansion(Expansion, u16),
    /// Whole lines, and how many times to read them.
    Repeat(Span, u16),
}

/// A limit that the input has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Depth,
    Work,
}

impl Input {
    pub fn new(drops_shift_codes: bool) -> Self {
        Self { drops_shift_codes, ..Self::default() }
    }

    /// A file's text as the dialect reads it.
    pub fn as_read(&self, source: Source) -> Source {
        if self.drops_shift_codes { source.without_shift_codes() } else { source }
    }

    pub fn sources(&self) -> &SourceMap {
        &self.sources
    }

    pub fn into_sources(self) -> SourceMap {
        self.sources
    }

    /// Adds a file without reading it: one of the module's own, or one that `call` looks into.
    pub fn add(&mut self, source: Source, call: Option<Call>) -> BufferId {
        // Each copy takes up offsets, but shares the text.
        self.spent += call.map_or(0, |_| source.text().len() / 16 + FRAME_COST);
        self.sources.add_file(self.as_read(source), call)
    }

    fn add_expansion(&mut self, expansion: Expansion, call: Call) -> BufferId {
        self.spent += expansion.cost() + FRAME_COST;
        self.sources.add_expansion(expansion, call)
    }

    pub fn begin_pass(&mut self) {
        self.spent = 0;
    }

    /// Makes `buffer` the only frame, and returns its span.
    pub fn open(&mut self, buffer: BufferId) -> Span {
        let text = self.whole(buffer);
        self.frames = vec![Frame {
            buffer,
            text,
            next: text.start,
            rounds: 0,
            cause: text,
            conditionals: None,
            arguments: None,
        }];
        text
    }

    fn whole(&self, buffer: BufferId) -> Span {
        let (base, text) = self.sources.buffer(buffer);
        Span::within(base, 0..text.len())
    }

    /// Pushes a frame for the statement at `cause`, inside `depth` conditionals.
    pub fn insert(&mut self, insert: Insert, cause: Span, depth: usize) {
        let (mut conditionals, mut arguments) = (Some(depth), self.argument_count());
        let (buffer, part, rounds) = match insert {
            Insert::Repeat(_, 0) | Insert::Expansion(_, 0) => return,
            Insert::Expansion(expansion, _) if expansion.text().is_empty() => return,
            Insert::Repeat(text, _) if text.len() == 0 => return,
            Insert::Repeat(text, count) => {
                (self.sources.buffer_at(text.start), Some(text), count - 1)
            }
            Insert::Expansion(expansion, count) => {
                (self.add_expansion(expansion, Call::Directive(cause)), None, count - 1)
            }
            Insert::Call(expansion, count) => {
                arguments = Some(count);
                (self.add_expansion(expansion, Call::Macro(cause)), None, 0)
            }
            Insert::File(source) => {
                conditionals = None;
                (self.add(source, Some(Call::Directive(cause))), None, 0)
            }
        };
        let text = part.unwrap_or_else(|| self.whole(buffer));
        self.frames.push(Frame {
            buffer,
            text,
            next: text.start,
            rounds,
            cause,
            conditionals,
            arguments,
        });
    }

    pub fn can_exit(&self) -> bool {
        self.frames.iter().rev().any(|frame| frame.conditionals.is_some())
    }

    /// Drops the innermost expansion or repeat, and says how many conditionals were open outside it.
    pub fn exit(&mut self) -> Option<usize> {
        let index = self.frames.iter().rposition(|frame| frame.conditionals.is_some())?;
        self.frames.drain(index..).next()?.conditionals
    }

    /// If the top frame is an expansion that a block may run out of, the text that comes after it.
    pub fn text_after_expansion(&self) -> Option<Span> {
        let [.., outer, top] = &self.frames[..] else { return None };
        let is_last_round = top.rounds == 0 && outer.rounds == 0;
        let after = Span { start: outer.next.min(outer.text.end), end: outer.text.end };
        (top.conditionals.is_some() && is_last_round).then_some(after)
    }

    /// Drops every frame.
    pub fn close(&mut self) {
        self.frames.clear();
    }

    /// Whether the line just read is not from one of the module's own sources.
    pub fn is_nested(&self) -> bool {
        self.frames.len() > 1
    }

    /// How many frames are above the bottom one.
    pub fn depth(&self) -> usize {
        self.frames.len().saturating_sub(1)
    }

    pub fn is_expanding(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.conditionals.is_some())
    }

    pub fn argument_count(&self) -> Option<u16> {
        self.frames.last()?.arguments
    }

    /// Counts other work that a nested line has made.
    pub fn spend(&mut self, cost: usize) {
        self.spent += cost;
    }

    /// The limit that has been passed, and the statement that made the top frame.
    pub fn excess(&self) -> Option<(Limit, Span)> {
        let excess = if self.frames.len() > NESTING + 1 { Limit::Depth } else { Limit::Work };
        (excess == Limit::Depth || self.spent > EXPANSION)
            .then_some((excess, self.frames.get(1..)?.last()?.cause))
    }

    /// What a message calls the top frame: its file, or its macro or directive.
    pub fn describe_top(&self) -> String {
        match self.frames.last() {
            Some(frame) if frame.conditionals.is_some() => {
                format!("`{}`", self.sources.text(frame.cause))
            }
            frame => frame
                .map(|frame| self.sources.file_at(frame.text.start).name().to_owned())
                .unwrap_or_default(),
        }
    }

    /// Moves to the next line, and returns it without its end. A form feed ends one too.
    #[inline(always)]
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
        let span = Span::within(start, 0..first_line(self.from(start)).len());
        let is_outermost = self.frames.len() == 1;
        self.frames.last_mut()?.next = span.end + 1;
        if is_outermost {
            (self.outermost, self.step) = (span.end, 0);
        } else {
            self.step += 1;
            self.spent += span.len() + LINE_COST;
        }
        Some(span)
    }

    /// Moves past the lines before the place that `find` gives, or past as many as it was shown. It is
    /// never shown a whole line that is too long, nor any but the module's own sources.
    pub fn pass_over(&mut self, find: impl Fn(&str) -> Option<usize>) {
        while let [Frame { next, text, .. }] = self.frames[..]
            && next < text.end
        {
            let rest = self.from(next);
            let window = &rest[..rest.floor_char_boundary(LINE_LENGTH)];
            let found = find(window);
            let length = line_start(&window[..found.unwrap_or(window.len())]);
            self.frames[0].next += length as u32;
            if found.is_some() || length == 0 {
                return;
            }
        }
    }

    /// The top frame's text from `offset` on.
    #[inline(always)]
    pub fn from(&self, offset: u32) -> &str {
        self.frames.last().map_or("", |frame| {
            let (base, text) = self.sources.buffer(frame.buffer);
            &text[(offset - base) as usize..(frame.text.end - base) as usize]
        })
    }

    /// The text of `span`, which is in the top frame.
    #[inline(always)]
    pub fn line(&self, span: Span) -> &str {
        &self.from(span.start)[..span.len()]
    }

    /// As [`Self::advance`], but only to a line of the top frame that starts before `end`.
    pub fn advance_before(&mut self, end: u32) -> Option<Span> {
        self.frames.last().filter(|frame| frame.next < end)?;
        self.advance()
    }

    /// Where the last line that was read from one of the module's own sources ends.
    pub fn outermost(&self) -> u32 {
        self.outermost
    }

    /// The moment of the statement at `offset` in the line just read.
    pub fn sequence_point(&self, offset: u32) -> SequencePoint {
        SequencePoint {
            outermost: if self.step == 0 { offset } else { self.outermost },
            step: self.step,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn opened(text: &str) -> Input {
        let mut input = Input::default();
        let buffer = input.add(Source::new("main", text), None);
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
        input.insert(Insert::Repeat(Span::within(0, 0..2), 2), first, 0);
        input.insert(Insert::File(Source::new("other", "x\ny\n")), first, 0);
        let before = input.sequence_point(first.start);
        input.advance();
        assert!(before < input.sequence_point(99));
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
        input.insert(Insert::Call(expansion, 1), span(0..1), 0);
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
