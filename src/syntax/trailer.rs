//! Telling the punched pattern at the end of a tape from source.

use super::grammar::{self, Rule};
use crate::isa::Isa;
use crate::limits::LINE_LENGTH;
use crate::radix50::Name;

/// What follows the end of a reel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    Source,
    Trailer,
    /// Stray frames with no line end, which could also be read as a word.
    Doubtful,
}

/// Judges `rest`, the last lines of a file. `is_tape` says that the file had nulls or rubouts.
pub fn trailer(rest: &str, is_tape: bool, isa: Isa) -> Rest {
    if rest.len() > LINE_LENGTH {
        return Rest::Source;
    }
    let Ok(tokens) = grammar::tokens(Rule::trailer, rest) else { return Rest::Source };
    let (mut is_punched, mut has_line, mut has_word) = (false, false, false);
    for (rule, range) in tokens {
        match rule {
            Rule::word
                if Name::of_symbol(&rest[range]).and_then(|name| isa.lookup(name)).is_some() =>
            {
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
