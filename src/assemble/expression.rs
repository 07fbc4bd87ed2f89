//! Evaluating expressions, and checking that a value suits its place.

use super::advice;
use super::pass::Assembler;
use super::value::{Sum, Value};
use crate::diagnostic::Flag;
use crate::isa::{self, Permanent};
use crate::object::Base;
use crate::radix50::{NAME_LENGTH, Name};
use crate::source::Span;
use crate::syntax::{Atom, Expression, Operand, Operator, Term};

impl Assembler<'_> {
    /// The value of an operand that must be an expression and nothing more.
    pub fn plain_value(&mut self, operand: Operand<'_>) -> Value {
        if !self.begin_operand(operand) {
            return Value::UNSOUND;
        }
        if !operand.is_plain() {
            self.report
                .error(
                    Flag::Q,
                    operand.span(),
                    format_args!("an expression belongs here, not an address mode"),
                )
                .help("leave out the `#`, `@` or parentheses");
            return Value::UNSOUND;
        }
        self.evaluate(operand.expression())
    }

    pub fn evaluate(&mut self, expression: Expression<'_>) -> Value {
        match expression.terms {
            [] => Value::absolute(0),
            [term @ Term { operator: Operator::Add, .. }] => {
                self.term(term, expression.span_of(term))
            }
            _ => self.sum(expression),
        }
    }

    #[inline(never)]
    fn sum(&mut self, expression: Expression<'_>) -> Value {
        let mut sum = Sum::new();
        for (index, term) in expression.terms.iter().enumerate() {
            let span = expression.span_of(term);
            let value = self.term(term, span);
            let mut operator = term.operator;
            if index > 0
                && (operator, term.atom, index + 1)
                    == (Operator::And, Atom::Missing, expression.terms.len())
            {
                self.report.warning(
                    span,
                    format_args!("the last `&` has no term after it, and is ignored"),
                );
                operator = Operator::Add;
            }
            if let Err(cause) = sum.apply(operator, value) {
                self.report.error(Flag::A, expression.span().to(span), format_args!("{cause}"));
            }
        }
        sum.finish().unwrap_or_else(|| {
            self.report.error(
                Flag::A,
                expression.span(),
                format_args!("two relocatable values cannot be added"),
            );
            Value::UNSOUND
        })
    }

    fn term(&mut self, term: &Term, span: Span) -> Value {
        let mut value = match term.atom {
            Atom::Symbol(name) => self.symbol(name, span),
            Atom::Number(number) => Value::absolute(number),
            Atom::Missing => Value::absolute(0),
        };
        value.register |= term.register;
        value
    }

    fn symbol(&mut self, name: Name, span: Span) -> Value {
        if let Some(symbol) = self.symbols.get(&name)
            && let Some(value) = symbol.value
        {
            let forward = symbol.is_forward_at(span);
            if symbol.doubled {
                self.report.flag(Flag::D);
            }
            if span.len() > NAME_LENGTH {
                self.check_spelling(name, span);
            }
            self.mention(name, span, false);
            return Value { forward, opcode: false, ..value };
        }
        match self.unvalued(name) {
            Some(value) if matches!(value.base, Base::Section(_)) && !value.register => value,
            Some(value) => {
                self.mention(name, span, false);
                value
            }
            None => {
                self.undefined(name, span);
                Value::UNSOUND
            }
        }
    }

    /// What a name means that the program has given no value.
    pub fn unvalued(&self, name: Name) -> Option<Value> {
        if name == Name::DOT {
            return Some(Value::at(self.here()));
        }
        match self.symbols.get(&name) {
            Some(symbol) if symbol.is_external() => {
                Some(Value { base: Base::External(name), ..Value::absolute(0) })
            }
            Some(symbol) if symbol.global => None,
            _ => match self.options.isa.lookup(name) {
                Some(Permanent::Instruction(id)) => {
                    Some(Value { opcode: true, ..Value::absolute(id.get().opcode) })
                }
                _ => {
                    let number = isa::register_named(name).filter(|_| self.options.registers)?;
                    Some(Value { register: true, ..Value::absolute(number) })
                }
            },
        }
    }

    #[cold]
    fn undefined(&mut self, name: Name, span: Span) {
        if !self.report.active {
            return;
        }
        self.mention(name, span, false);
        let (symbol, spelt) = (*self.symbols.entry(name).or_default(), self.sources.text(span));
        match symbol.assignment {
            _ if symbol.failed => self.report.use_of_failed(name),
            Some(assignment) => self.report.too_early(name, span, assignment),
            None => {
                self.report
                    .undefined(name, span, format_args!("undefined symbol `{spelt}`"))
                    .help_with(|| advice::for_name(name, self.options.isa, &self.symbols, false));
            }
        }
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

    /// `value` for a place that the linker can fill only with an external, or not at all.
    pub fn unrelocated(&mut self, value: Value, takes_external: bool, span: Span) -> Value {
        if value.is_relocatable() || !(takes_external || value.base == Base::ABSOLUTE) {
            let mode = value.mode();
            self.report.error(Flag::A, span, format_args!("this {mode} value needs a whole word"));
            return Value::UNSOUND;
        }
        value
    }
}
