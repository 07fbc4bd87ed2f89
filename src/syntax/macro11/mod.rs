//! MACRO-11's grammar, and what is built on its tokens.

mod arguments;
mod directives;
mod floats;
pub(super) mod nested_terms;
mod template;

pub use arguments::{ListEntry, MacroArgument, Quoting};
pub use directives::{Arity, Piece};
pub use floats::float_immediate;
pub use template::Substitution;
