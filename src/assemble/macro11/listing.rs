//! Which lines the listing shows.

use super::lists;
use crate::assemble::statement_log::{LineKind, Visibility};
use crate::eval::{Evaluator, Settings};
use crate::isa::Switch;
use crate::syntax::{SpannedStr, Syntax};

#[derive(Default)]
pub struct Listing {
    /// Below 0 only faulty lines are listed, and above 0 all are.
    level: i32,
    /// The current line has changed the level.
    is_control: bool,
}

impl Listing {
    pub fn control(
        &mut self,
        is_on: bool,
        operands: SpannedStr<'_>,
        syntax: &mut Syntax,
        eval: &mut Evaluator<'_>,
    ) {
        let (entries, table) = (syntax.names(operands), &eval.settings().language.table().listing);
        if entries.is_empty() {
            (self.level, self.is_control) = (self.level + if is_on { 1 } else { -1 }, true);
        }
        for entry in entries {
            if let Some(name) = lists::name(&entry, eval.report())
                && let Some(switch) = lists::keyword(name, table, "part of the listing", eval)
            {
                eval.settings().set(switch, is_on);
            }
        }
    }

    /// How much to show of the line that has just been read.
    pub fn visibility(
        &mut self,
        kind: LineKind,
        is_expanded: bool,
        settings: &Settings,
    ) -> Visibility {
        let switch = match kind {
            LineKind::Ordinary => {
                std::mem::take(&mut self.is_control).then_some(Switch::ListControls)
            }
            LineKind::Skipped => Some(Switch::ListSkipped),
            LineKind::Call => Some(Switch::ListCalls),
            LineKind::Definition => Some(Switch::ListDefinitions),
        };
        match self.level {
            ..0 => Visibility::IfFlagged,
            1.. => Visibility::All,
            0 if switch.is_some_and(|switch| !settings.is_on(switch)) => Visibility::IfFlagged,
            0 if is_expanded && !settings.is_on(Switch::ListExpansions) => {
                if settings.is_on(Switch::ListExpandedCode) {
                    Visibility::IfStoring
                } else {
                    Visibility::IfFlagged
                }
            }
            0 if settings.is_on(Switch::ListFurtherWords) => Visibility::All,
            0 => Visibility::FirstRow,
        }
    }
}
