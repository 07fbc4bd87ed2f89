//! Reading an expansion again, when the statement that made it would only make the same.
//!
//! That spares pass 2 nearly all of the work of calling macros.

use rustc_hash::FxHashMap;

use crate::assemble::dispatch::Parts;
use crate::assemble::flow::Flow;
use crate::input::Insert;
use crate::source::BufferId;
use crate::syntax::Line;

/// By the offset of the statement.
#[derive(Default)]
pub struct Reruns(FxHashMap<u32, Rerun>);

#[derive(Clone, Copy)]
struct Rerun {
    /// What it depends on, apart from the statement: the body's offset, and the labels made so far.
    stamp: (u32, u32),
    labels_after: u32,
    buffer: BufferId,
    arguments: Option<u16>,
    /// Where the lines of a repeat end.
    end: Option<u32>,
}

/// What `expand` gives for `line`, which expands the text at `body`.
pub fn once(
    line: &Line<'_>,
    body: u32,
    parts: &mut Parts<'_>,
    expand: impl FnOnce(&mut Parts<'_>) -> Flow,
) -> Flow {
    let stamp = (body, parts.later.macros.created);
    if let Some(&rerun) =
        parts.later.reruns.0.get(&line.span.start).filter(|rerun| rerun.stamp == stamp)
    {
        parts.later.macros.created = rerun.labels_after;
        let insert = Box::new(Insert::Again(rerun.buffer, rerun.arguments));
        return match rerun.end {
            Some(end) => Flow::Skip(end, Some(insert)),
            None => Flow::Call(insert),
        };
    }
    let complaints = parts.eval.report().complaints();
    let flow = expand(parts);
    let (end, insert) = match &flow {
        Flow::Skip(end, Some(insert)) => (Some(*end), insert),
        Flow::Call(insert) => (None, insert),
        _ => return flow,
    };
    // A value may change, and a fault has yet to be reported.
    if let Insert::Expansion(_, arguments) = **insert
        && !line.tail().text.contains('\\')
        && parts.eval.report().complaints() == complaints
    {
        let (buffer, labels_after) =
            (parts.input.sources().next_buffer(), parts.later.macros.created);
        parts
            .later
            .reruns
            .0
            .insert(line.span.start, Rerun { stamp, labels_after, buffer, arguments, end });
    }
    flow
}
