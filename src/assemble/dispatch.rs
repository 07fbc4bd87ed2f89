//! Handing each statement to its handler, with the state that the handler needs.

use super::context::Context;
use super::flow::Flow;
use super::macro11::calls;
use super::{data, define, directives, implied, instruction, module};
use crate::eval::{PassKind, SymbolFlag};
use crate::isa::{Action, BlockRole, Feature, Permanent, Switch};
use crate::report::faults;
use crate::syntax::{Head, Identifier, Label, Line, Word};

pub fn labels(line: &Line<'_>, Context { input, syntax, eval, out, .. }: &mut Context<'_>) {
    for Label { word, span, is_global } in syntax.labels(line) {
        eval.report().begin_statement(span.start, input.sequence_point(span.start));
        match word {
            Word::Symbol(name) => define::label(name, span, is_global, out.here(), eval),
            Word::NonSymbol | Word::Missing => {
                faults::definition_name(word, span, eval.sources(), eval.report())
            }
        }
    }
}

/// In skipped text, only the conditionals count.
pub fn skipped(line: &Line<'_>, context: &mut Context<'_>) {
    let (Some(directive), span) = (line.directive(), line.span) else { return };
    if context.eval.has(Feature::LabelAfterSkipped)
        && directive.action == Action::EndConditional
        && context.conditionals.is_innermost_hiding()
    {
        labels(line, context);
    }
    context
        .eval
        .report()
        .begin_skipped_statement(span.start, context.input.sequence_point(span.start));
    match directive.action.block_role() {
        Some(BlockRole::OpensConditional) => {
            context.conditionals.open(span, false, context.eval.report())
        }
        Some(BlockRole::DividesConditional | BlockRole::ClosesConditional) => {
            drop(directives::dispatch(directive, line, context))
        }
        Some(
            BlockRole::OpensBlock
            | BlockRole::ClosesBlock
            | BlockRole::EndsReel
            | BlockRole::EndsSource,
        )
        | None => {}
    }
}

/// The statement's first word, if the macro libraries should be searched for it.
pub fn unknown_operator(line: &Line<'_>, context: &mut Context<'_>) -> Option<Identifier> {
    let (Head::ImpliedWord, Word::Symbol(name)) = (line.head, line.word) else { return None };
    let is_unknown = context.eval.settings().is_on(Switch::AutomaticCalls)
        && !name.is_local()
        && context.macro11.macros.get(name).is_none()
        && context.eval.symbols().get(name).is_none();
    is_unknown.then_some(name)
}

pub fn statement(line: &Line<'_>, context: &mut Context<'_>) -> Flow {
    let Context { input, syntax, eval, macro11, out, .. } = context;
    eval.report().begin_statement(line.span.start, input.sequence_point(line.span.start));
    eval.symbols().forward().begin_statement();
    match (line.head, line.word) {
        (Head::Nothing, _) => {}
        (Head::Assignment { is_global, is_fixed }, Word::Symbol(name)) => {
            define::assignment(name, syntax.statement(line), eval, out);
            if is_global {
                module::global_assignment(name, line.span, eval);
            }
            if is_fixed {
                eval.symbols().set_flag(name, SymbolFlag::Fixed);
            }
        }
        (Head::Assignment { .. }, word) => {
            faults::definition_name(word, line.span, eval.sources(), eval.report())
        }
        (_, Word::Symbol(name)) if let Some(called) = macro11.macros.get(name) => {
            if let Some(log) = out.log() {
                log.add_call(called.name);
            }
            return calls::call(&called, line, syntax, eval, &mut macro11.macros);
        }
        (Head::Operator(Permanent::Instruction(id)), _) => {
            instruction::assemble(id.get(), syntax.statement(line), eval, out)
        }
        (Head::Operator(Permanent::Directive(id)), _) => {
            return directives::execute_directive(id.get(), line, context);
        }
        (Head::ImpliedWord, word) => {
            let statement = syntax.statement(line);
            if let Word::Symbol(name) = word
                && eval.settings().pass != PassKind::Sizing
            {
                implied::check_first_word(name, statement, eval);
            }
            data::words(statement, eval, out);
        }
    }
    Flow::Next
}
