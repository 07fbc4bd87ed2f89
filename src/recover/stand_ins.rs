//! Calls of macros that the listing does not define. What is listed of a call's expansion stands in for the call.

use super::diagnose::{Diagnosis, Finding};
use super::draft;
use super::entry::Entry;
use super::octal::Octal;
use super::statement;
use crate::isa::Action;

/// What the listing shows of a macro that it does not define.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// The source asks a library for the macro.
    Request,
    /// The first line of the macro's definition is listed, and the body is hidden.
    Heading,
    /// Only the call, which may as well be a slip.
    Call,
}

impl Diagnosis<'_> {
    pub fn stand_in_for_macros(&mut self) {
        let (entries, module) = (&self.listing.entries, &self.trial.module);
        let mut known = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            let names = || {
                let operands = statement::split(statement::without_comment(entry.source)).2;
                let names = operands.split([',', ' ', '\t']).filter(|name| !name.is_empty());
                names.map(|name| module.significant(name))
            };
            match statement::directive(entry.source) {
                Some(Action::LoadMacros) if self.trial.made[index].has_error => {
                    known.extend(names().map(|name| (name, Evidence::Request)));
                    self.findings.insert(index, Finding::NoLibrary);
                }
                Some(Action::Macro) if entry.is_inlined => {
                    known.extend(names().take(1).map(|name| (name, Evidence::Heading)));
                }
                _ => {}
            }
        }
        for (index, entry) in entries.iter().enumerate() {
            let (made, name) = (&self.trial.made[index], statement::split(entry.source).1);
            if !made.is_assembled
                || made.is_call
                || name.is_empty()
                || statement::assigned(entry.source).is_some()
                || !entry.cells.is_empty()
            {
                continue;
            }
            let significant = module.significant(name);
            let evidence = match known.iter().find(|(known, _)| *known == significant) {
                Some(&(_, evidence)) => evidence,
                None if self.looks_like_call(index, name) => Evidence::Call,
                None => continue,
            };
            let patch = &mut self.draft.0[index];
            (patch.text, patch.after) = (Some(draft::as_comment(entry.source)), stand_in(entry));
            self.findings.insert(index, Finding::UnknownMacro { name: name.into(), evidence });
        }
        self.retry();
    }

    /// Puts each stand-in that has all the code of its call into the source that is written.
    pub fn keep_whole_stand_ins(&mut self) {
        for (&index, finding) in &self.findings {
            if matches!(finding, Finding::UnknownMacro { evidence, .. } if *evidence != Evidence::Request)
                && self.has_whole_expansion(index)
            {
                let (own, patch) = (&mut self.source.0[index], &self.draft.0[index]);
                (own.text, own.after) = (patch.text.clone(), patch.after.clone());
            }
        }
    }

    /// Whether the call's expansion is listed, and fills the space up to the next printed address.
    pub fn has_whole_expansion(&self, index: usize) -> bool {
        !self.listing.entries[index].expansion.is_empty() && self.draft.0[index].shift == 0
    }

    /// Whether an entry with no code of its own, whose operator is `name`, is printed as a call is.
    fn looks_like_call(&self, index: usize, name: &str) -> bool {
        let (entry, module) = (&self.listing.entries[index], &self.trial.module);
        if entry.expansion.iter().any(|line| !line.cells.is_empty()) {
            // A macro may have the name of an instruction or a symbol.
            return statement::directive(entry.source).is_none();
        }
        // A damaged assignment has a number beside it too.
        let is_address = |shown: &Octal| {
            !statement::without_comment(entry.source).contains('=')
                || shown.may_be(self.trial.made[index].offset)
        };
        let has_address =
            self.listing.layout.is_numbered && entry.shown.as_ref().is_some_and(is_address);
        module.operator(name).is_none()
            && module.symbol(name).is_none_or(|symbol| symbol.definition().is_none())
            && (has_address || !entry.expansion.is_empty())
    }
}

/// The lines of a call's listed expansion that make the same code by themselves. A nested call, a repeat or a
/// conditional leaves only its labels, since the lines that it leads to are listed too.
fn stand_in(call: &Entry<'_>) -> Vec<String> {
    use Action::{Disable, Enable, Even, Global, Odd, ReserveBytes, ReserveWords, SaveSection};
    // A line that a conditional skips may be listed too, with no number beside it.
    let is_conditional =
        |line: &Entry<'_>| statement::directive(line.source) == Some(Action::EndConditional);
    let may_skip = call.expansion.iter().any(is_conditional);
    let kept = |line: &Entry<'_>| {
        let (labels, name, _) = statement::split(line.source);
        let is_assembled = line.shown.is_some() || !may_skip;
        let is_plain = match statement::directive(line.source) {
            Some(
                Even | Odd | ReserveBytes | ReserveWords | Enable | Disable | Global | SaveSection,
            ) => true,
            Some(action) => action.enters_section(),
            None => {
                name.is_empty()
                    || statement::assigned(line.source).is_some() && line.shown.is_some()
            }
        };
        if !line.cells.is_empty() || is_plain && is_assembled {
            Some(line.source.to_owned())
        } else {
            (is_assembled && !labels.is_empty()).then(|| labels.to_owned())
        }
    };
    call.expansion.iter().filter_map(kept).collect()
}
