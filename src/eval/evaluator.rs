//! Evaluating operands, and checking that a value suits its place.

use super::rules::{Reading, Rules};
use super::sum::Sum;
use super::symbols::Symbols;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{self, Permanent};
use crate::object::{Base, Place};
use crate::radix50::NAME_LENGTH;
use crate::report::{Report, advice, faults};
use crate::source::{SourceMap, Span};
use crate::syntax::{Atom, Expression, Identifier, Operand, Operator, Statement, Term};

/// A view, for one statement, of what its expressions need.
pub struct Evaluator<'a> {
    symbols: &'a mut Symbols,
    report: &'a mut Report,
    sources: &'a SourceMap,
    rules: &'a Rules,
    here: Place,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        symbols: &'a mut Symbols,
        report: &'a mut Report,
        sources: &'a SourceMap,
        rules: &'a Rules,
        here: Place,
    ) -> Self {
        Self { symbols, report, sources, rules, here }
    }

    pub fn symbols(&mut self) -> &mut Symbols {
        self.symbols
    }

    pub fn report(&mut self) -> &mut Report {
        self.report
    }

    pub fn sources(&self) -> &'a SourceMap {
        self.sources
    }

    pub fn rules(&self) -> &'a Rules {
        self.rules
    }

    /// Gives `.` a new value.
    pub fn move_to(&mut self, here: Place) {
        self.here = here;
    }

    /// Goes on to an operand, reports its faults, and says whether it still means something.
    pub fn is_readable(&mut self, operand: Operand<'_>) -> bool {
        self.report.next_operand();
        !operand.has_faults() || faults::operand(operand, self.sources, self.report)
    }

    pub fn check_count(&mut self, statement: Statement<'_>, least: usize, most: usize) {
        faults::count(statement, least, most, self.sources, self.report);
    }

    /// The value of an operand that must be an expression and nothing more.
    pub fn plain_value(&mut self, operand: Operand<'_>) -> Value {
        if !self.is_readable(operand) {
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

    #[inline(always)]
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
            let (value, mut operator) = (self.term(term, span), term.operator);
            let is_last = index > 0 && index + 1 == expression.terms.len();
            if is_last && (operator, term.atom) == (Operator::And, Atom::Missing) {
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

    #[inline(always)]
    fn term(&mut self, term: &Term, span: Span) -> Value {
        let mut value = match term.atom {
            Atom::Symbol(name) => self.symbol(name, span),
            Atom::Number(number) => Value::absolute(number),
            Atom::Missing => Value::absolute(0),
        };
        value.register |= term.register;
        value
    }

    #[inline(always)]
    fn symbol(&mut self, name: Identifier, span: Span) -> Value {
        if let Some(symbol) = self.symbols.get(name)
            && let Some(value) = symbol.value()
        {
            let forward = symbol.is_forward_at(self.report.now());
            if symbol.is_doubled() {
                self.report.flag(Flag::D);
            }
            if span.len() > NAME_LENGTH {
                self.check_spelling(name, span);
            }
            self.symbols.mention(name, span, false);
            return Value { forward, opcode: false, ..value };
        }
        self.valueless(name, span)
    }

    #[inline(never)]
    fn valueless(&mut self, name: Identifier, span: Span) -> Value {
        match self.built_in_value(name) {
            Some(value) if matches!(value.base, Base::Section(_)) && !value.register => value,
            Some(value) => {
                self.symbols.mention(name, span, false);
                value
            }
            None => {
                self.undefined(name, span);
                Value::UNSOUND
            }
        }
    }

    /// What a name means that the program has given no value: the location counter, an external,
    /// an opcode or a predefined register.
    pub fn built_in_value(&self, name: Identifier) -> Option<Value> {
        if name == Identifier::DOT {
            return Some(Value::at(self.here));
        }
        match self.symbols.get(name) {
            Some(symbol) if symbol.is_external() => {
                Some(Value { base: Base::External(name.name()), ..Value::absolute(0) })
            }
            Some(symbol) if symbol.is_global() => None,
            _ => match self.rules.language.lookup(name.name()) {
                Some(Permanent::Instruction(id)) => {
                    Some(Value { opcode: true, ..Value::absolute(id.get().opcode) })
                }
                _ => {
                    let number =
                        isa::register_named(name.name()).filter(|_| self.rules.registers)?;
                    Some(Value { register: true, ..Value::absolute(number) })
                }
            },
        }
    }

    #[cold]
    fn undefined(&mut self, name: Identifier, span: Span) {
        if self.rules.reading == Reading::Sizing {
            return;
        }
        self.symbols.mention(name, span, false);
        let symbol = self.symbols.enter(name);
        match symbol.assignment() {
            _ if symbol.has_failed() => self.report.use_of_failed(name),
            Some(assignment) => self.report.too_early(name, span, assignment),
            None => self.unknown(name, span, false),
        }
    }

    /// Reports a name that means nothing. `leads` says that it stands where an operator would.
    pub fn unknown(&mut self, name: Identifier, span: Span, leads: bool) {
        let spelt = self.sources.text(span);
        let draft = match leads {
            true => self.report.undefined(
                name,
                span,
                format_args!("`{spelt}` is not an instruction, a directive or a defined symbol"),
            ),
            false => self.report.undefined(name, span, format_args!("undefined symbol `{spelt}`")),
        };
        draft.help_with(|| {
            advice::for_name(name.name(), self.rules.language, self.symbols.meaningful(), leads)
        });
    }

    /// Warns, once for each symbol, if `span` spells it otherwise than its definition does.
    pub fn check_spelling(&mut self, name: Identifier, span: Span) {
        let symbol = self
            .symbols
            .get(name)
            .filter(|symbol| !symbol.is_doubled() && self.rules.reading != Reading::Sizing);
        let first = symbol.and_then(|symbol| symbol.definition());
        let Some(first) = first.filter(|first| first.len().max(span.len()) > NAME_LENGTH) else {
            return;
        };
        let (defined, spelt) = (self.sources.text(first), self.sources.text(span));
        if !defined.eq_ignore_ascii_case(spelt) && self.symbols.note_other_spelling(name) {
            self.report
                .warning(span, format_args!("`{spelt}` is the same symbol as `{defined}`"))
                .related(first, "defined here")
                .help_with(|| advice::for_two_spellings(defined, spelt));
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
