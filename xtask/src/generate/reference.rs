//! The reference to instructions, address modes and directives.

use std::fmt;

use crate::generator::Spec;
use crate::generator::model::{Field, Set};
use crate::generator::vocabulary::{ExtraWord, FieldKind};

const HEADER: &str = "\
<!-- Generated from spec/ by `cargo xtask gen`. Do not edit. -->
# Reference

Numbers are octal. `E` is an expression, `R` a register expression, and `ER` either of them with
a value from 0 to 7. `A` is an address in any of the modes below.

`F` is an address that holds a floating-point number. There `#E` stores the integer E, which the
processor takes as the number's first word: write `#40200` for 1.0, not `#1`.
";

pub struct Reference<'a>(pub &'a Spec);

impl fmt::Display for Reference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(HEADER)?;
        self.modes(f)?;
        writeln!(f, "\n## Directives\n\n| Directive | Meaning |\n|---|---|")?;
        for directive in self.0.directives_of(&self.0.dialects[0]) {
            let usage = format!("{} {}", directive.name, directive.value.operands);
            writeln!(f, "| `{}` | {} |", usage.trim_end(), directive.value.summary)?;
        }
        self.0.sets.iter().enumerate().try_for_each(|(index, set)| self.set(f, index, set))
    }
}

impl Reference<'_> {
    fn modes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "\n## Address modes\n\n| Syntax | Mode | Name | Extra word |\n|---|---|---|---|"
        )?;
        for entry in &self.0.modes {
            let mode = &entry.value;
            let code = match mode.has_register() {
                true => format!("{:o}n", mode.code >> self.0.machine.register_bits),
                false => format!("{:o}", mode.code),
            };
            let word = match mode.word {
                Some(ExtraWord::Value) => "E",
                Some(ExtraWord::Displacement) => "E less the address of the next word",
                None => "",
            };
            writeln!(
                f,
                "| `{}` | {code} | {} | {word} |",
                mode.syntax,
                entry.name.replace('_', " ")
            )?;
        }
        Ok(())
    }

    fn set(&self, f: &mut fmt::Formatter<'_>, index: usize, set: &Set) -> fmt::Result {
        match index {
            0 => writeln!(f, "\n## Instructions\n\n{}.", set.summary)?,
            _ => writeln!(f, "\n## `--isa {}`\n\n{}.", set.name, set.summary)?,
        }
        if !set.models.is_empty() {
            writeln!(f, "Processors: {}.", set.models.join(", "))?;
        }
        writeln!(f, "\n| Instruction | Opcode | Operand fields | Meaning |\n|---|---|---|---|")?;
        for row in self.0.instructions.iter().filter(|row| row.set == index) {
            let fields = &self.0.classes[row.class].fields;
            let operands: Vec<_> = fields.iter().map(operand).collect();
            let usage = format!("{} {}", row.name, operands.join(","));
            let masks: Vec<_> = fields.iter().map(|field| self.field(field)).collect();
            let alias =
                row.alias.as_ref().map(|alias| format!(" (alias of {alias})")).unwrap_or_default();
            writeln!(
                f,
                "| `{}` | {:06o} | {} | {}{alias} |",
                usage.trim_end(),
                row.opcode,
                masks.join(", "),
                row.summary
            )?;
        }
        Ok(())
    }

    fn field(&self, field: &Field) -> String {
        let limit = match field.kind {
            FieldKind::Branch => " (distance)".to_owned(),
            FieldKind::BackwardBranch => " (distance back)".to_owned(),
            FieldKind::Address | FieldKind::Register
                if field.registers < 1 << self.0.machine.register_bits =>
            {
                format!(" (registers 0 to {})", field.registers - 1)
            }
            _ => String::new(),
        };
        format!("{:o}{limit}", field.mask())
    }
}

fn operand(field: &Field) -> &'static str {
    match field.kind {
        FieldKind::Address if field.floating => "F",
        FieldKind::Address => "A",
        FieldKind::Register => "ER",
        _ if field.optional => "[E]",
        _ => "E",
    }
}
