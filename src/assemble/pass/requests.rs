//! Doing what a statement asks of the input.

use super::{Pass, Stop};
use crate::assemble::ending;
use crate::assemble::flow::Flow;
use crate::assemble::macro11;
use crate::assemble::statement_log::LineKind;

use crate::input::Insert;
use crate::source::Span;
use crate::syntax::Identifier;

impl Pass<'_> {
    /// Does what the `statement` in `line` asks of the input.
    #[inline(never)]
    pub(super) fn apply_flow(&mut self, flow: Flow, line: Span, statement: Span) -> Option<Stop> {
        let (mut kind, mut skip_to, mut insert, mut exits) = (LineKind::Ordinary, 0, None, false);
        match flow {
            Flow::Next | Flow::Rest(_) | Flow::LoadOperator(_) => {}
            Flow::Remark(delimiter, opening) => {
                (kind, self.remark) = (LineKind::Definition, Some((delimiter, opening)));
                self.read_remark(Span { start: opening.end, ..line });
            }
            Flow::Skip(end, then) => {
                (kind, skip_to, insert) = (LineKind::Definition, end, then.map(|then| *then))
            }
            Flow::Call(call) => (kind, insert) = (LineKind::Call, Some(*call)),
            Flow::Exit if self.input.can_exit() => exits = true,
            Flow::Exit => macro11::misplaced(
                statement,
                "this is not inside a macro or a repeat",
                &mut self.report,
            ),
            Flow::Include(name) => {
                insert = self.files.include(name, &self.input, &mut self.report).map(Insert::File)
            }
            Flow::Library(name) => self.files.add_library(name, &self.input, &mut self.report),
            Flow::LoadMacros(library, names) => {
                if let Some(name) = library {
                    self.files.try_library(name, self.input.sources());
                }
                names.into_iter().for_each(|name| self.load_macro(name, true));
            }
            Flow::Trailer => {
                self.reel.stop_at(line.start);
                return Some(Stop::RanOut);
            }
            Flow::End => {
                ending::check_end(
                    statement,
                    self.settings.pass,
                    &self.input,
                    &self.conditionals,
                    &mut self.report,
                );
                self.reel.stop_at(self.input.outermost());
                self.list(line, statement, kind);
                return Some(Stop::End(statement));
            }
        }
        self.list(line, statement, kind);
        while let Some(line) = self.input.advance_before(skip_to) {
            self.list(line, line, kind);
        }
        if let Some(insert) = insert {
            self.input.insert(insert, statement, self.conditionals.depth());
        } else if exits && let Some(depth) = self.input.exit() {
            self.conditionals.close_down_to(depth);
        }
        None
    }

    /// Pass 2 finds the macro already defined, so faults in its definition are reported in pass 1 too.
    pub(super) fn load_macro(&mut self, (name, span): (Identifier, Span), is_needed: bool) {
        if self.macro11.macros.get(name).is_none() {
            let format = self.line_format();
            let Self { files, input, syntax, macro11, report, .. } = self;
            let was_muted = report.mute(false);
            let found =
                files.load_macro((name, span), format, input, syntax, &mut macro11.macros, report);
            report.mute(was_muted);
            if is_needed {
                macro11::report_search(found, span, input.sources(), report);
            }
        }
    }
}
