//! From the tokens of `operands` to addresses and expressions.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::grammar::{self, GaveUp, Rule};
use super::tree::{Atom, Extent, Fault, Operands, Operator, Parsed, Part, Shape, Term, slice};
use crate::radix50::Name;

/// Each call of pest has a fixed cost, so new operands wait until they fill this many bytes.
const BATCH: usize = 1024;

/// Gives each distinct operand text an index, and parses it once.
pub struct Interner<'a> {
    known: FxHashMap<&'a str, u32>,
    waiting: String,
    operands: Operands,
}

impl<'a> Interner<'a> {
    pub fn new(expected: usize) -> Self {
        let (parsed, terms) = (Vec::with_capacity(4 * expected), Vec::with_capacity(4 * expected));
        Self {
            known: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
            waiting: String::new(),
            operands: Operands { parsed, terms, faults: Vec::new() },
        }
    }

    pub fn intern(&mut self, text: &'a str) -> Result<u32, GaveUp> {
        let index = self.known.len() as u32;
        match self.known.entry(text) {
            Entry::Occupied(entry) => return Ok(*entry.get()),
            Entry::Vacant(entry) => entry.insert(index),
        };
        self.waiting.extend([text, "\n"]);
        if self.waiting.len() >= BATCH {
            self.parse_waiting()?;
        }
        Ok(index)
    }

    pub fn finish(mut self) -> Result<Operands, GaveUp> {
        self.parse_waiting()?;
        Ok(self.operands)
    }

    fn parse_waiting(&mut self) -> Result<(), GaveUp> {
        let mut builder = Builder::new(&mut self.operands, &self.waiting, 0);
        for (rule, range) in grammar::tokens(Rule::operands, &self.waiting)? {
            if rule == Rule::operand {
                builder.finish(range.end);
                builder = Builder::new(&mut self.operands, &self.waiting, range.end + 1);
            } else {
                builder.token(rule, range);
            }
        }
        self.waiting.clear();
        Ok(())
    }
}

/// Builds one operand. A rule's token comes after those of the rules inside it.
struct Builder<'a> {
    all: &'a mut Operands,
    text: &'a str,
    start: usize,
    parsed: Parsed,
    /// The terms of the expressions that have ended.
    expressions: [Option<Range<u32>>; 2],
    first_term: u32,
    /// An operator or `%` that waits for its atom.
    open: Option<Term>,
}

impl<'a> Builder<'a> {
    fn new(all: &'a mut Operands, text: &'a str, start: usize) -> Self {
        let (first_term, first_fault) = (all.terms.len() as u32, all.faults.len() as u32);
        let parsed = Parsed { faults: first_fault..first_fault, ..Parsed::default() };
        Self { all, text, start, parsed, expressions: [None, None], first_term, open: None }
    }

    fn extent(&self, range: Range<usize>) -> Extent {
        Extent { start: (range.start - self.start) as u16, end: (range.end - self.start) as u16 }
    }

    /// Keeps the first fault of each kind.
    fn fault(&mut self, fault: Fault, range: Range<usize>) {
        if self.all.faults[self.parsed.faults.start as usize..]
            .iter()
            .all(|&(seen, _)| seen != fault)
        {
            self.all.faults.push((fault, self.extent(range)));
        }
    }

    fn token(&mut self, rule: Rule, range: Range<usize>) {
        let text = self.text;
        match rule {
            Rule::symbol => self.atom(Atom::Symbol(Name::new(&text[range.clone()])), range),
            Rule::octal | Rule::decimal => self.number(range, rule == Rule::decimal),
            Rule::characters => self.characters(range),
            Rule::plus => self.operator(Operator::Add, range),
            Rule::minus => self.operator(Operator::Subtract, range),
            Rule::and => self.operator(Operator::And, range),
            Rule::or => self.operator(Operator::Or, range),
            Rule::percent => self.open = Some(Term { register: true, ..self.term(range) }),
            Rule::expression => self.end_expression(),
            Rule::deferred => self.parsed.deferred = true,
            Rule::immediate => self.parsed.shape = Shape::Immediate,
            Rule::autodecrement => self.parsed.shape = Shape::Autodecrement,
            Rule::autoincrement => self.parsed.shape = Shape::Autoincrement,
            Rule::parenthesised => self.parsed.shape = Shape::Parenthesised,
            Rule::general if self.expressions[1].is_some() => self.parsed.shape = Shape::Indexed,
            Rule::bad_number => self.fault(Fault::BadNumber, range),
            Rule::stray => self.fault(Fault::Stray, range),
            Rule::illegal => self.fault(Fault::Illegal, range),
            _ => {}
        }
    }

