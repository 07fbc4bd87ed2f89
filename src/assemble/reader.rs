//! Taking the input's current line to the parser, as far as its length allows.

use crate::diagnostic::Flag;
use crate::isa::Feature;
use crate::limits::{LINE_LENGTH, STRICT_LINE_LENGTH};
use crate::report::Report;
use crate::source::{FORM_FEED, SourceMap, Span, first_line};
use crate::syntax::{Line, SpannedStr, Syntax};

const VERTICAL_TAB: char = '\x0b';

/// A line as it has been read.
pub struct Read<'a> {
    /// `None` if nothing in it is to be assembled.
    pub line: Option<Line<'a>>,
    /// What was cut off, if that makes it too long.
    pub excess: Option<Span>,
}

/// Where a line is cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Margin {
    /// Far out. Only a comment may pass it.
    Wide,
    /// The manual's, with an error.
    Strict,
    /// The manual's, in silence: what follows is a card's number.
    Card,
}

/// What is done to each line as it is read, whether it is then assembled or stored in a macro.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LineFormat {
    pub margin: Margin,
    pub folds_case: bool,
}

/// Stands for the bytes that [`LineFormat::store`] cuts off. Source text has no nulls.
pub const CUT: char = '\0';

impl LineFormat {
    /// How much of `line` counts, as far as can be known without a parse.
    pub fn length(self, line: &str) -> usize {
        let cut =
            line.char_indices().nth(STRICT_LINE_LENGTH).filter(|_| self.margin == Margin::Card);
        cut.map_or(line.len(), |(at, _)| at)
    }

    /// `lines` as a macro stores them. `None` if they are stored as written. Every offset stays the same.
    pub fn store(self, lines: &str) -> Option<String> {
        if self.margin != Margin::Card {
            return self.folds_case.then(|| lines.to_ascii_uppercase());
        }
        let mut stored = String::with_capacity(lines.len());
        for ended in lines.split_inclusive(['\n', FORM_FEED.into()]) {
            let (line, length) = (first_line(ended), self.length(first_line(ended)));
            stored.push_str(&line[..length]);
            stored.extend(std::iter::repeat_n(CUT, line.len() - length));
            stored.push_str(&ended[line.len()..]);
        }
        if self.folds_case {
            stored.make_ascii_uppercase();
        }
        Some(stored)
    }
}

/// A line that `is_skipped` is parsed only if it may end the skipping.
#[inline(always)]
pub fn read<'a>(
    mut whole: SpannedStr<'a>,
    syntax: &mut Syntax,
    is_skipped: bool,
    margin: Margin,
) -> Read<'a> {
    if whole.text.ends_with(VERTICAL_TAB) && syntax.language().has(Feature::VerticalTabs) {
        whole.text = whole.text.trim_end_matches(VERTICAL_TAB);
    }
    let limit = if margin == Margin::Wide { LINE_LENGTH } else { STRICT_LINE_LENGTH };
    if whole.text.len() > limit
        && let Some((cut, _)) = whole.text.char_indices().nth(limit)
    {
        return cut_short(whole, cut, syntax, margin);
    }
    let matters = !is_skipped || syntax.language().find_block_directive(whole.text).is_some();
    Read { line: if matters { Some(syntax.line(whole)) } else { None }, excess: None }
}

#[cold]
fn cut_short<'a>(
    whole: SpannedStr<'a>,
    cut: usize,
    syntax: &mut Syntax,
    margin: Margin,
) -> Read<'a> {
    let line = syntax.line(SpannedStr { text: &whole.text[..cut], ..whole });
    let excess = Span::within(whole.start, cut..whole.text.len());
    match margin {
        Margin::Strict => Read { line: Some(line), excess: Some(excess) },
        // Half a statement is worthless.
        Margin::Wide if !syntax.has_comment(&line) => Read { line: None, excess: Some(excess) },
        Margin::Wide | Margin::Card => Read { line: Some(line), excess: None },
    }
}

impl Read<'_> {
    pub fn is_empty(&self) -> bool {
        self.excess.is_none() && self.line.as_ref().is_none_or(Line::is_empty)
    }

    /// Where its first statement starts, if it is not empty.
    pub fn first_statement(&self, syntax: &mut Syntax) -> Option<Span> {
        let line = self.line.as_ref().filter(|line| !line.is_empty());
        self.excess
            .or(line.map(|line| syntax.labels(line).next().map_or(line.span, |label| label.span)))
    }
}

pub fn report_excess(excess: Span, strict: bool, sources: &SourceMap, report: &mut Report) {
    let (limit, effect) = match strict {
        true => (STRICT_LINE_LENGTH, "; the rest is dropped"),
        false => (LINE_LENGTH, " before its comment"),
    };
    let shown =
        Span::within(excess.start, 0..sources.text(excess).floor_char_boundary(STRICT_LINE_LENGTH));
    report.error(Flag::L, shown, format_args!("the line has more than {limit} characters{effect}"));
}
