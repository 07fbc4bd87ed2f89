//! Values, the user symbol table, and the evaluator that joins them to parsed operands.

mod characters;
mod evaluator;
mod forward;
mod locals;
mod lookup;
mod places;
mod settings;
mod sum;
mod symbol;
mod symbols;
#[cfg(test)]
mod tests;
mod value;

pub use evaluator::Evaluator;
pub use settings::{PassKind, Settings, Switches};
pub use symbol::{Symbol, SymbolFlag};
pub use symbols::{Label, Reference, Symbols};
pub use value::Value;
