//! Doing what a statement asks of the input.

use super::{Pass, Stop};
use crate::assemble::ending;
use crate::assemble::flow::Flow;
use crate::assemble::macro11;
use crate::assemble::statement_log::LineKind;

use crate::input::Insert;
use crate::source::{Expansion, Span};
use crate::syntax::{Identifier, SpannedStr};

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
            Flow::JoinBlock => {
                self.list(line, statement, kind);
                self.join_block(statement);
                return None;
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

    /// Replaces the current expansion by its text from `statement` on, joined with the lines that follow
    /// its call, up to the next that closes a block.
    fn join_block(&mut self, statement: Span) {
        let Some(after) = self.input.text_after_expansion() else { return };
        let text = SpannedStr { text: self.input.sources().text(after), start: after.start };
        let end = macro11::next_closing(text, self.line_format(), &mut self.syntax);
        let own = Span::within(statement.start, 0..self.input.from(statement.start).len());
        let mut joined = Expansion::default();
        for part in [own, Span { end, ..after }] {
            joined.push(self.input.sources().text(part), part, Some(part.start));
        }
        self.input.exit();
        while let Some(line) = self.input.advance_before(end) {
            self.list(line, line, LineKind::Definition);
        }
        self.input.insert(Insert::Expansion(joined, 1), statement, self.conditionals.depth());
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
            self.symbols.hide_opcodes(macro11.macros.replaced_instructions());
            if is_needed {
                macro11::report_search(found, span, input.sources(), report);
            }
        }
    }
}
