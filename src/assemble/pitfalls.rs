//! Warnings for instructions that assemble, but are unlikely to do what was meant.

use super::address::Address;
use crate::eval::{Evaluator, Value};
use crate::isa::{Field, Form, Instruction};
use crate::object::Base;
use crate::syntax::Operand;

/// The bits of a floating-point number's first word that hold its exponent.
const EXPONENT: u16 = 0o77600;

/// `earlier` is the instruction's address before this one, if it has one.
pub fn address(
    (instruction, field): (&Instruction, &Field),
    (earlier, address): (Option<Address>, Address),
    operand: Operand<'_>,
    eval: &mut Evaluator<'_>,
) {
    let (span, Value { word, base, sound, .. }) = (operand.span(), address.value);
    let is = |address: Address, form: Form| address.mode.is(form, false);
    if instruction.needs_memory && is(address, Form::Register) {
        let (name, text) = (instruction.name, eval.sources().text(span));
        eval.report()
            .warning(
                span,
                format_args!("`{name}` to a register traps, because a register has no address"),
            )
            .help(format_args!("write `({text})` for the address that the register holds"));
    } else if earlier
        .is_some_and(|source| source.register == address.register && is(source, Form::Register))
        && (is(address, Form::Autoincrement) || is(address, Form::Autodecrement))
    {
        eval.report()
            .warning(span, format_args!("the destination steps the register that is the source"))
            .help("processors differ in whether they read the old value or the new");
    }
    if instruction.needs_memory {
        target(address.value, operand, eval);
    } else if field.floating
        && is(address, Form::Immediate)
        && sound
        && base == Base::ABSOLUTE
        && word != 0
        && word & EXPONENT == 0
    {
        eval.report()
            .warning(
                span,
                format_args!(
                    "{word:o} is stored as it is, and as a floating-point number its exponent is 0"
                ),
            )
            .help("write the number's first word: 1.0 is 40200");
    }
}

/// Warns of going to a mnemonic that no label has taken over.
pub fn target(target: Value, operand: Operand<'_>, eval: &mut Evaluator<'_>) {
    if target.opcode {
        let span = operand.expression().span();
        let (name, word) = (eval.sources().text(span), target.word);
        eval.report()
            .warning(
                span,
                format_args!("`{name}` is an instruction, so this goes to its opcode, {word:06o}"),
            )
            .help(format_args!("define a label `{name}`, or declare it with `.GLOBL {name}`"));
    }
}
