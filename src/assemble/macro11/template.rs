//! Putting arguments into a body.

use super::lists::Actual;
use crate::limits::EXPANSION;
use crate::source::{Expansion, Span};
use crate::syntax::{Parameter, Stretch};

/// Adds one copy of `body` to `expansion`. It stops short once that is past the limit, which the
/// input then refuses.
pub fn expand(
    body: Stretch<'_>,
    parameters: &[Parameter],
    actuals: &[Actual<'_>],
    expansion: &mut Expansion,
) {
    let copy = |span: Span, expansion: &mut Expansion| {
        expansion.push(&body.from(span.start).text[..span.len()], span, Some(span.start));
    };
    let mut next = body.start;
    for parameter in parameters {
        if expansion.cost() > EXPANSION {
            return;
        }
        copy(Span { start: next, end: parameter.replaced.start }, expansion);
        let actual = &actuals[parameter.index];
        expansion.push(&actual.text, parameter.name, actual.start);
        next = parameter.replaced.end;
    }
    copy(Span { start: next, end: body.span().end }, expansion);
}
