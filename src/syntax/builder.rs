//! From the tokens of `operands` to addresses and expressions.

use std::ops::Range;

use super::extent::{Extent, Run};
use super::grammar::{self, GaveUp, Rule};
use super::interner::Interner;
use super::names::Names;
use super::operand::{Atom, Fault, Operands, Operator, Parsed, Part, Shape, Term};

/// Parses the operands that are new in `texts`. If the parser gives up, they are empty.
pub fn catch_up(
    operands: &mut Operands,
    texts: &Interner,
    names: &mut Names,
) -> Result<(), GaveUp> {
    let batch = texts.since(operands.parsed.len());
    if batch.is_empty() {
        return Ok(());
    }
    let result = grammar::tokens(Rule::operands, batch).map(|tokens| {
        let mut builder = Builder::new(operands, batch, 0);
        for (rule, range) in tokens {
            if rule == Rule::operand {
                builder.finish(range.end);
                builder = Builder::new(operands, batch, range.end + 1);
            } else {
                builder.token(rule, range, names);
            }
        }
    });
    operands.parsed.resize(texts.len(), Parsed::default());
    result
}

/// Builds one operand. A rule's token comes after those of the rules inside it.
struct Builder<'a> {
    all: &'a mut Operands,
    text: &'a str,
    start: usize,
    parsed: Parsed,
    /// The terms of the expressions that have ended.
    expressions: [Option<Run>; 2],
    first_term: usize,
    first_fault: usize,
    /// An operator or `%` that waits for its atom.
    open: Option<Term>,
}

impl<'a> Builder<'a> {
    fn new(all: &'a mut Operands, text: &'a str, start: usize) -> Self {
        let (first_term, first_fault) = (all.terms.len(), all.faults.len());
        let parsed = Parsed::default();
        Self {
            all,
            text,
            start,
            parsed,
            expressions: [None, None],
            first_term,
            first_fault,
            open: None,
        }
    }

    fn extent(&self, range: Range<usize>) -> Extent {
        Extent::new(range, self.start)
    }

    /// Keeps the first fault of each kind.
    fn fault(&mut self, fault: Fault, range: Range<usize>) {
        if self.all.faults[self.first_fault..].iter().all(|&(seen, _)| seen != fault) {
            self.all.faults.push((fault, self.extent(range)));
        }
    }

    fn token(&mut self, rule: Rule, range: Range<usize>, names: &mut Names) {
        let text = self.text;
        match rule {
            Rule::symbol => self.atom(Atom::Symbol(names.identify(&text[range.clone()])), range),
            Rule::octal | Rule::decimal => self.number(range, rule == Rule::decimal),
            Rule::characters | Rule::open_quote => self.characters(range, rule == Rule::open_quote),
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
            Rule::bad_number => self.fault(Fault::BadNumber, range),
            Rule::stray => self.fault(Fault::Stray, range),
            Rule::stray_quote => {
                self.parsed.ends_in_quote |= text[range.clone()].is_ascii();
                self.fault(Fault::Stray, range);
            }
            Rule::illegal => self.fault(Fault::Illegal, range),
            _ => {}
        }
    }

    fn end_expression(&mut self) {
        self.all.terms.extend(self.open.take());
        let terms = Run::since(self.first_term, &self.all.terms);
        self.first_term = self.all.terms.len();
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
            if self.all.terms.len() > self.first_term {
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

    fn characters(&mut self, range: Range<usize>, is_open: bool) {
        self.parsed.ends_in_quote |= is_open && self.text[range.clone()].is_ascii();
        let (quote, characters) = self.text[range.clone()].split_at(1);
        if let Some((at, wide)) = characters.char_indices().find(|(_, c)| !c.is_ascii()) {
            let start = range.start + quote.len() + at;
            self.fault(Fault::Illegal, start..start + wide.len_utf8());
        } else if is_open {
            self.fault(Fault::MissingCharacter, range.clone());
        }
        let value = characters.bytes().rfold(0, |word, byte| word << 8 | u16::from(byte));
        self.atom(Atom::Number(value), range);
    }

    fn finish(mut self, end: usize) {
        if self.expressions[0].is_none() {
            self.end_expression();
        } else if self.expressions[1].is_some() {
            self.parsed.shape = Shape::Indexed;
        }
        let whole = &self.text[self.start..end];
        let first = end - whole.trim_start_matches([' ', '\t']).len();
        let extent = self.extent(first..first + whole.trim_matches([' ', '\t']).len());
        let [outer, inner] = self.expressions.map(Option::unwrap_or_default);
        let (expression, register) = match self.parsed.shape {
            Shape::Plain | Shape::Immediate | Shape::Indexed => (outer, inner),
            Shape::Parenthesised | Shape::Autoincrement | Shape::Autodecrement => (inner, outer),
        };
        let is_empty =
            |terms: &Run| terms.of(&self.all.terms).iter().all(|term| term.atom == Atom::Missing);
        let missing = match self.parsed.shape {
            Shape::Plain | Shape::Indexed if is_empty(&expression) => Some(Part::Expression),
            Shape::Plain | Shape::Immediate => None,
            _ => is_empty(&register).then_some(Part::Register),
        };
        let faults = Run::since(self.first_fault, &self.all.faults);
        self.all.parsed.push(Parsed {
            missing,
            extent,
            expression,
            register,
            faults,
            ..self.parsed
        });
    }
}
