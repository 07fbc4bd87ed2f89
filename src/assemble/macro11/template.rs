//! The body of a macro or a repeat, and putting arguments into it.

use super::lists::Actual;
use crate::assemble::reader::{CUT, LineFormat};
use crate::limits::EXPANSION;
use crate::source::{Expansion, SourceMap, Span};
use crate::syntax::{SpannedStr, Substitution};

/// Whole lines, as they were read.
pub struct Body {
    pub span: Span,
    /// Their text, if reading has cut or folded it.
    stored: Option<String>,
}

impl Body {
    pub fn new(lines: SpannedStr<'_>, format: LineFormat) -> Self {
        Self { span: lines.span(), stored: format.store(lines.text) }
    }

    pub fn is_as_written(&self) -> bool {
        self.stored.is_none()
    }

    pub fn text<'a>(&'a self, sources: &'a SourceMap) -> SpannedStr<'a> {
        let text = self.stored.as_deref().unwrap_or_else(|| sources.text(self.span));
        SpannedStr { text, start: self.span.start }
    }

    /// Adds one copy to `expansion`. It stops short once that is past the limit, which the input
    /// then refuses.
    pub fn expand(
        &self,
        substitutions: &[Substitution],
        actuals: &[Actual<'_>],
        sources: &SourceMap,
        expansion: &mut Expansion,
    ) {
        let body = self.text(sources);
        let copy = |span: Span, expansion: &mut Expansion| {
            let text = &body.from(span.start).text[..span.len()];
            if self.is_as_written() {
                return expansion.push(text, span, Some(span.start));
            }
            let mut start = span.start;
            for kept in text.split(CUT) {
                expansion.push(kept, Span::within(start, 0..kept.len()), Some(start));
                start += (kept.len() + CUT.len_utf8()) as u32;
            }
        };
        let mut next = body.start;
        for parameter in substitutions {
            if expansion.cost() > EXPANSION {
                return;
            }
            copy(Span { start: next, end: parameter.replaced.start }, expansion);
            let actual = &actuals[parameter.index];
            expansion.push(&actual.text, parameter.name, actual.start);
            next = parameter.replaced.end;
        }
        copy(Span { start: next, end: self.span.end }, expansion);
    }
}
