//! Taking the input's current line to the parser, as far as its length allows.

use crate::diagnostic::Flag;
use crate::input::Input;
use crate::limits::{LINE_LENGTH, STRICT_LINE_LENGTH};
use crate::report::Report;
use crate::source::{SourceMap, Span};
use crate::syntax::{Line, Syntax};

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

#[inline(always)]
pub fn read<'a>(
    span: Span,
    input: &'a Input,
    syntax: &mut Syntax,
    interest: Interest,
    strict: bool,
) -> Read<'a> {
    let (text, after) = input.from(span.start).split_at(span.len());
    let limit = if strict { STRICT_LINE_LENGTH } else { LINE_LENGTH };
    if text.len() > limit
        && let Some((cut, _)) = text.char_indices().nth(limit)
    {
        return cut_short(
            syntax.line(&text[..cut], span.start, ""),
            Span::within(span.start, cut..text.len()),
            syntax,
            strict,
        );
    }
    // A line that is cut short must not be parsed ahead at its whole length.
    let after = if interest == Interest::All && !strict { after } else { "" };
    let matters = interest != Interest::Steering || syntax.language().find_steering(text).is_some();
    Read {
        line: if matters { Some(syntax.line(text, span.start, after)) } else { None },
        excess: None,
    }
}

/// Outside strict mode a comment may be of any length, and half a statement is worthless.
#[cold]
fn cut_short<'a>(line: Line<'a>, excess: Span, syntax: &mut Syntax, strict: bool) -> Read<'a> {
    match strict {
        true => Read { line: Some(line), excess: Some(excess) },
        false if syntax.has_comment(&line) => Read { line: Some(line), excess: None },
        false => Read { line: None, excess: Some(excess) },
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
            .or(line.map(|line| syntax.labels(line).next().map_or(line.span, |(_, span)| span)))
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
