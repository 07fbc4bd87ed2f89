//! Address operands: choosing the mode, and the word that goes with it.

use super::counter::Datum;
use super::pass::Assembler;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{ExtraWord, Field, Form, Mode, REGISTER_COUNT};
use crate::syntax::{Operand, Shape};

#[derive(Clone, Copy)]
pub struct Address {
    pub mode: &'static Mode,
    /// Zero in a mode that fixes its own register.
    pub register: u16,
}

impl Assembler<'_> {
    /// Works out an address, and queues its extra word if it has one.
    pub fn address(&mut self, operand: Operand<'_>, field: &Field) -> Address {
        if !self.begin_operand(operand) || !self.is_complete(operand) {
            return self.lost_address();
        }
        let (mut deferred, span) = (operand.is_deferred(), operand.span());
        let value = self.evaluate(operand.expression());
        let form = match operand.shape() {
            Shape::Plain if value.register => Form::Register,
            Shape::Plain if self.options.absolute_addressing && !deferred => {
                deferred = true;
                Form::Immediate
            }
            Shape::Plain => Form::Relative,
            Shape::Immediate => Form::Immediate,
            Shape::Autoincrement => Form::Autoincrement,
            Shape::Autodecrement => Form::Autodecrement,
            // `@(ER)` is `@0(ER)`, and `(ER)` is `@R`.
            Shape::Parenthesised if deferred => Form::Index,
            Shape::Parenthesised => {
                deferred = true;
                Form::Register
            }
            Shape::Indexed => {
                if value.register {
                    let cause = format_args!("a register cannot be an index word");
                    self.report.error(Flag::R, operand.expression().span(), cause);
                }
                Form::Index
            }
        };
        let mode = Mode::of(form, deferred);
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
        Address { mode, register }
    }

    /// Reports an address that lacks its expression or its register.
    fn is_complete(&mut self, operand: Operand<'_>) -> bool {
        let lack = match operand.shape() {
            Shape::Immediate => return true,
            Shape::Plain | Shape::Indexed if operand.expression().is_empty() => "an address",
            Shape::Plain => return true,
            _ if operand.register().is_empty() => "a register",
            _ => return true,
        };
        self.report.error(Flag::Q, operand.span(), format_args!("{lack} is missing here"));
        false
    }

    /// Stands in for a missing or unreadable address. Like DEC's assembler, it takes a word.
    pub fn lost_address(&mut self) -> Address {
        self.extra_words.push(Value::UNSOUND.into());
        Address { mode: Mode::of(Form::Immediate, false), register: 0 }
    }
}
