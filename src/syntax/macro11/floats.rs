//! Floating-point numbers as they are written.

use crate::float::Decimal;
use crate::syntax::grammar::{self, Rule};

/// Takes in one of the tokens inside a `float`.
pub fn add_part(number: &mut Decimal, rule: Rule, text: &str) {
    match rule {
        Rule::negative => number.is_negative = true,
        Rule::whole => number.digits = text.to_owned(),
        Rule::fraction => {
            number.digits += text;
            number.power -= text.len() as i64;
        }
        // A power too long to read is out of range, whichever its sign.
        Rule::power => {
            number.power += text
                .parse::<i32>()
                .map_or(if text.len() > 1 { i32::MAX.into() } else { 0 }, i64::from)
        }
        _ => {}
    }
}

/// The number, if `operand` is `#` and a floating-point number, and whether nothing follows it.
pub fn float_immediate(operand: &str) -> Option<(Decimal, bool)> {
    let (mut number, mut is_alone) = (Decimal::default(), true);
    for (rule, range) in grammar::tokens(Rule::float_immediate, operand).ok()? {
        is_alone &= rule != Rule::rest || range.is_empty();
        add_part(&mut number, rule, &operand[range]);
    }
    Some((number, is_alone))
}
