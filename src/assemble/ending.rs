//! The ways that the reading can end, and what is said about each.

use super::reader::{self, Margin};
use super::reel;
use crate::diagnostic::Flag;
use crate::eval::PassKind;
use crate::input::{Conditionals, Input, Limit};
use crate::isa::{Action, BlockRole, Feature};
use crate::limits::{EXPANSION, NESTING};
use crate::report::{ErrorKind, Report};
use crate::source::{BufferId, SequencePoint, Span};
use crate::syntax::{Rest, SpannedStr, Syntax};

pub fn check_end(
    end: Span,
    pass: PassKind,
    input: &Input,
    conditionals: &Conditionals,
    report: &mut Report,
) {
    report.next_operand();
    if pass == PassKind::Checking {
        report
            .error(
                Flag::Q,
                end,
                format_args!("this ends pass 1, but pass 2 does not read this source"),
            )
            .help("a source for pass 1 alone holds assignments, and comes before the others");
    } else if input.is_expanding() {
        report.error(
            ErrorKind::Place,
            end,
            format_args!("the source cannot end inside a macro or a repeat"),
        );
    }
    conditionals.check_closed(end, report);
}

/// Warns of a statement after the `.END`, in this source or in the `others`.
pub fn check_nothing_follows(
    end: Span,
    mut others: impl Iterator<Item = BufferId>,
    margin: Margin,
    input: &mut Input,
    syntax: &mut Syntax,
    report: &mut Report,
) {
    while input.exit().is_some() {}
    loop {
        let Some(span) = input.advance() else {
            let Some(buffer) = others.next() else { return };
            input.open(buffer);
            continue;
        };
        let read = reader::read(
            SpannedStr { text: input.line(span), start: span.start },
            syntax,
            false,
            margin,
        );
        let Some(first) = read.first_statement(syntax) else { continue };
        let ending = read.line.filter(|line| line.span == first).and_then(|line| line.block_role());
        if reel::rest(span.start, input.sources(), syntax.language()) != Rest::Source {
            input.close();
        } else if !matches!(ending, Some(BlockRole::EndsReel | BlockRole::EndsSource)) {
            report.begin_statement(first.start, input.sequence_point(first.start));
            report
                .warning(first, format_args!("nothing from here on is assembled"))
                .related(end, "the source ends here");
            return;
        }
    }
}

pub fn report_missing_end(end: Span, conditionals: &Conditionals, report: &mut Report) {
    report.begin_statement(end.start, SequencePoint { outermost: end.start, step: 0 });
    if conditionals.check_closed(end, report) && !report.language().has(Feature::OptionalEnd) {
        let name = Action::End;
        report.flagged_warning(Flag::E, end, format_args!("the source has no `{name}`")).help(
            format_args!(
                "end it with `{name}`, or with `{name} START` to give the transfer address"
            ),
        );
    }
}

/// Reports expansion that has passed a limit, and says whether it has.
pub fn report_excess(input: &Input, report: &mut Report) -> bool {
    let Some((excess, cause)) = input.excess() else { return false };
    let name = input.describe_top();
    match excess {
        Limit::Depth => report
            .error_in_any_pass(
                Flag::O,
                cause,
                format_args!("{name} nests more than {NESTING} deep"),
            )
            .help("if it brings itself in, a conditional must stop it"),
        Limit::Work => {
            let cause_text = format_args!(
                "{name} passes the limit of {} MiB for all that is expanded",
                EXPANSION >> 20
            );
            report.error_in_any_pass(Flag::O, cause, cause_text)
        }
    };
    true
}
