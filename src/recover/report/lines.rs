//! The message for a line that disagrees with its octal.

use std::ops::Range;

use super::{Reporter, cells, place_of, words};
use crate::diagnostic::{Diagnostic, Severity};
use crate::image::Image;
use crate::isa::Action;
use crate::limits::MESSAGES;
use crate::recover::compare::{self, Difference};
use crate::recover::corrections;
use crate::recover::diagnose::Finding;
use crate::recover::entry::Entry;
use crate::recover::layout::column_after;
use crate::recover::names;
use crate::recover::octal::Octal;
use crate::recover::stand_ins::Evidence;
use crate::recover::statement;

impl Reporter<'_, '_> {
    /// Only so many messages are shown, so only the first entries need corrections.
    pub(super) fn find_corrections(&mut self) {
        let is_open =
            |index: &usize| self.diagnosis.disagrees(*index) && !self.explained.contains(index);
        let open =
            (0..self.diagnosis.listing.entries.len()).filter(is_open).take(MESSAGES).collect();
        self.corrections = corrections::find(self.diagnosis, open);
    }

    pub(super) fn entry(&mut self, index: usize) {
        let entry = &self.diagnosis.listing.entries[index];
        let (source, patch) = (self.source_of(entry), self.diagnosis.draft.0[index].clone());
        let finding = self.diagnosis.findings.get(&index).cloned();
        let lost =
            if let Some(Finding::LostDefinition(name)) = &finding { Some(name) } else { None };
        let anchor = compare::anchor(entry, &self.diagnosis.trial.made[index]);
        if patch.gap != 0 && (entry.cells.is_empty() || anchor.is_some()) {
            self.gap(entry, anchor.map_or(source.clone(), place_of), patch.gap, lost);
        }
        match &finding {
            Some(Finding::Misspelt(wrong, right)) => {
                let message = format!("`{wrong}` does not agree with the rest of the listing");
                self.error(
                    source,
                    message,
                    format!("with `{right}` in its place, the source gives the printed words"),
                );
            }
            Some(Finding::NoLibrary) => {
                let help =
                    Some("name the library with --macro-library, or its folder with -I".into());
                self.add(
                    Severity::Warning,
                    source,
                    "calls of these macros could not be checked: the listing does not define them"
                        .into(),
                    help,
                );
            }
            Some(Finding::UnknownMacro { name, evidence })
                if !self.diagnosis.disagrees(index) || *evidence == Evidence::Request =>
            {
                self.unknown_macro(index, name, *evidence);
            }
            _ if self.explained.contains(&index) => {}
            _ if entry.is_flagged && self.diagnosis.trial.made[index].has_error => {
                self.error(
                    source,
                    "the listing flags this line, and it has an error here too".into(),
                    self.assembler_error(index).map(|it| it.message),
                );
            }
            _ if entry.is_flagged => self.add(
                Severity::Warning,
                source,
                "the listing flags this line, so its words were not checked".into(),
                None,
            ),
            _ if self.diagnosis.disagrees(index) => self.disagreement(index, lost),
            _ if patch.shift != 0 => {
                let (bytes, way) =
                    (patch.shift.unsigned_abs(), if patch.shift > 0 { "fewer" } else { "more" });
                let message = format!(
                    "this line takes {bytes:o} bytes {way} than the next printed address allows for"
                );
                self.error(
                    source,
                    message,
                    "either it has a slip, or a line after it is lost".to_owned(),
                );
            }
            Some(Finding::LostDefinition(name)) if patch.gap == 0 => {
                self.error(
                    source,
                    format!("`{name}` is not defined"),
                    "the line that defines it belongs here".to_owned(),
                );
            }
            _ => {
                let offset = self.diagnosis.trial.made[index].offset;
                if let Some(printed) =
                    anchor.filter(|it| !self.diagnosis.conventions.is_address(it, offset))
                {
                    self.wrong_address(printed, offset);
                }
            }
        }
    }

