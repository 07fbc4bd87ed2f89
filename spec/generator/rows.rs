//! From an instruction as it is written to the rows of the table.

use super::error::SpecError;
use super::model::{Instruction, Size, Spec};
use super::schema::{self, Entry};
use super::vocabulary::{Control, FieldKind};

impl Spec {
    /// The instruction, and its byte form if it has one.
    pub(super) fn rows(
        &self,
        entry: Entry<schema::Instruction>,
        set: usize,
    ) -> Result<Vec<Instruction>, SpecError> {
        let Entry { name, origin, value: row } = entry;
        let Some(class) = self.classes.iter().position(|class| class.name == row.class) else {
            return Err(origin.error(format!("`{name}` has the unknown class `{}`", row.class)));
        };
        origin.require(
    row.codes.is_empty() || (row.codes.len() == 4 && row.codes.chars().all(|code| "*-01".contains(code))),
    format_args!("`codes` has one character each for N, Z, V and C: `*` if it may change, `-` if it never does, `0` or `1`"),
)?;
        let branches = self.classes[class]
            .fields
            .iter()
            .any(|field| matches!(field.kind, FieldKind::Branch | FieldKind::BackwardBranch));
        let word = Instruction {
            name: name.to_ascii_uppercase(),
            origin,
            opcode: row.opcode,
            class,
            set,
            size: if row.byte { Size::ByteEnabled } else { Size::WordOnly },
            needs_memory: row.needs_memory,
            stack: row.stack,
            stores: row.stores,
            waits: row.waits,
            vector: row.vector,
            control: row.control.or(branches.then_some(Control::Branch)),
            operation: row.operation,
            codes: row.codes,
            inline_words: row.inline_words,
            alias: row.alias.map(|alias| alias.to_ascii_uppercase()),
            summary: row.summary,
            instead: row.instead,
        };
        let byte = row.byte.then(|| Instruction {
            name: format!("{}B", word.name),
            opcode: word.opcode | self.machine.byte_bit,
            size: Size::ByteForm,
            alias: word.alias.as_ref().map(|alias| format!("{alias}B")),
            summary: format!("{}, byte", word.summary),
            ..word.clone()
        });
        Ok([word].into_iter().chain(byte).collect())
    }
}
