//! The conditionals that are open, and whether they hide the current line.

use crate::diagnostic::Flag;
use crate::isa::Steering;
use crate::limits::CONDITIONAL_DEPTH;
use crate::report::Report;
use crate::source::Span;

#[derive(Default)]
pub struct Conditionals {
    open: Vec<Span>,
    /// How many conditionals are open outside the one that hides the text.
    hidden_at: Option<usize>,
    was_too_deep: bool,
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.hidden_at.is_some()
    }

    /// In skipped text, `holds` does not count.
    pub fn open(&mut self, span: Span, holds: bool, report: &mut Report) {
        if !holds {
            self.hidden_at.get_or_insert(self.open.len());
        }
        self.open.push(span);
        if self.open.len() > CONDITIONAL_DEPTH && !std::mem::replace(&mut self.was_too_deep, true) {
            report.next_operand();
            report.error(
                Flag::Q,
                span,
                format_args!("conditionals nest at most {CONDITIONAL_DEPTH} deep"),
            );
        }
    }

    pub fn close(&mut self, span: Span, report: &mut Report) {
        if self.open.pop().is_none() {
            report.error(Flag::Q, span, format_args!("no conditional is open here"));
        } else if self.hidden_at == Some(self.open.len()) {
            self.hidden_at = None;
        }
    }

    /// In skipped text, only the nesting counts.
    pub fn skip(&mut self, steering: Option<Steering>, span: Span, report: &mut Report) {
        match steering {
            Some(Steering::OpensConditional) => self.open(span, false, report),
            Some(Steering::ClosesConditional) => self.close(span, report),
            Some(Steering::EndsReel | Steering::EndsSource) | None => {}
        }
    }

    /// Reports a conditional that is still open at `end`, and says whether there was none.
    pub fn check_closed(&self, end: Span, report: &mut Report) -> bool {
        let Some(&open) = self.open.last() else { return true };
        if self.was_too_deep {
            report.flag(Flag::Q);
        } else {
            report
                .error(Flag::Q, end, format_args!("the source ends inside a conditional"))
                .related(open, "this conditional has no `.ENDC`");
        }
        false
    }
}
