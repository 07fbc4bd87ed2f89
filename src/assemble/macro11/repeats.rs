//! Repeating lines: so many times, or once for each item or character of an argument.

use super::lists::{self, Actual};
use super::{blocks, template};
use crate::assemble::emitter::Emitter;
use crate::assemble::flow::Flow;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::input::Insert;
use crate::limits::EXPANSION;
use crate::source::Expansion;
use crate::syntax::{Line, Quoting, Stretch, Syntax};

/// `rest` is the text from the directive's name on.
pub fn count(
    line: &Line<'_>,
    rest: &str,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) -> Flow {
    let statement = syntax.statement(line);
    let count = statement.first().and_then(|operand| eval.constant(operand)).unwrap_or_default();
    eval.check_count(statement, 1, 1);
    out.show(count);
    let block = blocks::take(line, rest, None, syntax, eval.report());
    let rounds = count.cast_signed().max(0).cast_unsigned();
    Flow::Skip(block.end, Some(Box::new(Insert::Repeat(block.body.span(), rounds))))
}

pub fn each(
    by_character: bool,
    line: &Line<'_>,
    rest: &str,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
) -> Flow {
    let read = syntax.symbol_and_passage(line.tail());
    let read = read.and_then(|(argument, left)| Some((argument.name?, argument.passage?, left)));
    let block = blocks::take(line, rest, None, syntax, eval.report());
    let Some(((dummy, name), passage, left)) = read else {
        eval.report().error(
            Flag::A,
            line.span,
            format_args!("a dummy's name and an argument are needed here"),
        );
        return Flow::Skip(block.end, None);
    };
    if passage.stretch.start == name.end + 1 && passage.quoting == Quoting::Bracketed {
        eval.report().warning(name, format_args!("a comma is missing after this"));
    }
    let list = Actual::of(passage, syntax, eval);
    lists::check_nothing_is_left(left, eval.report());
    let actuals: Vec<_> = match list.start {
        _ if by_character => {
            let character = |(at, text): (usize, _)| Actual {
                text: <&str>::into(text),
                start: list.start.map(|start| start + at as u32),
            };
            list.text.match_indices(|_| true).map(character).collect()
        }
        Some(start) => {
            let items = syntax.items(Stretch { text: &list.text, start });
            items.into_iter().map(|item| Actual::of(item, syntax, eval)).collect()
        }
        None => vec![list.clone()],
    };
    let parameters = syntax.parameters(block.body, &[dummy]);
    let mut expansion = Expansion::default();
    for actual in actuals.chunks(1) {
        if expansion.cost() <= EXPANSION {
            template::expand(block.body, &parameters, actual, &mut expansion);
        }
    }
    Flow::Skip(block.end, Some(Box::new(Insert::Expansion(expansion, None))))
}
