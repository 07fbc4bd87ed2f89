//! Messages about names: those that are undefined, and the symbol table.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Reporter;
use crate::diagnostic::Severity;
use crate::isa::Action;
use crate::model::Symbol;
use crate::recover::names::{self, Undefined};
use crate::recover::{fix, statement, table};

/// Whether two lists of attributes disagree. Assemblers differ in how many they print.
fn differ(printed: &str, own: &str) -> bool {
    !printed.is_empty()
        && printed
            .split(',')
            .zip(own.split(','))
            .any(|(a, b)| a.split_whitespace().collect::<String>() != b)
}

impl Reporter<'_, '_> {
    /// A name with several uses gets one message for them all.
    pub(super) fn undefined_names(&mut self) {
        let is_printed_as_external = |it: &Undefined| {
            it.uses.iter().all(|&index| self.diagnosis.difference(index).is_none())
        };
        let (mut externals, mut others): (Vec<_>, Vec<_>) = self
            .diagnosis
            .undefined(&self.diagnosis.names())
            .into_iter()
            .partition(is_printed_as_external);
        if externals.iter().all(|it| it.uses == externals[0].uses) {
            others.append(&mut externals);
        } else if let Some(first) = externals.first() {
            let names =
                Vec::from_iter(externals.iter().map(|it| format!("`{}`", it.name))).join(", ");
            let help = format!(
                "their words are those of externals, so a `{}` line is probably lost",
                Action::Global
            );
            self.error(
                self.source_of(&self.diagnosis.listing.entries[first.uses[0]]),
                format!("{names} are not defined"),
                help,
            );
            self.explained.extend(externals.iter().flat_map(|it| &it.uses));
        }
        for Undefined { name, uses } in others {
            let fresh: Vec<_> =
                uses.iter().copied().filter(|it| !self.explained.contains(it)).collect();
            let entries = &self.diagnosis.listing.entries;
            let gaps: Vec<_> = entries.iter().filter(|entry| entry.follows_gap).collect();
            let is_misspelt = || {
                self.diagnosis.trial.module.symbols().any(|it| names::is_near(&it.name(), &name))
            };
            // The same slip may be made on many lines, as OCR does with a register's name.
            let module = &self.diagnosis.trial.module;
            let is_operator =
                |&at: &usize| module.significant(statement::split(entries[at].source).1) == name;
            let is_repeated_slip = fresh.iter().all(is_operator)
                && module.operators().any(|it| names::is_near(it.name(), &name))
                || module
                    .registers()
                    .any(|it| fix::outline_of(&it) == fix::outline_of(&name) && it != name);
            if !is_repeated_slip
                && let Some((&first, &last)) = fresh.first().zip(fresh.last())
                && (first != last || gaps.len() == 1 && !is_misspelt())
            {
                let (entry, help) = match gaps[..] {
                    [gap] => (
                        gap,
                        "the line numbers skip here, so its definition is lost or was not listed"
                            .to_owned(),
                    ),
                    _ => (
                        &entries[first],
                        "the line that defines it is lost, or was not listed".to_owned(),
                    ),
                };
                let message = format!(
                    "`{name}` is not defined, so the lines that use it could not be checked"
                );
                self.error(self.source_of(entry), message, help);
                self.explained.extend(uses);
            }
        }
    }

    pub(super) fn symbol_table(&mut self) {
        let (listing, module) = (self.diagnosis.listing, &self.diagnosis.trial.module);
        let is_complete = self.messages.is_empty();
        let (mut values, mut faults) = (Vec::new(), Vec::new());
        let is_printed =
            |name: &str| listing.table.iter().any(|it| module.significant(&it.name) == name);
        let mut unprinted: Vec<_> = module
            .symbols()
            .filter(|it| it.is_label() && !it.is_local() && !is_printed(&it.name()))
            .collect();
        for printed in &listing.table {
            let (name, place) = (&printed.name, (printed.line, printed.range.clone()));
            match (module.symbol(name).and_then(|it| it.value()), &printed.value) {
                (Some(value), Some(octal)) if !octal.may_be(value) => {
                    values.push((place, format!("the symbol table has {} for `{name}`, but the source gives {value:06o}", self.text_of(octal)), None));
                }
                (None, Some(_)) if module.registers().all(|it| it != *name) => {
                    let near = unprinted
                        .iter()
                        .position(|it| names::is_near(&it.name(), name))
                        .map(|at| unprinted.remove(at));
                    let entry =
                        near.and_then(|it| self.diagnosis.trial.entry_at(it.definition()?.line));
                    let place =
                        entry.map_or(place, |index| self.source_of(&listing.entries[index]));
                    let help = near
                        .map(|it| format!("the source has `{}`, which the table lacks", it.name()));
                    faults.push((
                        place,
                        format!(
                            "`{name}` is in the symbol table, but the source does not define it"
                        ),
                        help,
                    ));
                }
                _ => {}
            }
        }
        // After another slip, or with lines left out, the table's differences may be mere consequences.
        let is_sure = is_complete
            && (faults.len() == 1 || !listing.entries.iter().any(|entry| entry.follows_gap));
        if let Some((place, ..)) = faults.first().filter(|_| !is_sure && !self.has_errors()) {
            let message = format!(
                "{} symbols of the table could not be checked: the listing lacks their definitions",
                faults.len()
            );
            self.add(Severity::Warning, place.clone(), message, None);
        }
        if !is_sure {
            faults.clear();
        }
        if self.diagnosis.findings.is_empty() && self.diagnosis.is_in_step() {
            faults.append(&mut values);
        }
        faults.into_iter().for_each(|(place, message, help)| self.error(place, message, help));
    }

