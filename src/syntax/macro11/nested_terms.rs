//! MACRO-11's expressions. Groups and unary operators become flat terms that open and close.

use std::ops::Range;

use super::floats;
use crate::float::Decimal;
use crate::isa::Feature;
use crate::radix50;
use crate::syntax::builder::{Builder, Terms};
use crate::syntax::grammar::{self, Rule};
use crate::syntax::names::Identifier;
use crate::syntax::notation::Notation;
use crate::syntax::operand::{Atom, Fault, Operator, Term};
use crate::syntax::relative_span::RelativeSpan;

pub struct NestedTerms {
    notation: Notation,
    /// The operator that waits for a term.
    operator: Option<Operator>,
    register: bool,
    /// The last token, if a term must follow it.
    waiting: Option<Range<usize>>,
    /// A term has just ended, so an operator comes next.
    has_term: bool,
    scopes: Vec<Scope>,
    /// The parts of a `^F` or a `^R` that is being read.
    float: Decimal,
    triplet: u16,
    /// The name in a `^PL` or a `^PH`.
    section: Option<Identifier>,
}

struct Scope {
    kind: Kind,
    radix: u8,
    opening: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// The group ends at this rule's token.
    Group(Rule),
    /// A sign or `^C`, which ends with the next term.
    Unary,
    /// A radix for the next term, which needs no group.
    Radix,
}

impl Terms for NestedTerms {
    fn new(notation: Notation) -> Self {
        Self {
            notation,
            operator: None,
            register: false,
            waiting: None,
            has_term: false,
            scopes: Vec::new(),
            float: Decimal::default(),
            triplet: 0,
            section: None,
        }
    }

    fn token(&mut self, rule: Rule, range: Range<usize>, operand: &mut Builder<'_>) {
        match rule {
            Rule::plus | Rule::minus if !self.has_term => {
                self.sign(rule == Rule::minus, range, operand)
            }
            Rule::plus => self.binary(Operator::Add, range, operand),
            Rule::minus => self.binary(Operator::Subtract, range, operand),
            Rule::times => self.binary(Operator::Multiply, range, operand),
            Rule::divide => self.binary(Operator::Divide, range, operand),
            Rule::and => self.binary(Operator::And, range, operand),
            Rule::or => self.binary(Operator::Or, range, operand),
            Rule::open_angle => self.open(Kind::Group(Rule::close_angle), range, operand),
            Rule::group_start => self.open(Kind::Group(Rule::group_end), range, operand),
            Rule::close_angle | Rule::group_end => self.close(rule, range, operand),
            Rule::percent => {
                self.expect_term(range, operand);
                self.register = true;
            }
            Rule::tilde if !operand.has(Feature::Tilde) => operand.fault(Fault::Illegal, range),
            Rule::prefix | Rule::tilde => self.prefix(range, operand),
            Rule::long_symbol
                if operand.has(Feature::ShiftOperator) && !operand.names().are_long() =>
            {
                self.shifts(range, operand)
            }
            Rule::unknown_operator => operand.fault(Fault::UnknownOperator, range),
            _ => {
                if let Some(atom) = self.atom(rule, range.clone(), operand) {
                    self.expect_term(range.clone(), operand);
                    self.push(atom, range.clone(), operand);
                    self.end_term(range, operand);
                }
            }
        }
    }

    fn end(&mut self, operand: &mut Builder<'_>) {
        self.supply_term(operand);
        while let Some(Scope { opening, .. }) = self.scopes.pop() {
            operand.fault(Fault::Unclosed, opening.clone());
            self.push(Atom::Close, opening.clone(), operand);
            self.end_term(opening, operand);
        }
        self.has_term = false;
    }
}

impl NestedTerms {
    /// Reads what the grammar took for one long name as terms with shift operators between them.
    fn shifts(&mut self, range: Range<usize>, operand: &mut Builder<'_>) {
        let mut start = range.start;
        for (index, term) in operand.text(range).split('_').enumerate() {
            if index > 0 {
                self.binary(Operator::Shift, start - 1..start, operand);
            }
            for (rule, at) in grammar::tokens(Rule::macro11_expression, term).into_iter().flatten()
            {
                if rule != Rule::macro11_expression {
                    self.token(rule, start + at.start..start + at.end, operand);
                }
            }
            start += term.len() + 1;
        }
    }

    fn radix(&self) -> u8 {
        self.scopes.last().map_or(self.notation.radix, |scope| scope.radix)
    }

