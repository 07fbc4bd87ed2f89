//! PAL-11R's expressions: terms and operators in any order.

use std::ops::Range;

use super::builder::{Builder, Terms};
use super::grammar::Rule;
use super::notation::Notation;
use super::operand::{Atom, Fault, Operator, Term};
use super::relative_span::RelativeSpan;

pub struct FlatTerms {
    radix: u8,
    /// An operator or `%` that waits for its atom.
    open: Option<Term>,
}

impl Terms for FlatTerms {
    fn new(notation: Notation) -> Self {
        Self { radix: notation.radix, open: None }
    }

    fn token(&mut self, rule: Rule, range: Range<usize>, operand: &mut Builder<'_>) {
        let atom = match rule {
            Rule::symbol => {
                let text = operand.text(range.clone());
                Atom::Symbol(operand.names().identify(text))
            }
            Rule::octal => Atom::Number(operand.number(range.clone(), self.radix)),
            Rule::decimal => Atom::Number(operand.decimal(range.clone())),
            Rule::characters | Rule::open_quote => {
                operand.characters(range.clone(), rule == Rule::open_quote)
            }
            Rule::plus => return self.operator(Operator::Add, range, operand),
            Rule::minus => return self.operator(Operator::Subtract, range, operand),
            Rule::and => return self.operator(Operator::And, range, operand),
            Rule::or => return self.operator(Operator::Or, range, operand),
            Rule::percent => {
                self.open = Some(Term { register: true, ..self.term(range, operand) });
                return;
            }
            _ => return operand.fault(Fault::Stray, range),
        };
        let term = Term { atom, ..self.term(range, operand) };
        operand.push(term);
    }

    fn end(&mut self, operand: &mut Builder<'_>) {
        if let Some(open) = self.open.take() {
            operand.push(open);
        }
    }
}

impl FlatTerms {
    fn operator(&mut self, operator: Operator, range: Range<usize>, operand: &mut Builder<'_>) {
        if self.open.is_some_and(|open| !open.register) {
            operand.fault(Fault::DoubledOperator, range.clone());
        }
        self.end(operand);
        self.open = Some(Term {
            operator,
            register: false,
            atom: Atom::Missing,
            relative: RelativeSpan::new(range),
        });
    }

    /// The term that the token at `range` continues or starts.
    fn term(&mut self, range: Range<usize>, operand: &mut Builder<'_>) -> Term {
        let relative = RelativeSpan::new(range.clone());
        if self.open.is_none() && operand.has_terms() {
            operand.fault(Fault::MissingOperator, range);
        }
        let new = Term { operator: Operator::Add, register: false, atom: Atom::Missing, relative };
        Term { relative, ..self.open.take().unwrap_or(new) }
    }
}
