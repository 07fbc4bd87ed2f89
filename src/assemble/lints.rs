//! Warnings for instructions that assemble, but are unlikely to do what was meant.

use super::address::Address;
use crate::diagnostic::Flag;
use crate::eval::{Evaluator, Value};
use crate::isa::{Action, Feature, Field, Form, Instruction, Language, REGISTER_COUNT};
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
    let (span, Value { word, base, valid, .. }) = (operand.span(), address.value);
    let is = |address: Address, form: Form| address.mode.is(form, false);
    if instruction.needs_memory && is(address, Form::Register) {
        let (name, text) = (instruction.name, eval.sources().text(span));
        eval.report()
            .warning(
                span,
                format_args!("`{name}` to a register traps, because a register has no address"),
            )
            .help(format_args!("write `({text})` for the address that the register holds"));
    } else if instruction.needs_memory && is(address, Form::Immediate) {
        let cause = format_args!(
            "this goes to the instruction's own second word, not to the address after `#`"
        );
        eval.report()
            .flagged_warning(Flag::Z, span, cause)
            .help("leave out the `#`, or write `@#`");
    } else if let Some((cause, help)) =
        differs_by_processor(instruction, earlier, address, eval.settings().language)
    {
        eval.report()
            .flagged_warning(Flag::Z, span, format_args!("{cause}"))
            .help(format_args!("processors differ in {help}"));
    }
    if instruction.needs_memory {
        target(address.value, operand, eval);
    } else if field.floating
        && is(address, Form::Immediate)
        && valid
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

/// The manual warns of one such case. MACRO-11 knows more.
fn differs_by_processor(
    instruction: &Instruction,
    earlier: Option<Address>,
    address: Address,
    language: Language,
) -> Option<(&'static str, &'static str)> {
    let (warns_of_all, mode) = (language.has(Feature::ProcessorWarnings), address.mode);
    let source = earlier
        .filter(|source| source.mode.is(Form::Register, false))
        .map(|source| source.register);
    let steps = matches!(mode.form, Form::Autoincrement | Form::Autodecrement)
        && (warns_of_all || mode.is(mode.form, false));
    if steps && source == Some(address.register) {
        Some((
            "the destination steps the register that is the source",
            "whether they read the old value or the new",
        ))
    } else if warns_of_all
        && mode.word.is_some()
        && source == Some(REGISTER_COUNT - 1)
        && !instruction.needs_memory
    {
        Some((
            "the source is the program counter, and the destination has a word of its own",
            "whether that word has been passed yet",
        ))
    } else if warns_of_all && instruction.needs_memory && mode.is(Form::Autoincrement, false) {
        Some((
            "this goes to an address in a register that it steps",
            "whether they go to the old address or the new",
        ))
    } else {
        None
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
            .help(format_args!(
                "define a label `{name}`, or declare it with `{} {name}`",
                Action::Global
            ));
    }
}
