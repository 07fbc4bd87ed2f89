//! Packed decimal numbers, for the commercial instruction set.

use super::lists;
use crate::assemble::define;
use crate::assemble::emitter::Emitter;
use crate::assemble::statement_log::Cell;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Value};
use crate::report::faults;
use crate::syntax::{Identifier, Line, Syntax};

const MAX_DIGITS: usize = 31;
/// The codes that end a number.
const POSITIVE: u16 = 0o14;
const NEGATIVE: u16 = 0o15;
const UNSIGNED: u16 = 0o17;

/// Stores two digits in each byte, and the sign last. A zero in front fills the first byte.
pub fn store(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    let [minus, plus, digits, symbol, rest] = syntax.packed(line.operand_field());
    if digits.text.len() > MAX_DIGITS {
        eval.report().error(
            Flag::Q,
            digits.span(),
            format_args!("a packed number has at most {MAX_DIGITS} digits"),
        );
        return;
    }
    let sign = match (minus.text, plus.text) {
        ("", "") => UNSIGNED,
        ("", _) => POSITIVE,
        _ => NEGATIVE,
    };
    let mut codes = Vec::from_iter(digits.text.len().is_multiple_of(2).then_some(0));
    codes.extend(digits.text.bytes().map(|digit| u16::from(digit - b'0')).chain([sign]));
    for &[high, low] in codes.as_chunks().0 {
        out.store(Cell::Byte, Value::absolute(high << 4 | low), eval);
    }
    if !symbol.text.is_empty() {
        match syntax.identify(symbol.text).filter(|&name| name != Identifier::DOT) {
            Some(name) => {
                define::assign(name, symbol.span(), Value::absolute(digits.text.len() as u16), eval)
            }
            None => faults::missing_name(symbol.span(), eval.report()),
        }
    }
    lists::check_nothing_is_left(rest, eval.report());
}
