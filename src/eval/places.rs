//! Checking that a value suits its place.

use std::fmt::Arguments;

use super::evaluator::Evaluator;
use super::settings::PassKind;
use super::symbol::SymbolFlag;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{Feature, REGISTER_COUNT};
use crate::object::Base;
use crate::report::{DiagnosticBuilder, ErrorKind};
use crate::source::Span;
use crate::syntax::{Atom, Operand};

impl Evaluator<'_> {
    /// The value of an operand that decides what is assembled, and so must be absolute. `None` if
    /// it is faulty.
    pub fn constant(&mut self, operand: Operand<'_>) -> Option<u16> {
        let value = self.checked_constant(operand);
        (value.valid && value.base == Base::ABSOLUTE).then_some(value.word)
    }

    /// The value of an operand that decides how much is assembled. As in MACRO V5, a symbol that pass 1
    /// does not know yet counts as 0, and the other terms still count.
    pub fn steering_value(&mut self, operand: Operand<'_>) -> u16 {
        let value = self.checked_constant(operand);
        let is_sound = value.valid && value.base == Base::ABSOLUTE;
        if is_sound || (self.settings.pass == PassKind::Sizing && self.report.is_provisional()) {
            return value.word;
        }
        self.symbols.explain_drift();
        0
    }

    fn checked_constant(&mut self, operand: Operand<'_>) -> Value {
        let value = self.plain_value(operand);
        self.symbols.depend_on(value.forward, operand.span());
        if value.base != Base::ABSOLUTE {
            self.unknown_here(
                value,
                operand,
                format_args!("an absolute value is needed here, and this one is {}", value.mode()),
            );
        } else if value.valid && operand.missing_part().is_some() {
            self.report.error(
                ErrorKind::Syntax,
                operand.span(),
                format_args!("an expression is missing here"),
            );
        }
        value
    }

    /// Reports a value that must be known here, but is not. One that is external only because
    /// nothing defines it is called undefined.
    pub fn unknown_here(
        &mut self,
        value: Value,
        operand: Operand<'_>,
        cause: Arguments<'_>,
    ) -> DiagnosticBuilder<'_> {
        let expression = operand.expression();
        let undeclared = expression.terms.iter().find_map(|term| match term.atom {
            Atom::Symbol(name) if self.symbols.get(name)?.is(SymbolFlag::Undeclared) => {
                Some((name, expression.span_of(term)))
            }
            _ => None,
        });
        match undeclared.filter(|_| value.valid) {
            Some((name, span)) => self.unknown(name, span, false),
            None => return self.report.error(Flag::A, operand.span(), cause),
        }
        DiagnosticBuilder::default()
    }

    /// The register that `value` names, which must be one of the first `count`.
    pub fn register_number(&mut self, value: Value, count: u16, span: Span) -> u16 {
        if value.base != Base::ABSOLUTE {
            let mode = value.mode();
            self.report.error(
                Flag::R,
                span,
                format_args!("a register's number must be absolute, not {mode}"),
            );
        } else if value.word >= count {
            let (number, last) = (value.word, count - 1);
            self.report.error(
                Flag::R,
                span,
                format_args!("register {number:o} is out of range: only 0 to {last:o} fit here"),
            );
        } else {
            return value.word;
        }
        0
    }

    /// A register symbol that is stored as data must still be a register's number.
    #[inline]
    pub fn check_register_as_data(&mut self, value: Value, span: Span) {
        if value.register && self.has(Feature::CheckedRegisterData) {
            self.register_number(value, REGISTER_COUNT, span);
        }
    }

    /// `value` for a place that the linker can fill only with an external, or not at all.
    pub fn unrelocated(&mut self, value: Value, takes_external: bool, span: Span) -> Value {
        let takes_any = takes_external && self.settings.language.has(Feature::ComplexExpressions);
        if !takes_any
            && (value.is_relocatable() || !(takes_external || value.base == Base::ABSOLUTE))
        {
            let mode = value.mode();
            self.report.error(Flag::A, span, format_args!("this {mode} value needs a whole word"));
            return Value::ERROR;
        }
        value
    }
}
