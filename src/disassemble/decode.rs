//! From words to instructions.

use crate::image::Image;
use crate::isa::{ExtraWord, Field, FieldKind, Form, Instruction, Isa, Mode};

#[derive(Clone)]
pub struct Decoded {
    pub instruction: &'static Instruction,
    pub operands: Vec<Operand>,
    pub words: Vec<u16>,
}

#[derive(Clone, Copy)]
pub enum Operand {
    Register(u16),
    Value(Value),
    Address { mode: &'static Mode, register: u16, value: Option<Value> },
}

#[derive(Clone, Copy)]
pub enum Value {
    Number(u16),
    /// An address that deserves a label.
    Target(u16),
}

impl Value {
    pub fn word(self) -> u16 {
        let (Self::Number(word) | Self::Target(word)) = self;
        word
    }
}

impl Operand {
    /// The operand's form and its register, if it is an address in a plain mode or in a `deferred` one.
    pub fn form(self, deferred: bool) -> Option<(Form, u16)> {
        match self {
            Self::Address { mode, register, .. } if mode.is(mode.form, deferred) => {
                Some((mode.form, register))
            }
            _ => None,
        }
    }

    /// The operand's number, if the operand has this `form`, plain or deferred.
    pub fn number(self, form: Form) -> Option<u16> {
        match self {
            Self::Address { mode, value: Some(Value::Number(number)), .. } if mode.form == form => {
                Some(number)
            }
            _ => None,
        }
    }
    /// The address that the operand means, if no register and no other word is needed to know the address.
    pub fn fixed_address(self) -> Option<u16> {
        self.target().filter(|_| self.form(true).is_none_or(|(form, _)| form == Form::Immediate))
    }

    pub fn target(self) -> Option<u16> {
        match self {
            Self::Value(Value::Target(target))
            | Self::Address { value: Some(Value::Target(target)), .. } => Some(target),
            _ => None,
        }
    }
}

/// The instruction at `address`, if the words there are one that would assemble cleanly.
pub fn decode(image: &Image, address: u16, isa: Isa) -> Option<Decoded> {
    decode_with(&mut |address| image.word(address), address, isa)
}

/// Gives the word at an address, if there is one.
pub type Memory<'a> = dyn FnMut(u16) -> Option<u16> + 'a;

/// As [`decode`], from any `memory`.
pub fn decode_with(memory: &mut Memory<'_>, address: u16, isa: Isa) -> Option<Decoded> {
    let word = memory(address)?;
    let instruction = isa.decode(word)?;
    let mut decoded = Decoded { instruction, operands: Vec::new(), words: vec![word] };
    for field in instruction.fields {
        let operand = decoded.operand(field, memory, address)?;
        decoded.operands.push(operand);
    }
    Some(decoded)
}

impl Decoded {
    /// In bytes.
    pub fn size(&self) -> u16 {
        2 * self.words.len() as u16
    }
    /// The operand that the instruction writes to.
    pub fn stored(&self) -> Option<Operand> {
        let last = self.operands.iter().rfind(|operand| matches!(operand, Operand::Address { .. }));
        last.copied().filter(|_| self.instruction.stores)
    }

    /// The register in which a call leaves the return address, or from which a return takes it.
    pub fn linkage(&self) -> Option<u16> {
        match self.operands.first() {
            Some(&Operand::Register(number)) if self.instruction.stack => Some(number),
            _ => None,
        }
    }

    /// Whether an operand has `number` in it, as an address or as a constant.
    pub fn mentions(&self, number: u16) -> bool {
        let has = |operand: &Operand| matches!(operand, Operand::Address { value: Some(value), .. } if value.word() == number);
        self.operands.iter().any(has)
    }

    fn operand(&mut self, field: &Field, memory: &mut Memory<'_>, address: u16) -> Option<Operand> {
        let bits = field.extract(self.words[0]);
        match field.kind {
            FieldKind::Register => (bits < field.registers).then_some(Operand::Register(bits)),
            FieldKind::Number => Some(Operand::Value(Value::Number(bits))),
            FieldKind::Branch | FieldKind::BackwardBranch => {
                let distance = 2 + 2 * field.decode_distance(bits);
                Some(Operand::Value(Value::Target(address.wrapping_add(distance as u16))))
            }
            FieldKind::Address => {
                let (mode, register) = Mode::decode(bits)?;
                let is_register = mode.is(Form::Register, false);
                if is_register && (self.instruction.needs_memory || register >= field.registers) {
                    return None;
                }
                let value = match mode.word {
                    Some(meaning) => Some(self.extra_word(mode, meaning, memory, address)?),
                    None => None,
                };
                Some(Operand::Address { mode, register, value })
            }
        }
    }

    fn extra_word(
        &mut self,
        mode: &Mode,
        meaning: ExtraWord,
        memory: &mut Memory<'_>,
        address: u16,
    ) -> Option<Value> {
        let at = address.checked_add(self.size())?;
        let word = memory(at)?;
        self.words.push(word);
        Some(match meaning {
            ExtraWord::Displacement => Value::Target(word.wrapping_add(at).wrapping_add(2)),
            ExtraWord::Value if mode.is(Form::Immediate, true) => Value::Target(word),
            ExtraWord::Value => Value::Number(word),
        })
    }
}
