//! What the cursor is on.

use std::path::Path;

use crate::model::{Macro, Operator, Symbol, TokenKind};

use super::document::Span;
use super::view::View;
use super::workspace::Workspace;

pub struct Cursor<'a> {
    pub view: View<'a>,
    /// The name under the cursor, or else the cursor's own empty span.
    pub span: Span,
    pub(super) target: Target<'a>,
}

pub enum Target<'a> {
    /// The symbols that the name was assembled as. A name in a macro's body may be several symbols, and a
    /// name in skipped text none.
    Symbol(Vec<Symbol<'a>>),
    Macro(Macro<'a>),
    Operator(Operator),
    /// A parameter of the enclosing macro or repeat.
    Parameter,
    Comment,
    Nothing,
}

impl<'a> Cursor<'a> {
    pub fn new(workspace: &'a Workspace, path: &Path, point: Span) -> Option<Self> {
        let views = workspace.views(path);
        // Of the modules that include the file, one that assembles this line knows most.
        let is_assembled =
            |view: &&View<'a>| view.written_on(point.line).any(|it| !it.is_skipped());
        let view = *views.iter().find(is_assembled).or(views.first())?;
        let touches =
            |span: &Span| (span.range.start..=span.range.end).contains(&point.range.start);

        let mut references: Vec<_> =
            view.references_on(point.line).filter(|(_, span)| touches(span)).collect();
        // A name that a macro has built from pieces counts only if no whole name is there.
        references.sort_by_key(|(reference, span)| {
            (!reference.is_written_whole(), usize::MAX - span.range.start)
        });
        let token =
            view.outline().tokens_on(point.line).iter().rfind(|&token| touches(&token.into()));
        let is_parameter = token.is_some_and(|token| token.kind == TokenKind::Parameter);
        if !is_parameter && let Some((first, span)) = references.first() {
            let alike = references
                .iter()
                .filter(|(other, at)| at == span && other.symbol().name() == first.symbol().name());
            let target = Target::Symbol(alike.map(|(reference, _)| reference.symbol()).collect());
            return Some(Self { view, span: span.clone(), target });
        }
        let Some(token) = token else {
            return Some(Self { view, span: point, target: Target::Nothing });
        };
        let name = view.text(token);
        let called = || {
            let calls =
                view.statements_on(point.line).filter_map(|statement| statement.called_macro());
            calls
                .into_iter()
                .find(|it| it.name() == view.module.significant(name))
                .or_else(|| view.macro_named(name))
        };
        let target = match token.kind {
            TokenKind::Parameter => Target::Parameter,
            TokenKind::Comment => Target::Comment,
            TokenKind::Operator
            | TokenKind::Instruction
            | TokenKind::Directive
            | TokenKind::Macro
                if let Some(called) = called() =>
            {
                Target::Macro(called)
            }
            kind if kind.is_name()
                && let Some(symbol) = view.module.symbol(name) =>
            {
                Target::Symbol(vec![symbol])
            }
            TokenKind::Instruction | TokenKind::Directive | TokenKind::Name
                if let Some(operator) = view.module.operator(name) =>
            {
                Target::Operator(operator)
            }
            kind if kind.is_name() && name != "." => Target::Symbol(Vec::new()),
            _ => Target::Nothing,
        };
        Some(Self { view, span: token.into(), target })
    }

    pub fn text(&self) -> &'a str {
        self.view.document().text(&self.span)
    }

    /// The characters of the name that count.
    pub fn name(&self) -> String {
        match &self.target {
            Target::Symbol(symbols) if let Some(symbol) = symbols.first() => symbol.name(),
            _ => self.view.module.significant(self.text()),
        }
    }
}
