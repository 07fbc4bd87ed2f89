//! Repeating lines: so many times, or once for each item or character of an argument.

use super::blocks::Extent;
use super::lists::{self, Actual};
use crate::assemble::emitter::Emitter;
use crate::assemble::flow::Flow;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::input::Insert;
use crate::limits::EXPANSION;
use crate::source::Expansion;
use crate::syntax::{Line, Quoting, SpannedStr, Syntax};

pub fn count(
    line: &Line<'_>,
    extent: Extent<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) -> Flow {
    let statement = syntax.statement(line);
    let count = statement.first().map_or(0, |operand| eval.steering_value(operand));
    eval.check_count(statement, 1, 1);
    out.show(count);
    let block = extent.take(line, None, syntax, eval.report());
    let rounds = count.cast_signed().max(0).cast_unsigned();
    let insert = if block.body.is_as_written() {
        Insert::Repeat(block.body.span, rounds)
    } else {
        let mut expansion = Expansion::default();
        block.body.expand(&[], &[], eval.sources(), &mut expansion);
        Insert::Expansion(expansion, rounds)
    };
    Flow::Skip(block.end, Some(Box::new(insert)))
}

pub fn each(
    by_character: bool,
    line: &Line<'_>,
    extent: Extent<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
) -> Flow {
    let read = syntax.symbol_and_argument(line.operand_field());
    let read = read.and_then(|(argument, left)| Some((argument.name?, argument.value?, left)));
    let block = extent.take(line, None, syntax, eval.report());
    let Some(((dummy, name), value, left)) = read else {
        eval.report().error(
            Flag::A,
            line.span,
            format_args!("a dummy's name and an argument are needed here"),
        );
        return Flow::Skip(block.end, None);
    };
    if value.spanned.start == name.end + 1 && value.quoting == Quoting::Bracketed {
        eval.report().warning(name, format_args!("a comma is missing after this"));
    }
    let list = lists::text(value, eval.report());
    lists::check_nothing_is_left(left, eval.report());
    let actuals: Vec<Actual<'_>> = if by_character {
        let character = |(at, text)| SpannedStr { text, start: list.start + at as u32 }.into();
        list.text.match_indices(|_| true).map(character).collect()
    } else {
        syntax.items(list).into_iter().map(|item| Actual::of(item, syntax, eval)).collect()
    };
    let substitutions = syntax.substitutions(block.body.text(eval.sources()), &[dummy]);
    let mut expansion = Expansion::default();
    for actual in actuals.chunks(1) {
        if expansion.cost() <= EXPANSION {
            block.body.expand(&substitutions, actual, eval.sources(), &mut expansion);
        }
    }
    Flow::Skip(block.end, Some(Box::new(Insert::Expansion(expansion, 1))))
}
