//! The directives that store data.

use super::advice;
use super::pass::Assembler;
use super::trace::Cell;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::Action;
use crate::radix50::{self, Name};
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

    /// A statement with no operator is a `.WORD`, so a misspelt operator arrives here.
    pub fn implied_word(&mut self, statement: &Statement<'_>) {
        if self.report.active
            && let Some(first) = statement.operands().next()
            && let Some(name) = Name::of_symbol(self.sources.text(statement.span))
        {
            let (span, isa) = (statement.span, self.options.isa);
            let (spelt, rest) = self.sources.text(first.span()).split_at(span.len());
            let has_faults = first.faults().len() > 0 || !first.is_plain();
            let is_alone = rest.is_empty() && statement.operands().len() == 1;
            let is_unknown =
                self.symbols.get(&name).is_none_or(|symbol| symbol.definition().is_none())
                    && self.unvalued(name).is_none();
            let foreign = || advice::for_foreign_operator(name, isa);
            let leads_operands = rest.starts_with([' ', '\t', '#', '@', '%', '(']);
            if is_unknown && (is_alone || leads_operands || foreign().is_some()) {
                self.report
                    .undefined(
                        name,
                        span,
                        format_args!(
                            "`{spelt}` is not an instruction, a directive or a defined symbol"
                        ),
                    )
                    .help_with(|| advice::for_name(name, isa, &self.symbols, true));
                self.report.hush_statement();
            } else if has_faults && let Some(help) = foreign() {
                self.report
                    .error(
                        Flag::Q,
                        span,
                        format_args!("`{spelt}` is a symbol here, not an operator"),
                    )
                    .help(help);
                self.report.hush_statement();
            }
        }
        self.words(statement);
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
