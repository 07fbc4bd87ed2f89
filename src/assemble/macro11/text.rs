//! The directives whose operand is text in pieces.

use super::lists;
use crate::assemble::data;
use crate::assemble::emitter::Emitter;
use crate::assemble::statement_log::Cell;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Value};

use crate::isa::Feature;
use crate::radix50::{self, NAME_LENGTH, Name};
use crate::report::{Report, faults, help};
use crate::source::Span;
use crate::syntax::{Line, Piece, SpannedStr, Syntax};

fn pieces<'a>(line: &Line<'a>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) -> Vec<Piece<'a>> {
    let pieces = syntax.pieces(line.operand_field());
    match pieces.last() {
        None => faults::missing_text(Flag::A, line.span, eval.report()),
        Some(last) if !last.is_closed => {
            let opening =
                eval.sources().around(last.spanned.start).0.chars().next_back().unwrap_or_default();
            let span = Span {
                start: last.spanned.start - opening.len_utf8() as u32,
                ..last.spanned.span()
            };
            let builder =
                eval.report().error(Flag::A, span, format_args!("nothing closes this `{opening}`"));
            if pieces.len() > 1 {
                builder.help(
                    "pieces of text have no commas between them, and a comment must start with `;`",
                );
            }
        }
        Some(_) => {}
    }
    pieces
}

pub fn ascii(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    for Piece { spanned, is_code, .. } in pieces(line, syntax, eval) {
        if is_code {
            eval.move_to(out.here());
            let code = eval.constant(syntax.operand(spanned)).unwrap_or_default();
            data::byte(Value::absolute(code), spanned.span(), eval, out);
            continue;
        }
        data::characters(spanned, eval, out);
    }
}

/// The Radix-50 codes of all pieces. `check` is given each piece of text.
fn codes(
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    check: impl Fn(SpannedStr<'_>, &mut Report),
) -> Vec<u16> {
    let mut codes = Vec::new();
    for Piece { spanned, is_code, .. } in pieces(line, syntax, eval) {
        if !is_code {
            check(spanned, eval.report());
            codes.extend(spanned.text.bytes().map(radix50::code));
            continue;
        }
        let code = eval.constant(syntax.operand(spanned)).unwrap_or_default();
        if code >= radix50::RADIX {
            let cause = format_args!("{code:o} is no Radix-50 code: they go up to 47");
            eval.report().error(Flag::A, spanned.span(), cause);
        }
        codes.push(code % radix50::RADIX);
    }
    codes
}

/// Packs the three codes from `start` on. Missing ones count as spaces.
fn pack(codes: &[u16], start: usize) -> u16 {
    (start..start + 3).fold(0, |word, index| word * radix50::RADIX + codes.get(index).unwrap_or(&0))
}

pub fn radix50(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    out.counters().align(line.span, eval.report());
    let codes = codes(line, syntax, eval, |text, report| {
        data::check_radix50(text.text, text.start, report);
    });
    for start in (0..codes.len()).step_by(3) {
        out.store(Cell::Word, Value::absolute(pack(&codes, start)), eval);
    }
}

pub fn version(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    let codes = codes(line, syntax, eval, |text, report| {
        if !text.text.bytes().take(NAME_LENGTH).all(radix50::holds) {
            let cause = format_args!(
                "a version has only A to Z, 0 to 9, `$` and `.`; any other character becomes a space"
            );
            report.warning(text.span(), cause);
        }
    });
    out.set_version(Name::from_words([pack(&codes, 0), pack(&codes, 3)]));
}

pub fn file_name(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>) -> Option<Span> {
    let ([bare, rest], language) = (syntax.bare_file_name(line.operand_field()), syntax.language());
    // DEC's assembler would take the name's first letter for a delimiter.
    let is_delimited =
        matches!(&syntax.pieces(line.operand_field())[..], [piece] if piece.is_closed);
    if !bare.text.is_empty() && language.has(Feature::BareFileNames) {
        lists::check_nothing_is_left(rest, eval.report());
        return Some(bare.span());
    } else if !bare.text.is_empty() && !is_delimited {
        let help = "put it between two like characters, as in \"NAME\"";
        eval.report()
            .error(Flag::A, bare.span(), format_args!("this file name has no delimiters"))
            .help_with(|| help::for_cross_form(help, Feature::BareFileNames, language));
        return None;
    }
    let pieces = pieces(line, syntax, eval);
    if let Some(extra) = pieces.get(1) {
        lists::check_nothing_is_left(extra.spanned, eval.report());
    }
    pieces.first().filter(|piece| piece.is_closed).map(|piece| piece.spanned.span())
}
