//! Parsing on demand. Each distinct line and operand is parsed once, and in batches, because a
//! call of the parser costs as much as a whole line.

use super::builder;
use super::extent::Extent;
use super::grammar::{GaveUp, Rule};
use super::interner::Interner;
use super::line::{Cuts, Head, Progress, Slot, Word};
use super::memo::Memo;
use super::names::Names;
use super::operand::Operands;
use super::statement::{Line, Statement};
use super::text::Text;
use super::visits::Visits;
use crate::isa::{Language, Permanent, Tail};
use crate::source::{Span, line_end};

/// How far a batch looks ahead. The tokens of this many bytes stay in the processor's first cache.
const LOOKAHEAD: usize = 2048;

/// Knows text, and no user symbol.
pub struct Syntax {
    lines: Interner,
    visits: Visits,
    cuts: Cuts,
    names: Names,
    /// The operands of the last line that had to be cut again.
    recut: Vec<Slot>,
    operand_texts: Interner,
    operands: Operands,
    memo: Memo,
    gave_up: Option<GaveUp>,
}

/// As much of a line as can change how `lines` cuts it. Lines that differ in their comments alone
/// then share a parse.
fn key(line: &str) -> &str {
    memchr::memchr(b';', line.as_bytes()).map_or(line, |at| &line[..=at])
}

fn has_operands(head: Head) -> bool {
    match head {
        Head::Nothing => false,
        Head::Operator(Permanent::Directive(id)) => id.get().form.tail == Tail::Operands,
        Head::Assignment | Head::ImpliedWord | Head::Operator(Permanent::Instruction(_)) => true,
    }
}

impl Syntax {
    /// The module's own sources take up the offsets below `size`.
    pub fn new(language: Language, size: usize) -> Self {
        // Guessing generously saves growing, and memory that is never touched costs nothing.
        let (lines, operands) = (size / 12, size / 32);
        Self {
            names: Names::new(language, size / 256),
            lines: Interner::with_capacity(size, size / 48),
            visits: Visits::new(size as u32, lines),
            cuts: Cuts::with_capacity(lines),
            recut: Vec::new(),
            operand_texts: Interner::with_capacity(size / 4, size / 128),
            operands: Operands {
                parsed: Vec::with_capacity(operands),
                terms: Vec::with_capacity(2 * operands),
                faults: Vec::new(),
            },
            memo: Memo::default(),
            gave_up: None,
        }
    }

    pub fn language(&self) -> Language {
        self.names.language()
    }

    #[cfg(test)]
    pub fn identify(&mut self, text: &str) -> super::Identifier {
        self.names.identify(text)
    }

    #[cfg(test)]
    pub fn parsed_operands(&self) -> usize {
        self.operands.parsed.len()
    }

    /// Fails if some text could not be parsed, and was taken to be empty.
    pub fn finish(self) -> Result<(), GaveUp> {
        self.gave_up.map_or(Ok(()), Err)
    }

