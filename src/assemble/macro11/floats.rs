//! Floating-point data, and floating-point immediates.

use crate::assemble::emitter::Emitter;
use crate::assemble::statement_log::Cell;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Value};
use crate::float::Decimal;
use crate::isa::{Feature, Switch};
use crate::report::faults;
use crate::source::Span;
use crate::syntax::{self, AddressSyntax, Line, Operand, Syntax};

const DECIMAL: &str = "it is always decimal and never an expression, as in 3, -1.5 or 25E-3";

fn words(number: &Decimal, count: usize, span: Span, eval: &mut Evaluator<'_>) -> [u16; 4] {
    number.words(count, eval.settings().is_on(Switch::CutFloats)).unwrap_or_else(|| {
        faults::float_range(span, eval.report());
        [0; 4]
    })
}

/// Stores each number in `count` words.
pub fn store(
    count: usize,
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    out.counters().align(line.span, eval.report());
    let numbers = syntax.floats(line.operand_field());
    if numbers.is_empty() {
        eval.report()
            .warning(line.span, format_args!("this stores nothing, because it has no number"));
    }
    for (spanned, number) in numbers {
        eval.report().next_operand();
        if number.is_none() {
            eval.report()
                .error(
                    Flag::A,
                    spanned.span(),
                    format_args!("a floating-point number is needed here"),
                )
                .help(DECIMAL);
        }
        for &word in &words(&number.unwrap_or_default(), count, spanned.span(), eval)[..count] {
            out.store(Cell::Word, Value::absolute(word), eval);
        }
    }
}

/// Warns of `#NAME` where MACRO V5 would take the name's first letter for the start of an exponent.
fn check_not_like_exponent(operand: Operand<'_>, eval: &mut Evaluator<'_>) {
    let (span, is_immediate) = (operand.span(), operand.syntax() == AddressSyntax::Immediate);
    let text = eval.sources().text(operand.expression().span());
    if is_immediate && !operand.is_deferred() && text.starts_with(['E', 'e']) {
        eval.report()
            .warning(span, format_args!("MACRO V5 misreads this, as a number with an exponent"))
            .help(format_args!("write `#<{text}>`"));
    }
}

/// The word for `#` and a plain number, if the dialect takes that as a floating one.
pub fn literal(operand: Operand<'_>, eval: &mut Evaluator<'_>) -> Option<Value> {
    let (span, is_floating) =
        (operand.span(), eval.settings().language.has(Feature::FloatingLiterals));
    if !is_floating {
        return None;
    }
    let Some((number, is_alone)) = syntax::float_immediate(eval.sources().text(span)) else {
        check_not_like_exponent(operand, eval);
        return None;
    };
    eval.report().next_operand();
    if !is_alone {
        eval.report()
            .error(Flag::A, span, format_args!("a number after `#` is a floating-point one here"))
            .help(format_args!("{DECIMAL}; for a pattern of bits, write `#<...>`"));
    }
    Some(Value::absolute(words(&number, 1, span, eval)[0]))
}
