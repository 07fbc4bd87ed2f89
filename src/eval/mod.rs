//! Values, the user symbol table, and the evaluator that joins them to parsed operands.

mod evaluator;
mod forward;
mod locals;
mod lookup;
mod places;
mod rules;
mod sum;
mod symbol;
mod symbols;
#[cfg(test)]
mod tests;
mod value;

pub use evaluator::Evaluator;
pub use rules::{Reading, Rules};
pub use symbol::{Mark, Symbol};
pub use symbols::{Label, Mention, Symbols};
pub use value::Value;
