//! Renaming a symbol or a macro, if the program stays the same. An error is the reason for refusing.

mod doubts;
mod outcome;

use crate::MacroLibrary;
use crate::model::TokenKind;

use super::cursor::{Cursor, Target};
use super::occurrences::{self, Occurrence, Occurrences};
use super::view::is_local;
use super::workspace::Workspace;

use super::document::Place;

/// A rename that is safe.
pub struct Renaming<'a> {
    /// Where to write the new name, in the order of files and lines.
    pub places: Vec<Place<'a>>,
    /// What the user should know of the rename.
    pub caveat: Option<String>,
}

/// Refuses a name that cannot be changed to any other.
pub fn can_rename(cursor: &Cursor<'_>) -> Result<(), String> {
    renamable(cursor).map(drop)
}

pub fn rename<'a>(
    workspace: &Workspace,
    cursor: &Cursor<'a>,
    new: &str,
) -> Result<Renaming<'a>, String> {
    let found = renamable(cursor)?;
    check_spelling(cursor, new)?;
    if cursor.view.module.significant(new) != cursor.name() {
        check_collision(cursor, &found, new)?;
    }
    let caveat = doubts::check(cursor, &found, new, &workspace.documents)?;
    let places: Vec<_> = found.all.iter().map(Occurrence::place).collect();
    let mut documents = workspace.documents.clone();
    // From the last back, so that an edit does not move those still to be made.
    for Place { document, span } in places.iter().rev() {
        let current = documents.get(&document.identity).map_or(*document, |edited| edited);
        documents.put(current.edited(Some([span, span]), new, 0));
    }
    outcome::check(cursor.view.project, &documents)?;
    Ok(Renaming { places, caveat })
}

fn renamable<'a>(cursor: &Cursor<'a>) -> Result<Occurrences<'a>, String> {
    if !matches!(cursor.target, Target::Symbol(_) | Target::Macro(_)) {
        return Err("only a symbol or a macro can be renamed".into());
    }
    let (found, name) = (Occurrences::of(cursor), cursor.name());
    let is_outside =
        |location: crate::Location| cursor.view.project.file_named(&location.file).is_none();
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

fn check_spelling(cursor: &Cursor<'_>, new: &str) -> Result<(), String> {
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

fn check_collision(cursor: &Cursor<'_>, found: &Occurrences<'_>, new: &str) -> Result<(), String> {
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
