//! The handler for each action that the spec may give a directive.

use super::context::Context;
use super::emitter::Emitter;
use super::flow::Flow;
use super::macro11::{
    self, Extent, RemainingText, calls, conditions, floats, notices, packed, repeats, sections,
    settings, text,
};
use super::statement_log::Cell;
use super::{condition, data, module};
use crate::eval::{Evaluator, SymbolFlag, Value};
use crate::isa::{Action, Condition, Directive, Feature, OperandSyntax, Switch};
use crate::object::ABSOLUTE_SECTION_NAME;
use crate::report::ErrorKind;
use crate::source::Span;
use crate::syntax::{Line, Statement};

/// The spec's form for the directive picks the rule for its operands, and holds them to a count.
pub fn execute_directive(
    directive: &Directive,
    line: &Line<'_>,
    context: &mut Context<'_>,
) -> Flow {
    let flow = dispatch(directive, line, context);
    if let Some(log) = context.out.log() {
        log.note_directive(directive.action, context.eval.tested);
    }
    if directive.form.syntax == OperandSyntax::Operands {
        check_count(directive, context.syntax.statement(line), &mut context.eval);
    }
    flow
}

/// As [`execute_directive`], without a look at operands that the action does not need.
pub fn dispatch(directive: &Directive, line: &Line<'_>, context: &mut Context<'_>) -> Flow {
    let Context { input, syntax, eval, conditionals, macro11, out, .. } = context;
    let (span, operands, form) = (line.span, line.operand_field(), directive.form);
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
        Action::Title if form.syntax == OperandSyntax::Operands => {
            module::title(syntax.statement(line), eval, out)
        }
        Action::Title => notices::title(line, syntax, eval, out),
        Action::Global => module::globals(syntax.statement(line), SymbolFlag::Global, eval),
        Action::AbsoluteSection => module::enter_section((ABSOLUTE_SECTION_NAME, span), eval, out),
        Action::RelocatableSection => {
            module::enter_section(module::section_name(syntax.statement(line), eval), eval, out)
        }
        // The pass watches for this one, since it counts in skipped text too.
        Action::EndOfTape => {}
        Action::Even if eval.has(Feature::StoredPadding) => {
            data::pad(out.here().word % 2 == 1, span, eval, out)
        }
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
        Action::Ascii if form.syntax == OperandSyntax::Text => {
            data::ascii(syntax.text(line), span, eval, out)
        }
        Action::Radix50 if form.syntax == OperandSyntax::Text => {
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
        Action::Odd => data::pad(out.here().word.is_multiple_of(2), span, eval, out),
        Action::Packed => packed::store(line, syntax, eval, out),
        Action::Weak => module::globals(syntax.statement(line), SymbolFlag::Weak, eval),
        Action::Section => sections::enter(line, syntax, eval, out),
        Action::SaveSection => macro11.saved.save(span, eval, out),
        Action::RestoreSection => macro11.saved.restore(span, eval, out),
        Action::Radix => settings::radix(operands, syntax, eval),
        Action::Enable => settings::options(true, line, syntax, eval, out),
        Action::Disable => settings::options(false, line, syntax, eval, out),
        Action::Cross => eval.settings().set(Switch::CrossReference, true),
        Action::NoCross => eval.settings().set(Switch::CrossReference, false),
        Action::List => macro11.listing.control(true, operands, syntax, eval),
        Action::NoList => macro11.listing.control(false, operands, syntax, eval),
        Action::Subtitle => notices::subtitle(operands, syntax, out),
        Action::Page => notices::page(out),
        Action::Error => notices::show(true, line, syntax, eval, out),
        Action::Print => notices::show(false, line, syntax, eval, out),
        Action::Remark => return notices::remark(line, syntax, eval),
        Action::If => conditions::open(line, syntax, eval, conditionals),
        Action::ImmediateIf => return conditions::immediate(line, syntax, eval),
        Action::IfFalse => conditionals.divide(span, Some(false), eval.report()),
        Action::IfTrue => conditionals.divide(span, Some(true), eval.report()),
        Action::IfEither => conditionals.divide(span, None, eval.report()),
        action @ (Action::Macro
        | Action::Repeat
        | Action::RepeatItems
        | Action::RepeatCharacters) => {
            return open_block(action, line, context);
        }
        Action::DeleteMacros => macro11.macros.delete(line, syntax, eval),
        Action::EndBlock => {
            macro11::misplaced(span, "no macro or repeat is open here", eval.report())
        }
        Action::Exit => return Flow::Exit,
        Action::ArgumentCount => {
            calls::argument_count(syntax.statement(line), input.argument_count(), eval, out)
        }
        Action::CharacterCount => calls::character_count(line, syntax, eval, out),
        Action::AddressType => calls::address_type(line, syntax, eval, out),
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

/// Defines a macro, or repeats lines.
fn open_block(action: Action, line: &Line<'_>, context: &mut Context<'_>) -> Flow {
    let Context { input, syntax, eval, macro11, out, format, .. } = context;
    let extent = Extent::of(
        line,
        RemainingText { text: input.from(line.span.end), format: *format },
        syntax,
    );
    match action {
        _ if !extent.is_closed()
            && input.text_after_expansion().is_some_and(|after| after.len() > 0) =>
        {
            Flow::JoinBlock
        }
        Action::Macro => {
            let flow = macro11.macros.define(line, extent, syntax, eval.report());
            eval.symbols().hide_opcodes(macro11.macros.replaced_instructions());
            flow
        }
        Action::Repeat => repeats::count(line, extent, syntax, eval, out),
        _ => repeats::each(action == Action::RepeatCharacters, line, extent, syntax, eval),
    }
}

fn zero(cell: Cell, span: Span, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    if cell == Cell::Word {
        out.counters().align(span, eval.report());
    }
    out.store(cell, Value::absolute(0), eval);
}

/// Calling this twice reports nothing twice, so a handler may call it early.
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
                eval.report().flag(ErrorKind::UnexpectedEnd);
            }
        }
    }
}
