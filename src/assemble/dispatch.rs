//! Handing each statement to its handler, with the parts that the handler needs.

use super::flow::Flow;
use super::macro11::calls;
use super::parts::Parts;
use super::{data, define, directives, implied, instruction, module};
use crate::eval::{Mark, Reading};
use crate::isa::{Action, Feature, Permanent, Steering, Switch};
use crate::report::faults;
use crate::syntax::{Head, Identifier, Label, Line, Word};

pub fn labels(line: &Line<'_>, Parts { input, syntax, eval, out, .. }: &mut Parts<'_>) {
    for Label { word, span, is_global } in syntax.labels(line) {
        eval.report().begin_statement(span.start, input.moment(span.start));
        match word {
            Word::Symbol(name) => define::label(name, span, is_global, out.here(), eval),
            Word::NonSymbol | Word::Missing => {
                faults::definition_name(word, span, eval.sources(), eval.report())
            }
        }
    }
}

/// In skipped text, only the conditionals count.
pub fn skipped(line: &Line<'_>, parts: &mut Parts<'_>) {
    let (Some(directive), span) = (line.directive(), line.span) else { return };
    if parts.eval.has(Feature::LabelAfterSkipped)
        && directive.action == Action::EndConditional
        && parts.conditionals.is_innermost_hiding()
    {
        labels(line, parts);
    }
    parts.eval.report().begin_statement(span.start, parts.input.moment(span.start));
    match directive.action.steering() {
        Some(Steering::OpensConditional) => {
            parts.conditionals.open(span, false, parts.eval.report())
        }
        Some(Steering::DividesConditional | Steering::ClosesConditional) => {
            drop(directives::act(directive, line, parts))
        }
        Some(
            Steering::OpensBlock
            | Steering::ClosesBlock
            | Steering::EndsReel
            | Steering::EndsSource,
        )
        | None => {}
    }
}

/// The statement's first word, if the macro libraries should be searched for it.
pub fn unknown_operator(line: &Line<'_>, parts: &mut Parts<'_>) -> Option<Identifier> {
    let (Head::ImpliedWord, Word::Symbol(name)) = (line.head, line.word) else { return None };
    let is_unknown = parts.eval.rules().is_on(Switch::AutomaticCalls)
        && !name.is_local()
        && parts.later.macros.get(name).is_none()
        && parts.eval.symbols().get(name).is_none();
    is_unknown.then_some(name)
}

pub fn statement(line: &Line<'_>, parts: &mut Parts<'_>) -> Flow {
    let Parts { input, syntax, eval, later, out, .. } = parts;
    eval.report().begin_statement(line.span.start, input.moment(line.span.start));
    eval.symbols().forward().begin_statement();
    match (line.head, line.word) {
        (Head::Nothing, _) => {}
        (Head::Assignment { is_global, is_fixed }, Word::Symbol(name)) => {
            define::assignment(name, syntax.statement(line), eval, out);
            if is_global {
                module::global_assignment(name, line.span, eval);
            }
            if is_fixed {
                eval.symbols().mark(name, Mark::Fixed);
            }
        }
        (Head::Assignment { .. }, word) => {
            faults::definition_name(word, line.span, eval.sources(), eval.report())
        }
        (_, Word::Symbol(name)) if let Some(called) = later.macros.get(name) => {
            return calls::call(&called, line, syntax, eval, &mut later.macros);
        }
        (Head::Operator(Permanent::Instruction(id)), _) => {
            instruction::assemble(id.get(), syntax.statement(line), eval, out)
        }
        (Head::Operator(Permanent::Directive(id)), _) => {
            return directives::carry_out(id.get(), line, parts);
        }
        (Head::ImpliedWord, word) => {
            let statement = syntax.statement(line);
            if let Word::Symbol(name) = word
                && eval.rules().reading != Reading::Sizing
            {
                implied::check_first_word(name, statement, eval);
            }
            data::words(statement, eval, out);
        }
    }
    Flow::Next
}
