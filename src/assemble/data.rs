//! The directives that store data.

use super::emitter::Emitter;
use super::statement_log::Cell;
use crate::eval::{Evaluator, Value};
use crate::isa::Feature;
use crate::radix50;
use crate::report::{ErrorKind, Report, faults, help};
use crate::source::{SourceMap, Span};
use crate::syntax::{SpannedStr, Statement, Text};

const RADIX50_CHARACTERS: usize = 3;

pub fn words(statement: Statement<'_>, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    out.counters().align(statement.span, eval.report());
    for operand in statement.operands() {
        eval.move_to(out.here());
        let value = eval.plain_value(operand);
        eval.check_register_as_data(value, operand.span());
        out.store(Cell::Word, value, eval);
    }
}

pub fn bytes(statement: Statement<'_>, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    for operand in statement.operands() {
        eval.move_to(out.here());
        let value = eval.plain_value(operand);
        eval.check_register_as_data(value, operand.span());
        let value = eval.unrelocated(value, true, operand.span());
        byte(value, operand.span(), eval, out);
    }
}

pub fn byte(value: Value, span: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    // An offset in a section is only a part of the value.
    if !value.is_relocatable() && !(-0o400..=0o377).contains(&value.word.cast_signed()) {
        let cause = format_args!("{:o} does not fit in a byte", value.word);
        match eval.has(Feature::TruncatedBytes) {
            true => eval
                .report()
                .warning(span, cause)
                .help("only its low byte is stored; `&377` says that this is meant"),
            false => eval.report().error(ErrorKind::Size, span, cause),
        };
    }
    out.store(Cell::Byte, value, eval);
}

/// Stores the bytes for `text`. A character that has none is reported, and stored as 0.
pub fn characters(text: SpannedStr<'_>, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    for (at, character) in text.text.char_indices() {
        if character.is_ascii() {
            out.store(Cell::Byte, Value::absolute(character as u16), eval);
            continue;
        }
        for byte in eval.encode(character, text.start + at as u32).unwrap_or(vec![0]) {
            out.store(Cell::Byte, Value::absolute(byte.into()), eval);
        }
    }
}

pub fn ascii(text: Text, operator: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    delimited(text, operator, eval, |content, eval| {
        characters(SpannedStr { text: content, start: text.content.start }, eval, out);
    });
}

/// Moves the location counter on by a byte if `is_needed`.
pub fn pad(is_needed: bool, span: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    if is_needed && eval.has(Feature::StoredPadding) && !out.is_in_offset_section() {
        out.list_padding();
        return out.counters().reserve(1, span, eval.report());
    }
    out.counters().reserve(is_needed.into(), span, eval.report());
    out.show_counter();
}

pub fn radix50(text: Text, operator: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    delimited(text, operator, eval, |content, eval| {
        check_ascii(text.content, eval.sources(), eval.report());
        out.counters().align(operator, eval.report());
        let (packed, dropped) = content.split_at(content.ceil_char_boundary(RADIX50_CHARACTERS));
        if check_radix50(packed, text.content.start, eval.report()) && !dropped.is_empty() {
            let span = Span::within(text.content.start, packed.len()..content.len());
            eval.report()
                .warning(span, format_args!("this is dropped: a word holds three characters"))
                .help("give each three characters a directive of their own");
        }
        out.store(Cell::Word, Value::absolute(radix50::pack(packed.as_bytes(), 0)), eval);
    });
}

/// Reports a character that Radix-50 lacks, and says whether there was none.
pub fn check_radix50(text: &str, start: u32, report: &mut Report) -> bool {
    let lacks = |&(_, c): &(usize, char)| !u8::try_from(c).is_ok_and(radix50::holds);
    let Some((at, bad)) = text.char_indices().find(lacks) else { return true };
    report
        .error(
            ErrorKind::Syntax,
            Span::within(start, at..at + bad.len_utf8()),
            format_args!("Radix-50 has no {}", help::Character(bad)),
        )
        .help("it has A to Z, 0 to 9, `$`, `.` and the space");
    false
}

/// Reports a character beyond ASCII, and says whether there was none.
fn check_ascii(span: Span, sources: &SourceMap, report: &mut Report) -> bool {
    let Some((at, wide)) = sources.text(span).char_indices().find(|(_, c)| !c.is_ascii()) else {
        return true;
    };
    faults::illegal_character(Span::within(span.start, at..at + wide.len_utf8()), sources, report);
    false
}

/// Checks the delimiters, and has `store` store what is between them.
fn delimited(
    text: Text,
    operator: Span,
    eval: &mut Evaluator<'_>,
    store: impl FnOnce(&str, &mut Evaluator<'_>),
) {
    let (sources, language, report) = (eval.sources(), eval.settings().language, eval.report());
    let Some(delimiter) = text.delimiter else {
        faults::missing_text(ErrorKind::Syntax, operator, report);
        return report.flag(ErrorKind::UnexpectedEnd);
    };
    let (whole, opening) = (delimiter.to(text.content), sources.text(delimiter));
    if check_ascii(delimiter, sources, report) && text.content.len() == 0 {
        report.error(ErrorKind::Syntax, delimiter, format_args!("the text is empty"));
        return;
    }
    store(sources.text(text.content), eval);
    let report = eval.report();
    if !text.closed {
        let cause =
            format_args!("the text has no closing `{opening}`, so it runs to the end of the line");
        report.warning(whole, cause).help_with(|| help::for_text(opening, language));
    } else if let Some(surplus) = text.surplus {
        let cause = format_args!("this is ignored, because it follows the closing `{opening}`");
        report.warning(surplus, cause).help_with(|| {
            help::for_text(opening, language)
                .or_else(|| help::for_text(sources.text(surplus), language))
        });
    }
}
