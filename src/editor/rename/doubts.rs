//! The uses of a name that assembling the project cannot show: in another configuration, or in
//! files outside the project.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::model::{Macro, Module, Operator, Token, TokenKind};

use crate::editor::cursor::Cursor;
use crate::editor::document::Document;
use crate::editor::documents::Documents;
use crate::editor::includers;
use crate::editor::occurrences::{self, Occurrence, Occurrences};
use crate::editor::project::Project;
use crate::editor::view::{View, is_local};

const ADD_PROJECT: &str =
    "list the program's modules in a pal11r.args, so that all of them are renamed";

/// Refuses a rename that may be wrong. For a rename that is accepted, returns any caveat.
pub fn check(
    cursor: &Cursor<'_>,
    found: &Occurrences<'_>,
    new: &str,
    documents: &Documents,
) -> Result<Option<String>, String> {
    let names = [cursor.name(), cursor.view.module.significant(new)];
    for it in &found.all {
        check_capture(it, &names[1])?;
        check_unassembled_call(it, &names[0])?;
    }
    found.arguments.iter().try_for_each(|&(view, token)| check_argument(view, token))?;
    if is_local(new) {
        return Ok(None);
    }
    for view in found.modules.iter().flat_map(|module| module.files()) {
        check_unread_files(view, &names, documents)?;
    }
    if cursor.view.project.stands_alone() {
        check_neighbours(cursor, found, documents)
    } else {
        Ok(None)
    }
}

fn place(view: View<'_>, line: usize) -> String {
    format!("{}:{line}", view.file.name)
}

fn check_capture(Occurrence { view, span, .. }: &Occurrence<'_>, new: &str) -> Result<(), String> {
    let blocks = || view.outline().blocks.iter().filter(|block| block.contains(&span.line));
    let declares = |token: &&Token| {
        token.kind == TokenKind::Parameter && blocks().any(|block| *block.start() == token.line)
    };
    match occurrences::spelt(*view, new).find(declares) {
        Some(token) => {
            Err(format!("`{new}` would collide with the parameter at {}", place(*view, token.line)))
        }
        None => Ok(()),
    }
}

/// Whether a token of the macro's body, or of a macro that the body calls, is one that `is_wanted`.
fn body_has(
    view: View<'_>,
    called: Macro<'_>,
    is_wanted: impl Fn(View<'_>, &Token) -> bool,
) -> bool {
    let (mut pending, mut seen) = (vec![called], HashSet::from([called.name()]));
    while let Some(called) = pending.pop() {
        let Some((view, span)) = view.locate(&called.definition()) else { return true };
        for token in
            (span.line + 1..called.last_line()).flat_map(|line| view.outline().tokens_on(line))
        {
            if is_wanted(view, token) {
                return true;
            } else if token.kind == TokenKind::Operator {
                pending
                    .extend(view.macro_named(view.text(token)).filter(|it| seen.insert(it.name())));
            }
        }
    }
    false
}

fn directive(view: View<'_>, token: &Token) -> Option<Operator> {
    if token.kind == TokenKind::Directive { view.module.operator(view.text(token)) } else { None }
}

/// An argument that was not assembled as a symbol is text, unless another configuration uses it.
fn check_argument(view: View<'_>, token: &Token) -> Result<(), String> {
    let skips = |view: View<'_>, token: &Token| {
        directive(view, token).is_some_and(Operator::may_skip_lines)
    };
    let mut calls = view.written_on(token.line).filter_map(|it| it.called_macro());
    match calls.find(|&called| body_has(view, called, skips)) {
        Some(called) => Err(format!(
            "`{}` is passed to `{}` at {}, which does not use it as a symbol here, but may under another condition",
            view.text(token),
            called.name(),
            place(view, token.line)
        )),
        None => Ok(()),
    }
}

