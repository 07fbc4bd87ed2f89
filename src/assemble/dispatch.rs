//! Handing each statement to its handler, with the parts that the handler needs.

use super::emitter::Emitter;
use super::flow::Flow;
use super::macro11::{
    self, Later, calls, conditions, floats, notices, repeats, sections, settings, text,
};
use super::trace::Cell;
use super::{condition, data, define, implied, instruction, module};
use crate::eval::{Evaluator, Mark, Reading, Value};
use crate::input::{Conditionals, Input};
use crate::isa::{Action, Condition, Directive, Feature, Permanent, Steering, Switch, Tail};
use crate::object::ABSOLUTE_SECTION_NAME;
use crate::report::{Blame, faults};
use crate::source::Span;
use crate::syntax::{Head, Label, Line, Statement, Syntax, Word};

/// What the pass lends out for one line.
pub struct Parts<'a> {
    pub input: &'a Input,
    pub syntax: &'a mut Syntax,
    pub eval: Evaluator<'a>,
    pub conditionals: &'a mut Conditionals,
    pub later: &'a mut Later,
    pub out: &'a mut Emitter,
}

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
    let is_later = parts.eval.rules().language.has(Feature::LaterFlags);
    if is_later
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
            drop(act(directive, line, parts))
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

pub fn statement(line: &Line<'_>, parts: &mut Parts<'_>) -> Flow {
    let Parts { input, syntax, eval, later, out, .. } = parts;
    eval.report().begin_statement(line.span.start, input.moment(line.span.start));
    match (line.head, line.word) {
        (Head::Nothing, _) => {}
        (Head::Assignment { is_global, is_fixed }, Word::Symbol(name)) => {
            define::assignment(name, syntax.statement(line), eval, out);
            if is_global {
                module::global(name, line.span, eval);
            }
            if is_fixed {
                eval.symbols().mark(name, Mark::Fixed);
            }
        }
        (Head::Assignment { .. }, word) => {
            faults::definition_name(word, line.span, eval.sources(), eval.report())
        }
        (_, Word::Symbol(name)) if let Some(called) = later.macros.get(name) => {
            return expand_once(
                line,
                called.body.start,
                parts,
                |Parts { syntax, eval, later, .. }| {
                    calls::call(&called, line, syntax, eval, &mut later.macros)
                },
            );
        }
        (Head::Operator(Permanent::Instruction(id)), _) => {
            instruction::assemble(id.get(), syntax.statement(line), eval, out)
        }
        (Head::Operator(Permanent::Directive(id)), _) => return directive(id.get(), line, parts),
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

/// The spec's form for the directive picks the rule for its operands, and holds them to a count.
fn directive(directive: &Directive, line: &Line<'_>, parts: &mut Parts<'_>) -> Flow {
    let flow = act(directive, line, parts);
    if directive.form.tail == Tail::Operands {
        check_count(directive, parts.syntax.statement(line), &mut parts.eval);
    }
    flow
}

fn act(directive: &Directive, line: &Line<'_>, parts: &mut Parts<'_>) -> Flow {
    let Parts { input, syntax, eval, conditionals, later, out } = parts;
    let (span, tail, form) = (line.span, line.tail(), directive.form);
    let mut short_if = |condition: Condition| {
        let holds = condition::of_statement(condition, syntax.statement(line), eval);
        check_count(directive, syntax.statement(line), eval);
        conditionals.open(span, holds, eval.report());
    };
    match directive.action {
        Action::IfZero => short_if(Condition::Zero),
        Action::IfNonzero => short_if(Condition::Nonzero),
        Action::IfLess => short_if(Condition::Less),
        Action::IfLessOrEqual => short_if(Condition::LessOrEqual),
        Action::IfGreater => short_if(Condition::Greater),
        Action::IfGreaterOrEqual => short_if(Condition::GreaterOrEqual),
        Action::IfDefined => short_if(Condition::Defined),
        Action::IfUndefined => short_if(Condition::Undefined),
        Action::EndConditional => conditionals.close(span, eval.report()),
        Action::Title if form.tail == Tail::Operands => {
            module::title(syntax.statement(line), eval, out)
        }
        Action::Title => notices::title(line, syntax, eval, out),
        Action::Global => module::globals(syntax.statement(line), Mark::Global, eval),
        Action::AbsoluteSection => module::enter_section((ABSOLUTE_SECTION_NAME, span), eval, out),
        Action::RelocatableSection => {
            module::enter_section(module::section_name(syntax.statement(line), eval), eval, out)
        }
        // The pass watches for this one, since it counts in skipped text too.
        Action::EndOfTape => {}
        Action::Even => {
            out.counters().round_up();
            out.show_counter();
        }
        Action::End => {
            let statement = syntax.statement(line);
            let given = statement.first().map(|operand| (operand, eval.plain_value(operand)));
            check_count(directive, statement, eval);
            module::transfer_address(given, eval, out);
            return Flow::End;
        }
        Action::Word | Action::Byte
            if form.least == 0 && syntax.statement(line).first().is_none() =>
        {
            zero(
                if directive.action == Action::Word { Cell::Word } else { Cell::Byte },
                span,
                eval,
                out,
            );
        }
        Action::Word => data::words(syntax.statement(line), eval, out),
        Action::Byte => data::bytes(syntax.statement(line), eval, out),
        Action::Ascii if form.tail == Tail::Text => data::ascii(syntax.text(line), span, eval, out),
        Action::Radix50 if form.tail == Tail::Text => {
            data::radix50(syntax.text(line), span, eval, out)
        }
        Action::Limit => out.store_limits(span, eval),

        // The rest came with MACRO-11.
        Action::Ascii => text::ascii(line, syntax, eval, out),
        Action::AsciiAndZero => {
            text::ascii(line, syntax, eval, out);
            zero(Cell::Byte, span, eval, out);
        }
        Action::Radix50 => text::radix50(line, syntax, eval, out),
        Action::Ident => text::version(line, syntax, eval, out),
        Action::ShortFloats => floats::store(2, line, syntax, eval, out),
        Action::LongFloats => floats::store(4, line, syntax, eval, out),
        Action::ReserveBytes => sections::reserve(Cell::Byte, syntax.statement(line), eval, out),
        Action::ReserveWords => sections::reserve(Cell::Word, syntax.statement(line), eval, out),
        Action::Odd => sections::odd(span, eval, out),
        Action::Weak => module::globals(syntax.statement(line), Mark::Weak, eval),
        Action::Section => sections::enter(line, syntax, eval, out),
        Action::SaveSection => later.saved.save(span, eval, out),
        Action::RestoreSection => later.saved.restore(span, eval, out),
        Action::Radix => settings::radix(tail, syntax, eval),
        Action::Enable => settings::options(true, line, syntax, eval, out),
        Action::Disable => settings::options(false, line, syntax, eval, out),
        Action::Cross => eval.rules().set(Switch::CrossReference, true),
        Action::NoCross => eval.rules().set(Switch::CrossReference, false),
        Action::List => later.listing.control(true, tail, syntax, eval),
        Action::NoList => later.listing.control(false, tail, syntax, eval),
        Action::Subtitle => notices::subtitle(tail, syntax, out),
        Action::Page => notices::page(out),
        Action::Error => notices::show(true, line, syntax, eval, out),
        Action::Print => notices::show(false, line, syntax, eval, out),
        Action::Remark => return notices::remark(line, input, syntax, eval),
        Action::If => conditions::open(line, syntax, eval, conditionals),
        Action::ImmediateIf => return conditions::immediate(line, syntax, eval),
        Action::IfFalse => conditionals.divide(span, Some(false), eval.report()),
        Action::IfTrue => conditionals.divide(span, Some(true), eval.report()),
        Action::IfEither => conditionals.divide(span, None, eval.report()),
        Action::Macro => {
            return later.macros.define(line, input.from(span.end), syntax, eval.report());
        }
        Action::DeleteMacros => later.macros.delete(line, syntax, eval),
        Action::EndBlock => {
            macro11::misplaced(span, "no macro or repeat is open here", eval.report())
        }
        Action::Exit => return Flow::Exit,
        Action::ArgumentCount => {
            calls::argument_count(syntax.statement(line), input.argument_count(), eval, out)
        }
        Action::CharacterCount => calls::character_count(line, syntax, eval, out),
        Action::AddressType => calls::address_type(syntax.statement(line), eval, out),
        Action::Repeat => return repeats::count(line, input.from(span.end), syntax, eval, out),
        Action::RepeatItems | Action::RepeatCharacters => {
            let by_character = directive.action == Action::RepeatCharacters;
            return expand_once(line, span.end, parts, |Parts { input, syntax, eval, .. }| {
                repeats::each(by_character, line, input.from(span.end), syntax, eval)
            });
        }
        Action::LoadMacros => return macro11::wanted_macros(line, syntax, eval.report()),
        Action::Library => {
            return text::file_name(line, syntax, eval).map_or(Flow::Next, Flow::Library);
        }
        Action::Include => {
            return text::file_name(line, syntax, eval).map_or(Flow::Next, Flow::Include);
        }
    }
    Flow::Next
}

/// What `expand` gives for `line`, which expands the text at `body`, unless that is known.
fn expand_once(
    line: &Line<'_>,
    body: u32,
    parts: &mut Parts<'_>,
    expand: impl FnOnce(&mut Parts<'_>) -> Flow,
) -> Flow {
    let (offset, stamp) = (line.span.start, (body, parts.later.macros.created));
    if let Some((flow, created)) = parts.later.reruns.find(offset, stamp) {
        parts.later.macros.created = created;
        return flow;
    }
    let complaints = parts.eval.report().complaints();
    let flow = expand(parts);
    // A value may change, and a fault has yet to be reported.
    if !line.tail().text.contains('\\') && parts.eval.report().complaints() == complaints {
        let (created, buffer) = (parts.later.macros.created, parts.input.sources().next_buffer());
        parts.later.reruns.keep(offset, stamp, &flow, created, buffer);
    }
    flow
}

fn zero(cell: Cell, span: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    if cell == Cell::Word {
        out.counters().align(span, eval.report());
    }
    out.store(cell, Value::absolute(0), eval);
}

/// Doing this twice says nothing new, so a handler that needs it early may have it.
fn check_count(directive: &Directive, statement: Statement<'_>, eval: &mut Evaluator<'_>) {
    let (least, most) = (directive.form.least, directive.form.most);
    match statement.first() {
        Some(operand) if most == 0 => {
            let name = eval.sources().text(statement.span);
            eval.report().warning(
                operand.span(),
                format_args!("this is ignored: `{name}` takes no operand"),
            );
        }
        first => {
            eval.check_count(statement, least, most);
            // DEC's assembler takes the line's end for an illegal name.
            if first.is_none() && least > 0 && directive.form.takes_names {
                eval.report().flag(Blame::Cut);
            }
        }
    }
}