    /// The place of the line that first has `symbol`, or else `printed`.
    fn place_of_symbol(
        &self,
        symbol: Option<Symbol<'_>>,
        printed: &table::Symbol,
    ) -> (usize, Range<usize>) {
        let written = symbol
            .and_then(|it| it.definition().or_else(|| Some(it.references().next()?.location())));
        let entry = written.and_then(|place| self.diagnosis.trial.entry_at(place.line));
        entry.map_or((printed.line, printed.range.clone()), |at| {
            self.source_of(&self.diagnosis.listing.entries[at])
        })
    }

    /// Only the table shows which symbols are global, and how an external is spelt.
    pub(super) fn globals(&mut self) {
        let (listing, module) = (self.diagnosis.listing, &self.diagnosis.trial.module);
        if !self.is_clean() || listing.entries.iter().any(|entry| entry.follows_gap) {
            return;
        }
        let printed_names: BTreeSet<_> =
            listing.table.iter().map(|it| module.significant(&it.name)).collect();
        let is_external = |it: &Symbol<'_>| it.is_global() && it.definition().is_none();
        let mut unprinted: Vec<_> = module.symbols().filter(is_external).collect();
        unprinted.retain(|it| !printed_names.contains(&it.name()));
        let (mut faults, has_marks) =
            (Vec::new(), listing.table.iter().any(|it| it.marks.contains('G')));
        for printed in &listing.table {
            let (name, is_marked) = (&printed.name, printed.marks.contains(['G', 'W']));
            let (symbol, message) = match module.symbol(name) {
                None if printed.value.is_none() && is_marked => {
                    let near = unprinted.iter().position(|it| names::is_near(&it.name(), name));
                    let near = near.map(|at| unprinted.remove(at));
                    let instead =
                        near.map(|it| format!(", which has `{}`", it.name())).unwrap_or_default();
                    (
                        near,
                        format!(
                            "the external `{name}` is in the symbol table, but not in the source{instead}"
                        ),
                    )
                }
                Some(symbol) if is_marked && !symbol.is_global() => (
                    Some(symbol),
                    format!("the symbol table has `{name}` as a global, but the source does not"),
                ),
                Some(symbol)
                    if has_marks && !is_marked && symbol.is_global() && printed.value.is_some() =>
                {
                    (
                        Some(symbol),
                        format!(
                            "the source has `{name}` as a global, but the symbol table does not"
                        ),
                    )
                }
                _ => continue,
            };
            faults.push((self.place_of_symbol(symbol, printed), message));
        }
        if let Some(last) = listing.table.last().filter(|_| has_marks && faults.is_empty()) {
            faults.extend(unprinted.into_iter().map(|it| {
                let message = format!(
                    "the source has the external `{}`, but the symbol table does not",
                    it.name()
                );
                (self.place_of_symbol(Some(it), last), message)
            }));
        }
        faults.into_iter().for_each(|(place, message)| self.error(place, message, None));
    }

    /// Only the table shows a section's name and attributes, and a wrong size may be the only sign that the
    /// section's last lines are lost. Any other error would explain a difference, so this check comes last.
    pub(super) fn sections(&mut self) {
        if !self.is_clean() {
            return;
        }
        for printed in &self.diagnosis.listing.sections {
            let module = &self.diagnosis.trial.module.object.module;
            let found =
                module.section_ids().find(|(_, it)| it.name.to_string().trim() == printed.name);
            let (message, help) = match (found, &printed.value) {
                (None, _) => (
                    format!(
                        "the section `{}` is in the table, but not in the source",
                        printed.name
                    ),
                    "its name may be misspelt where the source enters it",
                ),
                (Some((id, section)), Some(size))
                    if module.is_relocatable(id) && !size.may_be(section.size) =>
                {
                    (
                        format!(
                            "the listing gives this section {} bytes, but the source gives it {:06o}",
                            self.text_of(size),
                            section.size
                        ),
                        "lines at its end may be lost",
                    )
                }
                (Some((_, section)), _)
                    if differ(&printed.marks, &section.attributes.to_string()) =>
                {
                    (
                        format!(
                            "the listing has this section as {}, but the source as {}",
                            printed.marks, section.attributes
                        ),
                        "an attribute may be lost or misspelt where the source enters it",
                    )
                }
                _ => continue,
            };
            self.error((printed.line, printed.range.clone()), message, help.to_owned());
        }
    }

    /// Without a symbol table, nothing else shows a slip in an entry point that its module does not use.
    pub(super) fn stray_globals(&mut self) {
        if !self.diagnosis.listing.table.is_empty() {
            return;
        }
        for (index, label, global) in self.diagnosis.stray_globals() {
            let message = format!(
                "nothing uses `{label}`, and nothing uses or defines the global `{global}`"
            );
            self.error(
                self.source_of(&self.diagnosis.listing.entries[index]),
                message,
                "one of the two is probably misspelt".to_owned(),
            );
        }
    }
}
