//! What to show for the text under the pointer, as Markdown.

use crate::model::{Datum, Macro, Operator, Statement, Symbol, TokenKind};
use crate::{Isa, Location};

use super::cursor::{Cursor, Target};
use super::view::View;

/// The most lines of an expansion or a comment, and the most words of a statement.
const MAX_LINES: usize = 40;
const MAX_WORDS: usize = 24;

pub fn hover(cursor: &Cursor<'_>) -> Option<String> {
    let (view, line) = (cursor.view, cursor.span.line);
    let mut parts = match &cursor.target {
        Target::Symbol(symbols) if let Some(&symbol) = symbols.first() => of_symbol(view, symbol),
        Target::Macro(called) => of_macro(view, *called, line),
        Target::Operator(operator) => {
            [of_operator(*operator)].into_iter().chain(of_statement(view, line)).collect()
        }
        Target::Comment => Vec::new(),
        _ => Vec::from_iter(of_statement(view, line)),
    };
    if !matches!(cursor.target, Target::Comment | Target::Operator(_)) {
        let mode = view
            .written_on(line)
            .filter(|it| it.text() == view.document().line(line))
            .find_map(|it| it.address_mode_at(cursor.span.range.start));
        parts.extend(
            mode.map(|[syntax, name, meaning]| {
                format!("`{syntax}` is the {name} mode. {meaning}.")
            }),
        );
    }
    (!parts.is_empty()).then(|| parts.join("\n\n"))
}

fn of_symbol<'a>(view: View<'a>, symbol: Symbol<'a>) -> Vec<String> {
    let name = symbol.name();
    let is_external = symbol.is_global() && symbol.definition().is_none();
    let entry_point = |view: View<'a>| {
        Some((
            view,
            view.module.symbol(&name).filter(|it| it.is_global() && it.definition().is_some())?,
        ))
    };
    let defined = if is_external { view.project.modules().find_map(entry_point) } else { None };
    let (view, symbol) = defined.unwrap_or((view, symbol));
    let (value, mut facts) = match (symbol.value(), symbol.linked_value()) {
        (Some(number), _) if symbol.is_register() => {
            (format!(" = %{number}"), "register".to_owned())
        }
        (Some(offset), Some(value)) => {
            let kind = if symbol.is_label() { "label" } else { "symbol" };
            let section = match symbol.section().as_deref() {
                None => format!("absolute {kind}"),
                Some("") => format!("{kind} at offset {offset:06o} in the unnamed section"),
                Some(section) => format!("{kind} at offset {offset:06o} in section `{section}`"),
            };
            (format!(" = {}", number(value)), section)
        }
        _ if is_external
            && let Some((module, value)) = view.project.program().values_of(&name).pop() =>
        {
            (format!(" = {}", number(value)), format!("external, from {module}"))
        }
        _ if is_external => (String::new(), "external, which no module here defines".to_owned()),
        _ => (String::new(), "it has no value".to_owned()),
    };
    if symbol.is_global() && symbol.definition().is_some() {
        facts += &format!("; a global of {}", view.module.name());
    }
    let assignments = symbol.references().filter(|it| it.is_definition()).count();
    if assignments > 1 && !symbol.is_label() {
        facts += &format!("; this is the last of {assignments} values");
    }
    let comment = symbol.definition().and_then(|place| comment_at(view, &place));
    let contents = match symbol.definition().and_then(|place| view.locate(&place)) {
        Some((view, span)) if symbol.is_label() => contents(view, span.line),
        _ => None,
    };
    [format!("`{name}`{value}"), facts].into_iter().chain(contents).chain(comment).collect()
}

/// What the label on `line` holds when the program is loaded. A label of code has no contents to show.
fn contents(view: View<'_>, line: usize) -> Option<String> {
    let statement = super::symbols::labelled_statement(view, line)
        .filter(|token| token.kind != TokenKind::Instruction)?;
    let data = view.data_on(statement.line);
    let bytes: Vec<_> = data.iter().take(MAX_LINES).map(|datum| datum.value as u8).collect();
    let text = (data.first()?.size == 1)
        .then(|| format!(", which is `{}`", crate::run::characters(&bytes).replace('`', ".")));
    let is_call = view.written_on(statement.line).any(|it| it.called_macro().is_some());
    (!is_call).then(|| format!("holds `{}`{}", code(&data, MAX_WORDS), text.unwrap_or_default()))
}