    /// Cuts `text`, which stands at `start`. If it is new, so are those lines of `after`, the text
    /// from its end on, that are sure to be read next.
    #[inline(always)]
    pub fn line<'a>(&mut self, text: &'a str, start: u32, after: &str) -> Line<'a> {
        let number = match self.visits.find(start) {
            Some(number) => number,
            None => self.look_up(text, start, after),
        };
        let cut = self.cuts.get(number);
        let (has_labels, span) = (cut.has_labels(), cut.extent.at(start));
        Line {
            text,
            number: number as u32,
            start,
            has_labels,
            head: cut.head,
            word: cut.word,
            span,
        }
    }

    #[inline(never)]
    fn look_up(&mut self, text: &str, start: u32, after: &str) -> usize {
        let first = self.lines.intern(key(text));
        self.visits.add(start, first);
        self.visits.catch_up(start);
        if first < self.cuts.len() {
            return first;
        }
        let window = &after[..after.floor_char_boundary(LOOKAHEAD)];
        let language = self.language();
        let sure = language
            .find_steering(key(text))
            .map_or_else(|| language.find_steering(window), |_| Some(0));
        let mut at = 1;
        while at <= sure.unwrap_or(window.len())
            && let Some(length) = window.get(at..).and_then(line_end)
        {
            self.visits.add(
                start + (text.len() + at) as u32,
                self.lines.intern(key(&window[at..at + length])),
            );
            at += length + 1;
        }
        if let Err(cause) = self.cuts.catch_up(&self.lines, &mut self.names) {
            self.gave_up = Some(cause);
        }
        first
    }

    pub fn labels(&self, line: &Line<'_>) -> impl Iterator<Item = (Word, Span)> {
        let labels = self.cuts.labels(line.number as usize).iter();
        labels.map(move |&(word, extent)| (word, extent.at(line.start)))
    }

    #[inline]
    pub fn statement(&mut self, line: &Line<'_>) -> Statement<'_> {
        let number = line.number as usize;
        if self.cuts.get(number).progress != Progress::Parsed
            && self.parse(line) == Progress::Miscut
        {
            return Statement { uses: &self.recut, ..self.bare(line) };
        }
        Statement { uses: self.cuts.fields(number), ..self.bare(line) }
    }

    /// The statement, as if it had no operands.
    pub fn bare(&self, line: &Line<'_>) -> Statement<'_> {
        Statement { span: line.span, start: line.start, uses: &[], all: &self.operands }
    }

    #[inline(never)]
    fn parse(&mut self, line: &Line<'_>) -> Progress {
        let number = line.number as usize;
        if self.cuts.get(number).progress == Progress::Cut {
            self.parse_batch(number);
        }
        let progress = self.cuts.get(number).progress;
        if progress == Progress::Miscut {
            self.cut_around_quotes(line);
        }
        progress
    }

    /// Parses the operands of this line, and of the later ones in its batch that have any.
    fn parse_batch(&mut self, first: usize) {
        let batch = first..first + 1 + usize::from(self.cuts.get(first).followers);
        for number in batch.clone() {
            let (cut, text) = (self.cuts.get(number), self.lines.text(number));
            if number == first || (cut.progress == Progress::Cut && has_operands(cut.head)) {
                for slot in self.cuts.promote(number, Progress::Numbered) {
                    // Without the padding before a comment, more operands are alike.
                    let text = text[slot.extent.range()].trim_end_matches([' ', '\t']);
                    slot.operand = self.operand_texts.intern(text) as u32;
                }
            }
        }
        self.parse_operands();
        for number in batch {
            if self.cuts.get(number).progress == Progress::Numbered {
                let ends_in_quote =
                    |slot: &Slot| self.operands.parsed[slot.operand as usize].ends_in_quote;
                let is_miscut = self.cuts.fields(number).iter().any(ends_in_quote);
                self.cuts
                    .promote(number, if is_miscut { Progress::Miscut } else { Progress::Parsed });
            }
        }
    }

    fn cut_around_quotes(&mut self, line: &Line<'_>) {
        let from = self.cuts.fields(line.number as usize)[0].extent.range().start;
        let tokens = self.memo.tokens(Rule::quoted_fields, &line.text[from..], &mut self.gave_up);
        self.recut.clear();
        for (_, field) in tokens.iter().filter(|(rule, _)| *rule == Rule::quoted_field) {
            let extent = Extent::new(from + field.range().start..from + field.range().end, 0);
            self.recut.push(Slot {
                extent,
                operand: self.operand_texts.intern(&line.text[extent.range()]) as u32,
            });
        }
        self.parse_operands();
    }

    fn parse_operands(&mut self) {
        if let Err(cause) =
            builder::catch_up(&mut self.operands, &self.operand_texts, &mut self.names)
        {
            self.gave_up = Some(cause);
        }
    }

    pub fn text(&mut self, line: &Line<'_>) -> Text {
        Text::new(&self.memo.tokens(Rule::text, line.tail(), &mut self.gave_up), line.span.end)
    }

    pub fn has_comment(&mut self, line: &Line<'_>) -> bool {
        if matches!(line.head, Head::Operator(_)) && !has_operands(line.head) {
            return self.text(line).has_comment;
        }
        let last = self.statement(line).uses.last().map(|used| used.extent.range().end);
        last.map_or(key(line.text).ends_with(';'), |end| end < line.text.len())
    }
}