    fn end_expression(&mut self) {
        self.all.terms.extend(self.open.take());
        let terms = self.first_term..self.all.terms.len() as u32;
        self.first_term = terms.end;
        self.expressions[usize::from(self.expressions[0].is_some())] = Some(terms);
    }

    fn operator(&mut self, operator: Operator, range: Range<usize>) {
        if let Some(open) = self.open.take() {
            if !open.register {
                self.fault(Fault::DoubledOperator, range.clone());
            }
            self.all.terms.push(open);
        }
        self.open = Some(Term {
            operator,
            register: false,
            atom: Atom::Missing,
            extent: self.extent(range),
        });
    }

    /// The term that the token at `range` continues or starts.
    fn term(&mut self, range: Range<usize>) -> Term {
        let extent = self.extent(range.clone());
        let term = self.open.take().unwrap_or_else(|| {
            if self.all.terms.len() as u32 > self.first_term {
                self.fault(Fault::MissingOperator, range);
            }
            Term { operator: Operator::Add, register: false, atom: Atom::Missing, extent }
        });
        Term { extent, ..term }
    }

    fn atom(&mut self, atom: Atom, range: Range<usize>) {
        let term = Term { atom, ..self.term(range) };
        self.all.terms.push(term);
    }

    fn number(&mut self, range: Range<usize>, has_point: bool) {
        let digits =
            self.text[range.clone()].trim_end_matches('.').bytes().map(|digit| digit - b'0');
        let is_decimal = has_point || digits.clone().any(|digit| digit > 7);
        if is_decimal && !has_point {
            self.fault(Fault::DecimalDigit, range.clone());
        }
        let (mut value, mut overflow) = (0u16, false);
        for digit in digits {
            let wide = u32::from(value) * if is_decimal { 10 } else { 8 } + u32::from(digit);
            (value, overflow) = (wide as u16, overflow || wide > u16::MAX.into());
        }
        if overflow {
            self.fault(Fault::Overflow, range.clone());
        }
        self.atom(Atom::Number(value), range);
    }

    fn characters(&mut self, range: Range<usize>) {
        let (quote, characters) = self.text[range.clone()].split_at(1);
        if let Some((at, wide)) = characters.char_indices().find(|(_, c)| !c.is_ascii()) {
            let start = range.start + quote.len() + at;
            self.fault(Fault::Illegal, start..start + wide.len_utf8());
        } else if characters.len() < if quote == "'" { 1 } else { 2 } {
            self.fault(Fault::MissingCharacter, range.clone());
        }
        let value = characters.bytes().rfold(0, |word, byte| word << 8 | u16::from(byte));
        self.atom(Atom::Number(value), range);
    }

    fn finish(mut self, end: usize) {
        if self.expressions[0].is_none() {
            self.end_expression();
        }
        let whole = &self.text[self.start..end];
        let first = end - whole.trim_start_matches([' ', '\t']).len();
        let extent = self.extent(first..first + whole.trim_matches([' ', '\t']).len());
        let [outer, inner] = self.expressions.map(Option::unwrap_or_default);
        let (expression, register) = match self.parsed.shape {
            Shape::Plain | Shape::Immediate | Shape::Indexed => (outer, inner),
            Shape::Parenthesised | Shape::Autoincrement | Shape::Autodecrement => (inner, outer),
        };
        let is_empty = |terms: &Range<u32>| {
            slice(&self.all.terms, terms).iter().all(|term| term.atom == Atom::Missing)
        };
        let lack = match self.parsed.shape {
            Shape::Plain | Shape::Indexed if is_empty(&expression) => Some(Part::Expression),
            Shape::Plain | Shape::Immediate => None,
            _ => is_empty(&register).then_some(Part::Register),
        };
        let faults = self.parsed.faults.start..self.all.faults.len() as u32;
        self.all.parsed.push(Parsed { lack, extent, expression, register, faults, ..self.parsed });
    }
}
