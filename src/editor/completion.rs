//! The names that may be typed at the cursor.

use std::collections::BTreeMap;

use crate::model::TokenKind;

use super::document::Span;
use super::symbols::{as_written, spelling};
use super::view::{View, is_local};
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Operator,
    Macro,
    Label,
    Constant,
}

#[derive(Debug)]
pub struct Completion {
    pub name: String,
    pub kind: CompletionKind,
    /// A few words, or a value.
    pub detail: Option<String>,
}

type Candidate = (String, CompletionKind, Option<String>);

/// The part of a name that has been typed before `point`, and the names that may replace that part.
pub fn completions(view: View<'_>, point: &Span) -> (Span, Vec<Completion>) {
    let (line, before) = (point.line, &view.document().line(point.line)[..point.range.start]);
    let begun = view.module.outline([before]).tokens.pop().filter(|token| {
        token.range.end == before.len()
            && !matches!(token.kind, TokenKind::Comment | TokenKind::Text)
    });
    let start = begun.map_or(before.len(), |token| token.range.start);
    // The parser says what a name would be in this place.
    let outline = view.module.outline([format!("{}X", &before[..start]).as_str()]);
    let candidates = match outline.tokens.last().map(|token| token.kind) {
        Some(TokenKind::Operator) => operators(view).chain(macros(view)).collect(),
        Some(TokenKind::Name) => symbols(view, line),
        Some(TokenKind::Macro) => macros(view).collect(),
        _ => Vec::new(),
    };
    let mut items = BTreeMap::new();
    for (name, kind, detail) in candidates {
        items.entry(view.module.significant(&name)).or_insert_with(|| Completion {
            name: in_case_of(&before[start..], &name),
            kind,
            detail,
        });
    }
    (Span { line, range: start..before.len() }, items.into_values().collect())
}

/// Puts a `name` that is in capitals into lower case, if the user has `typed` in lower case.
pub fn in_case_of(typed: &str, name: &str) -> String {
    let is_lower = typed.contains(char::is_lowercase) && !typed.contains(char::is_uppercase);
    if is_lower && !name.contains(char::is_lowercase) { name.to_lowercase() } else { name.into() }
}

fn operators(view: View<'_>) -> impl Iterator<Item = Candidate> {
    view.module
        .operators()
        .map(|it| (it.name().into(), CompletionKind::Operator, Some(it.summary().into())))
}

fn macros(view: View<'_>) -> impl Iterator<Item = Candidate> {
    view.module.macros().map(move |it| {
        let heading =
            Some(view.module.without_comment(&it.definition().text).trim().replace('\t', " "));
        (as_written(it.name(), Some(it.definition())), CompletionKind::Macro, heading)
    })
}

/// The module's symbols and registers, the local labels around `line`, and the program's globals.
fn symbols(view: View<'_>, line: usize) -> Vec<Candidate> {
    let octal = |value: u16| format!("{value:06o}");
    let own = view.module.symbols().filter(|it| !it.is_local());
    let own = own
        .filter(|it| it.definition().is_some() || it.is_global() && !it.is_undeclared())
        .map(|it| {
            let kind = if it.is_label() { CompletionKind::Label } else { CompletionKind::Constant };
            (spelling(it), kind, it.linked_value().map(octal))
        });
    let block = view.local_block(line..=line);
    let labels = view
        .outline()
        .tokens
        .iter()
        .filter(|it| it.kind == TokenKind::Label && block.contains(&it.line));
    let locals = labels.map(|it| view.text(it)).filter(|name| is_local(name));
    let locals = locals.map(|name| (name.into(), CompletionKind::Label, None));
    let registers = view
        .module
        .registers()
        .map(|name| (name, CompletionKind::Constant, Some("register".into())));
    let modules = view.project.program().layout().into_iter().flat_map(|layout| &layout.modules);
    let globals = modules.flat_map(|module| {
        let globals = module.globals.iter();
        globals.map(move |it| {
            (
                it.name.clone(),
                CompletionKind::Label,
                Some(format!("{} in {}", octal(it.value), module.name)),
            )
        })
    });
    own.chain(locals).chain(registers).chain(globals).collect()
}
