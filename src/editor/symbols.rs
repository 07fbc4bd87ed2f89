//! The symbols and macros that a file or a workspace defines.

use std::collections::HashSet;

use crate::Location;
use crate::model::{Symbol, Token, TokenKind};

use super::document::Span;
use super::project::Project;

use super::view::View;
use super::workspace::Workspace;

/// An editor asks again as the query grows.
const MAX_MATCHES: usize = 1000;

/// A symbol or a macro, where it is defined.
pub struct Entry<'a> {
    pub name: String,
    pub kind: Kind,
    pub value: Option<u16>,
    pub view: View<'a>,
    pub span: Span,
    pub last_line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Subtitle,
    Routine,
    Data,
    Constant,
    Macro,
}

impl Entry<'_> {
    pub fn module_name(&self) -> String {
        self.view.module.name()
    }
}

/// The symbols and macros whose names have the characters of the `query`, in that order.
pub fn matching_symbols<'a>(workspace: &'a Workspace, query: &str) -> Vec<Entry<'a>> {
    let matches = |entry: &Entry<'_>| {
        let mut letters = entry.name.chars();
        query.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
    };
    let mut seen = HashSet::new();
    let found =
        workspace.projects.iter().flat_map(Project::modules).flat_map(entries).filter(matches);
    let found = found.filter(|entry| {
        seen.insert((&entry.view.document().identity, entry.span.clone(), entry.name.clone()))
    });
    found.take(MAX_MATCHES).collect()
}

pub fn entries<'a>(module: View<'a>) -> impl Iterator<Item = Entry<'a>> {
    let symbols =
        module.module.symbols().filter(|symbol| !symbol.is_local()).filter_map(move |symbol| {
            let (view, span) = module.locate(&symbol.definition()?)?;
            let kind = match symbol.is_label() {
                true if labels_code(view, span.line) => Kind::Routine,
                true => Kind::Data,
                false => Kind::Constant,
            };
            Some(Entry {
                name: spelling(symbol),
                kind,
                value: symbol.linked_value(),
                view,
                last_line: span.line,
                span,
            })
        });
    let macros = module.module.macros().filter_map(move |it| {
        let (view, span) = module.locate(&it.definition())?;
        let (name, last_line) =
            (as_written(it.name(), Some(it.definition())), it.last_line().max(span.line));
        Some(Entry { name, kind: Kind::Macro, value: None, view, span, last_line })
    });
    symbols.chain(macros)
}

/// Whether the first operator from `line` on is an instruction or a macro.
fn labels_code(view: View<'_>, line: usize) -> bool {
    labelled_statement(view, line)
        .is_some_and(|token| matches!(token.kind, TokenKind::Instruction | TokenKind::Operator))
}

/// The first token from `line` on that is no label and no comment.
pub fn labelled_statement(view: View<'_>, line: usize) -> Option<&Token> {
    let tokens = &view.outline().tokens;
    tokens[tokens.partition_point(|token| token.line < line)..]
        .iter()
        .find(|token| !matches!(token.kind, TokenKind::Label | TokenKind::Comment))
}

/// A symbol's name as its definition has it, which may be longer than the characters that count.
pub fn spelling(symbol: Symbol<'_>) -> String {
    as_written(symbol.name(), symbol.definition())
}

pub fn as_written(name: String, definition: Option<Location>) -> String {
    let written = definition.map(|place| place.text[place.range].to_owned());
    written.filter(|text| text.to_ascii_uppercase().starts_with(&name)).unwrap_or(name)
}

/// The [`spelling`] of the first symbol in `project` that is defined as `name`.
pub fn full_name(project: &Project, name: &str) -> String {
    let mut symbols = project.modules().filter_map(|view| view.module.symbol(name));
    symbols.find(|symbol| symbol.definition().is_some()).map_or_else(|| name.to_owned(), spelling)
}
