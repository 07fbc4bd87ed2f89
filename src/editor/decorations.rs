//! What an editor draws on a whole file: colours, folds, and each line's address and words.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::model::{Token, TokenKind};

use super::document::Span;
use super::hover;
use super::structure::structure;
use super::symbols::Kind;
use super::view::{View, is_local};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    /// A line that a conditional hides from every module.
    Skipped,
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

#[derive(Debug, PartialEq, Eq)]
pub struct Fold {
    pub lines: RangeInclusive<usize>,
    pub is_comment: bool,
}

/// The pieces of a file in order, each with its colour. `views` are all the views of the file.
pub fn colours(views: &[View<'_>]) -> Vec<(Span, Colour)> {
    let Some(&view) = views.first() else { return Vec::new() };
    let macros: HashSet<_> = view.module.macros().map(|it| it.name()).collect();
    let registers: HashSet<_> = view.module.registers().collect();
    let mut pieces = Vec::new();
    for (text, line) in view.document().lines().zip(1..) {
        if views.iter().all(|view| view.is_skipped(line)) {
            pieces.push((Span { line, range: 0..text.len() }, Colour::Skipped));
        } else {
            let tokens = view.outline().tokens_on(line).iter();
            pieces.extend(
                tokens.map(|token| (token.into(), colour(view, token, &macros, &registers))),
            );
        }
    }
    pieces.retain(|(span, _)| !span.range.is_empty());
    pieces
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
pub fn folds(view: View<'_>) -> Vec<Fold> {
    let (outline, nodes) = (view.outline(), structure(view));
    let region = |lines: RangeInclusive<usize>| Fold { lines, is_comment: false };
    let parts = nodes.iter().flat_map(|node| [node].into_iter().chain(&node.children));
    let parts = parts
        .filter(|node| node.kind != Kind::Macro)
        .map(|node| region(node.span.line..=node.last_line));
    let blocks = outline.blocks.iter().map(|block| region(*block.start()..=block.end() - 1));
    let comments = outline.tokens.iter().filter(|token| token.kind == TokenKind::Comment);
    let lines: Vec<_> = comments
        .map(|token| token.line)
        .filter(|&line| outline.tokens_on(line).len() == 1)
        .collect();
    let comments = lines
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| Fold { lines: run[0]..=run[run.len() - 1], is_comment: true });
    blocks
        .chain(comments)
        .chain(parts)
        .filter(|fold| fold.lines.start() < fold.lines.end())
        .collect()
}

/// Each of the `wanted` lines, with the address and the words to show before it.
pub fn inlay_hints(view: View<'_>, wanted: RangeInclusive<usize>) -> Vec<(usize, String)> {
    let lines = view.document().lines().zip(1..).filter(|(_, line)| wanted.contains(line));
    let hint = |(_, line): (&str, usize)| {
        (line, format!("{:HINT_WIDTH$}", hover::code(&view.data_on(line), HINT_WORDS)))
    };
    // As in a listing, the hints stand before the source. Every line gets one, so that the source stays aligned.
    let stores_anything =
        view.module.statements().any(|statement| statement.data().next().is_some());
    lines.filter(|(text, _)| stores_anything && !text.is_empty()).map(hint).collect()
}