    fn atom(&mut self, rule: Rule, range: Range<usize>, operand: &mut Builder<'_>) -> Option<Atom> {
        let text = operand.text(range.clone());
        let (atom, fault) = match rule {
            Rule::whole_symbol => return Some(Atom::Symbol(operand.names().identify(text))),
            Rule::numeral => return Some(Atom::Number(operand.number(range, self.radix()))),
            Rule::decimal => return Some(Atom::Number(operand.decimal(range))),
            Rule::radix50 => return Some(Atom::Number(self.triplet.into())),
            Rule::characters | Rule::open_quote => {
                return Some(operand.characters(range, rule == Rule::open_quote));
            }
            Rule::long_symbol => {
                let at = range.start + text.find('_').unwrap_or_default();
                (operand.names().identify_any(text).map(Atom::Symbol), (Fault::Illegal, at..at + 1))
            }
            Rule::local => {
                (operand.names().identify_local(text).map(Atom::Symbol), (Fault::BadNumber, range))
            }
            Rule::float_word => {
                let words = std::mem::take(&mut self.float).words(1, self.notation.cuts_floats);
                (words.map(|[first, ..]| Atom::Number(first.into())), (Fault::FloatRange, range))
            }
            Rule::low_bound => (self.section.map(Atom::SectionStart), (Fault::Illegal, range)),
            Rule::high_bound => (self.section.map(Atom::SectionEnd), (Fault::Illegal, range)),
            Rule::section => {
                self.section = operand.names().identify_any(text);
                return None;
            }
            Rule::triplet => {
                self.triplet = radix50::pack(text.as_bytes(), 0);
                return None;
            }
            Rule::negative | Rule::whole | Rule::fraction | Rule::power | Rule::float => {
                floats::add_part(&mut self.float, rule, text);
                return None;
            }
            _ => (None, (Fault::Stray, range)),
        };
        if atom.is_none() {
            operand.fault(fault.0, fault.1);
        }
        atom.or(Some(Atom::Number(0)))
    }

    fn push(&mut self, atom: Atom, range: Range<usize>, operand: &mut Builder<'_>) {
        let (operator, register) =
            (self.operator.take().unwrap_or(Operator::Add), std::mem::take(&mut self.register));
        operand.push(Term { operator, register, atom, relative: RelativeSpan::new(range) });
    }

    /// Notes a token that starts a term or stands before one.
    fn expect_term(&mut self, range: Range<usize>, operand: &mut Builder<'_>) {
        if std::mem::take(&mut self.has_term) {
            operand.fault(Fault::MissingOperator, range.clone());
            self.operator = Some(Operator::Add);
        }
        self.waiting = Some(range);
    }

    /// Closes the unary operators that waited for the term that has just ended.
    fn end_term(&mut self, range: Range<usize>, operand: &mut Builder<'_>) {
        while let Some(scope) = self.scopes.pop_if(|scope| !matches!(scope.kind, Kind::Group(_))) {
            if scope.kind == Kind::Unary {
                self.push(Atom::Close, range.clone(), operand);
            }
        }
        (self.has_term, self.waiting) = (true, None);
    }

    fn supply_term(&mut self, operand: &mut Builder<'_>) {
        if let Some(range) = self.waiting.take() {
            operand.fault(Fault::MissingTerm, range.clone());
            self.push(Atom::Missing, range.clone(), operand);
            self.end_term(range, operand);
        }
    }

    fn binary(&mut self, operator: Operator, range: Range<usize>, operand: &mut Builder<'_>) {
        self.supply_term(operand);
        if !self.has_term {
            operand.fault(Fault::Stray, range.clone());
        }
        (self.operator, self.has_term, self.waiting) = (Some(operator), false, Some(range));
    }

    fn sign(&mut self, is_minus: bool, range: Range<usize>, operand: &mut Builder<'_>) {
        // At the start of a group, the term is simply subtracted from nothing.
        if is_minus && self.operator.is_some() {
            self.open(Kind::Unary, range.clone(), operand);
        }
        self.operator = if is_minus { Some(Operator::Subtract) } else { self.operator };
        self.waiting = Some(range);
    }

    /// A radix or the complement, for the next term.
    fn prefix(&mut self, range: Range<usize>, operand: &mut Builder<'_>) {
        let radix = match operand.text(range.clone()) {
            "^B" | "^b" => 2,
            "^O" | "^o" => 8,
            "^D" | "^d" => 10,
            "^X" | "^x" => 16,
            _ => {
                self.open(Kind::Unary, range.clone(), operand);
                self.push(Atom::Number(u32::MAX), range, operand);
                self.operator = Some(Operator::Subtract);
                return;
            }
        };
        self.expect_term(range.clone(), operand);
        self.scopes.push(Scope { kind: Kind::Radix, radix, opening: range });
    }

    fn open(&mut self, kind: Kind, range: Range<usize>, operand: &mut Builder<'_>) {
        self.expect_term(range.clone(), operand);
        self.push(Atom::Open, range.clone(), operand);
        self.scopes.push(Scope { kind, radix: self.radix(), opening: range });
    }

    fn close(&mut self, rule: Rule, range: Range<usize>, operand: &mut Builder<'_>) {
        self.supply_term(operand);
        if self.scopes.pop_if(|scope| scope.kind == Kind::Group(rule)).is_none() {
            return operand.fault(Fault::Stray, range);
        }
        self.push(Atom::Close, range.clone(), operand);
        self.end_term(range, operand);
    }
}
