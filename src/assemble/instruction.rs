//! Instructions, encoded field by field as their class declares.

use super::address::Address;
use super::pass::Assembler;
use super::trace::Cell;
use super::value::Value;
use crate::diagnostic::Flag;
use crate::isa::{Field, FieldKind, Form, Instruction};
use crate::object::Base;
use crate::source::Span;
use crate::syntax::{Operand, Statement};

impl Assembler<'_> {
    pub fn instruction(&mut self, instruction: &Instruction, statement: &Statement<'_>) {
        self.align(statement.span);
        let fields = instruction.fields;
        let mut operands = statement.operands();
        let least = fields.len() - usize::from(fields.last().is_some_and(|field| field.optional));
        let is_short = operands.len() < least;
        if !self.report.active && !is_short {
            return self.reserve(fields, statement);
        }
        self.used.include(instruction);
        let (mut word, mut external, mut earlier) = (instruction.opcode, None, None);
        for field in fields {
            let bits = match (field.kind, operands.next()) {
                (FieldKind::Address, Some(operand)) if !is_short => {
                    let address = self.address(operand, field);
                    self.check_address(
                        instruction,
                        earlier.replace(address),
                        address,
                        operand.span(),
                    );
                    self.check_meaning(instruction, field, address, operand);
                    address.mode.code | address.register
                }
                (FieldKind::Address, operand) => {
                    // Its faults may explain the count; its meaning is anyone's guess.
                    if let Some(operand) = operand {
                        self.begin_operand(operand);
                    }
                    self.lost_address().mode.code
                }
                (_, None) => 0,
                (FieldKind::Register, Some(operand)) => {
                    let value = self.required_value(operand);
                    self.register_number(value, field.registers, operand.span())
                }
                (FieldKind::Number, Some(operand)) => {
                    let value = self.number(operand, field);
                    external = external.or((value.base != Base::ABSOLUTE).then_some(value));
                    value.word
                }
                (FieldKind::Branch | FieldKind::BackwardBranch, Some(operand)) => {
                    self.branch(operand, field)
                }
            };
            word |= field.place(bits);
        }
        self.check_count(statement, least, fields.len());
        self.store_instruction_word(word, external);
        for index in 0..self.extra_words.len() {
            self.store(Cell::ExtraWord, self.extra_words[index]);
        }
        self.extra_words.clear();
    }

    /// Pass 1 needs only the size.
    fn reserve(&mut self, fields: &[Field], statement: &Statement<'_>) {
        let mut words = 1;
        for (field, operand) in fields.iter().zip(statement.operands()) {
            if field.kind == FieldKind::Address {
                words += u32::from(self.has_extra_word(operand));
            }
        }
        self.skip_words(words);
    }

    fn required_value(&mut self, operand: Operand<'_>) -> Value {
        let value = self.plain_value(operand);
        if value.sound && operand.lack().is_some() {
            self.report.error(Flag::Q, operand.span(), format_args!("an operand is missing here"));
            return Value::UNSOUND;
        }
        value
    }

    fn number(&mut self, operand: Operand<'_>, field: &Field) -> Value {
        let is_register = operand.expression().terms.iter().any(|term| term.register);
        let value =
            if is_register { self.plain_value(operand) } else { self.required_value(operand) };
        let span = operand.span();
        let value = self.unrelocated(value, field.is_low_byte(), span);
        let (number, largest) = (value.word, field.largest());
        if value.register {
            self.report.error(Flag::R, span, format_args!("a number belongs here, not a register"));
        } else if number > largest && value.base == Base::ABSOLUTE {
            self.report.error(
                Flag::T,
                span,
                format_args!("{number:o} is out of range: only 0 to {largest:o} fit here"),
            );
        }
        value
    }

    fn branch(&mut self, operand: Operand<'_>, field: &Field) -> u16 {
        let (target, span, here) = (self.required_value(operand), operand.span(), self.here());
        let words =
            i32::from(target.word.wrapping_sub(here.offset).wrapping_sub(2).cast_signed() >> 1);
        let (reach, report) = (field.reach(), &mut self.report);
        if !operand.is_plain() {
            // That has been reported, and left no target to judge.
        } else if target.base != Base::Section(here.section) {
            let place = match target.base {
                Base::External(_) => "an external",
                Base::ABSOLUTE => "an absolute address from a relocatable section",
                Base::Section(_) => "another section",
            };
            report
                .error(Flag::A, span, format_args!("a branch cannot go to {place}"))
                .help("jump there instead");
        } else if !target.word.is_multiple_of(2) {
            report.error(
                Flag::A,
                span,
                format_args!("a branch cannot go to the odd address {:06o}", target.word),
            );
        } else if reach.contains(&words) {
            self.warn_of_opcode(target, operand);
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

    pub fn warn_of_opcode(&mut self, target: Value, operand: Operand<'_>) {
        if target.opcode {
            let span = operand.expression().span();
            let (name, word) = (self.sources.text(span), target.word);
            self.report
                .warning(
                    span,
                    format_args!(
                        "`{name}` is an instruction, so this goes to its opcode, {word:06o}"
                    ),
                )
                .help(format_args!("define a label `{name}`, or declare it with `.GLOBL {name}`"));
        }
    }

    /// Warns of a value that is unlikely to mean what was intended.
    fn check_meaning(
        &mut self,
        instruction: &Instruction,
        field: &Field,
        address: Address,
        operand: Operand<'_>,
    ) {
        let Value { word, base, sound, .. } = address.value;
        if instruction.needs_memory {
            self.warn_of_opcode(address.value, operand);
        } else if field.floating
            && address.mode.is(Form::Immediate, false)
            && sound
            && base == Base::ABSOLUTE
            && word != 0
            && word & 0o77600 == 0
        {
            self.report
                .warning(operand.span(), format_args!("{word:o} is stored as it is, and as a floating-point number its exponent is 0"))
                .help("write the number's first word: 1.0 is 40200");
        }
    }

    /// Warns of addresses that assemble but do not work, or not on every processor.
    fn check_address(
        &mut self,
        instruction: &Instruction,
        earlier: Option<Address>,
        address: Address,
        span: Span,
    ) {
        let is_register = |address: Address| address.mode.is(Form::Register, false);
        if instruction.needs_memory && is_register(address) {
            let (name, text) = (instruction.name, self.sources.text(span));
            self.report
                .warning(
                    span,
                    format_args!("`{name}` to a register traps, because a register has no address"),
                )
                .help(format_args!("write `({text})` for the address that the register holds"));
        } else if earlier
            .is_some_and(|source| source.register == address.register && is_register(source))
            && (address.mode.is(Form::Autoincrement, false)
                || address.mode.is(Form::Autodecrement, false))
        {
            self.report
                .warning(
                    span,
                    format_args!("the destination steps the register that is the source"),
                )
                .help("processors differ in whether they read the old value or the new");
        }
    }
}
