//! One message for each slip, at the listing's own line, and a word on what could not be checked.

mod lines;
mod symbols;
mod unchecked;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::diagnostic::{Diagnostic, Diagnostics, Location, Severity};
use crate::recover::corrections::Correction;
use crate::recover::diagnose::Diagnosis;
use crate::recover::entry::Entry;
use crate::recover::layout::column_after;
use crate::recover::octal::{BYTE, Octal};
use crate::recover::statement;
use crate::recover::trial::Stored;

struct Reporter<'d, 'a> {
    diagnosis: &'d mut Diagnosis<'a>,
    messages: Vec<Diagnostic>,
    /// The entries that an earlier message accounts for.
    explained: BTreeSet<usize>,
    /// For the first entries that disagree, the changes of one character that would mend them.
    corrections: BTreeMap<usize, Vec<Correction>>,
    /// The macros without a definition that have had a warning.
    unknown_macros: BTreeSet<(String, bool)>,
    /// The listing prints relative addresses in place of their distances.
    prints_targets: bool,
    /// The width at which the listing's lines seem to be cut off.
    page_width: Option<usize>,
}

pub fn write(diagnosis: &mut Diagnosis<'_>, keeps_all: bool) -> Diagnostics {
    diagnosis.runner.options.all_messages = true;
    diagnosis.retry();
    diagnosis.runner.options.all_messages = false;
    let mut reporter = Reporter {
        prints_targets: prints_targets(diagnosis),
        page_width: page_width(&diagnosis.listing.lines),
        diagnosis,
        messages: Vec::new(),
        explained: BTreeSet::new(),
        corrections: BTreeMap::new(),
        unknown_macros: BTreeSet::new(),
    };
    reporter.undefined_names();
    reporter.find_corrections();
    (0..reporter.diagnosis.listing.entries.len()).for_each(|index| reporter.entry(index));
    reporter.symbol_table();
    reporter.stray_globals();
    reporter.unread_digits();
    reporter.unlisted_code();
    reporter.globals();
    reporter.sections();
    reporter.unfinished();
    reporter.messages.sort_by_key(|it| it.location.as_ref().map_or(usize::MAX, |place| place.line));
    let mut diagnostics = Diagnostics::empty(keeps_all);
    for message in reporter.messages {
        if let Some(kept) = diagnostics.add(message.severity, format_args!("")) {
            *kept = message;
        }
    }
    diagnostics
}

fn prints_targets(Diagnosis { listing, trial, conventions, .. }: &Diagnosis<'_>) -> bool {
    let lines = listing.entries.iter().zip(&trial.made);
    let mut pairs = lines.flat_map(|(entry, made)| entry.cells.iter().zip(&made.stored));
    pairs.any(|(cell, stored)| conventions.is_target(cell, stored, 0))
}

/// The width of the longest line, if several lines are that long and a page can be that wide.
fn page_width(lines: &[&str]) -> Option<usize> {
    const NARROWEST_PAGE: usize = 72;
    let widths = lines.iter().map(|line| column_after(line));
    let widest = widths.clone().max().filter(|&widest| widest >= NARROWEST_PAGE)?;
    (widths.filter(|&width| width == widest).count() > 1).then_some(widest)
}

impl<'a> Reporter<'_, 'a> {
    fn has_errors(&self) -> bool {
        self.messages.iter().any(|it| it.severity == Severity::Error)
    }

    /// Whether nothing has been found wrong so far.
    fn is_clean(&self) -> bool {
        !self.has_errors() && self.diagnosis.findings.is_empty()
    }
    fn add(
        &mut self,
        severity: Severity,
        (line, range): (usize, Range<usize>),
        message: String,
        help: Option<String>,
    ) {
        let text = self.diagnosis.listing.lines[line - 1];
        let range = range.start.min(text.len())..range.end.min(text.len());
        let range = text.floor_char_boundary(range.start)..text.floor_char_boundary(range.end);
        let (file, column) =
            (self.diagnosis.runner.file.name().into(), text[..range.start].chars().count() + 1);
        let location = Some(Location { file, line, column, text: text.into(), range });
        self.messages.push(Diagnostic { location, help, ..Diagnostic::new(severity, message) });
    }

    fn error(
        &mut self,
        place: (usize, Range<usize>),
        message: String,
        help: impl Into<Option<String>>,
    ) {
        self.add(Severity::Error, place, message, help.into());
    }

    /// The place of an entry's source, without its comment.
    fn source_of(&self, entry: &Entry<'_>) -> (usize, Range<usize>) {
        let end = self.diagnosis.listing.lines[entry.line - 1].len();
        let start = end - entry.source.trim_start().len();
        let statement = Some(statement::without_comment(entry.source.trim_start()))
            .filter(|it| !it.is_empty())
            .unwrap_or(entry.source.trim());
        (entry.line, start..start + statement.trim_end().len())
    }

    fn text_of(&self, printed: &Octal) -> &'a str {
        &self.diagnosis.listing.lines[printed.line - 1][printed.range.clone()]
    }
}

fn place_of(printed: &Octal) -> (usize, Range<usize>) {
    (printed.line, printed.range.clone())
}

fn cells(texts: &[impl AsRef<str>]) -> String {
    const MOST: usize = 6;
    let shown = texts.iter().take(MOST).map(AsRef::as_ref).collect::<Vec<_>>().join(" ");
    match texts.len() {
        0 => "no code".into(),
        1..=MOST => shown,
        count => format!("{shown} and {} more", count - MOST),
    }
}

fn words(stored: &[Stored]) -> String {
    cells(&Vec::from_iter(
        stored.iter().map(|it| format!("{:01$o}", it.value, BYTE * usize::from(it.size))),
    ))
}
