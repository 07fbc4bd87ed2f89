//! Parsing. Each line is parsed once, by the grammar in `pal11r.pest`; both passes walk the result.

mod grammar;
mod operands;
mod pieces;
mod statements;
mod trailer;
mod tree;

use std::sync::Barrier;
use std::{panic, thread};

pub use grammar::GaveUp;
pub use trailer::{Rest, trailer};
pub use tree::{
    Atom, Block, Body, Expression, Fault, Operand, Operator, Part, Shape, Statement, Term, Text,
};

use crate::isa::Isa;
use crate::limits::{LINE_LENGTH, STRICT_LINE_LENGTH};
use crate::source::SourceMap;
use grammar::Rule;

/// Below this many bytes, starting a thread costs more than it saves.
const WORTH_A_THREAD: usize = 128 << 10;

pub fn parse(sources: &SourceMap, isa: Isa, strict: bool) -> Result<Vec<Block>, GaveUp> {
    let pieces = pieces::split(sources, if strict { STRICT_LINE_LENGTH } else { LINE_LENGTH });
    let parse = |pieces| statements::parse(pieces, isa, strict);
    if pieces::size(&pieces) < WORTH_A_THREAD {
        return Ok(vec![parse(&pieces)?]);
    }
    let (front, back) = pieces.split_at(pieces.len() / 2);
    let started = Barrier::new(2);
    thread::scope(|scope| {
        let spawned = thread::Builder::new().spawn_scoped(scope, || {
            started.wait();
            parse(back)
        });
        let Ok(helper) = spawned else { return Ok(vec![parse(&pieces)?]) };
        // A new thread may be left on this core for milliseconds. Waking from a wait gives the
        // scheduler its chance to part the two.
        started.wait();
        let front = parse(front);
        let back = helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        Ok(vec![front?, back?])
    })
}

/// Whether `text` is `NAME` or `NAME=EXPRESSION`.
pub fn is_definition(text: &str) -> bool {
    grammar::parse(Rule::definition, text).is_ok()
}