    /// A macro gets each warning only at its first call.
    fn unknown_macro(&mut self, index: usize, name: &str, evidence: Evidence) {
        const SUPPLY: &str = "add the definition to the source, or give it with --prefix";
        let entry = &self.diagnosis.listing.entries[index];
        let (source, is_whole) = (self.source_of(entry), self.diagnosis.has_whole_expansion(index));
        if evidence == Evidence::Call && entry.expansion.is_empty() {
            let message = format!(
                "this line could not be checked: the listing does not define a macro `{name}`"
            );
            self.error(source, message, format!("if the name is right, {SUPPLY}"));
        } else if evidence == Evidence::Request
            || !self.unknown_macros.insert((name.to_ascii_uppercase(), is_whole))
        {
        } else if is_whole {
            let message = format!(
                "the listing does not define the macro `{name}`, so the source has its listed expansions instead"
            );
            self.add(Severity::Warning, source, message, None);
        } else {
            let message = format!(
                "calls of `{name}` could not be checked: the listing hides the macro's body and its code"
            );
            self.add(
                Severity::Warning,
                source,
                message,
                Some(format!("the source keeps these calls; {SUPPLY}")),
            );
        }
    }

    fn gap(
        &mut self,
        entry: &Entry<'_>,
        place: (usize, Range<usize>),
        bytes: i16,
        label: Option<&String>,
    ) {
        let defined = label.map(|name| format!(" that defines `{name}`")).unwrap_or_default();
        let (message, help) = match bytes.unsigned_abs() {
            size if bytes < 0 => (
                format!("the source before this line makes {size:o} bytes more than its address allows for"),
                "a line may have been copied twice, or one that sets the location counter may be lost".to_owned(),
            ),
            size => (
                format!("{size:o} bytes before this line have no source, and could not be checked"),
                match entry.follows_gap {
                    true => format!("the line numbers skip here: a line{defined} is lost, or was hidden by `{}`", Action::NoList),
                    false if self.diagnosis.listing.layout.is_numbered || self.diagnosis.trial.module.operator(Action::NoList.spelling()).is_some() => {
                        format!("a line{defined} is lost, or was hidden by `{}`", Action::NoList)
                    }
                    false => format!("a line{defined} is lost"),
                },
            ),
        };
        self.error(place, message, help);
    }

    fn wrong_address(&mut self, printed: &Octal, offset: u16) {
        let message = format!(
            "the listing has the address {}, but the source puts this at {offset:06o}",
            self.text_of(printed)
        );
        self.error(
            place_of(printed),
            message,
            "the addresses around it are right, so this one is miscopied".to_owned(),
        );
    }

    fn assembler_error(&self, index: usize) -> Option<Diagnostic> {
        let trial = &self.diagnosis.trial;
        let mut errors =
            trial.assembly.diagnostics().iter().filter(|it| it.severity == Severity::Error);
        errors.find(|it| trial.entry_of(it) == Some(index)).cloned()
    }

