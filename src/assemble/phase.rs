//! Differences between the passes that no label has shown.

use super::emitter::Emitter;
use crate::diagnostic::Flag;
use crate::eval::Symbols;
use crate::isa::Feature;
use crate::report::{DiagnosticBuilder, Report};
use crate::source::{SourceMap, Span};

pub const DEFINE_FIRST: &str =
    "define a symbol before a conditional, a `.=` or a register operand uses it";

/// Reports each word that took a value from pass 1 which pass 2 has changed. MACRO V5 notices only
/// a section that has grown, so that is what makes it an error. `end` is where the source ended.
pub fn check(
    end: Span,
    symbols: &mut Symbols,
    out: &mut Emitter,
    sources: &SourceMap,
    report: &mut Report,
) {
    if report.has_errors() {
        return;
    }
    let first_size = |name| symbols.section_end(name).map_or(0, |end| end.offset);
    let grown = out.section_ends().into_iter().find(|&(name, end)| end.offset > first_size(name));
    let grown = match grown {
        Some((name, end)) if report.language().has(Feature::CheckedSectionSizes) => {
            Some((name, first_size(name), end.offset))
        }
        _ => None,
    };
    let (stale, suspect) = (symbols.take_stale_uses(), symbols.suspect());
    let explain = |builder: DiagnosticBuilder<'_>| {
        let builder = builder.help(DEFINE_FIRST);
        suspect.map(|suspect| builder.related(suspect, "this was not yet defined in pass 1"));
    };
    if let Some((name, first, second)) = grown.filter(|_| stale.is_empty()) {
        let section = crate::object::section_described(name);
        let cause =
            format_args!("{section} has {first:o} bytes in pass 1, but {second:o} in pass 2");
        report.begin_statement(end.start, report.now());
        explain(report.warning(end, cause));
    }
    for (point, used, last) in stale {
        let (name, first, last) = (sources.text(used.span), used.value.word, last.word);
        let cause = format_args!(
            "`{name}` is stored as {first:06o}, its value in pass 1, but pass 2 makes it {last:06o}"
        );
        report.begin_statement(used.span.start, point);
        explain(match grown {
            Some(_) => report.error(Flag::P, used.span, cause),
            None => report.warning(used.span, cause),
        });
        if let Some(log) = out.log() {
            log.add_flags(used.span.start, report.take_flags());
        }
    }
}
