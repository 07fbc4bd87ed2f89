//! One function for each request: it asks the workspace, and puts the answer into the protocol's types.

use std::collections::HashMap;

use gen_lsp_types::{
    self as lsp, CodeAction, CodeActionKind, CompletionItem, CompletionItemKind, DocumentSymbol,
    FoldingRange, FoldingRangeKind, InlayHint, Location, Position, SemanticToken, SemanticTokens,
    SymbolKind, TextDocumentIdentifier, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};
use pal11r::editor::{
    self, Colour, CompletionKind, Cursor, Document, Kind, Node, Place, Span, View, Workspace,
};
use serde_json::{Value, json};

use super::convert::{self, Uris};
use super::uri;

/// The type of each [`Colour`] but the first, in order.
pub const TOKEN_TYPES: [&str; 9] = [
    "comment",
    "keyword",
    "macro",
    "function",
    "variable",
    "parameter",
    "number",
    "string",
    "type",
];

/// Skipped text is a comment with this modifier, so that every editor dims it.
pub const TOKEN_MODIFIERS: [&str; 1] = ["inactive"];

const NOT_READ: &str = "this file has not been assembled";

#[derive(Clone, Copy)]
pub struct Requests<'a> {
    pub workspace: &'a Workspace,
    pub uris: &'a Uris,
}

