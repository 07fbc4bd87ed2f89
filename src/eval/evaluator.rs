//! Evaluating operands.

use super::settings::Settings;
use super::sum::{RelocationExprs, Sum};
use super::symbols::Symbols;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{Feature, Switch};

use crate::object::Base;
use crate::object::relocation_expr::Step;
use crate::report::{ErrorKind, Report, faults, help};
use crate::source::{SourceMap, Span};
use crate::syntax::{Atom, Expression, Operand, Operator, Statement, Term};

/// A view, for one statement, of what its expressions need.
pub struct Evaluator<'a> {
    pub(super) symbols: &'a mut Symbols,
    pub(super) report: &'a mut Report,
    pub(super) sources: &'a SourceMap,
    pub(super) settings: &'a mut Settings,
    pub(super) here: Value,
    relocation_exprs: RelocationExprs,
    /// The value that a conditional has tested, for the listing.
    pub tested: Option<u16>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        symbols: &'a mut Symbols,
        report: &'a mut Report,
        sources: &'a SourceMap,
        settings: &'a mut Settings,
        here: Value,
    ) -> Self {
        Self {
            symbols,
            report,
            sources,
            settings,
            here,
            relocation_exprs: RelocationExprs::new(),
            tested: None,
        }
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

    pub fn settings(&mut self) -> &mut Settings {
        self.settings
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.settings.language.has(feature)
    }

    /// The value of `.`.
    pub fn here(&self) -> Value {
        self.here
    }

    /// Gives `.` a new value.
    pub fn move_to(&mut self, here: Value) {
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
            return Value::ERROR;
        }
        if !operand.is_plain() {
            self.report
                .error(
                    ErrorKind::Syntax,
                    operand.span(),
                    format_args!("an expression belongs here, not an address mode"),
                )
                .help("leave out the `#`, `@` or parentheses");
            return Value::ERROR;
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
        if !expression.terms.iter().any(|term| term.operator == Operator::Divide) {
            return self.combine(expression, false, |eval, _, term, span| eval.term(term, span));
        }
        let values = expression.terms.iter().map(|term| self.term(term, expression.span_of(term)));
        let values: Vec<_> = values.collect();
        let known = |_: &mut Self, index: usize, _: &Term, _: Span| values[index];
        // MACRO V5 leaves all of a complex expression to the linker, even the parts that are absolute.
        match self.combine(expression, false, known) {
            Value { base: Base::Complex(_), valid: true, .. } => {
                self.combine(expression, true, known)
            }
            value => value,
        }
    }

    /// `value_of` is given each term with its index and its span.
    fn combine(
        &mut self,
        expression: Expression<'_>,
        divides_unsigned: bool,
        value_of: impl Fn(&mut Self, usize, &Term, Span) -> Value,
    ) -> Value {
        let allows_complex = self.has(Feature::ComplexExpressions);
        let is_wide = self.has(Feature::WideArithmetic);
        // Each open group has the sum so far outside it, and the term that opened it.
        let (mut sum, mut outside) = (Sum::new(is_wide, divides_unsigned), Vec::new());
        for (index, term) in expression.terms.iter().enumerate() {
            let span = expression.span_of(term);
            let (mut operator, value) = match term.atom {
                Atom::Open => {
                    outside.push((
                        std::mem::replace(&mut sum, Sum::new(is_wide, divides_unsigned)),
                        term,
                    ));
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
                _ => (term.operator, value_of(self, index, term, span)),
            };
            let is_last = index > 0 && index + 1 == expression.terms.len();
            if is_last && (operator, term.atom) == (Operator::And, Atom::Missing) {
                self.report.warning(
                    span,
                    format_args!("the last `&` has no term after it, and is ignored"),
                );
                operator = Operator::Add;
            }
            if operator == Operator::Divide
                && let Some(address) = sum.high_address()
            {
                self.check_division(
                    (address, value),
                    &expression.terms[index..],
                    expression.span().to(span),
                );
            }
            if let Err(cause) =
                sum.apply(operator, value, allows_complex.then_some(&self.relocation_exprs))
            {
                self.report.error(Flag::A, expression.span().to(span), format_args!("{cause}"));
            }
        }
        self.finish(sum, expression.span())
    }

    /// Warns of an address that is divided as a negative number. The bits that this changes do not matter
    /// if the `rest` of the expression masks the result, or if it is the address's high byte.
    #[cold]
    fn check_division(&mut self, (address, divisor): (u16, Value), rest: &[Term], span: Span) {
        let Some(unsigned) =
            address.checked_div(divisor.word).filter(|_| divisor.word.cast_signed() > 1)
        else {
            return;
        };
        let is_high_byte = divisor.word >= 0o400 && address.is_multiple_of(divisor.word);
        if is_high_byte
            || divisor.base != Base::ABSOLUTE
            || rest.iter().any(|term| term.operator == Operator::And)
        {
            return;
        }
        let (signed, language) =
            (address.cast_signed() / divisor.word.cast_signed(), self.settings.language);
        let cause = format_args!(
            "{address:o} is divided as a negative number, which gives {signed:06o} and not {unsigned:06o}"
        );
        let help = "MACRO-11's division is signed: mask the result";
        self.report
            .warning(span, cause)
            .help_with(|| help::for_cross_form(help, Feature::WideArithmetic, language));
    }

    fn finish(&mut self, sum: Sum, span: Span) -> Value {
        let allows_complex = self.has(Feature::ComplexExpressions);
        sum.finish(allows_complex.then_some(&mut self.relocation_exprs)).unwrap_or_else(|cause| {
            self.report.error(Flag::A, span, format_args!("{cause}"));
            Value::ERROR
        })
    }

    /// Ends the block of local labels, unless it is being held open.
    pub fn end_block(&mut self) {
        if !self.settings.is_on(Switch::HeldBlock) {
            self.symbols.locals().begin_block(self.report.now());
        }
    }

    pub fn relocation_expr(&self, index: u32) -> &[Step] {
        &self.relocation_exprs[index as usize]
    }

    #[inline(always)]
    fn term(&mut self, term: &Term, span: Span) -> Value {
        let mut value = match term.atom {
            Atom::Symbol(name) => self.symbol(name, span),
            Atom::Number(number) => Value::absolute(0).with_wide(number),
            Atom::Characters => self.character_constant(span),
            Atom::Missing | Atom::Open | Atom::Close => Value::absolute(0),
            Atom::SectionStart(name) => Value { word: 0, ..self.section_end(name, span) },
            Atom::SectionEnd(name) => self.section_end(name, span),
        };
        value.register |= term.register;
        value
    }
}
