//! The directives that speak to the reader: headings, messages and long comments.

use super::lists;
use crate::assemble::emitter::Emitter;
use crate::assemble::flow::Flow;
use crate::assemble::statement_log::Break;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;

use crate::isa::Action;
use crate::radix50::Name;
use crate::report::{Report, faults};
use crate::syntax::{Line, SpannedStr, Syntax};

fn add_break(change: impl FnOnce() -> Break, out: &mut Emitter) {
    if let Some(log) = out.log() {
        log.add_break(change());
    }
}

pub fn title(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    let [name, _] = syntax.title(line.operand_field());
    if name.text.is_empty() {
        return faults::missing_name(line.span, eval.report());
    }
    out.set_title(Name::new(name.text));
    add_break(|| Break::Title(line.whole().from(name.start).text.trim_end().into()), out);
}

pub fn subtitle(operands: SpannedStr<'_>, syntax: &mut Syntax, out: &mut Emitter) {
    add_break(|| Break::Subtitle(syntax.subtitle(operands).text.trim_end().into()), out);
}

pub fn page(out: &mut Emitter) {
    add_break(|| Break::Page, out);
}

/// Shows the line's comment, with the value of its expression.
pub fn show(
    is_error: bool,
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    let [expression, rest, comment] = syntax.notice(line.operand_field());
    let is_regular = rest.text.is_empty()
        && (expression.text.is_empty() || !syntax.operand(expression).has_faults());
    let mut text =
        if is_regular { comment.text } else { line.operand_field().text }.trim().to_owned();
    if is_regular && !expression.text.is_empty() {
        let value = eval.plain_value(syntax.operand(expression));
        out.show(value.word);
        text = format!("{text} ({:06o})", value.word).trim_start().into();
    }
    let text = if text.is_empty() { "the source has a message here" } else { &text };
    if is_error {
        eval.report().next_operand();
        eval.report().error(Flag::P, line.span, format_args!("{text}"));
    } else if is_regular {
        eval.report().note(line.span, format_args!("{text}"));
    } else {
        let name = eval.sources().text(line.span);
        eval.report()
            .warning(line.span, format_args!("this only shows a message while assembling: {text}"))
            .help(format_args!(
                "its text goes after a `;`; for RT-11's request of this name, write `{} {name}` first",
                Action::LoadMacros
            ));
    }
}

/// Opens a comment of any number of lines.
pub fn remark(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) -> Flow {
    let opening = syntax.remark_delimiter(line.operand_field());
    let Some(delimiter) = opening.text.chars().next() else {
        eval.report().error(
            Flag::A,
            line.span,
            format_args!("a character to delimit the comment is needed here"),
        );
        return Flow::Next;
    };
    Flow::Remark(delimiter, opening.span())
}

/// Whether `text`, which is in a long comment, holds its `delimiter`. Nothing may follow that.
pub fn closes_remark(
    delimiter: char,
    text: SpannedStr<'_>,
    syntax: &mut Syntax,
    report: &mut Report,
) -> bool {
    let Some(at) = crate::syntax::remark_end(text.text, delimiter) else {
        return false;
    };
    let after = text.from(text.start + (at + delimiter.len_utf8()) as u32);
    lists::check_nothing_is_left(syntax.leftover(after), report);
    true
}
