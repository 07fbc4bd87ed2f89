//! Reporting what the parser found wrong.

use super::advice;
use super::pass::Assembler;
use crate::diagnostic::Flag;
use crate::source::Span;
use crate::syntax::{Fault, Operand, Statement};

impl Assembler<'_> {
    /// Reports an operand's faults, and says whether it still means something.
    pub fn begin_operand(&mut self, operand: Operand<'_>) -> bool {
        self.report.begin_operand();
        operand.faults().len() == 0 || self.faults(operand)
    }

    #[cold]
    fn faults(&mut self, operand: Operand<'_>) -> bool {
        // What makes an operand unreadable also explains whatever else is wrong in it.
        let fatal = operand.faults().filter(|(fault, _)| fault.is_fatal());
        let worst = fatal.min_by_key(|&(fault, span)| (fault == Fault::Stray, span.start));
        match worst {
            Some((fault, span)) => self.fault(fault, span),
            None => operand.faults().for_each(|(fault, span)| self.fault(fault, span)),
        }
        worst.is_none()
    }

    fn fault(&mut self, fault: Fault, span: Span) {
        let (text, report) = (self.sources.text(span), &mut self.report);
        match fault {
            Fault::Illegal => self.illegal_character(span),
            Fault::BadNumber => {
                let cause = format_args!("`{text}` is neither a number nor a symbol");
                report.error(Flag::I, span, cause).help(advice::for_number(text));
            }
            Fault::Stray => {
                let cause = format_args!("unexpected `{}`", text.escape_debug());
                report.error(Flag::Q, span, cause).help(advice::for_stray(text));
            }
            Fault::MissingCharacter => {
                report
                    .error(Flag::Q, span, format_args!("the line ends inside a character constant"))
                    .help("`'A` is one character and `\"AB` is two; neither has a closing quote");
                report.flag(Flag::I);
            }
            Fault::MissingOperator => {
                report
                    .error(
                        Flag::Q,
                        span,
                        format_args!("an operator or a comma is missing before `{text}`"),
                    )
                    .help("a comment must start with `;`");
            }
            Fault::DoubledOperator => {
                report.error(Flag::Q, span, format_args!("`{text}` follows another operator"));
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
            Fault::Overflow => {
                report.error(Flag::T, span, format_args!("`{text}` does not fit in 16 bits"));
            }
        }
    }

    pub fn illegal_character(&mut self, span: Span) {
        let Some(character) = self.sources.text(span).chars().next() else { return };
        let guessed = self.sources.file_at(span.start).0.code_page_is_guessed();
        self.report
            .error(
                Flag::I,
                span,
                format_args!("illegal character {}", advice::Character(character)),
            )
            .help_with(|| advice::for_character(character, guessed));
    }

    pub fn nameless(&mut self, span: Span) {
        let sign = self.sources.text(span);
        let draft =
            self.report.error(Flag::Q, span, format_args!("this `{sign}` has no name before it"));
        if sign == ":" {
            draft.help("`NAME::` is MACRO-11; write `NAME:` and declare it with `.GLOBL NAME`");
        }
    }

    /// Reports a label or an assigned name that is no symbol.
    pub fn bad_name(&mut self, span: Span) {
        let text = self.sources.text(span);
        if let Some(at) = text.find('_') {
            return self.illegal_character(Span::within(span.start, at..at + 1));
        }
        self.report
            .error(
                Flag::Q,
                span,
                format_args!("`{text}` cannot be a symbol, because it starts with a digit"),
            )
            .help_with(|| advice::for_local_label(text).map(String::from));
        if !text.bytes().all(|digit| digit.is_ascii_digit()) {
            self.report.flag(Flag::I);
        }
    }

    /// Reports a statement that does not have from `least` to `most` operands.
    pub fn check_count(&mut self, statement: &Statement<'_>, least: usize, most: usize) {
        let count = statement.operands().len();
        if (least..=most).contains(&count) {
            return;
        }
        self.report.end_operands();
        let extra = statement.operands().nth(most).map(Operand::span);
        let name = self.sources.text(statement.span);
        let (bound, wanted) = match (least == most, count < least) {
            (true, _) => ("", most),
            (false, true) => ("at least ", least),
            (false, false) => ("at most ", most),
        };
        let plural = if wanted == 1 { "" } else { "s" };
        self.report.error(
            Flag::Q,
            extra.unwrap_or(statement.span),
            format_args!("`{name}` takes {bound}{wanted} operand{plural}, but has {count}"),
        );
    }
}
