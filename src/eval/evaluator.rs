//! Evaluating operands, and checking that a value suits its place.

use std::fmt::Arguments;

use super::rules::{Reading, Rules};
use super::sum::{Formulas, Sum};
use super::symbol::Mark;
use super::symbols::Symbols;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{self, Feature, Permanent, Switch};
use crate::object::formula::Step;
use crate::object::{Base, Place};
use crate::radix50::{NAME_LENGTH, Name};
use crate::report::{Blame, Draft, Report, advice, faults};
use crate::source::{SourceMap, Span};
use crate::syntax::{Atom, Expression, Identifier, Operand, Operator, Statement, Term};

/// A view, for one statement, of what its expressions need.
pub struct Evaluator<'a> {
    symbols: &'a mut Symbols,
    report: &'a mut Report,
    sources: &'a SourceMap,
    rules: &'a mut Rules,
    here: Place,
    formulas: Formulas,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        symbols: &'a mut Symbols,
        report: &'a mut Report,
        sources: &'a SourceMap,
        rules: &'a mut Rules,
        here: Place,
    ) -> Self {
        Self { symbols, report, sources, rules, here, formulas: Formulas::new() }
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

    pub fn rules(&mut self) -> &mut Rules {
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
                    Blame::Syntax,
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
        let is_later = self.rules.language.has(Feature::ComplexRelocation);
        // Each open group has the sum so far outside it, and the term that opened it.
        let (mut sum, mut outside) = (Sum::new(), Vec::new());
        for (index, term) in expression.terms.iter().enumerate() {
            let span = expression.span_of(term);
            let (mut operator, value) = match term.atom {
                Atom::Open => {
                    outside.push((std::mem::replace(&mut sum, Sum::new()), term));
                    continue;
                }
                Atom::Close => {
                    let Some((outer, opening)) = outside.pop() else { continue };
                    let value = self.finish(
                        std::mem::replace(&mut sum, outer),
                        expression.span_of(opening).to(span),
                    );
                    (
                        opening.operator,
                        Value { register: value.register || opening.register, ..value },
                    )
                }
                _ => (term.operator, self.term(term, span)),
            };
            let is_last = index > 0 && index + 1 == expression.terms.len();
            if is_last && (operator, term.atom) == (Operator::And, Atom::Missing) {
                self.report.warning(
                    span,
                    format_args!("the last `&` has no term after it, and is ignored"),
                );
                operator = Operator::Add;
            }
            if let Err(cause) = sum.apply(operator, value, is_later.then_some(&self.formulas)) {
                self.report.error(Flag::A, expression.span().to(span), format_args!("{cause}"));
            }
        }
        self.finish(sum, expression.span())
    }

    fn finish(&mut self, sum: Sum, span: Span) -> Value {
        let is_later = self.rules.language.has(Feature::ComplexRelocation);
        sum.finish(is_later.then_some(&mut self.formulas)).unwrap_or_else(|cause| {
            self.report.error(Flag::A, span, format_args!("{cause}"));
            Value::UNSOUND
        })
    }

    /// Ends the block of local labels, unless it is being held open.
    pub fn end_block(&mut self) {
        if !self.rules.is_on(Switch::HeldBlock) {
            self.symbols.begin_block(self.report.now());
        }
    }

    pub fn formula(&self, index: u32) -> &[Step] {
        &self.formulas[index as usize]
    }

    /// Notes a use or a definition for the cross reference.
    #[inline]
    pub fn mention(&mut self, name: Identifier, span: Span, defines: bool) {
        if self.symbols.mentions().is_some()
            && !name.is_local()
            && self.rules.is_on(Switch::CrossReference)
        {
            self.symbols.mention(name, span, defines);
        }
    }

    #[inline(always)]
    fn term(&mut self, term: &Term, span: Span) -> Value {
        let mut value = match term.atom {
            Atom::Symbol(name) => self.symbol(name, span),
            Atom::Number(number) => Value::absolute(number),
            Atom::Missing | Atom::Open | Atom::Close => Value::absolute(0),
            Atom::SectionStart(name) => Value { word: 0, ..self.section_end(name, span) },
            Atom::SectionEnd(name) => self.section_end(name, span),
        };
        value.register |= term.register;
        value
    }

    #[cold]
    fn section_end(&mut self, name: Identifier, span: Span) -> Value {
        let value = self.symbols.section_end(name.name()).map_or_else(
            || {
                self.report.error(
                    Flag::U,
                    span,
                    format_args!("this module has no section {}", name.name()),
                );
                Value::UNSOUND
            },
            Value::at,
        );
        Value { forward: true, ..value }
    }

    #[inline(always)]
    fn symbol(&mut self, name: Identifier, span: Span) -> Value {
        if let Some(symbol) = self.symbols.get(name)
            && let Some(value) = symbol.value()
        {
            let forward = symbol.is_forward_at(self.report.now());
            if symbol.is(Mark::Doubled) {
                self.report.flag(Flag::D);
            }
            if span.len() > NAME_LENGTH {
                self.check_spelling(name, span);
            }
            self.mention(name, span, false);
            return Value { forward, opcode: false, ..value };
        }
        self.valueless(name, span)
    }

    #[inline(never)]
    fn valueless(&mut self, name: Identifier, span: Span) -> Value {
        let value = self
            .built_in_value(name)
            .or_else(|| self.undefined(name, span))
            .unwrap_or(Value::UNSOUND);
        if matches!(value.base, Base::External(_)) {
            self.symbols.use_external(name, span, span.start == self.report.statement());
        }
        if value.register || !value.sound || matches!(value.base, Base::External(_)) {
            self.mention(name, span, false);
        }
        value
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
            Some(symbol) if symbol.is(Mark::Global) => None,
            _ if name.is_long() => None,
            _ => {
                let chosen = || isa::register_named(name.name()).filter(|_| self.rules.registers);
                if let Some(number) = self.rules.fixed_register(name.name()).or_else(chosen) {
                    return Some(Value { register: true, ..Value::absolute(number) });
                }
                let Permanent::Instruction(id) = self.rules.language.lookup(name.name())? else {
                    return None;
                };
                Some(Value { opcode: true, ..Value::absolute(id.get().opcode) })
            }
        }
    }

    /// Reports a name that has no value, unless that makes it an external.
    #[cold]
    fn undefined(&mut self, name: Identifier, span: Span) -> Option<Value> {
        if self.rules.reading == Reading::Sizing {
            return None;
        } else if name.is_local() {
            self.report
                .error(Flag::U, span, format_args!("there is no label `{}` in this block", self.sources.text(span)))
                .help("a local label reaches only from one ordinary label to the next; `.ENABL LSB` holds a block open");
            return None;
        }
        let symbol = self.symbols.enter(name);
        match symbol.assignment() {
            _ if symbol.is(Mark::Failed) => self.report.use_of_failed(name),
            Some(assignment) => self.report.too_early(name, span, assignment),
            None if self.rules.is_on(Switch::ImplicitExternals)
                && name.name() != Name::BLANK
                && self.rules.reading == Reading::Final
                && !self.report.is_hushed() =>
            {
                self.symbols.mark(name, Mark::Global);
                self.symbols.mark(name, Mark::Undeclared);
                return self.built_in_value(name);
            }
            None => self.unknown(name, span, false),
        }
        None
    }

    /// Reports a value that must be known here, but is not. One that is external only because
    /// nothing defines it is called undefined.
    pub fn unknown_here(
        &mut self,
        value: Value,
        operand: Operand<'_>,
        cause: Arguments<'_>,
    ) -> Draft<'_> {
        let expression = operand.expression();
        let undeclared = expression.terms.iter().find_map(|term| match term.atom {
            Atom::Symbol(name) if self.symbols.get(name)?.is(Mark::Undeclared) => {
                Some((name, expression.span_of(term)))
            }
            _ => None,
        });
        match undeclared.filter(|_| value.sound) {
            Some((name, span)) => self.unknown(name, span, false),
            None => return self.report.error(Flag::A, operand.span(), cause),
        }
        Draft::default()
    }

    /// The value of an operand that decides what is assembled, and so must be absolute. `None` if
    /// it is faulty.
    pub fn constant(&mut self, operand: Operand<'_>) -> Option<u16> {
        let value = self.plain_value(operand);
        self.symbols.depend_on(value.forward, operand.span());
        if value.base != Base::ABSOLUTE {
            self.unknown_here(
                value,
                operand,
                format_args!("an absolute value is needed here, and this one is {}", value.mode()),
            );
        } else if value.sound && operand.missing_part().is_some() {
            self.report.error(
                Blame::Syntax,
                operand.span(),
                format_args!("an expression is missing here"),
            );
        }
        (value.sound && value.base == Base::ABSOLUTE).then_some(value.word)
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
            .filter(|symbol| !symbol.is(Mark::Doubled) && self.rules.reading != Reading::Sizing);
        let first = symbol.and_then(|symbol| symbol.definition());
        let Some(first) = first.filter(|first| first.len().max(span.len()) > NAME_LENGTH) else {
            return;
        };
        let (defined, spelt) = (self.sources.text(first), self.sources.text(span));
        if !defined.eq_ignore_ascii_case(spelt) && self.symbols.mark(name, Mark::SpeltTwoWays) {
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
        let takes_any = takes_external && self.rules.language.has(Feature::ComplexRelocation);
        if !takes_any
            && (value.is_relocatable() || !(takes_external || value.base == Base::ABSOLUTE))
        {
            let mode = value.mode();
            self.report.error(Flag::A, span, format_args!("this {mode} value needs a whole word"));
            return Value::UNSOUND;
        }
        value
    }
}
