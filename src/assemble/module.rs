//! The directives that describe the module: its title, globals, sections and transfer address.

use super::emitter::Emitter;
use super::lints;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Symbol, SymbolFlag, Symbols, Value};
use crate::isa::{Action, Feature};
use crate::object::{Attributes, Base, NO_TRANSFER, Place};
use crate::radix50::Name;
use crate::report::{ErrorKind, Report, faults};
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
    eval.report().flag(ErrorKind::Syntax);
    eval.report().flag(ErrorKind::UnexpectedEnd);
}

/// `flag` is what makes the names global, or weak as well.
pub fn globals(statement: Statement<'_>, flag: SymbolFlag, eval: &mut Evaluator<'_>) {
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
        if expression.terms.is_empty() && eval.has(Feature::CheckedSpareCommas) {
            super::macro11::spare_comma(operand.span(), eval.report());
        }
        for term in expression.terms {
            match term.atom {
                Atom::Symbol(name)
                    if name != Identifier::DOT
                        && term.operator == Operator::Add
                        && !term.register =>
                {
                    check_not_register(name, expression.span_of(term), eval);
                    global(name, expression.span_of(term), eval);
                    eval.symbols().set_flag(name, flag);
                }
                _ => faults::missing_name(expression.span_of(term), eval.report()),
            }
        }
    }
}

pub fn global(name: Identifier, span: Span, eval: &mut Evaluator<'_>) {
    if name.is_local() || name.name() == Name::BLANK {
        let cause = format_args!(
            "`{}` cannot be global: an object could not name it",
            eval.sources().text(span)
        );
        eval.report().error(ErrorKind::Syntax, span, cause);
        return;
    }
    eval.note_reference(name, span, false);
    eval.symbols().set_flag(name, SymbolFlag::Global);
}

/// Makes the symbol that has just been assigned global.
pub fn global_assignment(name: Identifier, span: Span, eval: &mut Evaluator<'_>) {
    if !eval.has(Feature::GlobalRegisters) || eval.settings().fixed_register(name.name()).is_some()
    {
        check_not_register(name, span, eval);
    }
    global(name, span, eval);
}

fn check_not_register(name: Identifier, span: Span, eval: &mut Evaluator<'_>) {
    let is_fixed = eval.settings().fixed_register(name.name()).is_some() && !name.is_long();
    if is_fixed
        || eval.symbols().get(name).and_then(Symbol::value).is_some_and(|value| value.register)
    {
        eval.report().error(
            Flag::R,
            span,
            format_args!("the register symbol `{}` cannot be global", name.name()),
        );
    }
}

/// Enters a section, which has PAL-11R's attributes if it is new.
pub fn enter_section((name, span): (Name, Span), eval: &mut Evaluator<'_>, out: &mut Emitter) {
    if let Some(section) = out.declare(name, Attributes::COMMON, span, eval.report()) {
        out.enter(section);
    }
    eval.end_block();
    out.show_counter();
}

/// The name of the section that the statement enters, and where to blame it.
pub fn section_name(statement: Statement<'_>, eval: &mut Evaluator<'_>) -> (Name, Span) {
    let Some(operand) = statement.first() else { return (Name::BLANK, statement.span) };
    let named = operand.leading_name().filter(|(name, _)| !name.is_local());
    if eval.is_readable(operand) && named.is_none_or(|(_, span)| span != operand.span()) {
        eval.report().error(
            ErrorKind::Syntax,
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
    let (Value { word, valid, .. }, span) = (value, operand.span());
    match value.link_base() {
        Base::External(_) | Base::Complex(_) => {
            eval.unknown_here(
                value,
                operand,
                format_args!("the transfer address cannot be {}", value.mode()),
            )
            .help(format_args!("give it in the `{}` of the module that defines it", Action::End));
        }
        Base::Section(section) => {
            let place = Place { section, offset: word };
            let now = eval.report().now();
            eval.symbols().forward().store(now);
            out.set_transfer((valid && place != NO_TRANSFER).then_some(place));
            if place != NO_TRANSFER && !word.is_multiple_of(2) {
                eval.report().warning(
                    span,
                    format_args!("the transfer address is odd, so a loader will halt instead"),
                );
            }
        }
    }
    lints::target(value, operand, eval);
    out.show(word);
}

/// Reports globals with long names that would be one name in the object.
pub fn check_collisions(symbols: &Symbols, report: &mut Report) {
    let globals = symbols.sorted(Some(SymbolFlag::Global));
    for pair in globals.windows(2).filter(|pair| pair[0].name().name() == pair[1].name().name()) {
        let [first, second] = [pair[0], pair[1]].map(|symbol| symbol.name());
        let span =
            pair.iter().find_map(|symbol| symbol.definition().or(symbols.first_use(symbol.name())));
        if let Some(span) = span {
            let (name, [first, second]) =
                (first.name(), [first, second].map(|name| symbols.spelling(name)));
            report
                .error_in_any_pass(
                    Flag::M,
                    span,
                    format_args!(
                        "the globals `{first}` and `{second}` are both `{name}` in the object"
                    ),
                )
                .help("an object holds six characters of a name, up to any underscore");
        }
    }
}
