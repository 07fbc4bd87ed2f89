//! Instructions, encoded field by field as their class declares.

use super::address::{self, Address};
use super::emitter::Emitter;
use super::macro11::floats;
use super::statement_log::Cell;
use super::{data, lints};
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, PassKind, Value};
use crate::isa::{
    Feature, Field, FieldKind, Form, Instruction, MAX_ADDRESSES, Mode, REGISTER_COUNT,
};
use crate::object::Base;
use crate::report::{ErrorKind, help};
use crate::syntax::{AddressSyntax, Operand, Statement};

pub fn assemble(
    instruction: &Instruction,
    statement: Statement<'_>,
    eval: &mut Evaluator<'_>,
    out: &mut Emitter,
) {
    out.counters().align(statement.span, eval.report());
    eval.move_to(out.here());
    let (fields, mut operands) = (instruction.fields, statement.operands());
    let least = fields.len() - usize::from(fields.last().is_some_and(|field| field.optional));
    let is_short = operands.len() < least;
    let inline_words = usize::from(instruction.inline_words);
    if inline_words > 0
        && operands.len() > 0
        && fields.is_empty()
        && eval.has(Feature::InlineOperands)
    {
        out.note_use(instruction);
        out.store_instruction_word(instruction.opcode, None, eval);
        eval.check_count(statement, inline_words, inline_words);
        return data::words(statement, eval, out);
    }
    if eval.settings().pass == PassKind::Sizing && !is_short {
        return size(fields, statement, eval, out);
    }
    out.note_use(instruction);
    let (mut word, mut external, mut earlier) = (instruction.opcode, None, None);
    let (mut extra_words, mut count) = ([None; MAX_ADDRESSES], 0);
    for field in fields {
        let bits = match (field.kind, operands.next()) {
            (FieldKind::Address, operand) => {
                let address = match operand {
                    Some(operand)
                        if field.floating
                            && let Some(number) = floats::literal(operand, eval) =>
                    {
                        Address::immediate(number)
                    }
                    Some(operand) if !is_short => {
                        let address = Address::of(operand, field.registers, eval);
                        lints::address(
                            (instruction, field),
                            (earlier.replace(address), address),
                            operand,
                            eval,
                        );
                        address
                    }
                    // The operand's faults may explain the count; its meaning is anyone's guess.
                    Some(operand) => {
                        eval.is_readable(operand);
                        Address::lost()
                    }
                    None => Address::lost(),
                };
                (extra_words[count], count) = (address.extra_word(), count + 1);
                address.bits()
            }
            (_, None) => 0,
            (FieldKind::Register, Some(operand)) => {
                let value = required_value(operand, eval);
                let register = eval.register_number(value, field.registers, operand.span());
                // MACRO-11 knows that this register, too, may be read before or after it is stepped.
                if field.registers == REGISTER_COUNT && eval.has(Feature::ProcessorWarnings) {
                    earlier =
                        Some(Address { mode: Mode::of(Form::Register, false), register, value });
                }
                register
            }
            (FieldKind::Number, Some(operand)) => {
                let value = number(operand, field, eval);
                let is_linked = field.is_low_byte() && value.link_base() != Base::ABSOLUTE;
                external = external.or(is_linked.then_some(value));
                value.word
            }
            (FieldKind::Branch | FieldKind::BackwardBranch, Some(operand)) => {
                branch(operand, field, out.here().word, eval)
            }
        };
        word |= field.place(bits);
    }
    eval.check_count(statement, least, fields.len());
    out.store_instruction_word(word, external, eval);
    for &datum in extra_words[..count].iter().flatten() {
        out.store(Cell::ExtraWord, datum, eval);
    }
}

/// Pass 1 needs only the size.
fn size(fields: &[Field], statement: Statement<'_>, eval: &mut Evaluator<'_>, out: &mut Emitter) {
    out.skip_word(eval.report());
    for (field, operand) in fields.iter().zip(statement.operands()) {
        if operand.has_local_label() {
            eval.symbols().locals().note_use();
        }
        if field.kind == FieldKind::Address && address::has_extra_word(operand, eval) {
            out.skip_word(eval.report());
        }
    }
}

