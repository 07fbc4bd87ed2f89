//! Expressions, which the assembler's own grammar reads and its own evaluator works out.

use super::labels::Meaning;
use super::session::Session;
use super::value::Value;
use crate::assemble::Address;
use crate::diagnostic::Severity;
use crate::disassemble::{self, Operand};
use crate::eval::{self, Evaluator, PassKind, Settings, Symbols};
use crate::isa::{Dialect, Form, Isa, Language, REGISTER_COUNT, Switch};
use crate::report::Report;
use crate::run::Place;
use crate::simh::State;
use crate::source::{SequencePoint, Source, SourceMap, Span};
use crate::syntax::{self, Atom, Identifier, Operator, SpannedStr, Syntax};

const MAX_LENGTH: usize = 200;
const STATUS_NAMES: [&str; 2] = ["PSW", "PS"];

/// An operand whose symbols have been looked up.
#[derive(Clone, Copy)]
pub enum Term {
    Constant(u16),
    Fixed(Place),
    /// A bit of the status word.
    ConditionCode(u16),
    /// An operand that registers or memory lead to, and whether it means a byte.
    Operand(Operand, bool),
}

/// One term, or two that are compared.
#[derive(Clone)]
pub struct Expression {
    left: Term,
    right: Option<(String, Term)>,
}

/// An operand as it was written.
pub struct Parsed {
    pub address: Address,
    /// The label that the expression counts from, if the expression has exactly one label.
    pub label: Option<Meaning>,
}

impl Session {
    pub(super) fn parse_operand(&mut self, text: &str) -> Result<Parsed, String> {
        if text.is_empty() {
            return Err("an expression is missing".into());
        } else if text.len() > MAX_LENGTH || text.contains(|c: char| !matches!(c, ' '..='~' | '\t'))
        {
            return Err(format!("an expression is up to {MAX_LENGTH} characters of ASCII"));
        }
        let (target, module) = (self.target(), self.module());
        let language = Language::new(Dialect::macro11().unwrap_or_default(), Isa::default());
        let mut syntax = target
            .model
            .modules()
            .get(module)
            .map_or_else(|| Syntax::new(language, false, 0), |module| module.syntax());
        let (mut symbols, mut report, mut sources) =
            (Symbols::default(), Report::new(syntax.language()), SourceMap::default());
        sources.add_file(Source::new("", text), None);
        let mut settings = Settings::new(syntax.language(), true);
        settings.pass = PassKind::Final;
        settings.set(Switch::ImplicitExternals, false);
        let (operand, mut labels) = (syntax.operand(SpannedStr { text, start: 0 }), Vec::new());
        for expression in [operand.expression(), operand.register()] {
            for term in expression.terms {
                let (Atom::Symbol(name), span) = (term.atom, expression.span_of(term)) else {
                    continue;
                };
                if name != Identifier::DOT
                    && let Some(meaning) = self.meaning(sources.text(span))?
                {
                    let value = eval::Value {
                        register: meaning.is_register,
                        ..eval::Value::absolute(meaning.value)
                    };
                    symbols.assign(name, Span::at(0), value, SequencePoint::default());
                    labels.extend(
                        (meaning.data.is_some() || meaning.segment > 0)
                            .then_some((term.operator, meaning)),
                    );
                }
            }
        }
        let here = eval::Value::absolute(self.selected_address());
        let address = Address::of(
            operand,
            REGISTER_COUNT,
            &mut Evaluator::new(&mut symbols, &mut report, &sources, &mut settings, here),
        );
        if let Some(error) =
            report.finish(&sources).iter().find(|message| message.severity == Severity::Error)
        {
            return Err(error.message.clone());
        } else if address.value.opcode || !address.value.valid {
            return Err(format!("`{text}` is no symbol of this program"));
        } else if address.mode.form == Form::Register && operand.expression().terms.len() > 1 {
            return Err("to the assembler, a register plus a number is another register; for memory, write an index as in 2(R0)".into());
        }
        let label = labels
            .pop()
            .filter(|&(operator, _)| labels.is_empty() && operator == Operator::Add)
            .map(|(_, meaning)| meaning);
        Ok(Parsed { address, label })
    }

    pub(super) fn parse_term(&mut self, text: &str) -> Result<Term, String> {
        let code =
            State::CONDITION_CODES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let is_status = STATUS_NAMES.iter().any(|name| name.eq_ignore_ascii_case(text));
        if (code.is_some() || is_status) && self.meaning(text)?.is_none() {
            return Ok(code.map_or(Term::Fixed(Place::STATUS), |(_, bit)| Term::ConditionCode(bit)));
        }
        let Parsed { address: Address { mode, register, value }, label } =
            self.parse_operand(text)?;
        let data = label.as_ref().and_then(|label| label.data);
        if let Some(label) = label.filter(|label| {
            data.is_some()
                && !mode.is(Form::Immediate, false)
                && !self.machine.is_resident(label.segment)
        }) {
            return Err(format!(
                "`{text}` is in overlay segment {}, which is not in memory",
                label.segment
            ));
        }
        let is_byte = matches!(data, Some(Place::Byte(_)))
            && (mode.form == Form::Immediate || !mode.is(mode.form, true));
        Ok(
            match mode.is(Form::Immediate, false)
                || (mode.is(Form::Relative, false) && data.is_none())
            {
                true => Term::Constant(value.word),
                false => Term::Operand(
                    Operand::Address {
                        mode,
                        register,
                        value: Some(disassemble::Value::Number(value.word)),
                    },
                    is_byte,
                ),
            },
        )
    }

