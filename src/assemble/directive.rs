//! Choosing a directive's action, and the directives that describe the module.

use super::pass::Assembler;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::Action;
use crate::object::{ABSOLUTE_SECTION_NAME, Base, NO_TRANSFER, Place};
use crate::radix50::Name;
use crate::source::Span;
use crate::syntax::{Atom, Fault, Operand, Operator, Statement};

impl Assembler<'_> {
    pub fn directive(&mut self, action: Action, statement: &Statement<'_>) {
        let span = statement.span;
        match action {
            Action::Word => return self.words(statement),
            Action::Byte => return self.bytes(statement),
            Action::Title => return self.title(statement),
            Action::Global => return self.globals(statement),
            Action::RelocatableSection => return self.relocatable_section(statement),
            Action::End => return self.end(statement),
            Action::AbsoluteSection => self.enter_section(ABSOLUTE_SECTION_NAME, span),
            Action::EndConditional => self.end_conditional(span),
            Action::Even => {
                self.round_up();
                self.show(self.here().offset);
            }
            Action::Limit => {
                self.align(span);
                self.store_limits(span);
            }
            // Reels are joined before assembly, and text has a statement of its own.
            Action::EndOfTape | Action::Ascii | Action::Radix50 => {}
            _ => return self.conditional(action, statement),
        }
        if let Some(operand) = statement.operands().next() {
            let name = self.sources.text(span);
            self.report.warning(
                operand.span(),
                format_args!("this is ignored: `{name}` takes no operand"),
            );
        }
    }

    /// The name that an operand starts with.
    fn leading_name(operand: Operand<'_>) -> Option<(Name, Span)> {
        let term = operand.expression().terms.first()?;
        let span = operand.expression().span_of(term);
        match term.atom {
            Atom::Symbol(name) if span.start == operand.span().start => Some((name, span)),
            _ => None,
        }
    }

    pub fn missing_name(&mut self, span: Span) {
        self.report.error(Flag::Q, span, format_args!("a name is needed here"));
    }

    /// DEC's assembler takes the line's end for an illegal name, and so raises I as well.
    pub fn check_has_names(&mut self, statement: &Statement<'_>, most: usize) {
        self.check_count(statement, 1, most);
        if statement.operands().len() == 0 {
            self.report.flag(Flag::I);
        }
    }

    /// What follows the name is a remark, as in DEC's own sources.
    fn title(&mut self, statement: &Statement<'_>) {
        let operand = statement.operands().next();
        match operand.and_then(Self::leading_name) {
            Some((name, _)) => self.module.name = name,
            None => {
                if operand.is_none_or(|operand| self.begin_operand(operand)) {
                    self.missing_name(operand.map_or(statement.span, Operand::span));
                }
                self.report.flag(Flag::Q);
                self.report.flag(Flag::I);
            }
        }
    }

    fn globals(&mut self, statement: &Statement<'_>) {
        self.check_has_names(statement, usize::MAX);
        for operand in statement.operands() {
            self.report.begin_operand();
            // As in DEC's assembler, spaces separate names as well as commas do.
            if operand.faults().any(|(fault, _)| fault != Fault::MissingOperator)
                && !self.begin_operand(operand)
            {
                continue;
            }
            if !operand.is_plain() {
                self.missing_name(operand.span());
            }
            let expression = operand.expression();
            for term in expression.terms {
                match term.atom {
                    Atom::Symbol(name)
                        if name != Name::DOT
                            && term.operator == Operator::Add
                            && !term.register =>
                    {
                        self.global(name, expression.span_of(term));
                    }
                    _ => self.missing_name(expression.span_of(term)),
                }
            }
        }
    }

    fn global(&mut self, name: Name, span: Span) {
        self.mention(name, span, false);
        let symbol = self.symbols.entry(name).or_default();
        symbol.global = true;
        if symbol.value.is_some_and(|value| value.register) {
            self.report.error(
                Flag::R,
                span,
                format_args!("the register symbol `{name}` cannot be global"),
            );
        }
    }

    fn relocatable_section(&mut self, statement: &Statement<'_>) {
        let Some(operand) = statement.operands().next() else {
            return self.enter_section(Name::BLANK, statement.span);
        };
        let named = Self::leading_name(operand);
        if self.begin_operand(operand) && named.is_none_or(|(_, span)| span != operand.span()) {
            self.report.error(
                Flag::Q,
                operand.span(),
                format_args!("a section's name must be one symbol"),
            );
        }
        self.check_count(statement, 0, 1);
        self.enter_section(named.map_or(Name::BLANK, |(name, _)| name), operand.span());
    }

    fn end(&mut self, statement: &Statement<'_>) {
        let operand = statement.operands().next();
        let value = operand.map_or(Value::at(NO_TRANSFER), |operand| self.plain_value(operand));
        let span = operand.map_or(statement.span, Operand::span);
        self.check_count(statement, 0, 1);
        match value.base {
            Base::External(_) => {
                self.report
                    .error(Flag::A, span, format_args!("the transfer address cannot be external"))
                    .help("give it in the `.END` of the module that defines it");
            }
            Base::Section(section) => {
                let place = Place { section, offset: value.word };
                self.module.transfer = (value.sound && place != NO_TRANSFER).then_some(place);
                if place != NO_TRANSFER && !value.word.is_multiple_of(2) {
                    self.report.warning(
                        span,
                        format_args!("the transfer address is odd, so a loader will halt instead"),
                    );
                }
            }
        }
        if let Some(operand) = operand {
            self.warn_of_opcode(value, operand);
        }
        self.show(value.word);
        self.report.begin_operand();
        if self.sources.file_at(statement.span.start).0.first_pass_only {
            self.report
                .error(
                    Flag::Q,
                    statement.span,
                    format_args!("this ends pass 1, but pass 2 does not read this source"),
                )
                .help("a source for pass 1 alone holds assignments, and comes before the others");
        }
        self.check_conditionals_closed(statement.span);
        self.end = Some(statement.span);
        let (source, offset) = self.sources.file_at(statement.span.start);
        let rest = &source.text()[offset..];
        self.stop_reading(
            statement.span.start + rest.find(['\n', '\x0c']).unwrap_or(rest.len()) as u32,
        );
    }
}
