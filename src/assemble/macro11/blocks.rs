//! Finding where the lines of a macro or a repeat end.

use super::lists;
use super::template::Body;
use crate::assemble::reader::LineFormat;
use crate::diagnostic::Flag;
use crate::isa::{Action, BlockRole};
use crate::limits::LINE_LENGTH;
use crate::report::{ErrorKind, Report};
use crate::source::{Span, first_line, line_end, line_start};
use crate::syntax::{Identifier, Line, SpannedStr, Syntax};

/// The frame's text from a directive's name on, and how its lines are being read.
#[derive(Clone, Copy)]
pub struct RemainingText<'a> {
    pub text: &'a str,
    pub format: LineFormat,
}

pub struct Block {
    /// Empty if nothing closes the block.
    pub body: Body,
    /// Where the closing line ends.
    pub end: u32,
}

/// The next line of `text` that opens or closes a block, and the text after it.
pub fn next_bound<'a>(
    mut text: SpannedStr<'a>,
    format: LineFormat,
    syntax: &mut Syntax,
) -> Option<(Line<'a>, SpannedStr<'a>)> {
    loop {
        let found =
            syntax.language().find_block_directive(text.text).filter(|_| !text.text.is_empty())?;
        let start = line_start(&text.text[..found]);
        let line = first_line(&text.text[start..]);
        let whole = SpannedStr {
            text: &line[..line.floor_char_boundary(LINE_LENGTH.min(format.length(line)))],
            start: text.start + start as u32,
        };
        text = text.from(text.start + text.text.len().min(start + line.len() + 1) as u32);
        let line = syntax.line(whole);
        if matches!(line.block_role(), Some(BlockRole::OpensBlock | BlockRole::ClosesBlock)) {
            return Some((line, text));
        }
    }
}

/// Where the next line of `text` that closes a block ends, or else the end of `text`.
pub fn next_closing(mut text: SpannedStr<'_>, format: LineFormat, syntax: &mut Syntax) -> u32 {
    while let Some((line, after)) = next_bound(text, format, syntax) {
        if line.block_role() == Some(BlockRole::ClosesBlock) {
            return after.start;
        }
        text = after;
    }
    text.span().end
}

/// How far a block reaches.
pub struct Extent<'a> {
    block: Block,
    closing: Option<Line<'a>>,
}

impl<'a> Extent<'a> {
    /// Finds the end of the block that `opening` starts.
    pub fn of(
        opening: &Line<'_>,
        RemainingText { text: rest, format }: RemainingText<'a>,
        syntax: &mut Syntax,
    ) -> Self {
        let whole = SpannedStr { text: rest, start: opening.span.end };
        let body =
            whole.from(whole.start + line_end(rest).map_or(rest.len(), |end| end + 1) as u32);
        let first =
            |length: usize| Body::new(SpannedStr { text: &body.text[..length], ..body }, format);
        let (mut text, mut depth) = (body, 0usize);
        while let Some((line, after)) = next_bound(text, format, syntax) {
            text = after;
            match (line.block_role(), depth) {
                (Some(BlockRole::OpensBlock), _) => depth += 1,
                (_, 1..) => depth -= 1,
                (_, 0) => {
                    let body = first((line.whole().start - body.start) as usize);
                    return Self { block: Block { body, end: after.start }, closing: Some(line) };
                }
            }
        }
        Self { block: Block { body: first(0), end: body.span().end }, closing: None }
    }

    pub fn is_closed(&self) -> bool {
        self.closing.is_some()
    }

    /// Checks the closing line. `name` is the macro's, which that line may repeat.
    pub fn take(
        self,
        opening: &Line<'_>,
        name: Option<Identifier>,
        syntax: &mut Syntax,
        report: &mut Report,
    ) -> Block {
        if let Some(closing) = &self.closing {
            check_closing(closing, opening.span, name, syntax, report);
        } else {
            report.next_operand();
            report
                .error(ErrorKind::Place, opening.span, format_args!("nothing closes this block"))
                .help(format_args!("end it with `{}`", Action::EndBlock));
        }
        self.block
    }
}

fn check_closing(
    closing: &Line<'_>,
    opening: Span,
    name: Option<Identifier>,
    syntax: &mut Syntax,
    report: &mut Report,
) {
    match (lists::names(closing, 0, syntax, report).first(), name) {
        (Some(&(given, span)), Some(name)) if given != name => {
            report
                .error(
                    Flag::A,
                    span,
                    format_args!("this is not the name of the macro that ends here"),
                )
                .related(opening, "it starts here");
        }
        (Some(&(_, span)), None) => {
            report
                .warning(span, format_args!("this is ignored: what ends here is a repeat"))
                .related(opening, "it starts here");
        }
        _ => {}
    }
}
