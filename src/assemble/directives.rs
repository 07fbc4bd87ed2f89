//! The handler for each action that the spec may give a directive.

use super::emitter::Emitter;
use super::flow::Flow;
use super::macro11::{
    self, Following, calls, conditions, floats, notices, repeats, sections, settings, text,
};
use super::parts::Parts;
use super::trace::Cell;
use super::{condition, data, module};
use crate::eval::{Evaluator, Mark, Value};
use crate::isa::{Action, Condition, Directive, Switch, Tail};
use crate::object::ABSOLUTE_SECTION_NAME;
use crate::report::Blame;
use crate::source::Span;
use crate::syntax::{Line, Statement};

/// The spec's form for the directive picks the rule for its operands, and holds them to a count.
pub fn carry_out(directive: &Directive, line: &Line<'_>, parts: &mut Parts<'_>) -> Flow {
    let flow = act(directive, line, parts);
    if directive.form.tail == Tail::Operands {
        check_count(directive, parts.syntax.statement(line), &mut parts.eval);
    }
    flow
}

/// As [`carry_out`], without a look at operands that the action does not need.
pub fn act(directive: &Directive, line: &Line<'_>, parts: &mut Parts<'_>) -> Flow {
    let Parts { input, syntax, eval, conditionals, later, out, format } = parts;
    let following = || Following { text: input.from(line.span.end), format: *format };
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
        Action::Remark => return notices::remark(line, syntax, eval),
        Action::If => conditions::open(line, syntax, eval, conditionals),
        Action::ImmediateIf => return conditions::immediate(line, syntax, eval),
        Action::IfFalse => conditionals.divide(span, Some(false), eval.report()),
        Action::IfTrue => conditionals.divide(span, Some(true), eval.report()),
        Action::IfEither => conditionals.divide(span, None, eval.report()),
        Action::Macro => {
            return later.macros.define(line, following(), syntax, eval.report());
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
        Action::AddressType => calls::address_type(line, syntax, eval, out),
        Action::Repeat => return repeats::count(line, following(), syntax, eval, out),
        Action::RepeatItems | Action::RepeatCharacters => {
            let by_character = directive.action == Action::RepeatCharacters;
            return repeats::each(by_character, line, following(), syntax, eval);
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
