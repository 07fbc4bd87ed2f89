//! Labels and assignments.

use super::emitter::Emitter;
use super::module;
use crate::diagnostic::{Flag, Remedy};
use crate::eval::{Evaluator, Label, PassKind, Symbol, SymbolFlag, Value};
use crate::isa::{Action, Feature, REGISTER_COUNT, Switch};
use crate::object::Base;
use crate::report::ErrorKind;
use crate::report::help::{self, Help};
use crate::source::Span;
use crate::syntax::{Atom, Identifier, Operand, Operator, Statement, Term};

pub fn label(
    name: Identifier,
    span: Span,
    is_global: bool,
    value: Value,
    eval: &mut Evaluator<'_>,
) {
    if name == Identifier::DOT {
        eval.report().error(
            ErrorKind::Syntax,
            span,
            format_args!("`.` is the location counter and cannot be a label"),
        );
        return;
    } else if !may_take(name, span, value, eval) {
        return;
    } else if is_global {
        module::global(name, span, eval);
    }
    if !name.is_local() {
        eval.end_block();
    }
    eval.note_reference(name, span, true);
    let (now, pass, may_repeat) =
        (eval.report().now(), eval.settings().pass, eval.has(Feature::RepeatedLabels));
    match eval.symbols().define_label(name, span, value, now, pass, may_repeat) {
        Label::Fine => check_not_assigned(name, span, eval),
        Label::Late if eval.has(Feature::SecondPassLabels) => {}
        Label::Late => phase_error(name, span, Value { valid: false, ..value }, value, eval),
        Label::Doubled => eval.report().flag(Flag::M),
        Label::Moved(earlier) => phase_error(name, span, earlier, value, eval),
        Label::Again(first) => {
            // Reported now, because a conditional may hide this label from pass 2.
            let (sources, spelt) = (eval.sources(), eval.sources().text(span));
            eval.report()
                .error_in_any_pass(Flag::M, span, format_args!("label `{spelt}` is defined twice"))
                .related(first, "first defined here")
                .help_with(|| help::for_two_spellings(sources.text(first), spelt));
        }
    }
}

/// Warns of a label that an earlier statement has assigned, though with the same value.
fn check_not_assigned(name: Identifier, span: Span, eval: &mut Evaluator<'_>) {
    let assigned = eval.symbols().get(name).filter(|symbol| symbol.is(SymbolFlag::AssignedFirst));
    if let Some(assignment) = assigned.and_then(Symbol::assignment)
        && eval.has(Feature::CheckedAssignedLabels)
    {
        let cause =
            format_args!("`{}` is a label, but is also assigned", eval.sources().text(span));
        eval.report().warning(span, cause).related(assignment, "assigned here");
    }
}

/// Reports a symbol that is bound to another value, and says whether it is free to take this one.
fn may_take(name: Identifier, span: Span, value: Value, eval: &mut Evaluator<'_>) -> bool {
    let differs = |other: Value| {
        value.valid
            && (other.word, other.base, other.register) != (value.word, value.base, value.register)
    };
    let register = eval.settings().fixed_register(name.name()).filter(|_| !name.is_long());
    if let Some(number) =
        register.filter(|&number| differs(Value { register: true, ..Value::absolute(number) }))
    {
        eval.report()
            .error(
                Flag::R,
                span,
                format_args!("`{}` is register {number}, and cannot be anything else", name.name()),
            )
            .help(format_args!(
                "use another name, or write `{} {}` first",
                Action::Disable,
                Switch::Registers
            ));
        return false;
    }
    let is_register_name = eval.settings().language.table().registers.contains(&name.name());
    if is_register_name && register.is_none() && !name.is_long() {
        eval.symbols().set_flag(name, SymbolFlag::ShadowsRegister);
    }
    let fixed = eval
        .symbols()
        .get(name)
        .filter(|symbol| symbol.is(SymbolFlag::Fixed) && symbol.value().is_some_and(differs));
    let Some(first) = fixed.and_then(Symbol::definition) else { return true };
    let cause =
        format_args!("`{}` has a fixed value, and this is another", eval.sources().text(span));
    eval.report().error(Flag::M, span, cause).related(first, "first defined here");
    false
}

fn phase_error(name: Identifier, span: Span, earlier: Value, now: Value, eval: &mut Evaluator<'_>) {
    let (sources, spelt) = (eval.sources(), eval.sources().text(span));
    if let Some(assignment) = eval.symbols().enter(name).assignment() {
        eval.report()
            .error(
                Flag::P,
                span,
                format_args!("`{spelt}` is a label, but is also assigned another value"),
            )
            .related(assignment, "assigned here")
            .help_with(|| help::for_two_spellings(sources.text(assignment), spelt));
        return;
    }
    if !eval.symbols().note_drift(earlier, now) {
        return eval.report().flag(Flag::P);
    }
    let cause = match (earlier.valid, earlier.base == now.base) {
        (false, _) => "is defined in pass 2 only".to_owned(),
        (true, false) => "is in another section in pass 2".to_owned(),
        (true, true) => format!("is {:06o} in pass 1 but {:06o} in pass 2", earlier.word, now.word),
    };
    let suspect = eval.symbols().suspect();
    let builder = (eval.report().error(Flag::P, span, format_args!("label `{spelt}` {cause}")))
        .help(super::phase::DEFINE_FIRST);
    if let Some(suspect) = suspect {
        builder.related(suspect, "this was not yet defined in pass 1");
    }
}

