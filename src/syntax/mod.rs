//! Parsing. The `.pest` files are the only readers of source text; the rest builds on their tokens.
//!
//! `parser` is the way in. It gets its tokens from `memo`, which asks pest once for each shape.

mod builder;
mod grammar;
mod interner;
mod line;
mod macro11;
mod memo;
mod names;
mod notation;
mod operand;
mod operand_store;
mod parser;
mod recovery;
mod relative_span;
mod shape_cache;
mod shapes;
mod spanned_str;
mod statement;
mod terms;
#[cfg(test)]
mod tests;
mod text;
mod tokens;

pub use grammar::GaveUp;
pub use line::{Head, Label, Line, Word};
pub use macro11::{Arity, ListEntry, MacroArgument, Piece, Quoting, Substitution, float_immediate};
pub use memo::Memo;
pub use names::Identifier;
pub use notation::Notation;
pub use operand::{AddressSyntax, Atom, Expression, Fault, Operand, Operator, Part, Term};
pub use parser::Syntax;
pub use recovery::{BadName, Rest, bad_name, is_for_unix_as, is_operator_use, trailer};
pub use spanned_str::SpannedStr;
pub use statement::Statement;
pub use text::Text;
pub use tokens::TokenKind;

use grammar::Rule;

/// Whether `text`, which must be `NAME` or `NAME=EXPRESSION`, is the latter.
pub fn definition_has_value(text: &str) -> Option<bool> {
    Some(grammar::tokens(Rule::definition, text).ok()?.any(|(rule, _)| rule == Rule::equals))
}

/// One operand; or two, with the sign of comparison or of assignment between them.
pub fn comparison(text: &str) -> Option<Vec<&str>> {
    let parts = grammar::tokens(Rule::comparison, text)
        .ok()?
        .filter(|(rule, _)| matches!(rule, Rule::side | Rule::relation));
    Some(parts.map(|(_, range)| text[range].trim()).collect())
}

/// Where the `delimiter` that closes a long comment stands in `text`.
pub fn remark_end(text: &str, delimiter: char) -> Option<usize> {
    text.find(|character: char| character.eq_ignore_ascii_case(&delimiter))
}
