//! Single questions about a linked program, for a caller that does not want to keep the model.

use super::program::Program;
use crate::assemble::Assembly;
use crate::diagnostic::{Location, Related};
use crate::link::Linked;

/// The result of [`Linked::statement_at`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// Where the statement was written.
    pub location: Location,
    /// The statement's line as it was assembled, with a macro's arguments in place.
    pub text: String,
    /// The calls that led to it, from the inside out.
    pub calls: Vec<Related>,
}

impl Linked {
    /// The place of [`Self::statement_at`].
    pub fn source_of(&self, address: u16, assemblies: &[Assembly]) -> Option<Location> {
        self.statement_at(address, assemblies).map(|statement| statement.location)
    }

    /// The statement that made the byte at `address`. For many questions, [`Program`] is faster.
    ///
    /// `assemblies` are those whose objects were linked, in the same order. They must have been made
    /// with [`Options::listing`](crate::Options::listing) or [`Options::model`](crate::Options::model).
    pub fn statement_at(&self, address: u16, assemblies: &[Assembly]) -> Option<Statement> {
        let program = Program::new(assemblies, Some(self));
        let found = program.statement_at(address)?;
        Some(Statement {
            location: found.location(),
            text: found.text().into(),
            calls: found.calls(),
        })
    }

    /// As [`Program::values_of`].
    pub fn values_of(&self, name: &str, assemblies: &[Assembly]) -> Vec<(String, u16)> {
        Program::new(assemblies, Some(self)).values_of(name)
    }
}
