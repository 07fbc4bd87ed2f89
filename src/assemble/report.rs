//! Collecting flags and messages.
//!
//! Every fault raises its flag, but one mistake gives one message: after an error, the rest of
//! that operand is reported by flags alone, and an undefined symbol is reported once.

use std::fmt::{Arguments, Display};

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Diagnostics, Flag, Flags, Related, Severity};
use crate::radix50::Name;
use crate::source::{SourceMap, Span};

pub struct Report<'a> {
    sources: &'a SourceMap,
    /// False while reading a line that a later pass will read again.
    pub active: bool,
    statement: u32,
    hush: Hush,
    diagnostics: Diagnostics,
    /// The offset of each kept diagnostic.
    offsets: Vec<u32>,
    flags: Vec<(u32, Flags)>,
    undefined: FxHashMap<Name, Repeats>,
}

/// How much of the current statement has had its message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Hush {
    Nothing,
    EarlierOperand,
    Operand,
    Statement,
}

/// The further uses of an undefined symbol.
struct Repeats {
    diagnostic: Option<usize>,
    next: Option<Span>,
    count: usize,
}

/// A diagnostic that may be added to. If it was not kept, adding to it costs nothing.
pub struct Draft<'a>(Option<(&'a mut Diagnostic, &'a SourceMap)>);

impl Draft<'_> {
    pub fn help(self, help: impl Display) -> Self {
        self.help_with(|| Some(help.to_string()))
    }

    pub fn help_with(mut self, help: impl FnOnce() -> Option<String>) -> Self {
        if let Some((diagnostic, _)) = &mut self.0 {
            diagnostic.help = help();
        }
        self
    }

    pub fn related(mut self, span: Span, message: impl Display) -> Self {
        if let Some((diagnostic, sources)) = &mut self.0 {
            diagnostic
                .related
                .push(Related { location: sources.locate(span), message: message.to_string() });
        }
        self
    }
}

impl<'a> Report<'a> {
    pub fn new(sources: &'a SourceMap) -> Self {
        Self {
            sources,
            active: false,
            statement: 0,
            hush: Hush::Nothing,
            diagnostics: Diagnostics::default(),
            offsets: Vec::new(),
            flags: Vec::new(),
            undefined: FxHashMap::default(),
        }
    }

    /// The offset of the current statement.
    pub fn statement(&self) -> u32 {
        self.statement
    }

    pub fn begin_statement(&mut self, offset: u32) {
        (self.statement, self.hush) = (offset, Hush::Nothing);
    }

    pub fn begin_operand(&mut self) {
        if self.hush == Hush::Operand {
            self.hush = Hush::EarlierOperand;
        }
    }

    /// Goes on to what concerns the statement as a whole, which any earlier error may explain.
    pub fn end_operands(&mut self) {
        if self.hush == Hush::EarlierOperand {
            self.hush = Hush::Operand;
        }
    }

    /// Reports the rest of this statement by flags alone.
    pub fn hush_statement(&mut self) {
        self.hush = Hush::Statement;
    }

    /// Raises a flag whose cause has a message elsewhere.
    pub fn flag(&mut self, flag: Flag) {
        if !self.active {
            return;
        }
        self.hush = self.hush.max(Hush::Operand);
        if self.flags.last().is_none_or(|&(statement, _)| statement != self.statement) {
            self.flags.push((self.statement, Flags::default()));
        }
        if let Some((_, flags)) = self.flags.last_mut() {
            flags.insert(flag);
        }
    }

    pub fn error(&mut self, flag: Flag, span: Span, message: Arguments<'_>) -> Draft<'_> {
        let wanted = self.active && self.hush < Hush::Operand;
        self.flag(flag);
        if wanted { self.add(Some(flag), span, message) } else { Draft(None) }
    }

    pub fn warning(&mut self, span: Span, message: Arguments<'_>) -> Draft<'_> {
        if self.active && self.hush == Hush::Nothing {
            self.add(None, span, message)
        } else {
            Draft(None)
        }
    }

    /// Reports the first use of an undefined symbol, and counts the others.
    pub fn undefined(&mut self, name: Name, span: Span, message: Arguments<'_>) -> Draft<'_> {
        self.flag(Flag::U);
        if !self.active || self.hush == Hush::Statement {
            return Draft(None);
        }
        if let Some(repeats) = self.undefined.get_mut(&name) {
            repeats.next.get_or_insert(span);
            repeats.count += 1;
            return Draft(None);
        }
        let index = self.offsets.len();
        let kept = self.add(Some(Flag::U), span, message).0.is_some();
        self.undefined
            .insert(name, Repeats { diagnostic: kept.then_some(index), next: None, count: 0 });
        self.draft(index)
    }

    /// Adds a message, whatever the pass: an error if it has a flag, or else a warning.
    pub fn add(&mut self, flag: Option<Flag>, span: Span, message: Arguments<'_>) -> Draft<'_> {
        let (index, severity) =
            (self.offsets.len(), flag.map_or(Severity::Warning, |_| Severity::Error));
        if self.diagnostics.admit(severity) {
            let location = Some(self.sources.locate(span));
            self.diagnostics.kept.push(Diagnostic {
                flag,
                location,
                ..Diagnostic::new(severity, message.to_string())
            });
            self.offsets.push(span.start);
        }
        self.draft(index)
    }

    fn draft(&mut self, index: usize) -> Draft<'_> {
        Draft(self.diagnostics.kept.get_mut(index).map(|diagnostic| (diagnostic, self.sources)))
    }

    pub fn finish(mut self) -> (Diagnostics, Vec<(u32, Flags)>) {
        for Repeats { diagnostic, next, count } in std::mem::take(&mut self.undefined).into_values()
        {
            if let (Some(index), Some(next)) = (diagnostic, next) {
                match count {
                    1 => self.draft(index).related(next, "also used here"),
                    _ => self
                        .draft(index)
                        .related(next, format_args!("also used here, and {} more", count - 1)),
                };
            }
        }
        let mut sorted: Vec<_> = self.offsets.into_iter().zip(self.diagnostics.kept).collect();
        sorted.sort_by_key(|&(offset, _)| offset);
        self.diagnostics.kept = sorted.into_iter().map(|(_, diagnostic)| diagnostic).collect();
        self.flags.sort_by_key(|&(statement, _)| statement);
        (self.diagnostics, self.flags)
    }
}
