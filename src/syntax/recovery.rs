//! Saying what text is that is not part of the language: bad names, and punched patterns.

use super::grammar::{self, Rule};
use crate::isa::Language;
use crate::limits::LINE_LENGTH;
use crate::radix50::Name;

/// Why a name is no symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadName {
    /// With its offset.
    Underscore(usize),
    /// Such as `1$`.
    LocalLabel,
    Digits,
    StartsWithDigit,
}

pub fn bad_name(text: &str) -> BadName {
    let mut tokens = grammar::tokens(Rule::bad_name, text).into_iter().flatten();
    match tokens.next() {
        Some((Rule::underscore, range)) => BadName::Underscore(range.start),
        Some((Rule::local_label, _)) => BadName::LocalLabel,
        Some((Rule::digits, _)) => BadName::Digits,
        _ => BadName::StartsWithDigit,
    }
}

/// Whether `operand` is a name with what looks like operands after it.
pub fn is_operator_use(operand: &str) -> bool {
    grammar::matches(Rule::operator_use, operand)
}

/// Whether `text` is written for Unix's or GNU's `as`, where `$` and not `#` marks an immediate.
pub fn is_for_unix_as(text: &str) -> bool {
    let lines = text.lines().filter(|line| line.len() <= LINE_LENGTH);
    let tokens = lines.filter_map(|line| grammar::tokens(Rule::as_line, line).ok()).flatten();
    let mut has_sign = false;
    for (rule, _) in tokens {
        match rule {
            Rule::dec_immediate => return false,
            Rule::as_directive | Rule::as_immediate => has_sign = true,
            _ => {}
        }
    }
    has_sign
}

/// What follows the end of a reel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    Source,
    Trailer,
    /// Stray frames with no line end, which could also be read as a word.
    Doubtful,
}

/// Judges `rest`, the last lines of a file. `is_tape` says that the file had nulls or rubouts.
pub fn trailer(rest: &str, is_tape: bool, language: Language) -> Rest {
    if rest.len() > LINE_LENGTH {
        return Rest::Source;
    }
    let Ok(tokens) = grammar::tokens(Rule::trailer, rest) else { return Rest::Source };
    let (mut is_punched, mut has_line, mut has_word) = (false, false, false);
    for (rule, range) in tokens {
        match rule {
            Rule::whole_symbol if language.lookup(Name::new(&rest[range])).is_some() => {
                return Rest::Source;
            }
            Rule::laid_out => return Rest::Source,
            Rule::punched => is_punched = true,
            Rule::line_end => has_line = true,
            Rule::lone_word => has_word = true,
            _ => {}
        }
    }
    match (is_punched, is_tape && !has_line, has_word) {
        (true, ..) if is_tape || !has_line => Rest::Trailer,
        (_, true, false) => Rest::Trailer,
        (_, true, true) => Rest::Doubtful,
        _ => Rest::Source,
    }
}
