//! A file's outline: its subtitles, and within those its routines, data, symbols and macros.

use crate::model::TokenKind;

use super::document::Span;
use super::symbols::{self, Kind};
use super::view::View;

pub struct Node {
    pub name: String,
    pub kind: Kind,
    pub value: Option<u16>,
    pub span: Span,
    pub last_line: usize,
    pub children: Vec<Self>,
}

pub fn structure(view: View<'_>) -> Vec<Node> {
    let own = symbols::entries(view).filter(|entry| entry.view.file.name == view.file.name);
    let mut nodes: Vec<_> = own
        .map(|it| Node {
            name: it.name,
            kind: it.kind,
            value: it.value,
            span: it.span,
            last_line: it.last_line,
            children: Vec::new(),
        })
        .collect();
    for pair in view
        .outline()
        .tokens
        .windows(2)
        .filter(|pair| pair[0].kind == TokenKind::Directive && pair[1].kind == TokenKind::Text)
    {
        let name = view.text(&pair[1]).trim();
        if !name.is_empty()
            && view
                .module
                .operator(view.text(&pair[0]))
                .is_some_and(|operator| operator.is_subtitle())
        {
            let span = Span::from(&pair[1]);
            nodes.push(Node {
                name: name.into(),
                kind: Kind::Subtitle,
                value: None,
                last_line: span.line,
                span,
                children: Vec::new(),
            });
        }
    }
    nodes.sort_by_key(|node| (node.span.line, node.span.range.start));
    let (mut next_subtitle, mut next_label) = (usize::MAX, usize::MAX);
    for node in nodes.iter_mut().rev() {
        match node.kind {
            Kind::Subtitle => {
                (node.last_line, next_subtitle, next_label) =
                    (last_code_before(view, next_subtitle), node.span.line, node.span.line)
            }
            Kind::Routine | Kind::Data => {
                (node.last_line, next_label) = (last_code_before(view, next_label), node.span.line)
            }
            Kind::Constant | Kind::Macro => {}
        }
        node.last_line = node.last_line.max(node.span.line);
    }
    let mut outermost = Vec::new();
    nodes.into_iter().for_each(|node| insert(&mut outermost, node));
    outermost
}

/// The comments that stand before a label belong to that label, and not to the routine above.
fn last_code_before(view: View<'_>, line: usize) -> usize {
    let tokens = &view.outline().tokens;
    tokens[..tokens.partition_point(|token| token.line < line)]
        .iter()
        .rfind(|token| token.kind != TokenKind::Comment)
        .map_or(0, |token| token.line)
}

fn insert(siblings: &mut Vec<Node>, node: Node) {
    match siblings.last_mut() {
        Some(last) if last.span.line < node.span.line && node.last_line <= last.last_line => {
            insert(&mut last.children, node)
        }
        _ => siblings.push(node),
    }
}
