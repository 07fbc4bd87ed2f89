//! Taking the input's current line to the parser, as far as its length allows.

use crate::diagnostic::Flag;
use crate::input::Input;
use crate::limits::{LINE_LENGTH, STRICT_LINE_LENGTH};
use crate::report::Report;
use crate::source::{SourceMap, Span};
use crate::syntax::{Line, Stretch, Syntax};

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

/// A line that `is_skipped` is parsed only if it may end the skipping.
#[inline(always)]
pub fn read<'a>(
    span: Span,
    input: &'a Input,
    syntax: &mut Syntax,
    is_skipped: bool,
    margin: Margin,
) -> Read<'a> {
    let (text, start) = (&input.from(span.start)[..span.len()], span.start);
    let limit = if margin == Margin::Wide { LINE_LENGTH } else { STRICT_LINE_LENGTH };
    if text.len() > limit
        && let Some((cut, _)) = text.char_indices().nth(limit)
    {
        return cut_short(Stretch { text, start }, cut, syntax, margin);
    }
    let matters = !is_skipped || syntax.language().find_steering(text).is_some();
    Read {
        line: if matters { Some(syntax.line(Stretch { text, start })) } else { None },
        excess: None,
    }
}

#[cold]
fn cut_short<'a>(whole: Stretch<'a>, cut: usize, syntax: &mut Syntax, margin: Margin) -> Read<'a> {
    let line = syntax.line(Stretch { text: &whole.text[..cut], ..whole });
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
