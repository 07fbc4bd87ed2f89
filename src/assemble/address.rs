//! Address operands: choosing the mode, and the word that goes with it.

use super::pass::Assembler;
use super::store::Datum;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{ExtraWord, Field, Form, Mode, REGISTER_COUNT};
use crate::syntax::{Operand, Part, Shape};

#[derive(Clone, Copy)]
pub struct Address {
    pub mode: &'static Mode,
    /// Zero in a mode that fixes its own register.
    pub register: u16,
    pub value: Value,
}

impl Assembler<'_> {
    /// `is_register` says whether the operand's expression is a register expression.
    fn mode(&self, operand: Operand<'_>, is_register: bool) -> &'static Mode {
        let deferred = operand.is_deferred();
        let (form, deferred) = match operand.shape() {
            Shape::Plain if is_register => (Form::Register, deferred),
            Shape::Plain if self.options.absolute_addressing && !deferred => {
                (Form::Immediate, true)
            }
            Shape::Plain => (Form::Relative, deferred),
            Shape::Immediate => (Form::Immediate, deferred),
            Shape::Autoincrement => (Form::Autoincrement, deferred),
            Shape::Autodecrement => (Form::Autodecrement, deferred),
            Shape::Indexed => (Form::Index, deferred),
            // `@(ER)` is `@0(ER)`, and `(ER)` is `@R`.
            Shape::Parenthesised if deferred => (Form::Index, true),
            Shape::Parenthesised => (Form::Register, true),
        };
        Mode::of(form, deferred)
    }

    /// Whether [`Self::address`] would queue a word.
    pub fn has_extra_word(&mut self, operand: Operand<'_>) -> bool {
        if !self.begin_operand(operand) || operand.lack().is_some() {
            return true;
        }
        let is_register =
            operand.shape() == Shape::Plain && self.evaluate(operand.expression()).register;
        self.mode(operand, is_register).word.is_some()
    }

    /// Works out an address, and queues its extra word if it has one.
    pub fn address(&mut self, operand: Operand<'_>, field: &Field) -> Address {
        let (deferred, span) = (operand.is_deferred(), operand.span());
        if !self.begin_operand(operand) {
            return self.lost_address();
        } else if let Some(lack) = operand.lack() {
            let lack = if lack == Part::Register { "a register" } else { "an address" };
            self.report.error(Flag::Q, span, format_args!("{lack} is missing here"));
            return self.lost_address();
        }
        let value = self.evaluate(operand.expression());
        if value.register && operand.shape() == Shape::Indexed {
            let cause = format_args!("a register cannot be an index word");
            self.report.error(Flag::R, operand.expression().span(), cause);
        }
        let mode = self.mode(operand, value.register);
        let register = if !mode.has_register {
            0
        } else if operand.shape() == Shape::Plain {
            self.phase.suspect(value.forward, span);
            self.register_number(
                value,
                if deferred { REGISTER_COUNT } else { field.registers },
                span,
            )
        } else {
            let number = self.evaluate(operand.register());
            self.register_number(number, REGISTER_COUNT, operand.register().span())
        };
        if let Some(word) = mode.word {
            self.extra_words
                .push(Datum { displaced: word == ExtraWord::Displacement, ..value.into() });
        }
        Address { mode, register, value }
    }

    /// Stands in for a missing or unreadable address. Like DEC's assembler, it takes a word.
    pub fn lost_address(&mut self) -> Address {
        self.extra_words.push(Value::UNSOUND.into());
        Address { mode: Mode::of(Form::Immediate, false), register: 0, value: Value::UNSOUND }
    }
}