/// In a call that was not assembled, nothing shows whether an argument is a symbol or text.
fn check_unassembled_call(it: &Occurrence<'_>, name: &str) -> Result<(), String> {
    let (view, line) = (it.view, it.span.line);
    let before = view
        .outline()
        .tokens_on(line)
        .iter()
        .filter(|token| token.range.end <= it.span.range.start);
    let mut operators =
        before.filter(|token| token.kind == TokenKind::Operator && !it.is_assembled);
    match operators.next_back().and_then(|token| view.macro_named(view.text(token))) {
        Some(called) if body_has(view, called, |_, token| token.kind == TokenKind::Text) => {
            Err(format!(
                "`{name}` is passed to `{}` at {}, which is not assembled, and may be text there",
                called.name(),
                place(view, line)
            ))
        }
        _ => Ok(()),
    }
}

/// The names of the files that `document` would include, each with its line.
fn included_names(module: &Module, document: &Document) -> Vec<(String, usize)> {
    let text = |token: &Token| document.text(&token.into());
    let includes = |token: &Token| {
        token.kind == TokenKind::Directive
            && module.operator(text(token)).is_some_and(Operator::includes_file)
    };
    let tokens = module.outline(document.lines()).tokens;
    let name = |token: &Token| {
        Some((module.file_name_in(&document.line(token.line)[token.range.end..])?, token.line))
    };
    tokens.iter().filter(|token| includes(token)).filter_map(name).collect()
}

fn mentions(module: &Module, document: &Document, names: &[String]) -> bool {
    let tokens = module.outline(document.lines()).tokens;
    let mut named =
        tokens.iter().filter(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::Text));
    named.any(|token| names.contains(&module.significant(document.text(&token.into()))))
}

/// A file that is included only in skipped text has not been read, and may have either of the `names`.
fn check_unread_files(
    view: View<'_>,
    names: &[String],
    documents: &Documents,
) -> Result<(), String> {
    let folders = &view.project.settings.folders;
    let find = |name: &str, from: &str| {
        [name.to_owned(), format!("{name}.MAC")]
            .iter()
            .find_map(|it| documents.host.find(it, from, folders).ok()?)
    };
    for (name, line) in included_names(view.module, view.document()) {
        let mut pending = Vec::from_iter(find(&name, &view.file.name));
        if pending.is_empty() && view.statements_on(line).any(|it| it.has_errors()) {
            return Err(format!(
                "the file that {} includes cannot be found, and may use `{}`",
                place(view, line),
                names[0]
            ));
        }
        let mut seen = HashSet::<PathBuf>::new();
        while let Some(path) = pending.pop() {
            let document = documents.read(&path).map_err(|fault| fault.message)?;
            if view.unit.file(&document.identity).is_some()
                || !seen.insert(document.identity.clone())
            {
                continue;
            } else if mentions(view.module, &document, names) {
                return Err(format!(
                    "{} has `{}` or `{}`, and {} includes that file only under another condition",
                    path.display(),
                    names[0],
                    names[1],
                    place(view, line)
                ));
            }
            let further = included_names(view.module, &document);
            pending
                .extend(further.iter().filter_map(|(name, _)| find(name, &path.to_string_lossy())));
        }
    }
    Ok(())
}

/// With no argument file, other sources may share a global or an included file.
fn check_neighbours(
    cursor: &Cursor<'_>,
    found: &Occurrences<'_>,
    documents: &Documents,
) -> Result<Option<String>, String> {
    let (View { project, module, .. }, name) = (cursor.view, cursor.name());
    let global = found.symbols.iter().find(|symbol| symbol.is_global());
    if global.is_some_and(|symbol| symbol.definition().is_none()) {
        return Err(format!("`{name}` is defined in another module; {ADD_PROJECT}"));
    }
    let shares_an_edited_file = |path: &PathBuf| {
        let other = Project::new(path, project.settings_path.as_deref(), documents);
        found.all.iter().any(|it| other.reads(&it.view.document().identity))
    };
    for path in includers::neighbours(&project.root, documents) {
        let Ok(document) = documents.read(&path) else { continue };
        if !project.reads(&document.identity)
            && mentions(module, &document, std::slice::from_ref(&name))
            && (global.is_some() || shares_an_edited_file(&path))
        {
            return Err(format!("{} uses `{name}` too; {ADD_PROJECT}", path.display()));
        }
    }
    Ok(global.map(|_| format!("`{name}` is global, and was renamed in this module only; no source beside it uses that name")))
}
