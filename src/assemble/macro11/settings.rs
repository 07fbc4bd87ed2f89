//! The radix, and the options that a program turns on and off.

use super::lists;
use crate::assemble::emitter::Emitter;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::isa::Switch;
use crate::object::SectionId;
use crate::syntax::{Line, Notation, SpannedStr, Syntax};

const RADIXES: [u16; 4] = [2, 8, 10, 16];

pub fn radix(operands: SpannedStr<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) {
    let (before, [expression, rest, _]) = (syntax.notation(), syntax.notice(operands));
    syntax.set_notation(Notation { radix: 10, ..before });
    let given = match expression.text {
        "" => Some(Notation::default().radix.into()),
        _ => eval.constant(syntax.operand(expression)),
    };
    if given.is_some_and(|radix| !RADIXES.contains(&radix)) {
        eval.report().error(
            Flag::A,
            expression.span(),
            format_args!("the radix must be 2, 8, 10 or 16"),
        );
    }
    let radix =
        given.filter(|radix| RADIXES.contains(radix)).map_or(before.radix, |radix| radix as u8);
    syntax.set_notation(Notation { radix, ..before });
    lists::check_nothing_is_left(rest, eval.report());
}

pub fn options(
    is_on: bool,
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    let (table, now) = (&eval.settings().language.table().options, eval.report().now());
    for name in lists::names(line, 0, syntax, eval.report()) {
        let Some(switch) = lists::keyword(name, table, "option", eval) else { continue };
        eval.settings().set(switch, is_on);
        if is_on && switch == Switch::HeldBlock {
            eval.symbols().locals().begin_block(now);
        } else if is_on && switch == Switch::Absolute {
            out.enter(SectionId::ABSOLUTE);
        }
    }
    let cuts_floats = eval.settings().is_on(Switch::CutFloats);
    syntax.set_notation(Notation { cuts_floats, ..syntax.notation() });
}
