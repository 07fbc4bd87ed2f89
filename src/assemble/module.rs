//! The directives that describe the module: its title, globals, sections and transfer address.

use super::emitter::Emitter;
use super::pitfalls;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Value};
use crate::object::{Base, NO_TRANSFER, Place};
use crate::radix50::Name;
use crate::report::faults;
use crate::source::Span;
use crate::syntax::{Atom, Fault, Identifier, Operand, Operator, Statement};

/// What follows the name is a remark, as in DEC's own sources.
pub fn title(statement: Statement<'_>, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    let operand = statement.first();
    if let Some((name, _)) = operand.and_then(Operand::leading_name) {
        return out.set_title(name.name());
    }
    if operand.is_none_or(|operand| eval.is_readable(operand)) {
        faults::missing_name(operand.map_or(statement.span, Operand::span), eval.report());
    }
    eval.report().flag(Flag::Q);
    eval.report().flag(Flag::I);
}

pub fn globals(statement: Statement<'_>, eval: &mut Evaluator<'_>) {
    for operand in statement.operands() {
        eval.report().next_operand();
        // As in DEC's assembler, spaces separate names as well as commas do.
        if operand.faults().any(|(fault, _)| fault != Fault::MissingOperator)
            && !eval.is_readable(operand)
        {
            continue;
        }
        if !operand.is_plain() {
            faults::missing_name(operand.span(), eval.report());
        }
        let expression = operand.expression();
        for term in expression.terms {
            match term.atom {
                Atom::Symbol(name)
                    if name != Identifier::DOT
                        && term.operator == Operator::Add
                        && !term.register =>
                {
                    global(name, expression.span_of(term), eval);
                }
                _ => faults::missing_name(expression.span_of(term), eval.report()),
            }
        }
    }
}

pub fn global(name: Identifier, span: Span, eval: &mut Evaluator<'_>) {
    eval.symbols().declare_global(name, span);
    if eval.symbols().enter(name).value().is_some_and(|value| value.register) {
        eval.report().error(
            Flag::R,
            span,
            format_args!("the register symbol `{}` cannot be global", name.name()),
        );
    }
}

/// The name of the section that the statement enters, and where to blame it.
pub fn section_name(statement: Statement<'_>, eval: &mut Evaluator<'_>) -> (Name, Span) {
    let Some(operand) = statement.first() else { return (Name::BLANK, statement.span) };
    let named = operand.leading_name();
    if eval.is_readable(operand) && named.is_none_or(|(_, span)| span != operand.span()) {
        eval.report().error(
            Flag::Q,
            operand.span(),
            format_args!("a section's name must be one symbol"),
        );
    }
    (named.map_or(Name::BLANK, |(name, _)| name.name()), operand.span())
}

pub fn transfer_address(
    given: Option<(Operand<'_>, Value)>,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    let Some((operand, value)) = given else { return out.show(NO_TRANSFER.offset) };
    let (Value { word, base, sound, .. }, span) = (value, operand.span());
    match base {
        Base::External(_) => {
            eval.report()
                .error(Flag::A, span, format_args!("the transfer address cannot be external"))
                .help("give it in the `.END` of the module that defines it");
        }
        Base::Section(section) => {
            let place = Place { section, offset: word };
            out.set_transfer((sound && place != NO_TRANSFER).then_some(place));
            if place != NO_TRANSFER && !word.is_multiple_of(2) {
                eval.report().warning(
                    span,
                    format_args!("the transfer address is odd, so a loader will halt instead"),
                );
            }
        }
    }
    pitfalls::target(value, operand, eval);
    out.show(word);
}
