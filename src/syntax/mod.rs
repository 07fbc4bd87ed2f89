//! Parsing. Each line is parsed once, by the grammar in `pal11r.pest`; both passes walk the result.

mod grammar;
mod operands;
mod pieces;
mod statements;
mod tree;

use std::{panic, thread};

pub use grammar::GaveUp;
pub use tree::{
    Atom, Block, Body, Expression, Fault, Operand, Operator, Shape, Statement, Term, Text,
};

use crate::isa::Isa;
use crate::limits::{LINE_LENGTH, STRICT_LINE_LENGTH};
use crate::source::SourceMap;
use grammar::Rule;

/// Below this many bytes, starting a thread costs more than it saves.
const WORTH_A_THREAD: usize = 24 << 10;

pub fn parse(sources: &SourceMap, isa: Isa, strict: bool) -> Result<Vec<Block>, GaveUp> {
    let pieces = pieces::split(sources, if strict { STRICT_LINE_LENGTH } else { LINE_LENGTH });
    let parse = |pieces| statements::parse(pieces, isa, strict);
    if pieces.iter().map(|piece| piece.text.len()).sum::<usize>() < WORTH_A_THREAD {
        return Ok(vec![parse(&pieces)?]);
    }
    let (front, back) = pieces.split_at(pieces.len() / 2);
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, || parse(back));
        let front = parse(front);
        let back = match helper {
            Ok(helper) => helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(_) => parse(back),
        };
        Ok(vec![front?, back?])
    })
}

/// Whether `text` is `NAME` or `NAME=EXPRESSION`.
pub fn is_definition(text: &str) -> bool {
    grammar::parse(Rule::definition, text).is_ok()
}
