//! Parsing. The `.pest` files are the only readers of source text; the rest builds on their tokens.
//!
//! `parser` is the way in. It gets its tokens from `memo`, which asks pest once for each `outline`.

mod alphabet;
mod builder;
mod extent;
mod grammar;
mod interner;
mod line;
mod macro11;
mod memo;
mod mishaps;
mod names;
mod notation;
mod operand;
mod operand_store;
mod outline;
mod parser;
mod statement;
mod stretch;
mod terms;
#[cfg(test)]
mod tests;
mod text;

pub use grammar::GaveUp;
pub use line::{Head, Label, Line, Word};
pub use macro11::{Argument, Arity, Parameter, Passage, Piece, Quoting, float_immediate};
pub use mishaps::{BadName, Rest, bad_name, is_operator_use, trailer};
pub use names::Identifier;
pub use notation::Notation;
pub use operand::{Atom, Expression, Fault, Operand, Operator, Part, Shape, Term};
pub use parser::Syntax;
pub use statement::Statement;
pub use stretch::Stretch;
pub use text::Text;

use grammar::Rule;

/// Whether `text`, which must be `NAME` or `NAME=EXPRESSION`, is the latter.
pub fn definition_has_value(text: &str) -> Option<bool> {
    Some(grammar::tokens(Rule::definition, text).ok()?.any(|(rule, _)| rule == Rule::equals))
}