fn required_value(operand: Operand<'_>, eval: &mut Evaluator<'_>) -> Value {
    let value = eval.plain_value(operand);
    if value.valid && operand.missing_part().is_some() {
        eval.report().error(
            ErrorKind::Syntax,
            operand.span(),
            format_args!("an operand is missing here"),
        );
        return Value::ERROR;
    }
    value
}

fn number(operand: Operand<'_>, field: &Field, eval: &mut Evaluator<'_>) -> Value {
    let is_register = operand.expression().terms.iter().any(|term| term.register);
    let is_immediate = operand.syntax() == AddressSyntax::Immediate && !operand.is_deferred();
    let language = eval.settings().language;
    let value = if is_immediate && language.has(Feature::ImmediateTrapCodes) {
        if eval.is_readable(operand) { eval.evaluate(operand.expression()) } else { Value::ERROR }
    } else if is_immediate
        && let Some(help) =
            help::for_cross_form("leave out the `#`", Feature::ImmediateTrapCodes, language)
    {
        let cause = format_args!("an expression belongs here, not an address mode");
        eval.report().error(ErrorKind::Syntax, operand.span(), cause).help_with(|| Some(help));
        Value::ERROR
    } else if is_register {
        eval.plain_value(operand)
    } else {
        required_value(operand, eval)
    };
    let (span, largest) = (operand.span(), field.largest());
    let value = eval.unrelocated(value, field.is_low_byte(), span);
    let is_external = matches!(value.base, Base::External(_));
    let takes_negative =
        field.is_low_byte() && (is_external || eval.has(Feature::NegativeTrapCodes));
    if value.register {
        eval.report().error(Flag::R, span, format_args!("a number belongs here, not a register"));
    } else if value.word > largest
        && (value.base == Base::ABSOLUTE || is_external)
        && !(takes_negative && !value.word <= largest)
    {
        let cause =
            format_args!("{:o} is out of range: only 0 to {largest:o} fit here", value.word);
        eval.report().error(ErrorKind::Size, span, cause);
    }
    value
}

fn branch(operand: Operand<'_>, field: &Field, here: u16, eval: &mut Evaluator<'_>) -> u16 {
    let (target, span) = (required_value(operand, eval), operand.span());
    let words = i32::from(target.word.wrapping_sub(here).wrapping_sub(2).cast_signed() >> 1);
    let (reach, own, is_checked) =
        (field.reach(), eval.here().base, eval.has(Feature::CheckedEmptyLoops));
    let report = eval.report();
    if !operand.is_plain() {
        // The error has been reported, and left no target to judge.
    } else if target.base != own {
        let place = match target.base {
            Base::External(_) => "an external",
            Base::Complex(_) => "an address that only the linker can work out",
            Base::ABSOLUTE => "an absolute address from a relocatable section",
            Base::Section(_) => "another section",
        };
        eval.unknown_here(target, operand, format_args!("a branch cannot go to {place}"))
            .help("jump there instead");
    } else if !target.word.is_multiple_of(2) {
        report.error(
            Flag::A,
            span,
            format_args!("a branch cannot go to the odd address {:06o}", target.word),
        );
    } else if reach.contains(&words) {
        if words == 0 && field.kind == FieldKind::BackwardBranch && is_checked {
            report.warning(
                span,
                format_args!("this goes on to the next instruction, so it does not loop"),
            );
        }
        lints::target(target, operand, eval);
        return field.encode_distance(words);
    } else if words > 0 && field.kind == FieldKind::BackwardBranch {
        report.error(Flag::A, span, format_args!("this instruction can only branch backward"));
    } else {
        let excess = (words - reach.end()).max(reach.start() - words);
        let (bytes, plural) = (2 * excess, if excess == 1 { "" } else { "s" });
        let (back, forward) = (-2 * reach.start() - 2, 2 * reach.end() + 2);
        let excess = format_args!("{excess} word{plural} (octal {bytes:o} bytes)");
        let reach = format_args!("from .-{back:o} to .+{forward:o}");
        report
            .error(Flag::A, span, format_args!("the branch is out of range by {excess}"))
            .help(format_args!("it reaches {reach}; branch around a jump instead"));
    }
    field.encode_distance(-1)
}