pub fn assignment(
    name: Identifier,
    statement: Statement<'_>,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    let operand = statement.first();
    let mut value = operand.map_or(Value::ERROR, |operand| eval.plain_value(operand));
    if operand.is_none_or(|operand| value.valid && operand.missing_part().is_some()) {
        eval.report().error(
            ErrorKind::Syntax,
            statement.span,
            format_args!("this assignment has no expression"),
        );
        value = Value::ERROR;
    }
    eval.report().whole_statement();
    if let Some(extra) = statement.operands().nth(1) {
        eval.report().error(
            Flag::Q,
            extra.span(),
            format_args!("an assignment takes one expression"),
        );
    }
    match operand {
        Some(operand) if name == Identifier::DOT => set_counter(value, operand, eval, out),
        Some(operand) => value = assignable(value, operand, eval),
        None => {}
    }
    out.show(value.word);

    if name != Identifier::DOT {
        assign(name, statement.span, value, eval);
    }
}

/// `value`, as far as a symbol can hold it.
fn assignable(value: Value, operand: Operand<'_>, eval: &mut Evaluator<'_>) -> Value {
    let span = operand.span();
    if let Base::External(external) = value.base {
        eval.unknown_here(
            value,
            operand,
            format_args!("the external `{external}` cannot be assigned to a symbol"),
        )
        .help("use the external itself wherever its value is needed");
        Value::ERROR
    } else if let Base::Complex(_) = value.base {
        eval.unknown_here(
            value,
            operand,
            format_args!("only the linker can work this out, so a symbol cannot hold it"),
        )
        .help("write the expression wherever its value is needed");
        Value::ERROR
    } else if value.register && value.valid {
        Value {
            register: true,
            ..Value::absolute(eval.register_number(value, REGISTER_COUNT, span))
        }
    } else {
        value
    }
}

pub fn assign(name: Identifier, span: Span, value: Value, eval: &mut Evaluator<'_>) {
    if name.is_local() && !eval.has(Feature::AssignedLocals) {
        let language = eval.settings().language;
        eval.report()
            .error(Flag::A, span, format_args!("a local symbol can only be a label"))
            .help_with(|| {
                help::for_cross_form("assign an ordinary symbol", Feature::AssignedLocals, language)
            });
    } else if !may_take(name, span, value, eval) {
        return;
    }
    let now = eval.report().now();
    eval.note_reference(name, span, true);
    eval.symbols().assign(name, span, value, now);
    if !value.valid && eval.settings().pass != PassKind::Sizing {
        eval.symbols().set_flag(name, SymbolFlag::Failed);
        eval.report().assignment_failed(name);
    }
    if !eval.symbols().enter(name).is_label() {
        eval.check_spelling(name, span, false);
    }
}

/// Carries out `.=`.
fn set_counter(value: Value, operand: Operand<'_>, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    let (here, span) = (out.here(), operand.span());
    if !value.valid {
        return;
    }
    eval.symbols().depend_on(value.forward, span);
    if value.base != here.base {
        let (section, help) = match (here.base, value.base) {
            (_, Base::ABSOLUTE) => (
                "a relocatable",
                format!(
                    "for fixed addresses, write `{}` first or pass --asect",
                    Action::AbsoluteSection
                ),
            ),
            (Base::ABSOLUTE, _) => (
                "the absolute",
                format!(
                    "give it an absolute value, or write `{}` first",
                    Action::RelocatableSection
                ),
            ),
            _ => ("this", "give it a value from this section, such as `.+10`".into()),
        };
        let cause = format_args!(
            "the location counter of {section} section cannot take this {} value",
            value.mode()
        );
        let remedy = (value.base == Base::ABSOLUTE).then_some(Remedy::Asect);
        eval.unknown_here(value, operand, cause)
            .help_with(|| Some(Help { text: help, remedy, replacement: None }));
    } else if value.register {
        eval.report().error(
            ErrorKind::Syntax,
            span,
            format_args!("the location counter cannot be a register"),
        );
    }
    let step = value.word.wrapping_sub(here.word);
    match value.base {
        Base::External(_) | Base::Complex(_) => {}
        Base::Section(_) if reserves(operand, step) => {
            out.counters().reserve(step.into(), span, eval.report())
        }
        Base::Section(_) => out.counters().set(value.word),
    }
}

/// Whether `.=operand`, which moves the counter by `step`, means to move it forward from where
/// it is. Arithmetic wraps, so a large step could as well be a small one back.
fn reserves(operand: Operand<'_>, step: u16) -> bool {
    let [first, rest @ ..] = operand.expression().terms else { return false };
    let adds = |term: &Term| term.operator == Operator::Add;
    let masks =
        rest.iter().any(|term| !matches!(term.operator, Operator::Add | Operator::Subtract));
    let adds_numbers = rest.iter().all(|term| adds(term) && matches!(term.atom, Atom::Number(_)));
    first.atom == Atom::Symbol(Identifier::DOT)
        && rest.first().is_none_or(adds)
        && !masks
        && (step.cast_signed() > 0 || adds_numbers)
}
