//! Parsing on demand. Each distinct line and operand is parsed once, and in batches, because a
//! call of the parser costs as much as a whole line.

use super::extent::Extent;
use super::grammar::{GaveUp, Rule};
use super::interner::Interner;
use super::line::{Cut, Cuts, Head, Progress, Slot, Word};
use super::memo::{Memo, Tokens};
use super::names::{Identifier, Names};
use super::notation::Notation;
use super::operand::Operand;
use super::operand_store::OperandStore;
use super::statement::{Line, Statement, Stretch};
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
    store: OperandStore,
    /// The stores of the notations that are not in force.
    other_stores: Vec<OperandStore>,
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
        Head::Assignment { .. } | Head::ImpliedWord | Head::Operator(Permanent::Instruction(_)) => {
            true
        }
    }
}

impl Syntax {
    /// The module's own sources take up the offsets below `size`.
    pub fn new(language: Language, long_names: bool, size: usize) -> Self {
        // Guessing generously saves growing, and memory that is never touched costs nothing.
        let lines = size / 12;
        Self {
            names: Names::new(language, long_names, size / 256),
            lines: Interner::with_capacity(size, size / 48),
            visits: Visits::new(size),
            cuts: Cuts::with_capacity(lines),
            recut: Vec::new(),
            store: OperandStore::new(Notation::default(), size),
            other_stores: Vec::new(),
            memo: Memo::default(),
            gave_up: None,
        }
    }

    pub fn language(&self) -> Language {
        self.names.language()
    }

    pub(super) fn has_long_names(&self) -> bool {
        self.names.are_long()
    }

    /// `None` if `text` has an underscore, and that is no letter.
    pub fn identify(&mut self, text: &str) -> Option<Identifier> {
        self.names.identify_any(text)
    }

    pub fn notation(&self) -> Notation {
        self.store.notation
    }

    pub fn set_notation(&mut self, notation: Notation) {
        if notation != self.notation() {
            let known = self.other_stores.iter().position(|store| store.notation == notation);
            let store = known.map_or_else(
                || OperandStore::new(notation, 0),
                |index| self.other_stores.swap_remove(index),
            );
            self.other_stores.push(std::mem::replace(&mut self.store, store));
        }
    }

    #[cfg(test)]
    pub fn parsed_operands(&self) -> usize {
        self.store.operands.parsed.len()
    }

    /// Each long name's index and text. Fails if some text could not be parsed, and was taken to
    /// be empty.
    pub fn finish(self) -> Result<impl Iterator<Item = (usize, String)>, GaveUp> {
        self.gave_up.map_or(Ok(self.names.into_spellings()), Err)
    }

