//! Renaming a symbol or a macro, if that leaves the program as it is.

mod doubts;
mod outcome;

use std::collections::HashMap;

use gen_lsp_types::{self as lsp, PrepareRenameParams, RenameParams, TextEdit, WorkspaceEdit};
use pal11r::MacroLibrary;
use pal11r::model::TokenKind;

use super::cursor::{Cursor, Target};
use super::occurrences::{self, Occurrences};
use super::view::is_local;
use super::workspace::Workspace;

/// Why a name cannot be changed.
type Refusal = String;

const NO_NAME: &str = "only a symbol or a macro can be renamed";

pub fn prepare(workspace: &Workspace, params: PrepareRenameParams) -> Result<lsp::Range, Refusal> {
    let cursor = Cursor::new(workspace, &params.text_document_position_params).ok_or(NO_NAME)?;
    renamable(&cursor).map(|_| cursor.view.document().range(&cursor.span))
}

/// The edits, and what the user should know of them.
pub fn rename(
    workspace: &Workspace,
    params: RenameParams,
) -> Result<(WorkspaceEdit, Option<String>), Refusal> {
    if workspace.has_missed_an_edit {
        return Err("an edit was too large to read, so the files here may be out of date; restart the server".into());
    }
    let cursor = Cursor::new(workspace, &params.text_document_position_params).ok_or(NO_NAME)?;
    let (found, new) = (renamable(&cursor)?, params.new_name.trim());
    check_spelling(&cursor, new)?;
    if cursor.view.module.significant(new) != cursor.name() {
        check_collision(&cursor, &found, new)?;
    }
    let caveat = doubts::check(&cursor, &found, new, &workspace.documents)?;
    let (mut changes, mut documents) = (HashMap::<_, Vec<_>>::new(), workspace.documents.clone());
    // From the last back, so that an edit does not move those still to be made.
    for occurrence in found.all.iter().rev() {
        let (document, lsp::Location { uri, range }) =
            (occurrence.view.document(), occurrence.location());
        let current = documents.get(&document.identity).map_or(document, |edited| edited);
        documents.put(current.edited(Some(range), new, 0));
        changes.entry(uri).or_default().push(TextEdit { range, new_text: new.into() });
    }
    changes.values_mut().for_each(|edits| edits.reverse());
    outcome::check(cursor.view.project, &documents)?;
    Ok((WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }, caveat))
}

fn renamable<'a>(cursor: &Cursor<'a>) -> Result<Occurrences<'a>, Refusal> {
    if !matches!(cursor.target, Target::Symbol(_) | Target::Macro(_)) {
        return Err(NO_NAME.into());
    }
    let (found, name) = (Occurrences::of(cursor), cursor.name());
    let is_outside =
        |location: pal11r::Location| cursor.view.project.file_named(&location.file).is_none();
    if found.symbols.iter().filter_map(|symbol| symbol.definition()).any(is_outside) {
        return Err(format!("`{name}` is defined by an option, not in a source"));
    } else if found.symbols.is_empty()
        && cursor.view.module.registers().any(|register| register == name)
    {
        return Err(format!("`{name}` is a predefined register"));
    }
    for it in &found.all {
        let place = format!("{}:{}", it.view.file.name, it.span.line);
        if !it.is_whole {
            return Err(format!("a macro builds `{name}` from pieces, at {place}"));
        } else if it.view.module.significant(it.view.document().text(&it.span)) != name
            || MacroLibrary::recognises(it.view.document().bytes())
        {
            return Err(format!("`{name}` is used at {place}, which is not plain text"));
        } else if it.view.document().has_unknown_encoding() {
            return Err(format!(
                "`{name}` is used at {place}, which is not UTF-8; open that file in its own encoding first, so that the editor keeps its text"
            ));
        }
    }
    Ok(found)
}

fn check_spelling(cursor: &Cursor<'_>, new: &str) -> Result<(), Refusal> {
    let outline = cursor.view.module.outline([format!("{new}:").as_str()]);
    let is_label = matches!(&outline.tokens[..], [token] if token.kind == TokenKind::Label && token.range == (0..new.len()));
    match (is_local(cursor.text()), is_local(new)) {
        _ if !is_label || new == "." => Err(format!("`{new}` is not a name")),
        (true, false) => {
            Err("a local label must stay one, such as `10$`, or its block would end there".into())
        }
        (false, true) => Err("a name cannot start with a digit".into()),
        _ => Ok(()),
    }
}

fn check_collision(cursor: &Cursor<'_>, found: &Occurrences<'_>, new: &str) -> Result<(), Refusal> {
    let (view, short) = (cursor.view, cursor.view.module.significant(new));
    let is_global = found.symbols.iter().any(|symbol| symbol.is_global());
    let written = || {
        let own = found
            .all
            .iter()
            .filter(|it| it.view.file.name == view.file.name)
            .map(|it| it.span.line);
        let lines = match is_local(new) {
            true => view.local_block(own.clone().min()?..=own.max()?),
            false => 1..=usize::MAX,
        };
        let files =
            if is_local(new) { vec![view] } else { occurrences::distinct_files(&found.modules) };
        files.into_iter().find_map(|file| {
            let mut tokens = occurrences::spelt(file, &short)
                .filter(|token| lines.contains(&token.line) && file.has_read(token.line));
            let token =
                tokens.find(|token| token.kind.is_name() || token.kind == TokenKind::Macro)?;
            Some(format!("`{}`, at {}:{}", file.text(token), file.file.name, token.line))
        })
    };
    let layout = view.project.program().layout();
    let mut globals =
        layout.iter().flat_map(|layout| &layout.modules).flat_map(|module| &module.globals);
    let other = if let Some(operator) = view.module.operator(new) {
        format!("the permanent symbol `{}`", operator.name())
    } else if view.module.registers().any(|register| register == short) {
        format!("the register `{short}`")
    } else if let Some(place) = written() {
        place
    } else if found.modules.iter().any(|it| it.module.symbol(new).is_some()) {
        format!("the symbol `{short}`")
    } else if is_global && globals.any(|global| global.name == short) {
        format!("the global `{short}`")
    } else {
        return Ok(());
    };
    let reason = if short.len() < new.len() { "; only the first six characters count" } else { "" };
    Err(format!("`{new}` would collide with {other}{reason}"))
}
