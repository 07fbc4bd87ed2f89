//! Address operands: choosing the mode, and the word that goes with it.

use super::emitter::Datum;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Value};
use crate::isa::{ExtraWord, Feature, Form, Mode, REGISTER_COUNT, Switch};
use crate::report::ErrorKind;
use crate::source::Span;
use crate::syntax::{AddressSyntax, Operand, Part};

#[derive(Clone, Copy)]
pub struct Address {
    pub mode: &'static Mode,
    /// Zero in a mode that fixes its own register.
    pub register: u16,
    pub value: Value,
}

impl Address {
    /// Stands in for a missing or unreadable address. As in DEC's assembler, it takes a word.
    pub fn lost() -> Self {
        Self::immediate(Value::ERROR)
    }

    pub fn immediate(value: Value) -> Self {
        Self { mode: Mode::of(Form::Immediate, false), register: 0, value }
    }

    /// What a plain address with no expression comes to.
    pub fn empty(operand: Operand<'_>, eval: &mut Evaluator<'_>) -> Self {
        let mode = mode(operand, false, eval.settings().is_on(Switch::AbsoluteAddressing));
        Self { mode, register: 0, value: Value::absolute(0) }
    }

    /// `registers` is how many the operand may name directly.
    pub fn of(operand: Operand<'_>, registers: u16, eval: &mut Evaluator<'_>) -> Self {
        let span = operand.span();
        if !eval.is_readable(operand) {
            return Self::lost();
        } else if let Some(part) = operand.missing_part() {
            let part = if part == Part::Register { "a register" } else { "an address" };
            eval.report().error(ErrorKind::Syntax, span, format_args!("{part} is missing here"));
            return Self::lost();
        }
        let value = eval.evaluate(operand.expression());
        if value.register && operand.syntax() == AddressSyntax::Indexed {
            let cause = format_args!("a register cannot be an index word");
            eval.report().error(Flag::R, operand.expression().span(), cause);
        }
        if operand.syntax() == AddressSyntax::Immediate {
            eval.check_register_as_data(value, span);
        }
        let mode = mode(operand, value.register, eval.settings().is_on(Switch::AbsoluteAddressing));
        let register = if !mode.has_register {
            0
        } else if operand.syntax() == AddressSyntax::Plain {
            eval.symbols().depend_on(value.forward, span);
            let count = if operand.is_deferred() { REGISTER_COUNT } else { registers };
            direct_register(value, count, span, eval)
        } else {
            let number = eval.evaluate(operand.register());
            eval.register_number(number, REGISTER_COUNT, operand.register().span())
        };
        Self { mode, register, value }
    }

    /// What goes into an address field.
    pub fn bits(self) -> u16 {
        self.mode.code | self.register
    }

    pub fn extra_word(self) -> Option<Datum> {
        self.mode
            .word
            .map(|word| Datum { value: self.value, displaced: word == ExtraWord::Displacement })
    }
}

/// MACRO-11 encodes an accumulator that does not exist, and diagnostics use one to cause a trap.
fn direct_register(value: Value, count: u16, span: Span, eval: &mut Evaluator<'_>) -> u16 {
    if (count..REGISTER_COUNT).contains(&value.word) && eval.has(Feature::MissingAccumulators) {
        let cause = format_args!("this traps, because the last accumulator is {}", count - 1);
        eval.report().warning(span, cause);
        return eval.register_number(value, REGISTER_COUNT, span);
    }
    eval.register_number(value, count, span)
}

/// Whether the operand's [`Address`] would have an extra word.
pub fn has_extra_word(operand: Operand<'_>, eval: &mut Evaluator<'_>) -> bool {
    if !eval.is_readable(operand) || operand.missing_part().is_some() {
        return true;
    }
    let is_register =
        operand.syntax() == AddressSyntax::Plain && eval.evaluate(operand.expression()).register;
    mode(operand, is_register, eval.settings().is_on(Switch::AbsoluteAddressing)).word.is_some()
}

/// `is_register` says whether the operand's expression is a register expression.
fn mode(operand: Operand<'_>, is_register: bool, absolute_addressing: bool) -> &'static Mode {
    let deferred = operand.is_deferred();
    let (form, deferred) = match operand.syntax() {
        AddressSyntax::Plain if is_register => (Form::Register, deferred),
        AddressSyntax::Plain if absolute_addressing && !deferred => (Form::Immediate, true),
        AddressSyntax::Plain => (Form::Relative, deferred),
        AddressSyntax::Immediate => (Form::Immediate, deferred),
        AddressSyntax::Autoincrement => (Form::Autoincrement, deferred),
        AddressSyntax::Autodecrement => (Form::Autodecrement, deferred),
        AddressSyntax::Indexed => (Form::Index, deferred),
        // `@(ER)` is `@0(ER)`, and `(ER)` is `@R`.
        AddressSyntax::Parenthesised if deferred => (Form::Index, true),
        AddressSyntax::Parenthesised => (Form::Register, true),
    };
    Mode::of(form, deferred)
}
