//! Reading an expansion again, when the statement that made it would only make the same.
//!
//! That spares pass 2 nearly all of the work of calling macros.

use rustc_hash::FxHashMap;

use crate::assemble::flow::Flow;
use crate::input::Insert;
use crate::source::BufferId;

/// By the offset of the statement.
#[derive(Default)]
pub struct Reruns(FxHashMap<u32, Rerun>);

/// What an expansion depends on, apart from its statement: the body's offset, and how many labels
/// have been made up so far.
type Stamp = (u32, u32);

struct Rerun {
    stamp: Stamp,
    labels_after: u32,
    buffer: BufferId,
    arguments: Option<u16>,
    /// Where the lines of a repeat end.
    end: Option<u32>,
}

impl Reruns {
    /// What the statement at `offset` asks for, and the count of labels after it.
    pub fn find(&self, offset: u32, stamp: Stamp) -> Option<(Flow, u32)> {
        let rerun = self.0.get(&offset).filter(|rerun| rerun.stamp == stamp)?;
        let insert = Box::new(Insert::Again(rerun.buffer, rerun.arguments));
        let flow = match rerun.end {
            Some(end) => Flow::Skip(end, Some(insert)),
            None => Flow::Call(insert),
        };
        Some((flow, rerun.labels_after))
    }

    /// Notes a `flow` whose expansion is about to become `buffer`.
    pub fn keep(
        &mut self,
        offset: u32,
        stamp: Stamp,
        flow: &Flow,
        labels_after: u32,
        buffer: BufferId,
    ) {
        let (end, insert) = match flow {
            Flow::Skip(end, Some(insert)) => (Some(*end), insert),
            Flow::Call(insert) => (None, insert),
            _ => return,
        };
        if let Insert::Expansion(_, arguments) = **insert {
            self.0.insert(offset, Rerun { stamp, labels_after, buffer, arguments, end });
        }
    }
}
