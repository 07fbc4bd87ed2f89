//! Which lines the listing shows.

use super::lists;
use crate::assemble::trace::Showing;
use crate::eval::{Evaluator, Rules};
use crate::isa::Switch;
use crate::syntax::{Stretch, Syntax};

#[derive(Default)]
pub struct Listing {
    /// Below 0 only faulty lines are listed, and above 0 all are.
    level: i32,
    /// The current line has changed the level.
    is_control: bool,
}

/// What a line is, as far as that can hide it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Ordinary,
    Skipped,
    Call,
    Definition,
}

impl Listing {
    pub fn control(
        &mut self,
        is_on: bool,
        tail: Stretch<'_>,
        syntax: &mut Syntax,
        eval: &mut Evaluator<'_>,
    ) {
        let (entries, table) = (syntax.names(tail), &eval.rules().language.table().listing);
        if entries.is_empty() {
            (self.level, self.is_control) = (self.level + if is_on { 1 } else { -1 }, true);
        }
        for entry in entries {
            if let Some(name) = lists::name(&entry, eval.report())
                && let Some(switch) = lists::keyword(name, table, "part of the listing", eval)
            {
                eval.rules().set(switch, is_on);
            }
        }
    }

    /// How much to show of the line that has just been read.
    pub fn showing(&mut self, kind: Kind, is_expanded: bool, rules: &Rules) -> Showing {
        let switch = match kind {
            Kind::Ordinary => std::mem::take(&mut self.is_control).then_some(Switch::ListControls),
            Kind::Skipped => Some(Switch::ListSkipped),
            Kind::Call => Some(Switch::ListCalls),
            Kind::Definition => Some(Switch::ListDefinitions),
        };
        match self.level {
            ..0 => Showing::IfFlagged,
            1.. => Showing::All,
            0 if switch.is_some_and(|switch| !rules.is_on(switch)) => Showing::IfFlagged,
            0 if is_expanded && !rules.is_on(Switch::ListExpansions) => {
                if rules.is_on(Switch::ListExpandedCode) {
                    Showing::IfStoring
                } else {
                    Showing::IfFlagged
                }
            }
            0 if rules.is_on(Switch::ListFurtherWords) => Showing::All,
            0 => Showing::FirstRow,
        }
    }
}