/// In octal and in decimal, which the language marks with a point.
fn number(value: u16) -> String {
    match value.cast_signed() {
        negative @ ..0 => format!("{value:06o} ({value}. or {negative}.)"),
        _ => format!("{value:06o} ({value}.)"),
    }
}

/// The comment lines just above a definition, and the comment on its own line.
fn comment_at(view: View<'_>, definition: &Location) -> Option<String> {
    let (view, span) = view.locate(definition)?;
    let comment = |line: usize| {
        view.outline().tokens_on(line).last().filter(|token| token.kind == TokenKind::Comment)
    };
    let is_alone =
        |line: &usize| comment(*line).is_some() && view.outline().tokens_on(*line).len() == 1;
    // A heading is often set off from its routine by one empty line.
    let gap = usize::from(span.line > 1 && view.document().line(span.line - 1).trim().is_empty());
    let above = (1..span.line - gap).rev().take_while(is_alone).take(MAX_LINES).last();
    let lines = (above.unwrap_or(span.line)..=span.line).filter_map(comment);
    let lines: Vec<_> = lines.map(|token| view.text(token).trim_end()).collect();
    (!lines.is_empty()).then(|| block(&lines.join("\n")))
}

fn of_operator(operator: Operator) -> String {
    let usage = format!("{} {}", operator.name(), operator.operands());
    let mut text = format!("`{}`: {}", usage.trim_end(), operator.summary());
    if !operator.operation().is_empty() {
        text += &format!("\n\n`{}`", operator.operation());
    }
    if !operator.condition_codes().is_empty() {
        text += &format!("\n\n{}", operator.condition_codes());
    }
    if let Some(opcode) = operator.opcode() {
        text += &format!("\n\nopcode {opcode:06o}");
    }
    if operator.isa() != Isa::default() {
        text += &format!(", in `--isa {}`", operator.isa());
    }
    text
}

fn of_macro<'a>(view: View<'a>, called: Macro<'a>, line: usize) -> Vec<String> {
    let definition = called.definition();
    let call = view
        .statements_on(line)
        .find(|it| it.called_macro().is_some_and(|it| it.name() == called.name()));
    let expansion = call.map(|call| {
        // Where a macro makes code, its conditionals and its inner calls would only hide that code.
        let stores = |it: &Statement<'_>| it.data().next().is_some();
        let has_code = call.expansion().any(|it| stores(&it));
        let rows = call.expansion().filter(|it| {
            if has_code { stores(it) } else { !it.is_skipped() && !it.text().trim().is_empty() }
        });
        let mut rows: Vec<_> = rows.take(MAX_LINES + 1).map(listed).collect();
        rows.iter_mut().skip(MAX_LINES).for_each(|row| *row = "...".into());
        block(&rows.join("\n"))
    });
    let heading = block(view.module.without_comment(&definition.text).trim());
    [heading].into_iter().chain(comment_at(view, &definition)).chain(expansion).collect()
}

/// As in a listing, with room for an address and three words.
fn listed(statement: Statement<'_>) -> String {
    format!("{:32}{}", code(&statement.data().collect::<Vec<_>>(), 3), statement.text().trim())
}

fn of_statement(view: View<'_>, line: usize) -> Option<String> {
    let data = view.data_on(line);
    (!data.is_empty()).then(|| format!("`{}`", code(&data, MAX_WORDS)))
}

/// The address of `data`, and at `most` so many of its words or bytes.
pub fn code(data: &[Datum], most: usize) -> String {
    let Some(first) = data.first() else { return String::new() };
    let cell = |datum: &Datum| {
        let digits = usize::from(3 * datum.size);
        format!(" {:0digits$o}", datum.linked_value.unwrap_or(datum.value))
    };
    let cells: String = data.iter().take(most).map(cell).collect();
    let more = if data.len() > most { " ..." } else { "" };
    format!("{:06o}:{cells}{more}", first.address.unwrap_or(first.offset))
}

fn block(text: &str) -> String {
    format!("```\n{text}\n```")
}
