//! Testing the condition of a conditional.

use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::report::faults;
use crate::source::Span;
use crate::syntax::{Atom, Identifier, Operand, Operator, Statement};

/// A faulty expression counts as 0.
pub fn signed_value(statement: Statement<'_>, eval: &mut Evaluator<'_>) -> i16 {
    let Some(operand) = statement.first() else { return 0 };
    let value = eval.plain_value(operand);
    eval.symbols().depend_on(value.forward, operand.span());
    if value.sound { value.word.cast_signed() } else { 0 }
}

/// Whether the names are defined, or if not `wanted` undefined. A faulty list counts as one
/// undefined name.
pub fn names(statement: Statement<'_>, wanted: bool, eval: &mut Evaluator<'_>) -> bool {
    let holds = statement.first().and_then(|operand| joined_names(operand, wanted, eval));
    holds.filter(|_| statement.operands().len() == 1).unwrap_or(!wanted)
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
                    Flag::Q,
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
    let Some(symbol) = eval.symbols().get(name).filter(|symbol| symbol.value().is_some()) else {
        return name == Identifier::DOT
            || eval.built_in_value(name).is_some_and(|value| value.register);
    };
    let is_forward = symbol.is_forward_at(now);
    eval.symbols().depend_on(is_forward, span);
    eval.symbols().mention(name, span, false);
    true
}