impl<'a> Requests<'a> {
    fn view(self, file: &TextDocumentIdentifier) -> Option<View<'a>> {
        self.workspace.view(&uri::to_path(&file.uri))
    }

    fn point(self, at: &TextDocumentPositionParams) -> Option<(View<'a>, Span)> {
        let view = self.view(&at.text_document)?;
        Some((view, convert::point(view.document(), at.position)))
    }

    fn cursor(self, at: &TextDocumentPositionParams) -> Option<Cursor<'a>> {
        Cursor::new(self.workspace, &uri::to_path(&at.text_document.uri), self.point(at)?.1)
    }

    pub fn hover(self, at: TextDocumentPositionParams) -> Option<Value> {
        let cursor = self.cursor(&at)?;
        let range = convert::range(cursor.view.document(), &cursor.span);
        Some(
            json!({ "contents": { "kind": "markdown", "value": editor::hover(&cursor)? }, "range": range }),
        )
    }

    pub fn definition(self, at: TextDocumentPositionParams) -> Option<Vec<Location>> {
        Some(
            editor::definitions(&self.cursor(&at)?)
                .iter()
                .map(|place| self.uris.location(place))
                .collect(),
        )
    }

    pub fn references(self, params: lsp::ReferenceParams) -> Option<Vec<Location>> {
        let all = editor::occurrences(&self.cursor(&params.text_document_position_params)?);
        let wanted =
            all.iter().filter(|it| params.context.include_declaration || !it.is_definition);
        Some(wanted.map(|it| self.uris.location(&it.place())).collect())
    }

    pub fn highlights(self, at: TextDocumentPositionParams) -> Option<Vec<Value>> {
        const READ: u8 = 2;
        const WRITE: u8 = 3;
        let cursor = self.cursor(&at)?;
        let (document, all) = (cursor.view.document(), editor::occurrences(&cursor));
        let own = all.iter().filter(|it| it.view.document().identity == document.identity);
        let highlight = |it: &editor::Occurrence<'_>| {
            let kind = if it.is_definition { WRITE } else { READ };
            json!({ "range": convert::range(document, &it.span), "kind": kind })
        };
        Some(own.map(highlight).collect())
    }

    pub fn signature_help(self, at: TextDocumentPositionParams) -> Option<Value> {
        let (view, point) = self.point(&at)?;
        let editor::Signature { label, summary, operands, active } =
            editor::signature(view, &point)?;
        let parameters: Vec<_> =
            operands.iter().map(|range| json!({ "label": [range.start, range.end] })).collect();
        let signature =
            json!({ "label": label, "documentation": summary, "parameters": parameters });
        Some(json!({ "signatures": [signature], "activeParameter": active }))
    }

    pub fn completion(self, at: TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
        let (view, point) = self.point(&at)?;
        let (typed, completions) = editor::completions(view, &point);
        // Editors do not agree on whether a dot or a dollar sign is part of a word, so each item has a range.
        let range = convert::range(view.document(), &typed);
        let item = |it: editor::Completion| CompletionItem {
            text_edit: Some(TextEdit { range, new_text: it.name.clone() }.into()),
            label: it.name,
            kind: Some(match it.kind {
                CompletionKind::Operator => CompletionItemKind::Keyword,
                CompletionKind::Macro => CompletionItemKind::Function,
                CompletionKind::Label => CompletionItemKind::Variable,
                CompletionKind::Constant => CompletionItemKind::Constant,
            }),
            detail: it.detail,
            ..CompletionItem::default()
        };
        Some(completions.into_iter().map(item).collect())
    }

    pub fn prepare_rename(self, at: TextDocumentPositionParams) -> Result<lsp::Range, String> {
        let cursor = self.cursor(&at).ok_or(NOT_READ)?;
        editor::can_rename(&cursor).map(|()| convert::range(cursor.view.document(), &cursor.span))
    }

    /// The edits, and what the user should know of them.
    pub fn rename(
        self,
        params: lsp::RenameParams,
    ) -> Result<(WorkspaceEdit, Option<String>), String> {
        let cursor = self.cursor(&params.text_document_position_params).ok_or(NOT_READ)?;
        let name = params.new_name.trim();
        let renaming = editor::rename(self.workspace, &cursor, name)?;
        Ok((self.edit(&renaming.places, name), renaming.caveat))
    }

    fn edit(self, places: &[Place<'_>], text: &str) -> WorkspaceEdit {
        let mut changes = HashMap::<_, Vec<_>>::new();
        for Location { uri, range } in places.iter().map(|place| self.uris.location(place)) {
            changes.entry(uri).or_default().push(TextEdit { range, new_text: text.into() });
        }
        WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }
    }

    pub fn quick_fixes(self, params: lsp::CodeActionParams) -> Option<Vec<CodeAction>> {
        let view = self.view(&params.text_document)?;
        let action = |fix: editor::QuickFix<'_>| CodeAction {
            title: format!("Change to `{}`", fix.name),
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![self.uris.diagnostic(&fix.message)]),
            is_preferred: Some(true),
            edit: Some(
                self.edit(&[Place { document: view.document(), span: fix.span }], &fix.name),
            ),
            ..CodeAction::default()
        };
        Some(
            editor::quick_fixes(view, convert::lines(params.range))
                .into_iter()
                .map(action)
                .collect(),
        )
    }

    pub fn document_symbols(
        self,
        params: lsp::DocumentSymbolParams,
    ) -> Option<Vec<DocumentSymbol>> {
        let view = self.view(&params.text_document)?;
        Some(document_symbols(view.document(), editor::structure(view)))
    }

    pub fn workspace_symbols(self, params: lsp::WorkspaceSymbolParams) -> Vec<Value> {
        let symbol = |entry: editor::Entry<'_>| {
            let location = self
                .uris
                .location(&Place { document: entry.view.document(), span: entry.span.clone() });
            json!({
                "name": entry.name,
                "kind": symbol_kind(entry.kind),
                "containerName": entry.module_name(),
                "location": location,
            })
        };
        editor::matching_symbols(self.workspace, &params.query).into_iter().map(symbol).collect()
    }

    pub fn folding_ranges(self, params: lsp::FoldingRangeParams) -> Option<Vec<FoldingRange>> {
        let range = |fold: editor::Fold| FoldingRange {
            start_line: *fold.lines.start() as u32 - 1,
            end_line: *fold.lines.end() as u32 - 1,
            kind: Some(if fold.is_comment {
                FoldingRangeKind::Comment
            } else {
                FoldingRangeKind::Region
            }),
            ..FoldingRange::default()
        };
        Some(editor::folds(self.view(&params.text_document)?).into_iter().map(range).collect())
    }

    pub fn semantic_tokens(self, params: lsp::SemanticTokensParams) -> Option<SemanticTokens> {
        let views = self.workspace.views(&uri::to_path(&params.text_document.uri));
        let (document, mut previous) = (views.first()?.document(), Position::default());
        let token = |(span, colour): (Span, Colour)| {
            let lsp::Range { start, end } = convert::range(document, &span);
            let before = std::mem::replace(&mut previous, start);
            let indent = if start.line == before.line { before.character } else { 0 };
            SemanticToken {
                delta_line: start.line - before.line,
                delta_start: start.character.saturating_sub(indent),
                length: end.character - start.character,
                token_type: (colour as u32).saturating_sub(1),
                token_modifiers_bitset: (colour == Colour::Skipped).into(),
            }
        };
        Some(SemanticTokens {
            result_id: None,
            data: editor::colours(&views).into_iter().map(token).collect(),
        })
    }

    pub fn inlay_hints(self, params: lsp::InlayHintParams) -> Option<Vec<InlayHint>> {
        let hint = |(line, label): (usize, String)| {
            let position = Position { line: line as u32 - 1, character: 0 };
            InlayHint::new(position, label.into(), None, None, None, None, None, None)
        };
        let hints =
            editor::inlay_hints(self.view(&params.text_document)?, convert::lines(params.range));
        Some(hints.into_iter().map(hint).collect())
    }

    pub fn build_arguments(self, params: lsp::DocumentSymbolParams) -> Result<Value, String> {
        let view = self.view(&params.text_document).ok_or(NOT_READ)?;
        let (folder, arguments) = view.project.build_arguments()?;
        Ok(json!({ "folder": folder.to_string_lossy(), "arguments": arguments }))
    }

    pub fn listing(self, params: lsp::DocumentSymbolParams) -> Option<String> {
        self.workspace.listing(self.view(&params.text_document)?)
    }
}

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Subtitle => SymbolKind::Namespace,
        Kind::Routine => SymbolKind::Function,
        Kind::Data => SymbolKind::Variable,
        Kind::Constant => SymbolKind::Constant,
        Kind::Macro => SymbolKind::Method,
    }
}

fn document_symbols(document: &Document, nodes: Vec<Node>) -> Vec<DocumentSymbol> {
    let whole =
        |line: usize| convert::range(document, &Span { line, range: 0..document.line(line).len() });
    let symbol = |node: Node| {
        DocumentSymbol::new(
            node.name,
            node.value.map(|value| format!("{value:06o}")),
            symbol_kind(node.kind),
            None,
            None,
            lsp::Range { start: whole(node.span.line).start, end: whole(node.last_line).end },
            convert::range(document, &node.span),
            Some(document_symbols(document, node.children)),
        )
    };
    nodes.into_iter().map(symbol).collect()
}
