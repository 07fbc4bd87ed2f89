//! The generated parser, and its tokens as plain ranges.

use std::ops::Range;

use pest::Parser;
use pest::error::ErrorVariant;
use pest::iterators::Pairs;

use super::relative_span::RelativeSpan;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/pal11r.pest"]
#[grammar = "syntax/macro11/macro11.pest"]
#[grammar = "syntax/recovery.pest"]
#[grammar = "syntax/definition.pest"]
#[grammar = "syntax/comparison.pest"]
struct Generated;

/// A rule that matched, and where.
pub type Token = (Rule, RelativeSpan);

/// A rule did not match. Those that read lines and operands accept any text, so from them it means
/// that pest ran out of stack or of allowed calls.
#[derive(Debug, thiserror::Error)]
#[error("the parser gave up: {}", .0.message())]
pub struct GaveUp(ErrorVariant<Rule>);

impl GaveUp {
    /// `None` if the text is merely not what the rule reads.
    pub(super) fn unless_mismatch(self) -> Option<Self> {
        matches!(self.0, ErrorVariant::CustomError { .. }).then_some(self)
    }
}

fn parse(rule: Rule, text: &str) -> Result<Pairs<'_, Rule>, GaveUp> {
    Generated::parse(rule, text).map_err(|error| GaveUp(error.variant))
}

/// Each rule that matched, in the order they end. A range is exact for a rule with none inside it.
///
/// This costs far less than walking pest's tree.
pub fn tokens(
    rule: Rule,
    text: &str,
) -> Result<impl Iterator<Item = (Rule, Range<usize>)>, GaveUp> {
    let mut start = 0;
    Ok(parse(rule, text)?.tokens().filter_map(move |token| match token {
        pest::Token::Start { pos, .. } => {
            start = pos.pos();
            None
        }
        pest::Token::End { rule, pos } => Some((rule, start..pos.pos())),
    }))
}

/// What pest itself says, to hold a remembered answer against.
pub fn all_tokens(rule: Rule, text: &str) -> Vec<Token> {
    tokens(rule, text)
        .into_iter()
        .flatten()
        .map(|(rule, at)| (rule, RelativeSpan::new(at)))
        .collect()
}

pub fn matches(rule: Rule, text: &str) -> bool {
    parse(rule, text).is_ok()
}
