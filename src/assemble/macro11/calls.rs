//! Calling a macro, and the directives that ask about its arguments.

use super::lists::{self, Actual};
use super::macros::{DefaultValue, Macro, Macros};

use crate::assemble::address::Address;
use crate::assemble::define;
use crate::assemble::emitter::Emitter;
use crate::assemble::flow::Flow;
use crate::eval::{Evaluator, Value};
use crate::input::Insert;
use crate::isa::REGISTER_COUNT;
use crate::report::faults;
use crate::source::{Expansion, Span};
use crate::syntax::{Identifier, Line, SpannedStr, Statement, Syntax};

pub fn call(
    called: &Macro,
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    macros: &mut Macros,
) -> Flow {
    let (sources, mut count) = (eval.sources(), 0);
    let mut given: Vec<Option<Actual<'_>>> = vec![None; called.dummies.len()];
    for argument in syntax.arguments(line.operand_field(), |name| called.dummies.contains(&name)) {
        let Some(value) = argument.value else { continue };
        let keyword = argument
            .name
            .and_then(|(name, _)| called.dummies.iter().position(|&dummy| dummy == name));
        if keyword.is_some() && count >= called.dummies.len() {
            let cause = format_args!(
                "MACRO V5 ignores this, since every argument has been given by position"
            );
            eval.report().warning(argument.span(), cause).related(called.name, "defined here");
        }
        match given.get_mut(keyword.unwrap_or(count)) {
            Some(_) if keyword.is_none() && value.is_absent() => {}
            None if value.is_absent() => lists::spare_comma(argument.span(), eval.report()),
            Some(slot) => *slot = Some(Actual::of(value, syntax, eval)),
            None => {
                let (name, most) = (sources.text(line.span), called.dummies.len());
                eval.report()
                    .warning(
                        argument.span(),
                        format_args!(
                            "this is ignored: `{name}` takes {most} argument{}",
                            if most == 1 { "" } else { "s" }
                        ),
                    )
                    .related(called.name, "defined here")
                    .help("blanks separate arguments too; `<` and `>` hold one together");
                eval.report().suppress_statement();
            }
        }
        count += usize::from(keyword.is_none());
    }
    let actuals =
        given.into_iter().zip(&called.defaults).map(|(given, default)| match (given, default) {
            (Some(given), _) => given,
            (None, DefaultValue::NewLabel) => Actual::made_up(macros.new_label()),
            (None, DefaultValue::Text(text, start)) => SpannedStr { text, start: *start }.into(),
            (None, DefaultValue::Nothing) => Actual::made_up(String::new()),
        });
    let (actuals, substitutions) =
        (actuals.collect::<Vec<_>>(), called.substitutions(syntax, sources));
    let mut expansion = Expansion::with_capacity(
        called.body.span.len() + 4 * substitutions.len(),
        2 * substitutions.len() + 1,
    );
    called.body.expand(substitutions, &actuals, sources, &mut expansion);
    Flow::Call(Box::new(Insert::Call(expansion, count as u16)))
}

fn assign(
    target: Option<(Identifier, Span)>,
    blamed: Span,
    number: u16,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    match target.filter(|&(name, _)| name != Identifier::DOT) {
        Some((name, span)) => define::assign(name, span, Value::absolute(number), eval),
        None => faults::missing_name(blamed, eval.report()),
    }
    out.show(number);
}

/// The first operand, if it is one symbol.
fn target(statement: Statement<'_>) -> Option<(Identifier, Span)> {
    let operand = statement.first()?;
    operand.leading_name().filter(|&(_, span)| span == operand.span())
}

pub fn argument_count(
    statement: Statement<'_>,
    count: Option<u16>,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    if count.is_none() {
        lists::misplaced(statement.span, "this is not inside a macro", eval.report());
    }
    assign(target(statement), statement.span, count.unwrap_or_default(), eval, out);
}

pub fn character_count(
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    let Some((argument, rest)) = syntax.symbol_and_argument(line.operand_field()) else {
        return faults::missing_name(line.span, eval.report());
    };
    let length =
        argument.value.map_or(0, |value| lists::text(value, eval.report()).text.chars().count());
    assign(argument.name, argument.span(), length as u16, eval, out);
    lists::check_nothing_is_left(rest, eval.report());
}

pub fn address_type(
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    let Some((target, address, rest)) = syntax.symbol_and_address(line.operand_field()) else {
        return faults::missing_name(line.span, eval.report());
    };
    // A macro that asks about an argument leaves nothing here if the argument is left out.
    let address = match syntax.operand(address) {
        operand if address.text.is_empty() => {
            let cause = format_args!("no address follows this, so the mode is that of a plain one");
            eval.report().warning(target.1, cause);
            Address::empty(operand, eval)
        }
        operand => Address::of(operand, REGISTER_COUNT, eval),
    };
    // Only the mode is taken from the operand, not its value.
    eval.symbols().forward().begin_statement();
    assign(Some(target), target.1, address.bits(), eval, out);
    lists::check_nothing_is_left(rest, eval.report());
}
