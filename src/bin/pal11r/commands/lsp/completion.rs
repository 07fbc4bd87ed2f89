//! The names that may be typed at the cursor.

use std::collections::BTreeMap;

use gen_lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionParams, TextEdit};
use pal11r::model::TokenKind;

use super::document::Span;
use super::symbols::{as_written, spelling};
use super::view::{View, is_local};
use super::workspace::Workspace;

/// A name, what it is, and a few words on it.
type Candidate = (String, Kind, Option<String>);

pub fn complete(workspace: &Workspace, params: CompletionParams) -> Option<Vec<CompletionItem>> {
    let at = params.text_document_position_params;
    let view = workspace.view(&at.text_document.uri)?;
    let Span { line, range } = view.document().cursor(at.position);
    let before = &view.document().line(line)[..range.start];
    let start =
        before.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || ".$_".contains(c)).len();
    // The parser says what a name would be in this place.
    let outline = view.module.outline([format!("{}X", &before[..start]).as_str()]);
    let candidates = match outline.tokens.last()?.kind {
        TokenKind::Operator => operators(view).chain(macros(view)).collect(),
        TokenKind::Name => symbols(view, line),
        TokenKind::Macro => macros(view).collect(),
        _ => Vec::new(),
    };
    let typed = Span { line, range: start..range.start };
    let mut items = BTreeMap::new();
    for (name, kind, detail) in candidates {
        items.entry(view.module.significant(&name)).or_insert_with(|| {
            let label = in_case_of(view.document().text(&typed), &name);
            // Editors do not agree on whether a dot or a dollar sign is part of a word.
            let edit = TextEdit { range: view.document().range(&typed), new_text: label.clone() };
            CompletionItem {
                label,
                kind: Some(kind),
                detail,
                text_edit: Some(edit.into()),
                ..CompletionItem::default()
            }
        });
    }
    Some(items.into_values().collect())
}

/// A `name` in capitals is put in lower case for someone who has `typed` in that.
pub fn in_case_of(typed: &str, name: &str) -> String {
    let is_lower = typed.contains(char::is_lowercase) && !typed.contains(char::is_uppercase);
    if is_lower && !name.contains(char::is_lowercase) { name.to_lowercase() } else { name.into() }
}

fn operators(view: View<'_>) -> impl Iterator<Item = Candidate> {
    view.module.operators().map(|it| (it.name().into(), Kind::Keyword, Some(it.summary().into())))
}

fn macros(view: View<'_>) -> impl Iterator<Item = Candidate> {
    view.module.macros().map(move |it| {
        let heading =
            Some(view.module.without_comment(&it.definition().text).trim().replace('\t', " "));
        (as_written(it.name(), Some(it.definition())), Kind::Function, heading)
    })
}

/// The module's symbols and registers, the local labels around `line`, and the program's globals.
fn symbols(view: View<'_>, line: usize) -> Vec<Candidate> {
    let octal = |value: u16| format!("{value:06o}");
    let own = view.module.symbols().filter(|it| !it.is_local());
    let own = own
        .filter(|it| it.definition().is_some() || it.is_global() && !it.is_undeclared())
        .map(|it| {
            let kind = if it.is_label() { Kind::Variable } else { Kind::Constant };
            (spelling(it), kind, it.linked_value().map(octal))
        });
    let block = view.local_block(line..=line);
    let labels = view
        .outline()
        .tokens
        .iter()
        .filter(|it| it.kind == TokenKind::Label && block.contains(&it.line));
    let locals = labels.map(|it| view.text(it)).filter(|name| is_local(name));
    let locals = locals.map(|name| (name.into(), Kind::Variable, None));
    let registers =
        view.module.registers().map(|name| (name, Kind::Constant, Some("register".into())));
    let modules = view.project.program().layout().into_iter().flat_map(|layout| &layout.modules);
    let globals = modules.flat_map(|module| {
        let globals = module.globals.iter();
        globals.map(move |it| {
            (
                it.name.clone(),
                Kind::Variable,
                Some(format!("{} in {}", octal(it.value), module.name)),
            )
        })
    });
    own.chain(locals).chain(registers).chain(globals).collect()
}
