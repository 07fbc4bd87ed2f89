//! Handing each statement to its handler, with the parts that the handler needs.

use super::emitter::Emitter;
use super::{condition, data, define, implied, instruction, module};
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Reading};
use crate::input::Conditionals;
use crate::isa::{Action, Directive, Permanent, Tail};
use crate::object::ABSOLUTE_SECTION_NAME;
use crate::report::faults;
use crate::source::Span;
use crate::syntax::{Head, Line, Statement, Syntax, Word};

/// What the pass does after a statement.
pub enum Flow {
    Next,
    /// The rest of this source is not source.
    Trailer,
    End(Span),
}

pub fn label(word: Word, span: Span, eval: &mut Evaluator<'_>, out: &Emitter) {
    match word {
        Word::Symbol(name) => define::label(name, span, out.here(), eval),
        Word::NonSymbol | Word::Missing => {
            faults::definition_name(word, span, eval.sources(), eval.report())
        }
    }
}

pub fn statement(
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    conditionals: &mut Conditionals,
    out: &mut Emitter,
) -> Flow {
    match (line.head, line.word) {
        (Head::Nothing, _) => {}
        (Head::Operator(Permanent::Instruction(id)), _) => {
            instruction::assemble(id.get(), syntax.statement(line), eval, out)
        }
        (Head::Operator(Permanent::Directive(id)), _) => {
            return directive(id.get(), line, syntax, eval, conditionals, out);
        }
        (Head::Assignment, Word::Symbol(name)) => {
            define::assignment(name, syntax.statement(line), eval, out)
        }
        (Head::Assignment, word) => {
            faults::definition_name(word, line.span, eval.sources(), eval.report())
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

fn directive(
    directive: &Directive,
    line: &Line<'_>,
    syntax: &mut Syntax,
    eval: &mut Evaluator<'_>,
    conditionals: &mut Conditionals,
    out: &mut Emitter,
) -> Flow {
    let (span, sources) = (line.span, eval.sources());
    let (text, statement) = match directive.form.tail {
        Tail::Text => (syntax.text(line), syntax.bare(line)),
        Tail::Operands => (Default::default(), syntax.statement(line)),
    };
    let mut holds = None;
    match directive.action {
        Action::Title => module::title(statement, eval, out),
        Action::Global => module::globals(statement, eval),
        Action::AbsoluteSection => out.enter_section(ABSOLUTE_SECTION_NAME, span, eval.report()),
        Action::RelocatableSection => {
            let (name, span) = module::section_name(statement, eval);
            out.enter_section(name, span, eval.report());
        }
        // The pass watches for this one, since it counts in skipped text too.
        Action::EndOfTape => {}
        Action::Even => {
            out.round_up();
            out.show(out.here().offset);
        }
        Action::End => {
            let given = statement.first().map(|operand| (operand, eval.plain_value(operand)));
            check_count(directive, statement, eval);
            module::transfer_address(given, eval, out);
            return Flow::End(span);
        }
        Action::Word => data::words(statement, eval, out),
        Action::Byte => data::bytes(statement, eval, out),
        Action::Ascii => data::ascii(text, span, sources, eval.report(), out),
        Action::Radix50 => data::radix50(text, span, sources, eval.report(), out),
        Action::Limit => {
            out.align(span, eval.report());
            out.store_limits(span, eval.report());
        }
        Action::IfZero => holds = Some(condition::signed_value(statement, eval) == 0),
        Action::IfNonzero => holds = Some(condition::signed_value(statement, eval) != 0),
        Action::IfLess => holds = Some(condition::signed_value(statement, eval) < 0),
        Action::IfLessOrEqual => holds = Some(condition::signed_value(statement, eval) <= 0),
        Action::IfGreater => holds = Some(condition::signed_value(statement, eval) > 0),
        Action::IfGreaterOrEqual => holds = Some(condition::signed_value(statement, eval) >= 0),
        Action::IfDefined => holds = Some(condition::names(statement, true, eval)),
        Action::IfUndefined => holds = Some(condition::names(statement, false, eval)),
        Action::EndConditional => conditionals.close(span, eval.report()),
    }
    check_count(directive, statement, eval);
    if let Some(holds) = holds {
        conditionals.open(span, holds, eval.report());
    }
    Flow::Next
}

/// Holds the statement against the form that the spec gives its directive.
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
                eval.report().flag(Flag::I);
            }
        }
    }
}
