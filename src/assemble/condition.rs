//! Testing the condition of a conditional.

use crate::eval::{Evaluator, PassKind};
use crate::isa::{Condition, Feature};
use crate::report::{ErrorKind, faults};
use crate::source::Span;
use crate::syntax::{Atom, Identifier, Operand, Operator, Statement};

/// Tests a condition on a value or on names. A faulty expression counts as 0, and a faulty list
/// as one undefined name.
pub fn test(condition: Condition, operand: Option<Operand<'_>>, eval: &mut Evaluator<'_>) -> bool {
    let mut value = || operand.map_or(0, |operand| tested_value(operand, eval)).cast_signed();
    match condition {
        Condition::Zero => value() == 0,
        Condition::Nonzero => value() != 0,
        Condition::Less => value() < 0,
        Condition::LessOrEqual => value() <= 0,
        Condition::Greater => value() > 0,
        Condition::GreaterOrEqual => value() >= 0,
        Condition::Defined | Condition::Undefined => {
            let wanted = condition == Condition::Defined;
            operand.and_then(|operand| joined_names(operand, wanted, eval)).unwrap_or(!wanted)
        }
        Condition::FirstPass => eval.settings().pass != PassKind::Final,
        Condition::SecondPass => eval.settings().pass == PassKind::Final,
        // With no text to look at, there is only blank text.
        Condition::Blank | Condition::Identical => true,
        Condition::NotBlank | Condition::Different => false,
    }
}

/// As [`test`], for a directive that names its condition itself.
pub fn of_statement(
    condition: Condition,
    statement: Statement<'_>,
    eval: &mut Evaluator<'_>,
) -> bool {
    let takes_names = matches!(condition, Condition::Defined | Condition::Undefined);
    if statement.first().is_none() && !takes_names && eval.has(Feature::RequiredConditions) {
        eval.check_count(statement, 1, 1);
    }
    let holds = test(condition, statement.first(), eval);
    if takes_names && statement.operands().len() > 1 {
        condition == Condition::Undefined
    } else {
        holds
    }
}

fn tested_value(operand: Operand<'_>, eval: &mut Evaluator<'_>) -> u16 {
    if eval.has(Feature::AbsoluteConditions) {
        let value = eval.steering_value(operand);
        eval.tested = (!eval.report().has_flagged_operand()).then_some(value);
        return value;
    }
    let value = eval.plain_value(operand);
    eval.symbols().depend_on(value.forward, operand.span());
    eval.tested = value.valid.then_some(value.word);
    eval.tested.unwrap_or_default()
}

fn joined_names(operand: Operand<'_>, wanted: bool, eval: &mut Evaluator<'_>) -> Option<bool> {
    if !eval.is_readable(operand) {
        return None;
    }
    let (expression, mut holds) = (operand.expression(), None);
    for term in expression.terms.iter().filter(|_| operand.is_plain()) {
        let span = expression.span_of(term);
        let Atom::Symbol(name) = term.atom else {
            faults::missing_name(span, eval.report());
            return None;
        };
        let this = is_defined(name, span, eval) == wanted;
        holds = match (holds, term.operator) {
            (None, Operator::Add) => Some(this),
            (Some(earlier), Operator::And) => Some(earlier && this),
            (Some(earlier), Operator::Or) => Some(earlier || this),
            _ => {
                eval.report().error(
                    ErrorKind::Syntax,
                    span,
                    format_args!("only `&` or `!` can join the names here"),
                );
                return None;
            }
        };
    }
    if holds.is_none() {
        faults::missing_name(operand.span(), eval.report());
    }
    holds
}

/// Permanent symbols and externals do not count.
fn is_defined(name: Identifier, span: Span, eval: &mut Evaluator<'_>) -> bool {
    let now = eval.report().now();
    eval.note_local(name);
    let Some(symbol) = eval.symbols().get(name).filter(|symbol| symbol.value().is_some()) else {
        let has_dot = !eval.has(Feature::UndefinedDot);
        return (has_dot && name == Identifier::DOT)
            || eval.built_in_value(name).is_some_and(|value| value.register);
    };
    let is_forward = symbol.is_forward_at(now);
    eval.symbols().depend_on(is_forward, span);
    eval.note_reference(name, span, false);
    true
}
