//! One file, as one module sees it.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::model::{Datum, Macro, Module, Outline, Reference, Statement, Token, TokenKind};
use crate::{Location, MacroLibrary};

use super::document::{Document, Span};
use super::project::Project;
use super::unit::{File, Unit};

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub project: &'a Project,
    pub(super) unit: &'a Unit,
    pub(super) module: &'a Module,
    pub(super) file: &'a File,
}

impl Project {
    /// The first file of each module.
    pub(super) fn modules(&self) -> impl Iterator<Item = View<'_>> {
        let units = self.units.iter().filter(|unit| unit.assembly().is_some());
        units.zip(self.program().modules()).map(|(unit, module)| View {
            project: self,
            unit,
            module,
            file: &unit.files[0],
        })
    }

    /// One view of a file for each module that reads the file.
    pub(super) fn views_of(&self, identity: &Path) -> Vec<View<'_>> {
        self.modules()
            .filter_map(|view| Some(View { file: view.unit.file(identity)?, ..view }))
            .collect()
    }
}

impl<'a> View<'a> {
    pub fn document(self) -> &'a Document {
        &self.file.document
    }

    pub fn outline(self) -> &'a Outline {
        self.file.outline.get_or_init(|| self.module.outline(self.document().lines()))
    }

    pub fn text(self, token: &Token) -> &'a str {
        self.document().text(&token.into())
    }

    /// Each file of the same module.
    pub fn files(self) -> impl Iterator<Item = Self> {
        self.unit.files.iter().map(move |file| Self { file, ..self })
    }

    /// The file and the span of a place in this module. A symbol that an option defines has none.
    pub fn locate(self, location: &Location) -> Option<(Self, Span)> {
        let file = self.unit.file_named(&location.file)?;
        Some((Self { file, ..self }, file.document.span(location)))
    }

    pub fn statements_on(self, line: usize) -> impl Iterator<Item = Statement<'a>> {
        self.module.statements_on(&self.file.name, line)
    }

    /// The references that are written on a line, each with its span.
    pub fn references_on(self, line: usize) -> impl Iterator<Item = (Reference<'a>, Span)> {
        let references = self.module.references_on(&self.file.name, line);
        references.map(move |reference| (reference, self.document().span(&reference.location())))
    }

    /// A line's statements as it was first read. A macro's body makes no code until it is called.
    pub fn written_on(self, line: usize) -> impl Iterator<Item = Statement<'a>> {
        let depth = self.statements_on(line).map(Statement::depth).min();
        self.statements_on(line).filter(move |statement| Some(statement.depth()) == depth)
    }

    /// Of a macro library, the module reads only the macros that it asks for.
    pub fn has_read(self, line: usize) -> bool {
        let is_in_absent_macro = || {
            let block = self.outline().blocks.iter().find(|block| block.contains(&line));
            let heading = block.map_or(&[][..], |block| self.outline().tokens_on(*block.start()));
            heading.iter().any(|token| {
                token.kind == TokenKind::Macro && self.macro_named(self.text(token)).is_none()
            })
        };
        // A file that only pass 1 includes has no statements either.
        self.statements_on(line).next().is_some()
            || !(MacroLibrary::recognises(self.document().bytes()) || is_in_absent_macro())
    }

    pub fn is_skipped(self, line: usize) -> bool {
        self.written_on(line).next().is_some() && self.written_on(line).all(Statement::is_skipped)
    }

    /// The words and bytes that a line stores. For a macro call, they are those of the expansion.
    pub fn data_on(self, line: usize) -> Vec<Datum> {
        let stored = |statement: Statement<'a>| {
            let expansion =
                statement.expansion().take_while(move |_| statement.called_macro().is_some());
            [statement].into_iter().chain(expansion).flat_map(Statement::data).collect::<Vec<_>>()
        };
        self.written_on(line).map(stored).find(|data| !data.is_empty()).unwrap_or_default()
    }

    /// The last definition of the macro that `name` means.
    pub fn macro_named(self, name: &str) -> Option<Macro<'a>> {
        let name = self.module.significant(name);
        self.module.macros().filter(|it| it.name() == name).last()
    }

    /// `lines`, stretched over the blocks of local labels that they are in.
    pub fn local_block(self, lines: RangeInclusive<usize>) -> RangeInclusive<usize> {
        let block = |line: usize| self.written_on(line).last().map(Statement::local_block);
        let count = self.document().lines().count();
        // A line that has not been read, such as a new one after the end, belongs to the block of the line before.
        let [first, last] =
            [*lines.start(), *lines.end()].map(|line| (1..=line).rev().find_map(block));
        let is_in =
            |line: usize, own: Option<u32>| block(line).is_none_or(|other| Some(other) == own);
        let start = (1..=*lines.start()).rev().take_while(|&line| is_in(line, first)).last();
        start.unwrap_or(*lines.start())
            ..=(*lines.end()..=count)
                .take_while(|&line| is_in(line, last))
                .last()
                .unwrap_or(*lines.end())
    }
}

/// Whether `name` is that of a local label, such as `1$`.
pub fn is_local(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_digit())
}
