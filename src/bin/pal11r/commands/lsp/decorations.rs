//! What an editor draws on a whole file: colours, folds, and each line's address and words.

use std::collections::HashSet;

use gen_lsp_types::{
    FoldingRange, FoldingRangeKind, FoldingRangeParams, InlayHint, InlayHintParams, SemanticToken,
    SemanticTokens, SemanticTokensParams,
};
use pal11r::model::{Token, TokenKind};

use super::document::Span;
use super::hover;
use super::view::{View, is_local};
use super::workspace::Workspace;

/// The names of the variants of [`Colour`], in order.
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

#[derive(Clone, Copy)]
enum Colour {
    Comment,
    Keyword,
    Macro,
    Label,
    Symbol,
    Parameter,
    Number,
    Text,
    Register,
}

/// The most words in a hint, as in a row of the listing.
const HINT_WORDS: usize = 3;
/// Room for an address and those words, and a whole number of tab stops.
const HINT_WIDTH: usize = 32;

pub fn semantic_tokens(
    workspace: &Workspace,
    params: SemanticTokensParams,
) -> Option<SemanticTokens> {
    let views = workspace.views(&params.text_document.uri);
    let view = *views.first()?;
    let macros: HashSet<_> = view.module.macros().map(|it| it.name()).collect();
    let registers: HashSet<_> = view.module.registers().collect();
    let (mut data, mut previous) = (Vec::new(), gen_lsp_types::Position::default());
    for (text, line) in view.document().lines().zip(1..) {
        let is_skipped = views.iter().all(|view| view.is_skipped(line));
        let tokens = view.outline().tokens_on(line).iter();
        let pieces: Vec<_> = match is_skipped {
            true => vec![(Span { line, range: 0..text.len() }, Colour::Comment)],
            false => tokens
                .map(|token| (token.into(), colour(view, token, &macros, &registers)))
                .collect(),
        };
        for (span, colour) in pieces.into_iter().filter(|(span, _)| !span.range.is_empty()) {
            let range = view.document().range(&span);
            let delta_line = range.start.line - previous.line;
            data.push(SemanticToken {
                delta_line,
                delta_start: range.start.character.saturating_sub(if delta_line == 0 {
                    previous.character
                } else {
                    0
                }),
                length: range.end.character - range.start.character,
                token_type: colour as u32,
                token_modifiers_bitset: is_skipped.into(),
            });
            previous = range.start;
        }
    }
    Some(SemanticTokens { result_id: None, data })
}

fn colour(
    view: View<'_>,
    token: &Token,
    macros: &HashSet<String>,
    registers: &HashSet<String>,
) -> Colour {
    let name = view.module.significant(view.text(token));
    match token.kind {
        TokenKind::Comment => Colour::Comment,
        TokenKind::Number => Colour::Number,
        TokenKind::Text => Colour::Text,
        TokenKind::Parameter => Colour::Parameter,
        TokenKind::Label => Colour::Label,
        TokenKind::Macro => Colour::Macro,
        TokenKind::Operator | TokenKind::Instruction | TokenKind::Directive
            if macros.contains(&name) =>
        {
            Colour::Macro
        }
        kind if !kind.is_name() => Colour::Keyword,
        _ => match view.module.symbol(&name) {
            Some(symbol) if symbol.is_register() => Colour::Register,
            Some(symbol) if symbol.is_label() => Colour::Label,
            None if registers.contains(&name) => Colour::Register,
            None if is_local(&name) => Colour::Label,
            _ => Colour::Symbol,
        },
    }
}

/// Conditionals, macros and repeats, whose closing lines stay in sight; routines and subtitles; and runs of comment lines.
pub fn folding_ranges(
    workspace: &Workspace,
    params: FoldingRangeParams,
) -> Option<Vec<FoldingRange>> {
    let view = workspace.view(&params.text_document.uri)?;
    let (outline, nodes) = (view.outline(), super::structure::of(view));
    let parts = nodes
        .iter()
        .flat_map(|node| [node].into_iter().chain(&node.children))
        .filter(|node| node.kind != super::symbols::Kind::Macro);
    let parts = parts.map(|node| (node.span.line, node.last_line, FoldingRangeKind::Region));
    let blocks = outline
        .blocks
        .iter()
        .map(|block| (*block.start(), block.end() - 1, FoldingRangeKind::Region));
    let comments = outline.tokens.iter().filter(|token| token.kind == TokenKind::Comment);
    let lines: Vec<_> = comments
        .map(|token| token.line)
        .filter(|&line| outline.tokens_on(line).len() == 1)
        .collect();
    let comments = lines
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| (run[0], run[run.len() - 1], FoldingRangeKind::Comment));
    let folds = blocks.chain(comments).chain(parts).filter(|(first, last, _)| first < last).map(
        |(first, last, kind)| FoldingRange {
            start_line: first as u32 - 1,
            end_line: last as u32 - 1,
            kind: Some(kind),
            ..FoldingRange::default()
        },
    );
    Some(folds.collect())
}

pub fn inlay_hints(workspace: &Workspace, params: InlayHintParams) -> Option<Vec<InlayHint>> {
    let view = workspace.view(&params.text_document.uri)?;
    let wanted = params.range.start.line as usize + 1..=params.range.end.line as usize + 1;
    let lines = view.document().lines().zip(1..).filter(|(_, line)| wanted.contains(line));
    let hint = |(_, line): (&str, usize)| {
        let label = format!("{:HINT_WIDTH$}", hover::code(&view.data_on(line), HINT_WORDS));
        let position = view.document().range(&Span { line, range: 0..0 }).start;
        InlayHint::new(position, label.into(), None, None, None, None, None, None)
    };
    // As in a listing, the hints stand before the source. Every line gets one, so that the source stays aligned.
    let stores_anything =
        view.module.statements().any(|statement| statement.data().next().is_some());
    Some(lines.filter(|(text, _)| stores_anything && !text.is_empty()).map(hint).collect())
}