    fn disagreement(&mut self, index: usize, lost: Option<&String>) {
        let (entry, made) =
            (&self.diagnosis.listing.entries[index], self.diagnosis.trial.made[index].clone());
        let printed = entry.cells.iter().map(|cell| self.text_of(&cell.octal)).collect::<Vec<_>>();
        let (mut place, mut helps, mut word) = (self.source_of(entry), Vec::new(), None);
        let (both, error) = (
            format!(
                "the listing has {}, but the source gives {}",
                cells(&printed),
                words(&made.stored)
            ),
            self.assembler_error(index),
        );
        let message = match self.diagnosis.difference(index) {
            _ if let Some(error) = &error => error.message.clone(),
            _ if !made.is_assembled => return self.not_assembled(index),
            Some(Difference::Address(printed, offset)) => {
                return self.wrong_address(printed, offset);
            }
            Some(Difference::Word(printed, stored)) => {
                let (text, right) = (self.text_of(printed), words(&[stored]));
                helps.extend(
                    names::is_near(text, &right)
                        .then(|| format!("if the source is right, {text} is a slip for {right}")),
                );
                word = Some((place_of(printed), !helps.is_empty()));
                if entry.cells.iter().any(|cell| cell.octal.line == printed.line)
                    && entry.cells.len() <= 3
                {
                    both
                } else {
                    format!(
                        "line {} of the listing has {text}, but the source gives {right}",
                        printed.line
                    )
                }
            }
            Some(Difference::Value(printed, value)) => {
                place = place_of(printed);
                format!(
                    "the listing has the value {}, but the source gives {value:06o}",
                    self.text_of(printed)
                )
            }
            Some(Difference::Surplus(printed)) => {
                place = place_of(printed);
                format!(
                    "the listing has {}, but the expansion stores nothing there",
                    self.text_of(printed)
                )
            }
            Some(Difference::Marks) => {
                "the listing's relocation marks do not fit the source: a name in it may be misspelt"
                    .into()
            }
            Some(Difference::Length) => {
                if matches!(made.directive, Some(Action::Ascii | Action::AsciiAndZero)) {
                    let has_controls = entry.cells.iter().any(|it| it.octal.value < b' '.into());
                    helps.extend(has_controls.then(|| "the text may have held control characters, which a listing does not show".to_owned()));
                } else if let Some(surplus) =
                    entry.cells.get(made.stored.len()).filter(|it| it.octal.line != entry.line)
                {
                    helps
                        .push("the line that the last of these words belong to may be lost".into());
                    place = place_of(&surplus.octal);
                }
                both
            }
            // The line's flag follows from an error elsewhere, such as a second definition of a label.
            None => return,
        };
        let explanations = helps.len();
        if let Some(found) = self.corrections.get(&index) {
            let fixes = found.iter().take(2).map(|it| {
                format!(
                    "`{}` ({})",
                    it.text.split_whitespace().collect::<Vec<_>>().join(" "),
                    it.change
                )
            });
            let fixes = fixes.collect::<Vec<_>>().join(" or ");
            helps.splice(
                0..0,
                (!fixes.is_empty()).then(|| format!("the listing's octal comes from {fixes}")),
            );
        }
        // The message points at the word, unless the word is on another row and the source may as well be at fault.
        if let Some((at, _)) = word.filter(|(at, is_near)| {
            at.0 == entry.line || *is_near && helps.len() == explanations && !made.is_call
        }) {
            place = at;
        }
        if self.is_cut(entry) {
            helps.insert(
                0,
                "this line is as long as the listing allows, so its end may be cut off".into(),
            );
        }
        helps.extend(lost.map(|name| format!("`{name}` should be defined here")));
        helps.extend(error.and_then(|it| it.help).filter(|_| helps.is_empty()));
        helps.extend(
            disassembly(entry)
                .filter(|_| !self.prints_targets)
                .map(|text| format!("the printed words disassemble to `{text}`")),
        );
        self.error(place, message, Some(helps.join("; ")).filter(|help| !help.is_empty()));
    }

    fn is_cut(&self, entry: &Entry<'_>) -> bool {
        let width = column_after(self.diagnosis.listing.lines[entry.line - 1]);
        Some(width) == self.page_width && !entry.source.contains(';')
    }

    /// One message for a whole stretch that the listing has code for, and that the source passes over.
    fn not_assembled(&mut self, index: usize) {
        let (entries, made) = (&self.diagnosis.listing.entries, &self.diagnosis.trial.made);
        self.explained.extend((index..entries.len()).take_while(|&it| !made[it].is_assembled));
        let cause = (0..index).rfind(|&it| made[it].is_assembled).unwrap_or(index);
        let message = format!(
            "the source is passed over from here on, but line {} of the listing has code",
            entries[index].line
        );
        self.error(
            self.source_of(&entries[cause]),
            message,
            "this line has a slip, or the one that closes its block is lost".to_owned(),
        );
    }
}

/// What the printed words are, if they are exactly one instruction and the source is not plainly data.
fn disassembly(entry: &Entry<'_>) -> Option<String> {
    let address = u16::try_from(entry.cells.first()?.address.as_ref()?.value).ok()?;
    let words = entry
        .cells
        .iter()
        .map(|cell| u16::try_from(cell.octal.value).ok().filter(|_| cell.octal.size() == 2));
    let bytes: Vec<_> =
        words.collect::<Option<Vec<_>>>()?.into_iter().flat_map(u16::to_le_bytes).collect();
    let instruction = Image::from_raw(&bytes, address, None).ok()?.instruction(address)?;
    (usize::from(instruction.length) == bytes.len() && statement::directive(entry.source).is_none())
        .then_some(instruction.text)
}
