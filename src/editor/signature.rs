//! The operands that the statement at the cursor takes.

use std::ops::Range;

use crate::model::TokenKind;

use super::document::Span;
use super::view::View;

pub struct Signature {
    pub label: String,
    pub summary: &'static str,
    /// Each operand's place in the label.
    pub operands: Vec<Range<usize>>,
    /// The index of the operand that is being written.
    pub active: usize,
}

pub fn signature(view: View<'_>, cursor: &Span) -> Option<Signature> {
    let before = view
        .outline()
        .tokens_on(cursor.line)
        .iter()
        .take_while(|token| token.range.start < cursor.range.start);
    let is_operator = |kind: TokenKind| {
        matches!(kind, TokenKind::Instruction | TokenKind::Directive | TokenKind::Operator)
    };
    let token = before
        .filter(|token| is_operator(token.kind) || token.kind == TokenKind::Comment)
        .last()?;
    let name = (token.kind != TokenKind::Comment && token.range.end < cursor.range.start)
        .then(|| view.text(token))?;
    let (name, operands, summary): (String, Vec<String>, _) = match view.macro_named(name) {
        Some(called) => {
            let heading = called.definition().text;
            let parameters = view
                .module
                .outline([heading.as_str()])
                .tokens
                .into_iter()
                .filter(|token| token.kind == TokenKind::Parameter);
            (name.into(), parameters.map(|token| heading[token.range].to_owned()).collect(), "")
        }
        None => {
            let operator = view.module.operator(name)?;
            (
                operator.name().into(),
                operator.operands().split_terminator(',').map(String::from).collect(),
                operator.summary(),
            )
        }
    };
    let mut next = name.len() + 1;
    let ranges = operands.iter().map(|operand| {
        next += operand.len() + 1;
        next - operand.len() - 1..next - 1
    });
    let written = view
        .module
        .operand_at_end(&view.document().line(cursor.line)[token.range.start..cursor.range.start]);
    let active = if operands.last().is_some_and(|last| last.ends_with("...")) {
        written.min(operands.len() - 1)
    } else {
        written
    };
    (!operands.is_empty()).then(|| Signature {
        label: format!("{name} {}", operands.join(",")),
        summary,
        operands: ranges.collect(),
        active,
    })
}
