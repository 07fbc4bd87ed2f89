//! Files that hold a command's arguments, as `@FILE` and `pal11r.args` do.
//!
//! Blanks and line ends separate the arguments. Quotes of either kind hold one together, and a `#`
//! where an argument would start begins a comment. A backslash is an ordinary character, so that a
//! Windows path needs no escapes.

use pest::Parser;

use crate::diagnostic::Location;
use crate::source::decode;
use grammar::{Grammar, Rule};

/// Of a longer line, an argument's place has only that argument.
const LONGEST_SHOWN: usize = 200;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar_inline = r##"
line     = ${ (blank | !"#" ~ argument)* }
argument = ${ (plain | "\"" ~ double ~ "\"" | "'" ~ single ~ "'" | unclosed)+ }
plain    = @{ (!(blank | "\"" | "'") ~ ANY)+ }
double   = @{ (!"\"" ~ ANY)* }
single   = @{ (!"'" ~ ANY)* }
unclosed = @{ "\"" | "'" }
blank    = _{ " " | "\t" | "\x0c" | "\x1a" | "\u{a0}" }
"##]
    pub struct Grammar;
}

/// A quote that nothing closes on its line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line} has a quote that is not closed")]
#[non_exhaustive]
pub struct UnclosedQuote {
    /// The line, from 1.
    pub line: usize,
}

/// The arguments in a file, which may be in any encoding that a source may be in.
///
/// # Errors
///
/// If a quote is not closed.
pub fn parse(bytes: &[u8]) -> Result<Vec<String>, UnclosedQuote> {
    Ok(parse_with_lines(bytes)?.into_iter().map(|(argument, _)| argument).collect())
}

/// As [`parse`], with each argument's place. The places have no file name.
#[doc(hidden)]
pub fn parse_with_lines(bytes: &[u8]) -> Result<Vec<(String, Location)>, UnclosedQuote> {
    let mut arguments = Vec::new();
    for (line, text) in (1..).zip(decode(bytes).lines()) {
        let pairs = Grammar::parse(Rule::line, text).map_err(|_| UnclosedQuote { line })?;
        let (mut column, mut counted) = (1, 0);
        for argument in pairs.flat_map(|pair| pair.into_inner()) {
            let (start, end) = (argument.as_span().start(), argument.as_span().end());
            column += text[std::mem::replace(&mut counted, start)..start].chars().count();
            let shown = if text.len() <= LONGEST_SHOWN { 0..text.len() } else { start..end };
            let range = start - shown.start..end - shown.start;
            let place =
                Location { file: String::new(), line, column, text: text[shown].into(), range };
            let pieces = argument.into_inner().map(|piece| match piece.as_rule() {
                Rule::unclosed => Err(UnclosedQuote { line }),
                _ => Ok(piece.as_str()),
            });
            arguments.push((pieces.collect::<Result<_, _>>()?, place));
        }
    }
    Ok(arguments)
}
