//! From the tokens of an operand to its address mode. A grammar's [`Terms`] makes its expressions.

use std::ops::Range;

use super::extent::{Extent, Run};
use super::grammar::Rule;
use super::names::Names;
use super::notation::Notation;
use super::operand::{Atom, Fault, Operands, Parsed, Part, Shape, Term};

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
    batch: &'a str,
    start: usize,
    parsed: Parsed,
    /// The terms of the expressions that have ended.
    expressions: [Option<Run>; 2],
    first_term: usize,
    first_fault: usize,
}

/// Adds the operands in `batch` to `all`.
pub fn build<T: Terms>(
    tokens: impl Iterator<Item = (Rule, Range<usize>)>,
    batch: &str,
    notation: Notation,
    all: &mut Operands,
    names: &mut Names,
) {
    let (first_term, first_fault, mut terms) =
        (all.terms.len(), all.faults.len(), T::new(notation));
    let mut operand = Builder {
        all,
        names,
        batch,
        start: 0,
        parsed: Parsed::default(),
        expressions: [None; 2],
        first_term,
        first_fault,
    };
    for (rule, range) in tokens {
        match rule {
            Rule::expression | Rule::later_expression => operand.end_expression(&mut terms),
            Rule::operand | Rule::later_operand => {
                if operand.expressions[0].is_none() {
                    operand.end_expression(&mut terms);
                }
                operand.finish(range.end);
            }
            Rule::deferred => operand.parsed.deferred = true,
            Rule::immediate => operand.parsed.shape = Shape::Immediate,
            Rule::later_immediate => {
                operand.parsed.shape = Shape::Immediate;
                if operand.expressions[0].is_some_and(Run::is_empty) {
                    operand.fault(Fault::MissingTerm, range.start - 1..range.start);
                }
            }
            Rule::autodecrement | Rule::later_autodecrement => {
                operand.parsed.shape = Shape::Autodecrement
            }
            Rule::autoincrement | Rule::later_autoincrement => {
                operand.parsed.shape = Shape::Autoincrement
            }
            Rule::parenthesised | Rule::later_parenthesised => {
                operand.parsed.shape = Shape::Parenthesised
            }
            Rule::bad_number => operand.fault(Fault::BadNumber, range),
            Rule::stray | Rule::later_stray => operand.fault(Fault::Stray, range),
            Rule::stray_quote => {
                operand.parsed.ends_in_quote |= batch[range.clone()].is_ascii();
                operand.fault(Fault::Stray, range);
            }
            Rule::illegal => operand.fault(Fault::Illegal, range),
            _ => terms.token(rule, range, &mut operand),
        }
    }
}

impl<'a> Builder<'a> {
    pub fn text(&self, range: Range<usize>) -> &'a str {
        &self.batch[range]
    }

    pub fn names(&mut self) -> &mut Names {
        self.names
    }

    pub fn extent(&self, range: Range<usize>) -> Extent {
        Extent::new(range, self.start)
    }

    /// Keeps the first fault of each kind.
    pub fn fault(&mut self, fault: Fault, range: Range<usize>) {
        if self.all.faults[self.first_fault..].iter().all(|&(seen, _)| seen != fault) {
            self.all.faults.push((fault, self.extent(range)));
        }
    }

    pub fn push(&mut self, term: Term) {
        self.all.terms.push(term);
    }

    /// Whether the current expression has a term yet.
    pub fn has_terms(&self) -> bool {
        self.all.terms.len() > self.first_term
    }

    /// The value of the digits at `range`. One that is too large makes them decimal.
    pub fn number(&mut self, range: Range<usize>, mut radix: u32) -> u16 {
        let digits =
            self.batch[range.clone()].bytes().filter_map(|digit| char::from(digit).to_digit(16));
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
        let (mut value, mut overflow) = (0u16, false);
        for digit in digits {
            let wide = u32::from(value) * radix + digit;
            (value, overflow) = (wide as u16, overflow || wide > u16::MAX.into());
        }
        if overflow {
            self.fault(Fault::Overflow, range);
        }
        value
    }

    /// The value of a quote and the characters after it.
    pub fn characters(&mut self, range: Range<usize>, is_open: bool) -> u16 {
        let characters = &self.batch[range.start + 1..range.end];
        if let Some((at, wide)) = characters.char_indices().find(|(_, c)| !c.is_ascii()) {
            let start = range.start + 1 + at;
            self.fault(Fault::Illegal, start..start + wide.len_utf8());
        } else if is_open {
            self.parsed.ends_in_quote = true;
            self.fault(Fault::MissingCharacter, range);
        }
        characters.bytes().rfold(0, |word, byte| word << 8 | u16::from(byte))
    }

    fn end_expression(&mut self, terms: &mut impl Terms) {
        terms.end(self);
        self.expressions[usize::from(self.expressions[0].is_some())] =
            Some(Run::since(self.first_term, &self.all.terms));
        self.first_term = self.all.terms.len();
    }

    fn finish(&mut self, end: usize) {
        let mut parsed = std::mem::take(&mut self.parsed);
        if self.expressions[1].is_some() {
            parsed.shape = Shape::Indexed;
        }
        let whole = &self.batch[self.start..end];
        let first = end - whole.trim_start_matches([' ', '\t']).len();
        let extent = self.extent(first..first + whole.trim_matches([' ', '\t']).len());
        let [outer, inner] = std::mem::take(&mut self.expressions).map(Option::unwrap_or_default);
        let (expression, register) = match parsed.shape {
            Shape::Plain | Shape::Immediate | Shape::Indexed => (outer, inner),
            Shape::Parenthesised | Shape::Autoincrement | Shape::Autodecrement => (inner, outer),
        };
        let is_empty =
            |terms: Run| terms.of(&self.all.terms).iter().all(|term| term.atom == Atom::Missing);
        let missing = match parsed.shape {
            Shape::Plain | Shape::Indexed if is_empty(expression) => Some(Part::Expression),
            Shape::Plain | Shape::Immediate => None,
            _ => is_empty(register).then_some(Part::Register),
        };
        let faults = Run::since(self.first_fault, &self.all.faults);
        self.all.parsed.push(Parsed { missing, extent, expression, register, faults, ..parsed });
        (self.start, self.first_fault) = (end + 1, self.all.faults.len());
    }
}
