//! MACRO-11's grammar, and what is built on its tokens.

mod arguments;
mod floats;
pub(super) mod nested_terms;
mod tails;
mod template;

pub use arguments::{Argument, Passage, Quoting};
pub use floats::float_immediate;
pub use tails::{Arity, Piece};
pub use template::Parameter;
