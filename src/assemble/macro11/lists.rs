//! Reading lists and single arguments, with the messages that all directives share.

use std::borrow::Cow;

use crate::assemble::flow::Flow;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::isa::Keywords;
use crate::report::{ErrorKind, Report, faults};
use crate::source::Span;
use crate::syntax::{Identifier, Line, ListEntry, MacroArgument, Quoting, SpannedStr, Syntax};

pub fn misplaced(span: Span, cause: &str, report: &mut Report) {
    report.error(ErrorKind::Place, span, format_args!("{cause}"));
}

pub fn spare_comma(span: Span, report: &mut Report) {
    report.warning(span, format_args!("nothing follows this comma"));
}

/// Reports text that is left over before the comment.
pub fn check_nothing_is_left(rest: SpannedStr<'_>, report: &mut Report) {
    if !rest.text.is_empty() {
        let span = Span::within(rest.start, 0..rest.text.trim_ascii_end().len());
        report
            .error(Flag::Q, span, format_args!("nothing more belongs here"))
            .help("a comment must start with `;`");
    }
}

/// The name, if an entry is nothing else. An empty entry earns a warning, and any other an error.
pub fn name(entry: &ListEntry<'_>, report: &mut Report) -> Option<(Identifier, Span)> {
    report.next_operand();
    match entry {
        ListEntry { name: Some(name), is_created: false, value: None } => return Some(*name),
        ListEntry { name: None, value: Some(value), .. } if value.is_absent() => {
            spare_comma(entry.span(), report)
        }
        _ => faults::missing_name(entry.span(), report),
    }
    None
}

/// The names after a directive, of which there must be `least`.
pub fn names(
    line: &Line<'_>,
    least: usize,
    syntax: &mut Syntax,
    report: &mut Report,
) -> Vec<(Identifier, Span)> {
    names_in(line.operand_field(), line.span, least, syntax, report)
}

fn names_in(
    list: SpannedStr<'_>,
    directive: Span,
    least: usize,
    syntax: &mut Syntax,
    report: &mut Report,
) -> Vec<(Identifier, Span)> {
    let names: Vec<_> = syntax.names(list).iter().filter_map(|entry| name(entry, report)).collect();
    if names.len() < least {
        report.whole_statement();
        faults::missing_name(directive, report);
    }
    names
}

pub fn wanted_macros(line: &Line<'_>, syntax: &mut Syntax, report: &mut Report) -> Flow {
    let (library, list) = syntax.library(line.operand_field());
    Flow::LoadMacros(library, names_in(list, line.span, 1, syntax, report))
}

/// What a name in a list means. `kind` is what to call one in a message.
pub fn keyword<T: Copy>(
    (name, span): (Identifier, Span),
    table: &Keywords<T>,
    kind: &str,
    eval: &mut Evaluator<'_>,
) -> Option<T> {
    let (meaning, spelt) = (table.get(name.name()), eval.sources().text(span));
    if meaning.is_none() {
        eval.report().next_operand();
        eval.report()
            .error(Flag::A, span, format_args!("`{spelt}` is no {kind}"))
            .help_with(|| Some(format!("there are {}", table.list())));
    }
    meaning
}

/// The text that an argument stands for.
#[derive(Clone)]
pub struct Actual<'a> {
    pub text: Cow<'a, str>,
    /// Where the text was written. `None` if the assembler made the text up.
    pub start: Option<u32>,
}

impl<'a> From<SpannedStr<'a>> for Actual<'a> {
    fn from(spanned: SpannedStr<'a>) -> Self {
        Self { text: spanned.text.into(), start: Some(spanned.start) }
    }
}

impl<'a> Actual<'a> {
    pub fn made_up(text: String) -> Self {
        Self { text: text.into(), start: None }
    }

    pub fn of(value: MacroArgument<'a>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) -> Self {
        if value.quoting != Quoting::Evaluated {
            return text(value, eval.report()).into();
        }
        let radix = syntax.notation().radix;
        let value = eval.constant(syntax.operand(value.spanned)).unwrap_or_default();
        // The digits may well end up in a word.
        let now = eval.report().now();
        eval.symbols().forward().store(now);
        Self::made_up(match radix {
            2 => format!("{value:b}"),
            8 => format!("{value:o}"),
            16 => format!("{value:X}"),
            _ => value.to_string(),
        })
    }
}

/// The text of an argument, which is reported if nothing closes it.
pub fn text<'a>(
    MacroArgument { spanned, quoting }: MacroArgument<'a>,
    report: &mut Report,
) -> SpannedStr<'a> {
    if quoting == Quoting::Unclosed {
        report.next_operand();
        let cause = format_args!("this runs to the end of the line, because nothing closes it");
        report.error(Flag::A, spanned.span(), cause);
    }
    spanned
}