    pub(super) fn parse(&mut self, text: &str) -> Result<Expression, String> {
        match syntax::comparison(text).as_deref() {
            Some(&[only]) => Ok(Expression { left: self.parse_term(only)?, right: None }),
            Some(&[_, "=", _]) => Err("`=` assigns; to compare, write `==`".into()),
            Some(&[left, sign, right]) => Ok(Expression {
                left: self.parse_term(left)?,
                right: Some((sign.into(), self.parse_term(right)?)),
            }),
            _ => Err("an expression may have only one comparison".into()),
        }
    }

    /// No register is stepped. A word at an odd address is taken as the byte there.
    pub(super) fn term_value(&mut self, term: Term) -> Result<Value, String> {
        let place = match term {
            Term::Constant(number) => return Ok(number.into()),
            Term::ConditionCode(bit) => {
                return Ok(u16::from(self.machine.state().status & bit != 0).into());
            }
            Term::Fixed(place) => place,
            Term::Operand(operand, is_byte) => {
                match self.machine.locate(operand, is_byte, &mut self.machine.state().registers) {
                    Some(Place::Word(address)) if address % 2 == 1 => Place::Byte(address),
                    place => place
                        .ok_or("the pointer is at an odd address, or where there is no memory")?,
                }
            }
        };
        let number = self.machine.read(place).ok_or_else(|| {
            format!("there is no memory and no device at {:06o}", place.address().unwrap_or(0))
        })?;
        Ok(Value { number, place: Some(place) })
    }

    /// A comparison is signed and gives 1 or 0. If one side is a byte, both are.
    pub(super) fn value(&mut self, expression: &Expression) -> Result<Value, String> {
        let left = self.term_value(expression.left)?;
        let Some((sign, right)) = &expression.right else { return Ok(left) };
        let right = self.term_value(*right)?;
        let is_byte = left.is_byte() || right.is_byte();
        let [left, right] = [left, right].map(|side| {
            if is_byte && side.number <= 0xff { (side.number as i8).into() } else { side.signed() }
        });
        let holds = match sign.as_str() {
            "==" => left == right,
            "!=" => left != right,
            "<" => left < right,
            "<=" => left <= right,
            ">" => left > right,
            _ => left >= right,
        };
        Ok(u16::from(holds).into())
    }

    pub fn evaluate(&mut self, text: &str) -> Result<Value, String> {
        let expression = self.parse(text)?;
        self.value(&expression)
    }

    /// The address that `text` means: that of a word in memory, or else the value of a register or a constant.
    pub fn address(&mut self, text: &str) -> Result<u16, String> {
        self.evaluate(text).map(|value| value.address().unwrap_or(value.number))
    }

    /// Carries out `PLACE = VALUE`, and gives what the place then holds.
    pub fn assign(&mut self, text: &str) -> Result<Value, String> {
        let Some(&[left, "=", right]) = syntax::comparison(text).as_deref() else {
            return Err("write a place, `=` and a value, as in R0 = 5".into());
        };
        let (term, new) = (self.parse_term(left)?, self.evaluate(right)?);
        let (old, status) = (self.term_value(term)?, self.machine.state().status);
        match (term, old.place) {
            (Term::ConditionCode(_), _) if new.number > 1 => {
                return Err("a condition code is 0 or 1".into());
            }
            (Term::ConditionCode(bit), _) => {
                self.machine.write(Place::STATUS, status & !bit | (bit * new.number))
            }
            (_, Some(Place::Byte(_))) if !(-0o200..=0o377).contains(&new.signed()) => {
                return Err(format!("{:o} does not fit in a byte", new.number));
            }
            (_, Some(place)) => self.machine.write(place, new.number),
            (_, None) => {
                return Err(format!(
                    "`{left}` is a constant; for the word at that address, write @#{left}"
                ));
            }
        }
        self.after_change();
        self.term_value(if let Some(place) = old.place { Term::Fixed(place) } else { term })
    }

    pub fn write_bytes(&mut self, address: u16, bytes: &[u8]) {
        (address..=u16::MAX)
            .zip(bytes)
            .for_each(|(at, &byte)| self.machine.write(Place::Byte(at), byte.into()));
        self.after_change();
    }
}
