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

/// How much of a line matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interest {
    /// It is to be assembled, and so are those after it unless it says otherwise.
    All,
    /// It is skipped, but may be where a trailer starts.
    Shape,
    /// It is skipped, unless it ends the skipping.
    Steering,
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

#[inline(always)]
pub fn read<'a>(
    span: Span,
    input: &'a Input,
    syntax: &mut Syntax,
    interest: Interest,
    margin: Margin,
) -> Read<'a> {
    let (text, after) = input.from(span.start).split_at(span.len());
    let limit = if margin == Margin::Wide { LINE_LENGTH } else { STRICT_LINE_LENGTH };
    if text.len() > limit
        && let Some((cut, _)) = text.char_indices().nth(limit)
    {
        let line = syntax.part_of_line(Stretch { text: &text[..cut], start: span.start });
        return cut_short(line, Span::within(span.start, cut..text.len()), syntax, margin);
    }
    let matters = interest != Interest::Steering || syntax.language().find_steering(text).is_some();
    let after = if interest == Interest::All { after } else { "" };
    Read {
        line: if matters { Some(syntax.line(text, span.start, after)) } else { None },
        excess: None,
    }
}

#[cold]
fn cut_short<'a>(line: Line<'a>, excess: Span, syntax: &mut Syntax, margin: Margin) -> Read<'a> {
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
    pub fn first_statement(&self, syntax: &Syntax) -> Option<Span> {
        let line = self.line.as_ref().filter(|line| !line.is_empty());
        self.excess
            .or(line.map(|line| syntax.labels(line).next().map_or(line.span, |(_, span, _)| span)))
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
