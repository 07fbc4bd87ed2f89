//! From an address of a linked program to its source, and from a name to its address.

use std::sync::Arc;

use crate::assemble::Assembly;
use crate::diagnostic::{Location, Related};
use crate::link::Linked;
use crate::object::{Object, Place};
use crate::radix50::{NAME_LENGTH, Name};
use crate::source::{Span, first_line, line_start};

/// The result of [`Linked::statement_at`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// Where it was written.
    pub location: Location,
    /// Its line as it was assembled, with a macro's arguments in place.
    pub text: String,
    /// The calls that led to it, from the inside out.
    pub calls: Vec<Related>,
}

impl Linked {
    /// The place of [`Self::statement_at`].
    pub fn source_of(&self, address: u16, assemblies: &[Assembly]) -> Option<Location> {
        self.statement_at(address, assemblies).map(|statement| statement.location)
    }

    /// The statement that made the byte at `address`.
    ///
    /// `assemblies` are those whose objects were linked, in the same order. They must have
    /// been made with [`Options::listing`](crate::Options::listing).
    pub fn statement_at(&self, address: u16, assemblies: &[Assembly]) -> Option<Statement> {
        // What is loaded last is what stays in memory.
        self.modules_of(assemblies).rev().find_map(|(module, assembly)| {
            let row = assembly.log.as_ref()?.rows().iter().rfind(|row| {
                self.address(module, row.place)
                    .is_some_and(|start| address.wrapping_sub(start) < row.cell.size())
            })?;
            let (span, (before, after)) = (Span::at(row.at), assembly.sources.around(row.at));
            Some(Statement {
                location: assembly.sources.locate(span),
                text: [&before[line_start(before)..], first_line(after)].concat(),
                calls: assembly
                    .sources
                    .trace_back(span)
                    .into_iter()
                    .filter(|place| place.is_call)
                    .collect(),
            })
        })
    }

    /// The value of the global with this name, or else of each symbol with it in `assemblies`.
    /// Each comes with its module's name.
    pub fn values_of(&self, name: &str, assemblies: &[Assembly]) -> Vec<(String, u16)> {
        let short = name.get(..NAME_LENGTH).unwrap_or(name);
        let is_short = |other: Name| other.to_string().eq_ignore_ascii_case(short);
        let value = |module: usize, place: Place| {
            Some((self.objects().get(module)?.name(), self.address(module, place)?))
        };
        let global = self.objects().iter().enumerate().find_map(|(module, object)| {
            value(module, object.module.globals.iter().find(|global| is_short(global.name))?.place?)
        });
        let own = self.modules_of(assemblies).filter_map(|(module, Assembly { symbols, .. })| {
            let symbol = symbols.sorted(None).into_iter().find(|symbol| match symbol.name() {
                long if long.is_long() => symbols.spelling(long).eq_ignore_ascii_case(name),
                other => is_short(other.name()),
            })?;
            value(module, symbol.value().filter(|found| !found.register)?.place()?)
        });
        let own: Vec<_> = own.collect();
        // A long name is cut in an object, so a global may only seem to be the one that is meant.
        global.filter(|_| name == short || own.is_empty()).map_or(own, |global| vec![global])
    }

    /// Each assembly with the index of its module. Objects and libraries may stand between them.
    fn modules_of<'a>(
        &self,
        assemblies: &'a [Assembly],
    ) -> impl DoubleEndedIterator<Item = (usize, &'a Assembly)> {
        let origin = |object: &Object| object.origin.as_ref().map(Arc::as_ptr);
        assemblies.iter().enumerate().map(move |(index, assembly)| {
            let found = self
                .objects()
                .iter()
                .position(|object| origin(object) == origin(assembly.object()));
            (found.unwrap_or(index), assembly)
        })
    }
}
