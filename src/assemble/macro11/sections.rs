//! Sections with attributes, and moving the location counter within one.

use super::lists;
use crate::assemble::emitter::Emitter;
use crate::assemble::statement_log::Cell;
use crate::diagnostic::Flag;
use crate::eval::Evaluator;
use crate::limits::{ADDRESS_SPACE, SAVED_SECTIONS};
use crate::object::{Attributes, Place};
use crate::radix50::Name;
use crate::source::Span;
use crate::syntax::{Line, Statement, Syntax};

pub fn enter(line: &Line<'_>, syntax: &mut Syntax, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    let (entries, table) =
        (syntax.names(line.operand_field()), &eval.settings().language.table().attributes);
    let first = entries.first().filter(|entry| !entry.value.is_some_and(|text| text.is_absent()));
    let name = first.and_then(|entry| lists::name(entry, eval.report()));
    let (name, span) = name.map_or((Name::BLANK, line.span), |(name, span)| (name.name(), span));
    let Some(section) = out.declare(name, Attributes::CONCATENATED, span, eval.report()) else {
        return;
    };
    for entry in entries.iter().skip(1) {
        if let Some(name) = lists::name(entry, eval.report())
            && let Some((attribute, is_on)) = lists::keyword(name, table, "attribute", eval)
        {
            out.set_attribute(section, attribute, is_on);
        }
    }
    out.enter(section);
    eval.end_block();
    out.show_counter();
}

/// Passes over so many cells.
pub fn reserve(cell: Cell, statement: Statement<'_>, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    if cell == Cell::Word {
        out.counters().align(statement.span, eval.report());
        eval.move_to(out.here());
    }
    out.show_counter();
    let count = statement.first().map_or(1, |operand| eval.steering_value(operand));
    let (here, size) = (out.here(), u32::from(count) * u32::from(cell.size()));
    // A count that is too large to go forward may be a negative one, which goes back. Only an
    // absolute section has offsets below 0.
    let back = i32::from(here.word) + i32::from(count.cast_signed()) * i32::from(cell.size());
    let goes_back = count.cast_signed() < 0 && u32::from(here.word) + size > ADDRESS_SPACE;
    if goes_back && (back >= 0 || !here.is_relocatable()) {
        out.counters().set(back as u16);
    } else {
        out.counters().reserve(size, statement.span, eval.report());
    }
}

/// The sections that have been pushed, each with its location counter.
#[derive(Default)]
pub struct Saved(Vec<Place>);

impl Saved {
    pub fn save(&mut self, span: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
        if self.0.len() == SAVED_SECTIONS {
            eval.report().error(
                Flag::A,
                span,
                format_args!("at most {SAVED_SECTIONS} sections can be saved at once"),
            );
        } else {
            self.0.push(out.counters().storage());
        }
    }

    pub fn restore(&mut self, span: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
        let Some(place) = self.0.pop() else {
            eval.report().error(Flag::A, span, format_args!("no section has been saved"));
            return;
        };
        out.enter(place.section);
        out.counters().set(place.offset);
        eval.end_block();
        out.show_counter();
    }
}
