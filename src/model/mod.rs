//! The program model: a read-only description of an assembled and linked program.
//!
//! Assemble with [`Options::model`](crate::Options::model), and give the results to
//! [`Program::new`]. There is a model even if the program has errors. The listing, the symbol table,
//! the cross reference and the load map are all printed from it.

mod index;
mod layout;
mod macros;
mod module;
mod operator;
mod outline;
mod program;
pub(crate) mod shorthand;
mod statement;
mod symbol;

pub use crate::syntax::TokenKind;
pub use layout::{Global, Layout, LinkedModule, Part, Section, Segment};
pub use macros::Macro;
pub use module::Module;
pub use operator::Operator;
pub(crate) use outline::without_comment;
pub use outline::{Outline, Token};
pub use program::Program;
pub use statement::{Datum, Statement};
pub use symbol::{Reference, Symbol};
