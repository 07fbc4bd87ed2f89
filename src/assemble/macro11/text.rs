//! The directives whose operand is text in pieces.

use super::lists;
use crate::assemble::data;
use crate::assemble::emitter::Emitter;
use crate::assemble::trace::Cell;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Value};
use crate::isa::Switch;
use crate::radix50::{self, NAME_LENGTH, Name};
use crate::report::faults;
use crate::source::Span;
use crate::syntax::{Line, Piece, Syntax};

fn pieces<'a>(line: &Line<'a>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) -> Vec<Piece<'a>> {
    let pieces = syntax.pieces(line.tail());
    match pieces.last() {
        None => faults::missing_text(Flag::A, line.span, eval.report()),
        Some(last) if !last.is_closed => {
            let opening =
                eval.sources().around(last.stretch.start).0.chars().next_back().unwrap_or_default();
            let span = Span {
                start: last.stretch.start - opening.len_utf8() as u32,
                ..last.stretch.span()
            };
            let draft =
                eval.report().error(Flag::A, span, format_args!("nothing closes this `{opening}`"));
            if pieces.len() > 1 {
                draft.help(
                    "pieces of text have no commas between them, and a comment must start with `;`",
                );
            }
        }
        Some(_) => {}
    }
    pieces
}

pub fn ascii(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    for Piece { stretch, is_code, .. } in pieces(line, syntax, eval) {
        if is_code {
            eval.move_to(out.here());
            let code = eval.constant(syntax.operand(stretch)).unwrap_or_default();
            data::byte(Value::absolute(code), stretch.span(), eval, out);
            continue;
        }
        data::check_ascii(stretch.span(), eval.sources(), eval.report());
        for character in stretch.text.chars() {
            let character = if eval.rules().is_on(Switch::LowerCase) {
                character
            } else {
                character.to_ascii_uppercase()
            };
            data::character(character, eval, out);
        }
    }
}

pub fn radix50(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    out.counters().align(line.span, eval.report());
    let mut codes = Vec::new();
    for Piece { stretch, is_code, .. } in pieces(line, syntax, eval) {
        if !is_code {
            data::check_radix50(stretch.text, stretch.start, eval.report());
            codes.extend(stretch.text.bytes().map(radix50::code));
            continue;
        }
        let code = eval.constant(syntax.operand(stretch)).unwrap_or_default();
        if code >= radix50::RADIX {
            eval.report().error(
                Flag::A,
                stretch.span(),
                format_args!("{code:o} is no Radix-50 code: they go up to 47"),
            );
        }
        codes.push(code % radix50::RADIX);
    }
    for three in codes.chunks(3) {
        let word =
            (0..3).fold(0, |word, index| word * radix50::RADIX + three.get(index).unwrap_or(&0));
        out.store(Cell::Word, Value::absolute(word), eval);
    }
}

pub fn version(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    let Some(&Piece { stretch, .. }) = pieces(line, syntax, eval).first() else { return };
    if !stretch.text.bytes().take(NAME_LENGTH).all(radix50::holds) {
        let cause = format_args!(
            "a version has only A to Z, 0 to 9, `$` and `.`; any other character becomes a space"
        );
        eval.report().warning(stretch.span(), cause);
    }
    out.set_version(Name::new(stretch.text));
}

pub fn file_name(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) -> Option<Span> {
    let pieces = pieces(line, syntax, eval);
    if let Some(extra) = pieces.get(1) {
        lists::check_nothing_is_left(extra.stretch, eval.report());
    }
    pieces.first().filter(|piece| piece.is_closed).map(|piece| piece.stretch.span())
}
