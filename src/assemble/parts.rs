//! The state that a statement may touch.

use super::emitter::Emitter;
use super::flow::Flow;
use super::macro11::Later;
use crate::eval::Evaluator;
use crate::input::{Conditionals, Input};
use crate::syntax::{Line, Syntax};

/// What the pass lends out for one line.
pub struct Parts<'a> {
    pub input: &'a Input,
    pub syntax: &'a mut Syntax,
    pub eval: Evaluator<'a>,
    pub conditionals: &'a mut Conditionals,
    pub later: &'a mut Later,
    pub out: &'a mut Emitter,
}

/// What `expand` gives for `line`, which expands the text at `body`, unless that is known.
pub fn expand_once(
    line: &Line<'_>,
    body: u32,
    parts: &mut Parts<'_>,
    expand: impl FnOnce(&mut Parts<'_>) -> Flow,
) -> Flow {
    let (offset, stamp) = (line.span.start, (body, parts.later.macros.created));
    if let Some((flow, created)) = parts.later.reruns.find(offset, stamp) {
        parts.later.macros.created = created;
        return flow;
    }
    let complaints = parts.eval.report().complaints();
    let flow = expand(parts);
    // A value may change, and a fault has yet to be reported.
    if !line.tail().text.contains('\\') && parts.eval.report().complaints() == complaints {
        let (created, buffer) = (parts.later.macros.created, parts.input.sources().next_buffer());
        parts.later.reruns.keep(offset, stamp, &flow, created, buffer);
    }
    flow
}
