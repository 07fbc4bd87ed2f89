//! Which lines the listing shows.

use super::lists;
use crate::assemble::statement_log::{LineKind, Visibility};
use crate::eval::{Evaluator, Settings};
use crate::isa::{Action, Switch};
use crate::report::Report;
use crate::source::Span;
use crate::syntax::{SpannedStr, Syntax};

#[derive(Default)]
pub struct Listing {
    /// Below 0 only faulty lines are listed, and above 0 all are.
    level: i32,
    /// The current line has changed the level.
    is_control: bool,
    /// Loaders take the program from this listing, so expansions and further words are always in it.
    is_for_loaders: bool,
    has_hidden_code: bool,
}

impl Listing {
    pub fn new(is_for_loaders: bool) -> Self {
        Self { is_for_loaders, ..Self::default() }
    }

    /// Warns once if a loader could not find the code that `statement` has stored.
    pub fn check_code_is_shown(
        &mut self,
        statement: Span,
        settings: &Settings,
        report: &mut Report,
    ) {
        let is_shown = settings.is_on(Switch::ListCode) && settings.is_on(Switch::ListAddresses);
        if self.is_for_loaders && !is_shown && !std::mem::replace(&mut self.has_hidden_code, true) {
            let cause = format_args!("the listing leaves out this line's address or its code");
            report.warning(statement, cause).help(format_args!(
                "a loader that reads the listing needs both: take BIN and LOC out of the `{}`",
                Action::NoList
            ));
        }
    }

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
            0 if self.is_for_loaders => Visibility::All,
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
