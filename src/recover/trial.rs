//! Assembling a draft, and what each of its lines makes.

use super::draft::{Draft, Origin, Patch};
use super::listing::Listing;
use crate::assemble::statement_log::{self, LineKind, Visibility};
use crate::assemble::{Assembly, Loader, Options, assemble_with};
use crate::diagnostic::Diagnostic;
use crate::isa::Action;
use crate::listing::{relocation_mark, shown_rows};
use crate::model::{Module, Statement};
use crate::source::Source;

/// Assembles drafts, and counts the work that they take.
pub struct TrialRunner<'a> {
    pub file: &'a Source,
    pub options: Options,
    loader: &'a mut dyn Loader,
    /// How many bytes of source have been assembled so far.
    work: usize,
    /// The work after which no more guesses are tried.
    max_work: usize,
}

/// Guesses may take so many bytes of assembly, or else so many times the listing's size, whichever is more.
const MAX_WORK: (usize, usize) = (50 << 20, 100);

/// What one assembly costs at the least, as bytes of source.
const OVERHEAD: usize = 5000;

pub struct Trial {
    pub assembly: Assembly,
    pub module: Module,
    /// One for each entry.
    pub made: Vec<LineOutput>,
    /// For each entry, what each line makes that a patch has added after the entry.
    pub added: Vec<Vec<LineOutput>>,
    origins: Vec<Origin>,
}

/// What one line assembles to.
#[derive(Clone, Default)]
pub struct LineOutput {
    pub is_assembled: bool,
    pub has_error: bool,
    pub is_call: bool,
    pub directive: Option<Action>,
    /// The location counter at the line's start.
    pub offset: u16,
    pub stored: Vec<Stored>,
    /// What the line's expansion stores.
    pub expanded: Vec<Stored>,
    /// The value that a listing shows for the line.
    pub value: Option<u16>,
    /// A listing would show all that the line stores.
    pub is_listed_whole: bool,
    /// The lines of its expansion that a listing would show, each with the offset of its code.
    pub listed: Vec<(String, Option<u16>)>,
}

#[derive(Clone, Copy)]
pub struct Stored {
    pub offset: u16,
    pub size: u16,
    pub value: u16,
    pub mark: Option<u8>,
}

impl<'a> TrialRunner<'a> {
    pub fn new(file: &'a Source, options: &Options, loader: &'a mut dyn Loader) -> Self {
        Self {
            file,
            options: Options { model: true, listing: false, ..options.clone() },
            loader,
            work: 0,
            max_work: MAX_WORK.0.max(MAX_WORK.1.saturating_mul(file.text().len())),
        }
    }

    pub fn is_spent(&self) -> bool {
        self.work > self.max_work
    }

    pub fn run(&mut self, listing: &Listing<'_>, draft: &Draft) -> Trial {
        let (text, origins) = draft.text(listing);
        // The draft has the listing's name, so that libraries are looked for beside the listing.
        let source = Source::with_encoding(
            self.file.name(),
            self.file.encode(&text),
            self.file.text_encoding(),
        );
        let assembly = assemble_with(&[source], &self.options, self.loader);
        self.work += OVERHEAD + assembly.data.sources.size();
        let module = Module::of(&assembly);
        let mut made = vec![LineOutput::default(); listing.entries.len()];
        let outputs = |patch: &Patch| vec![LineOutput::default(); patch.after.len()];
        let (mut added, mut origin) = (Vec::from_iter(draft.0.iter().map(outputs)), Origin::Patch);
        for statement in module.statements() {
            let is_own = statement.depth() == 0;
            if is_own {
                let (file, line) = statement.origin();
                origin = origins
                    .get(line - 1)
                    .copied()
                    .filter(|_| file == self.file.name())
                    .unwrap_or(Origin::Patch);
            }
            match origin {
                Origin::Entry(index) if is_own => made[index].add_own(statement),
                Origin::Entry(index) => made[index].add_expanded(statement),
                Origin::After(index, position) => {
                    made[index].expanded.extend(stored(statement));
                    if is_own {
                        added[index][position].add_own(statement);
                    }
                }
                Origin::Patch => {}
            }
        }
        Trial { assembly, module, made, added, origins }
    }
}

impl Trial {
    /// The entry that a line of the draft, from 1, comes from.
    pub fn entry_at(&self, line: usize) -> Option<usize> {
        match self.origins.get(line - 1)? {
            Origin::Entry(index) => Some(*index),
            _ => None,
        }
    }

    /// The entry that has led to a message: its own line, or the outermost call.
    pub fn entry_of(&self, diagnostic: &Diagnostic) -> Option<usize> {
        let call = diagnostic.related.iter().rfind(|it| it.is_call).map(|it| &it.location);
        self.entry_at(call.or(diagnostic.location.as_ref())?.line)
    }
}

impl LineOutput {
    fn add_own(&mut self, statement: Statement<'_>) {
        let line = statement.line();
        self.is_assembled = matches!(line.kind, LineKind::Ordinary | LineKind::Call);
        self.is_call = line.kind == LineKind::Call;
        self.has_error |= statement.has_errors();
        self.directive = line.directive.map(|(action, _)| action);
        self.offset = statement.offset();
        self.stored.extend(stored(statement));
        self.value = statement
            .rows()
            .iter()
            .find(|row| row.cell == statement_log::Cell::Value)
            .map(|row| row.value);
        self.is_listed_whole = line.visibility == Visibility::All;
    }

    fn add_expanded(&mut self, statement: Statement<'_>) {
        self.has_error |= statement.has_errors();
        self.expanded.extend(stored(statement));
        if shown_rows(statement, 1).is_some() {
            self.listed
                .push((statement.text().into(), stored(statement).next().map(|it| it.offset)));
        }
    }

    pub fn is_reserving(&self) -> bool {
        matches!(self.directive, Some(Action::ReserveBytes | Action::ReserveWords))
    }

    pub fn size(&self) -> u16 {
        self.stored.iter().fold(0, |size, it| size.wrapping_add(it.size))
    }
}

fn stored(statement: Statement<'_>) -> impl Iterator<Item = Stored> {
    let rows = statement.rows().iter().filter(|row| row.cell.size() > 0);
    rows.zip(statement.data()).map(|(row, datum)| Stored {
        offset: datum.offset,
        size: datum.size,
        value: datum.value,
        mark: Some(relocation_mark(row)).filter(|&mark| mark != b' '),
    })
}
