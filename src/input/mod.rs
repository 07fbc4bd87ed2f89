//! Which lines are read: the stack of inputs, and the conditionals that pass over some of them.

mod conditionals;
mod stack;

pub use conditionals::Conditionals;
pub use stack::{Input, Insert, Limit};
