//! The state that a statement may touch.

use super::emitter::Emitter;
use super::macro11::Later;
use super::reader::LineFormat;
use crate::eval::Evaluator;
use crate::input::{Conditionals, Input};
use crate::syntax::Syntax;

/// What the pass lends out for one line.
pub struct Parts<'a> {
    pub input: &'a Input,
    pub syntax: &'a mut Syntax,
    pub eval: Evaluator<'a>,
    pub conditionals: &'a mut Conditionals,
    pub later: &'a mut Later,
    pub out: &'a mut Emitter,
    /// How lines are being read.
    pub format: LineFormat,
}