    /// Cuts `text`, which stands at `start`. If it is new, so are those lines of `after`, the text
    /// from its end on, that are sure to be read next.
    #[inline(always)]
    pub fn line<'a>(&mut self, text: &'a str, start: u32, after: &str) -> Line<'a> {
        let number = match self.visits.find(start) {
            Some(number) => number,
            None => self.look_up(text, start, after),
        };
        self.view(number, text, start)
    }

    /// Cuts text that is only a part of the line that stands there.
    pub fn part_of_line<'a>(&mut self, part: Stretch<'a>) -> Line<'a> {
        let number = self.lines.intern(key(part.text));
        self.cut_new_lines();
        self.view(number, part.text, part.start)
    }

    #[inline(always)]
    fn view<'a>(&self, number: usize, text: &'a str, start: u32) -> Line<'a> {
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
        self.cut_new_lines();
        first
    }

    fn cut_new_lines(&mut self) {
        if self.cuts.len() < self.lines.len()
            && let Err(cause) = self.cuts.catch_up(&self.lines, &mut self.names)
        {
            self.gave_up = Some(cause);
        }
    }

    /// Each label, and whether it is written as a global one.
    pub fn labels(&self, line: &Line<'_>) -> impl Iterator<Item = (Word, Span, bool)> {
        let labels = self.cuts.labels(line.number as usize).iter();
        labels.map(move |label| (label.word, label.extent.at(line.start), label.is_global))
    }

    /// How far a line's operands have got in the notation that is in force.
    fn progress(&self, number: usize) -> Progress {
        let cut = self.cuts.get(number);
        if cut.notation == self.notation() { cut.progress } else { Progress::Cut }
    }

    #[inline]
    pub fn statement(&mut self, line: &Line<'_>) -> Statement<'_> {
        let number = line.number as usize;
        if self.progress(number) != Progress::Parsed && self.parse(line) == Progress::Miscut {
            return Statement { uses: &self.recut, ..self.bare(line) };
        }
        Statement { uses: self.cuts.fields(number), ..self.bare(line) }
    }

    /// The statement, as if it had no operands.
    pub fn bare(&self, line: &Line<'_>) -> Statement<'_> {
        Statement { span: line.span, start: line.start, uses: &[], all: &self.store.operands }
    }

    #[inline(never)]
    fn parse(&mut self, line: &Line<'_>) -> Progress {
        let number = line.number as usize;
        if self.progress(number) == Progress::Cut {
            self.parse_batch(number);
        }
        let progress = self.progress(number);
        if progress == Progress::Miscut {
            self.cut_around_quotes(line);
        }
        progress
    }

    /// Parses the operands of this line, and of the later ones in its batch that have any.
    fn parse_batch(&mut self, first: usize) {
        // A symbol that starts a statement may be a macro's name, unless the first one's was not.
        let (notation, leader) = (self.notation(), self.cuts.get(first).head);
        let is_likely = |cut: &Cut| {
            has_operands(cut.head)
                && (cut.head != Head::ImpliedWord
                    || leader == cut.head
                    || !matches!(cut.word, Word::Symbol(_)))
        };
        let batch = first..first + 1 + usize::from(self.cuts.get(first).followers);
        for number in batch.clone() {
            let (cut, text) = (self.cuts.get(number), self.lines.text(number));
            if number == first || (self.progress(number) == Progress::Cut && is_likely(cut)) {
                for slot in self.cuts.promote(number, Progress::Numbered, notation) {
                    // Without the padding before a comment, more operands are alike.
                    let text = text[slot.extent.range()].trim_end_matches([' ', '\t']);
                    slot.operand = self.store.add(text);
                }
            }
        }
        self.parse_operands();
        for number in batch {
            if self.progress(number) == Progress::Numbered {
                let ends_in_quote =
                    |slot: &Slot| self.store.operands.parsed[slot.operand as usize].ends_in_quote;
                let is_miscut = self.cuts.fields(number).iter().any(ends_in_quote);
                self.cuts.promote(
                    number,
                    if is_miscut { Progress::Miscut } else { Progress::Parsed },
                    notation,
                );
            }
        }
    }

    fn cut_around_quotes(&mut self, line: &Line<'_>) {
        let from = self.cuts.fields(line.number as usize)[0].extent.range().start;
        let tokens = self.memo.tokens(Rule::quoted_fields, &line.text[from..], &mut self.gave_up);
        self.recut.clear();
        for (_, field) in tokens.iter().filter(|(rule, _)| *rule == Rule::quoted_field) {
            let extent = Extent::new(from + field.range().start..from + field.range().end, 0);
            self.recut.push(Slot { extent, operand: self.store.add(&line.text[extent.range()]) });
        }
        self.parse_operands();
    }

    fn parse_operands(&mut self) {
        if let Err(cause) = self.store.catch_up(&mut self.names) {
            self.gave_up = Some(cause);
        }
    }

    /// Parses an expression that is not one of a line's fields.
    pub fn operand(&mut self, stretch: Stretch<'_>) -> Operand<'_> {
        let number = self.store.add(stretch.text);
        self.parse_operands();
        self.store.operands.at(number as usize, stretch.start)
    }

    /// No tokens at all, if `rule` does not match.
    pub(super) fn tokens(&mut self, rule: Rule, text: &str) -> Tokens {
        self.memo.tokens(rule, text, &mut self.gave_up)
    }

    pub fn text(&mut self, line: &Line<'_>) -> Text {
        Text::new(&self.tokens(Rule::text, line.tail().text), line.span.end)
    }

    pub fn has_comment(&mut self, line: &Line<'_>) -> bool {
        if line
            .directive()
            .is_some_and(|directive| matches!(directive.form.tail, Tail::Text | Tail::Pieces))
        {
            return self.text(line).has_comment;
        }
        let last = self.statement(line).uses.last().map(|used| used.extent.range().end);
        last.map_or(key(line.text).ends_with(';'), |end| end < line.text.len())
    }
}
