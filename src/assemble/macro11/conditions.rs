//! The conditionals that name their condition.

use super::lists;
use crate::assemble::condition;
use crate::assemble::flow::Flow;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::input::Conditionals;
use crate::isa::{Condition, Switch};
use crate::source::Span;
use crate::syntax::{Arity, Line, SpannedStr, Syntax};

pub fn open(
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    conditionals: &mut Conditionals,
) {
    let tested = test(line, false, syntax, eval);
    if let Some((_, rest)) = tested {
        lists::check_nothing_is_left(rest, eval.report());
    }
    // As in DEC's assembler, a condition that cannot be read hides nothing.
    conditionals.open(line.span, tested.is_none_or(|(holds, _)| holds), eval.report());
}

pub fn immediate(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) -> Flow {
    match test(line, true, syntax, eval) {
        Some((true, rest)) => Flow::Rest(rest.start),
        _ => Flow::Next,
    }
}

/// Whether the condition holds, and what follows its arguments.
fn test<'a>(
    line: &Line<'a>,
    has_statement: bool,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
) -> Option<(bool, SpannedStr<'a>)> {
    let (table, (name, operands)) =
        (&eval.settings().language.table().conditions, syntax.condition(line.operand_field()));
    let Some(identifier) = syntax.identify(name.text).filter(|_| !name.text.is_empty()) else {
        eval.report()
            .error(Flag::A, line.span, format_args!("a condition is needed here"))
            .help_with(|| Some(format!("there are {}", table.list())));
        return None;
    };
    let condition = lists::keyword((identifier, name.span()), table, "condition", eval)?;
    let arity = Arity::of(condition);
    let ([first, second], rest) = syntax.condition_arguments(arity, operands);
    if let Some(last) = second.or(first).filter(|last| !has_statement && !last.is_absent())
        && let between = Span::at(last.spanned.span().end).to(Span::at(rest.start))
        && eval.sources().text(between).trim_ascii_end().ends_with(',')
        && rest.text.is_empty()
    {
        lists::spare_comma(between, eval.report());
    }
    let holds = match arity {
        // A macro that tests an argument in this way leaves nothing here if the argument is left out.
        Arity::Expression
            if matches!(condition, Condition::Defined | Condition::Undefined)
                && first?.spanned.text.is_empty() =>
        {
            eval.report().warning(
                name.span(),
                format_args!("no name follows this, so it counts as undefined"),
            );
            condition == Condition::Undefined
        }
        Arity::Nothing | Arity::Expression => {
            condition::test(condition, first.map(|first| syntax.operand(first.spanned)), eval)
        }
        Arity::OneArgument => {
            lists::text(first?, eval.report()).text.trim_ascii().is_empty()
                == (condition == Condition::Blank)
        }
        Arity::TwoArguments => {
            let Some(second) = second else {
                eval.report().error(
                    Flag::A,
                    name.span(),
                    format_args!("this condition compares two arguments"),
                );
                return None;
            };
            let [first, second] =
                [first?, second].map(|value| lists::text(value, eval.report()).text);
            let is_exact = eval.settings().is_on(Switch::MatchingCase);
            let is_same =
                if is_exact { first == second } else { first.eq_ignore_ascii_case(second) };
            is_same == (condition == Condition::Identical)
        }
    };
    Some((holds, rest))
}
