//! From the tokens of an operand to its address mode. A grammar's [`Terms`] makes its expressions.

use std::ops::Range;

use super::grammar::{Rule, Token};
use super::names::Names;
use super::notation::Notation;
use super::operand::{AddressSyntax, Atom, Fault, Operands, Parsed, Part, Term};
use super::relative_span::{IndexRange, RelativeSpan};
use crate::isa::Feature;

/// Makes the terms of one expression after another.
pub trait Terms {
    fn new(notation: Notation) -> Self;

    fn token(&mut self, rule: Rule, range: Range<usize>, operand: &mut Builder<'_>);

    fn end(&mut self, operand: &mut Builder<'_>);
}

/// Builds one operand. A rule's token comes after those of the rules inside it.
pub struct Builder<'a> {
    all: &'a mut Operands,
    names: &'a mut Names,
    text: &'a str,
    notation: Notation,
    parsed: Parsed,
    /// The terms of the expressions that have ended.
    expressions: [Option<IndexRange>; 2],
    first_term: usize,
    first_fault: usize,
}

/// Adds the operand `text` to `all`.
pub fn build<T: Terms>(
    tokens: &[Token],
    text: &str,
    notation: Notation,
    all: &mut Operands,
    names: &mut Names,
) {
    let (first_term, first_fault, mut terms) =
        (all.terms.len(), all.faults.len(), T::new(notation));
    let mut operand = Builder {
        all,
        names,
        text,
        notation,
        parsed: Parsed::default(),
        expressions: [None; 2],
        first_term,
        first_fault,
    };
    for &(rule, relative) in tokens {
        let range = relative.range();
        match rule {
            Rule::expression | Rule::macro11_expression => operand.end_expression(&mut terms),
            Rule::operand | Rule::macro11_operand => {}
            Rule::deferred => operand.parsed.deferred = true,
            Rule::immediate => operand.parsed.syntax = AddressSyntax::Immediate,
            Rule::macro11_immediate => {
                operand.parsed.syntax = AddressSyntax::Immediate;
                if operand.expressions[0].is_some_and(IndexRange::is_empty) {
                    operand.fault(Fault::MissingTerm, range.start - 1..range.start);
                }
            }
            Rule::autodecrement | Rule::macro11_autodecrement => {
                operand.parsed.syntax = AddressSyntax::Autodecrement
            }
            Rule::autoincrement | Rule::macro11_autoincrement => {
                operand.parsed.syntax = AddressSyntax::Autoincrement
            }
            Rule::parenthesised | Rule::macro11_parenthesised => {
                operand.parsed.syntax = AddressSyntax::Parenthesised
            }
            Rule::bad_number => operand.fault(Fault::BadNumber, range),
            Rule::stray | Rule::macro11_stray => operand.fault(Fault::Stray, range),
            Rule::illegal => operand.fault(Fault::Illegal, range),
            _ => terms.token(rule, range, &mut operand),
        }
    }
    operand.finish();
}

impl<'a> Builder<'a> {
    pub fn text(&self, range: Range<usize>) -> &'a str {
        &self.text[range]
    }

    pub fn names(&mut self) -> &mut Names {
        self.names
    }

    /// Keeps the first fault of each kind.
    pub fn fault(&mut self, fault: Fault, range: Range<usize>) {
        if self.all.faults[self.first_fault..].iter().all(|&(seen, _)| seen != fault) {
            self.all.faults.push((fault, RelativeSpan::new(range)));
        }
    }

    pub fn push(&mut self, term: Term) {
        self.parsed.has_local_label |= matches!(term.atom, Atom::Symbol(name) if name.is_local());
        self.all.terms.push(term);
    }

    /// Whether the current expression has a term yet.
    pub fn has_terms(&self) -> bool {
        self.all.terms.len() > self.first_term
    }

    /// The value of the digits at `range`, which end in a point.
    pub fn decimal(&mut self, range: Range<usize>) -> u32 {
        self.value(&self.text[range.start..range.end - 1], 10, range)
    }

    /// The value of the digits at `range`. One that is too large makes them decimal.
    pub fn number(&mut self, range: Range<usize>, radix: u8) -> u32 {
        self.value(&self.text[range.clone()], radix.into(), range)
    }

    fn value(&mut self, digits: &str, mut radix: u32, range: Range<usize>) -> u32 {
        let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(16);
        let digits = digits.bytes().map(digit);
        match digits.clone().max() {
            Some(largest) if largest >= radix.max(10) => {
                self.fault(Fault::BadNumber, range.clone())
            }
            Some(largest) if largest >= radix => {
                self.fault(
                    if radix == 8 { Fault::DecimalDigit } else { Fault::LargeDigit },
                    range.clone(),
                );
                radix = 10;
            }
            _ => {}
        }
        let largest = if self.has(Feature::WideArithmetic) { u32::MAX } else { u16::MAX.into() };
        let (mut value, mut overflow) = (0, false);
        for digit in digits {
            let wide = u64::from(value) * u64::from(radix) + u64::from(digit);
            (value, overflow) = (wide as u32 & largest, overflow || wide > largest.into());
        }
        if overflow {
            self.fault(Fault::Overflow, range);
        }
        value
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.names.language().has(feature)
    }

    /// A quote and the characters after it.
    pub fn characters(&mut self, range: Range<usize>, is_open: bool) -> Atom {
        let characters = &self.text[range.start + 1..range.end];
        match characters.char_indices().find(|(_, c)| !c.is_ascii()) {
            Some((at, wide)) if !self.notation.takes_non_ascii => {
                let start = range.start + 1 + at;
                self.fault(Fault::NonAscii, start..start + wide.len_utf8());
            }
            _ if is_open => self.fault(Fault::MissingCharacter, range),
            Some(_) => return Atom::Characters,
            None => {}
        }
        Atom::Number(
            characters.bytes().rfold(0, |word: u16, byte| word << 8 | u16::from(byte)).into(),
        )
    }

    fn end_expression(&mut self, terms: &mut impl Terms) {
        terms.end(self);
        self.expressions[usize::from(self.expressions[0].is_some())] =
            Some(IndexRange::since(self.first_term, &self.all.terms));
        self.first_term = self.all.terms.len();
    }

    fn finish(self) {
        let mut parsed = self.parsed;
        if self.expressions[1].is_some() {
            parsed.syntax = AddressSyntax::Indexed;
        }
        let first = self.text.len() - self.text.trim_start_matches([' ', '\t']).len();
        let relative = RelativeSpan::new(first..first + self.text.trim_matches([' ', '\t']).len());
        let [outer, inner] = self.expressions.map(Option::unwrap_or_default);
        let (expression, register) = match parsed.syntax {
            AddressSyntax::Plain | AddressSyntax::Immediate | AddressSyntax::Indexed => {
                (outer, inner)
            }
            AddressSyntax::Parenthesised
            | AddressSyntax::Autoincrement
            | AddressSyntax::Autodecrement => (inner, outer),
        };
        let is_empty = |terms: IndexRange| {
            terms.of(&self.all.terms).iter().all(|term| term.atom == Atom::Missing)
        };
        let missing = match parsed.syntax {
            AddressSyntax::Plain | AddressSyntax::Indexed if is_empty(expression) => {
                Some(Part::Expression)
            }
            AddressSyntax::Plain | AddressSyntax::Immediate => None,
            _ => is_empty(register).then_some(Part::Register),
        };
        let faults = IndexRange::since(self.first_fault, &self.all.faults);
        self.all.parsed.push(Parsed { missing, relative, expression, register, faults, ..parsed });
    }
}
