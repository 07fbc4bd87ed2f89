//! The directives that store data.

use super::advice;
use super::pass::Assembler;
use super::trace::Cell;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::Action;
use crate::radix50;
use crate::source::Span;
use crate::syntax::{Statement, Text};

const RADIX50_CHARACTERS: usize = 3;

impl Assembler<'_> {
    pub fn words(&mut self, statement: &Statement<'_>) {
        self.align(statement.span);
        for operand in statement.operands() {
            let value = self.plain_value(operand);
            self.store(Cell::Word, value.into());
        }
        self.check_count(statement, 1, usize::MAX);
    }

    pub fn bytes(&mut self, statement: &Statement<'_>) {
        for operand in statement.operands() {
            let (value, span) = (self.plain_value(operand), operand.span());
            let value = self.unrelocated(value, true, span);
            if !(-0o400..=0o377).contains(&value.word.cast_signed()) {
                self.report.error(
                    Flag::T,
                    span,
                    format_args!("{:o} does not fit in a byte", value.word),
                );
            }
            self.store(Cell::Byte, value.into());
        }
        self.check_count(statement, 1, usize::MAX);
    }

    pub fn text(&mut self, action: Action, text: Text, operator: Span) {
        let Some(delimiter) = text.delimiter else {
            let cause = format_args!(
                "the text is missing: put it between two like characters, as in /TEXT/"
            );
            self.report.error(Flag::Q, operator, cause);
            return self.report.flag(Flag::I);
        };
        let (whole, opening) = (delimiter.to(text.content), self.sources.text(delimiter));
        if let Some((at, wide)) =
            self.sources.text(whole).char_indices().find(|(_, c)| !c.is_ascii())
        {
            self.illegal_character(Span::within(whole.start, at..at + wide.len_utf8()));
        } else if text.content.len() == 0 {
            self.report.error(Flag::Q, delimiter, format_args!("the text is empty"));
            return;
        }
        if action == Action::Radix50 {
            self.radix50(text.content, operator);
        } else {
            for character in self.sources.text(text.content).chars() {
                let code = if character.is_ascii() { character as u16 } else { 0 };
                self.store(Cell::Byte, Value::absolute(code).into());
            }
        }
        let in_brackets =
            |text: &str| text.starts_with('<').then(|| advice::ANGLE_BRACKETS_IN_TEXT.to_owned());
        if !text.closed {
            self.report
                .warning(
                    whole,
                    format_args!(
                        "the text has no closing `{opening}`, so it runs to the end of the line"
                    ),
                )
                .help_with(|| in_brackets(opening));
        } else if let Some(surplus) = text.surplus {
            self.report
                .warning(
                    surplus,
                    format_args!("this is ignored, because it follows the closing `{opening}`"),
                )
                .help_with(|| in_brackets(self.sources.text(surplus)));
        }
    }

    fn radix50(&mut self, content: Span, operator: Span) {
        self.align(operator);
        let text = self.sources.text(content);
        let (packed, dropped) = text.split_at(text.ceil_char_boundary(RADIX50_CHARACTERS));
        let lacks = |&(_, c): &(usize, char)| !u8::try_from(c).is_ok_and(radix50::holds);
        if let Some((at, bad)) = packed.char_indices().find(lacks) {
            let span = Span::within(content.start, at..at + bad.len_utf8());
            self.report
                .error(Flag::Q, span, format_args!("Radix-50 has no {}", advice::Character(bad)))
                .help("it has A to Z, 0 to 9, `$`, `.` and the space");
        } else if !dropped.is_empty() {
            self.report
                .warning(
                    Span::within(content.start, packed.len()..text.len()),
                    format_args!("this is dropped: a word holds three characters"),
                )
                .help("give each three characters a directive of their own");
        }
        self.store(Cell::Word, Value::absolute(radix50::pack(packed.as_bytes(), 0)).into());
    }
}
