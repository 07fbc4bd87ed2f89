//! Putting what the parser found wrong into words.

use super::flags::{ErrorKind, Report};
use super::help;
use crate::diagnostic::Flag;
use crate::isa::Action;
use crate::source::{SourceMap, Span};
use crate::syntax::{self, BadName, Fault, Operand, Statement, Word};

/// Reports an operand's faults, and says whether it still means something.
#[cold]
pub fn operand(operand: Operand<'_>, sources: &SourceMap, report: &mut Report) -> bool {
    // What makes an operand unreadable also explains whatever else is wrong in it.
    let fatal = operand.faults().filter(|(fault, _)| fault.is_fatal());
    let worst = fatal.min_by_key(|&(fault, span)| (fault == Fault::Stray, span.start));
    match worst {
        Some((fault, span)) => one(fault, span, sources, report),
        None => operand.faults().for_each(|(fault, span)| one(fault, span, sources, report)),
    }
    worst.is_none()
}

fn one(fault: Fault, span: Span, sources: &SourceMap, report: &mut Report) {
    let (text, language) = (sources.text(span), report.language());
    match fault {
        Fault::Illegal => illegal_character(span, sources, report),
        Fault::BadNumber => {
            let cause = format_args!("`{text}` is neither a number nor a symbol");
            report.error(Flag::I, span, cause).help_with(|| Some(help::for_number(text, language)));
        }
        Fault::Stray => {
            let cause = format_args!("unexpected `{}`", text.escape_debug());
            report
                .error(ErrorKind::Syntax, span, cause)
                .help_with(|| Some(help::for_stray(text, language)));
        }
        Fault::NonAscii => {
            if let Some(character) = text.chars().next() {
                unstorable_character(character, span, sources, report);
            }
        }
        Fault::MissingCharacter => {
            report
                .error(
                    ErrorKind::Syntax,
                    span,
                    format_args!("the line ends inside a character constant"),
                )
                .help("`'A` is one character and `\"AB` is two; neither has a closing quote");
            report.flag(ErrorKind::UnexpectedEnd);
        }
        Fault::MissingOperator => {
            let cause = format_args!("an operator or a comma is missing before `{text}`");
            report.error(ErrorKind::Syntax, span, cause).help("a comment must start with `;`");
        }
        Fault::DoubledOperator => {
            report.error(
                ErrorKind::Syntax,
                span,
                format_args!("`{text}` follows another operator"),
            );
        }
        Fault::DecimalDigit => {
            report
                .error(
                    Flag::N,
                    span,
                    format_args!("`{text}` has an 8 or a 9, but numbers are octal"),
                )
                .help(format_args!("write `{text}.` for a decimal number"));
        }
        Fault::LargeDigit => {
            report
                .error(
                    Flag::N,
                    span,
                    format_args!("`{text}` has a digit that is too large for the radix"),
                )
                .help(format_args!("write `{text}.` for a decimal number"));
        }
        Fault::MissingTerm => {
            report.error(ErrorKind::Syntax, span, format_args!("a term is missing after `{text}`"));
        }
        Fault::Unclosed => {
            report.error(ErrorKind::Syntax, span, format_args!("this `{text}` is not closed"));
        }
        Fault::UnknownOperator => {
            report.error(ErrorKind::Syntax, span, format_args!("`{text}` is no operator")).help(
                "there are ^B, ^O, ^D and ^X for a radix, ^C, ^R and ^F, and ^/.../ for a group",
            );
        }
        Fault::FloatRange => float_range(span, report),
        Fault::Overflow => {
            report.error(Flag::T, span, format_args!("`{text}` does not fit in 16 bits"));
        }
    }
}

pub fn illegal_character(span: Span, sources: &SourceMap, report: &mut Report) {
    let Some(character) = sources.text(span).chars().next() else { return };
    let language = report.language();
    report
        .error(Flag::I, span, format_args!("illegal character {}", help::Character(character)))
        .help_with(|| {
            help::for_character(
                character,
                sources.file_at(span.start).code_page_is_guessed(),
                language,
            )
        });
}

/// Reports a character in text that there is no byte for.
pub fn unstorable_character(character: char, span: Span, sources: &SourceMap, report: &mut Report) {
    let is_guessed = sources.file_at(span.start).code_page_is_guessed();
    report
        .error(Flag::I, span, format_args!("illegal character {}", help::Character(character)))
        .help(help::for_text_character(character, is_guessed));
}

/// Reports a label or an assigned name that is missing, or is no symbol.
pub fn definition_name(word: Word, span: Span, sources: &SourceMap, report: &mut Report) {
    let (text, language) = (sources.text(span), report.language());
    if word == Word::Missing {
        let builder = report.error(
            ErrorKind::Syntax,
            span,
            format_args!("this `{text}` has no name before it"),
        );
        if text == ":" {
            builder.help_with(|| {
                help::for_macro11_form(
                    format_args!(
                        "`NAME::` is MACRO-11; write `NAME:` and declare it with `{} NAME`",
                        Action::Global
                    ),
                    language,
                )
            });
        }
        return;
    }
    let kind = syntax::bad_name(text);
    if let BadName::Underscore(at) = kind {
        return illegal_character(Span::within(span.start, at..at + 1), sources, report);
    }
    report
        .error(
            ErrorKind::Syntax,
            span,
            format_args!("`{text}` cannot be a symbol, because it starts with a digit"),
        )
        .help_with(|| help::for_bad_name(text, language));
    if kind != BadName::Digits {
        report.flag(ErrorKind::UnexpectedEnd);
    }
}

pub fn missing_name(span: Span, report: &mut Report) {
    report.error(ErrorKind::Syntax, span, format_args!("a name is needed here"));
}

/// Reports a statement that does not have from `least` to `most` operands.
pub fn count(
    statement: Statement<'_>,
    least: usize,
    most: usize,
    sources: &SourceMap,
    report: &mut Report,
) {
    let count = statement.operands().len();
    if (least..=most).contains(&count) {
        return;
    }
    report.whole_statement();
    let extra = statement.operands().nth(most).map(Operand::span);
    let name = sources.text(statement.span);
    let (bound, wanted) = match (least == most, count < least) {
        (true, _) => ("", most),
        (false, true) => ("at least ", least),
        (false, false) => ("at most ", most),
    };
    let plural = if wanted == 1 { "" } else { "s" };
    report.error(
        if extra.is_some() { Flag::Q.into() } else { ErrorKind::Syntax },
        extra.unwrap_or(statement.span),
        format_args!("`{name}` takes {bound}{wanted} operand{plural}, but has {count}"),
    );
}

pub fn float_range(span: Span, report: &mut Report) {
    report
        .error(Flag::N, span, format_args!("this floating-point number is out of range"))
        .help("apart from 0, they go from about 2.9E-39 to 1.7E38");
}

pub fn missing_text(kind: impl Into<ErrorKind>, directive: Span, report: &mut Report) {
    let cause =
        format_args!("the text is missing: put it between two like characters, as in /TEXT/");
    report.error(kind, directive, cause);
}
