//! The conditionals that are open, and whether they hide the current line.

use crate::isa::{Action, Feature};
use crate::limits::{CONDITIONAL_DEPTH, NESTED_CONDITIONALS};
use crate::report::{ErrorKind, Report};
use crate::source::Span;

#[derive(Default)]
pub struct Conditionals {
    /// Each with whether its condition held.
    open: Vec<(Span, bool)>,
    /// How many conditionals are open outside the one that hides the text.
    hidden_at: Option<usize>,
    was_too_deep: bool,
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.hidden_at.is_some()
    }

    /// Whether only the innermost conditional hides the text.
    pub fn is_innermost_hiding(&self) -> bool {
        self.hidden_at.is_some_and(|outside| outside + 1 == self.open.len())
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// In skipped text, `holds` does not count.
    pub fn open(&mut self, span: Span, holds: bool, report: &mut Report) {
        if !holds {
            self.hidden_at.get_or_insert(self.open.len());
        }
        self.open.push((span, holds));
        let is_deep = report.language().has(Feature::DeepConditionals);
        let limit = if is_deep { NESTED_CONDITIONALS } else { CONDITIONAL_DEPTH };
        if self.open.len() > limit && !std::mem::replace(&mut self.was_too_deep, true) {
            report.next_operand();
            report.error(
                ErrorKind::Place,
                span,
                format_args!("conditionals nest at most {limit} deep"),
            );
        }
    }

    /// Goes on in a part that is for this result of the innermost condition, or for either.
    pub fn divide(&mut self, span: Span, wanted: Option<bool>, report: &mut Report) {
        let Some(&(_, holds)) = self.open.last() else { return report_stray(span, report) };
        if !self.is_skipping() || self.is_innermost_hiding() {
            self.hidden_at = (wanted == Some(!holds)).then_some(self.open.len() - 1);
        }
    }

    pub fn close(&mut self, span: Span, report: &mut Report) {
        match self.open.len().checked_sub(1) {
            Some(depth) => self.close_down_to(depth),
            None => report_stray(span, report),
        }
    }

    pub fn close_down_to(&mut self, depth: usize) {
        self.open.truncate(depth);
        self.hidden_at = self.hidden_at.filter(|&outside| outside < depth);
    }

    /// Reports a conditional that is still open at `end`, and says whether there was none.
    pub fn check_closed(&self, end: Span, report: &mut Report) -> bool {
        let Some(&(open, _)) = self.open.last() else { return true };
        if self.was_too_deep {
            report.flag(ErrorKind::Place);
        } else {
            report
                .error(ErrorKind::Place, end, format_args!("the source ends inside a conditional"))
                .related(
                    open,
                    format_args!("this conditional has no `{}`", Action::EndConditional),
                );
        }
        false
    }
}

fn report_stray(span: Span, report: &mut Report) {
    report.error(ErrorKind::Place, span, format_args!("no conditional is open here"));
}
