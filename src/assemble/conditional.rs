//! Conditional assembly.

use super::pass::Assembler;
use crate::diagnostic::Flag;
use crate::isa::Action;
use crate::limits::CONDITIONAL_DEPTH;
use crate::radix50::Name;
use crate::source::Span;
use crate::syntax::{Atom, Body, Operand, Operator, Statement};

#[derive(Default)]
pub struct Conditionals {
    open: Vec<Span>,
    /// How many conditionals were open outside the one that failed.
    failed_at: Option<usize>,
    too_deep: bool,
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.failed_at.is_some()
    }
}

enum Test {
    /// On a signed value.
    Value(fn(i16) -> bool),
    /// On names, each of which should or should not be defined.
    Defined(bool),
}

impl Test {
    fn of(action: Action) -> Option<Self> {
        Some(match action {
            Action::IfZero => Self::Value(|value| value == 0),
            Action::IfNonzero => Self::Value(|value| value != 0),
            Action::IfLess => Self::Value(|value| value < 0),
            Action::IfLessOrEqual => Self::Value(|value| value <= 0),
            Action::IfGreater => Self::Value(|value| value > 0),
            Action::IfGreaterOrEqual => Self::Value(|value| value >= 0),
            Action::IfDefined => Self::Defined(true),
            Action::IfUndefined => Self::Defined(false),
            _ => return None,
        })
    }
}

impl Assembler<'_> {
    pub fn conditional(&mut self, action: Action, statement: &Statement<'_>) {
        let operand = statement.operands().next();
        let holds = match Test::of(action) {
            None => return,
            Some(Test::Value(test)) => {
                let value = operand.map_or(0, |operand| self.tested_value(operand));
                self.check_count(statement, 0, 1);
                test(value)
            }
            Some(Test::Defined(wanted)) => {
                let holds = operand.and_then(|operand| self.test_names(operand, wanted));
                self.check_has_names(statement, 1);
                // A faulty list of names counts as one undefined name.
                holds.filter(|_| statement.operands().len() == 1).unwrap_or(!wanted)
            }
        };
        if !holds {
            self.conditionals.failed_at = Some(self.conditionals.open.len());
        }
        self.open_conditional(statement.span);
    }

    /// A faulty expression counts as 0.
    fn tested_value(&mut self, operand: Operand<'_>) -> i16 {
        let value = self.plain_value(operand);
        self.phase.suspect(value.forward, operand.span());
        if value.sound { value.word.cast_signed() } else { 0 }
    }

    fn test_names(&mut self, operand: Operand<'_>, wanted: bool) -> Option<bool> {
        if !self.begin_operand(operand) {
            return None;
        }
        let expression = operand.expression();
        let mut holds = None;
        for term in expression.terms.iter().filter(|_| operand.is_plain()) {
            let span = expression.span_of(term);
            let Atom::Symbol(name) = term.atom else {
                self.missing_name(span);
                return None;
            };
            let this = self.is_defined(name, span) == wanted;
            holds = match (holds, term.operator) {
                (None, Operator::Add) => Some(this),
                (Some(earlier), Operator::And) => Some(earlier && this),
                (Some(earlier), Operator::Or) => Some(earlier || this),
                _ => {
                    self.report.error(
                        Flag::Q,
                        span,
                        format_args!("only `&` or `!` can join the names here"),
                    );
                    return None;
                }
            };
        }
        if holds.is_none() {
            self.missing_name(operand.span());
        }
        holds
    }

    /// Permanent symbols and externals do not count.
    fn is_defined(&mut self, name: Name, span: Span) -> bool {
        let Some(symbol) = self.symbols.get(&name).filter(|symbol| symbol.value.is_some()) else {
            return name == Name::DOT || self.unvalued(name).is_some_and(|value| value.register);
        };
        self.phase.suspect(symbol.is_forward_at(span), span);
        self.mention(name, span, false);
        true
    }

    fn open_conditional(&mut self, span: Span) {
        let conditionals = &mut self.conditionals;
        conditionals.open.push(span);
        if conditionals.open.len() > CONDITIONAL_DEPTH
            && !std::mem::replace(&mut conditionals.too_deep, true)
        {
            self.report.begin_operand();
            self.report.error(
                Flag::Q,
                span,
                format_args!("conditionals nest at most {CONDITIONAL_DEPTH} deep"),
            );
        }
    }

    pub fn end_conditional(&mut self, span: Span) {
        let conditionals = &mut self.conditionals;
        if conditionals.open.pop().is_none() {
            self.report.error(Flag::Q, span, format_args!("no conditional is open here"));
        } else if conditionals.failed_at == Some(conditionals.open.len()) {
            conditionals.failed_at = None;
        }
    }

    /// Inside a conditional that failed, only the nesting counts.
    pub fn skip(&mut self, statement: &Statement<'_>) {
        match statement.body {
            Body::Directive(Action::EndConditional) => self.end_conditional(statement.span),
            Body::Directive(action) if Test::of(action).is_some() => {
                self.open_conditional(statement.span)
            }
            _ => {}
        }
    }

    /// Reports a conditional that is still open at `end`, and says whether there was none.
    pub fn check_conditionals_closed(&mut self, end: Span) -> bool {
        let Some(&open) = self.conditionals.open.last() else { return true };
        if self.conditionals.too_deep {
            self.report.flag(Flag::Q);
        } else {
            self.report
                .error(Flag::Q, end, format_args!("the source ends inside a conditional"))
                .related(open, "this conditional has no `.ENDC`");
        }
        false
    }
}
