//! The state that a statement may touch.

use super::emitter::Emitter;
use super::macro11::Macro11State;
use super::reader::LineFormat;
use crate::eval::Evaluator;
use crate::input::{Conditionals, Input};
use crate::syntax::Syntax;

/// What the pass lends out for one line.
pub struct Context<'a> {
    pub input: &'a Input,
    pub syntax: &'a mut Syntax,
    pub eval: Evaluator<'a>,
    pub conditionals: &'a mut Conditionals,
    pub macro11: &'a mut Macro11State,
    pub out: &'a mut Emitter,
    /// How lines are being read.
    pub format: LineFormat,
}
