//! The reference to instructions, address modes and directives.

use std::fmt;

use crate::generator::Spec;
use crate::generator::model::{Dialect, Field, Instruction, Set};
use crate::generator::schema::in_order;
use crate::generator::vocabulary::{Attribute, ExtraWord, FieldKind};

const HEADER: &str = "\
<!-- Generated from spec/ by `cargo xtask gen`. Do not edit. -->
# Reference

Numbers are octal. `E` is an expression, `R` a register expression, and `ER` either of them with
a value from 0 to 7. `A` is an address in any of the modes below.

`F` is an address that holds a floating-point number. There `#E` stores the integer E, which the
processor takes as the number's first word: write `#40200` for 1.0, not `#1`. MACRO-11 takes a
plain number there as a floating-point one.

In an operation, `src` and `dst` are the address operands, `reg` is the register and `ac` the floating-point
accumulator. The column NZVC gives the effect on each condition code: `*` if it depends on the result, `-` if
it is unchanged, `0` if it is cleared and `1` if it is set. Operand fields are the bits of the instruction word
that each operand fills, as a mask.
";

pub struct Reference<'a>(pub &'a Spec);

impl fmt::Display for Reference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(HEADER)?;
        self.modes(f)?;
        writeln!(f, "\n## Directives")?;
        self.directives(f, self.0.dialects[0].directives.iter())?;
        self.0.dialects[1..].iter().try_for_each(|dialect| self.dialect(f, dialect))?;
        self.0.sets.iter().enumerate().try_for_each(|(index, set)| self.set(f, index, set))?;
        self.opcode_map(f)
    }
}

impl Reference<'_> {
    fn opcode_map(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "\n## Opcode map\n\nA set of your own may use the free ranges, and those of a set that gives way."
        )?;
        writeln!(f, "\n| From | To | Set |\n|---|---|---|")?;
        self.0.opcode_map().into_iter().try_for_each(|(range, set)| {
            let owner = set.map(|set| &self.0.sets[set]).map_or("**free**".to_owned(), |set| {
                format!("{}{}", set.name, if set.is_overridable { ", which gives way" } else { "" })
            });
            writeln!(f, "| {:06o} | {:06o} | {owner} |", range.start(), range.end())
        })
    }

    fn modes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "\n## Address modes\n\n| Syntax | Mode | Name | Extra word | Meaning |\n|---|---|---|---|---|"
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
                "| `{}` | {code} | {} | {word} | {} |",
                mode.syntax,
                entry.name.replace('_', " "),
                mode.summary
            )?;
        }
        Ok(())
    }

    fn directives<'a>(
        &self,
        f: &mut fmt::Formatter<'_>,
        rows: impl Iterator<Item = &'a usize>,
    ) -> fmt::Result {
        writeln!(f, "\n| Directive | Meaning |\n|---|---|")?;
        for directive in rows.map(|&index| &self.0.directives[index]) {
            let usage = format!("{} {}", directive.name, directive.value.operands);
            writeln!(f, "| `{}` | {} |", usage.trim_end(), directive.value.summary)?;
        }
        Ok(())
    }

    fn dialect(&self, f: &mut fmt::Formatter<'_>, dialect: &Dialect) -> fmt::Result {
        if let Some(parent) = &dialect.keys.variant_of {
            let (name, summary) = (&dialect.name, &dialect.keys.summary);
            return writeln!(
                f,
                "\n## `--dialect {name}`\n\n{summary}. It has the instructions and directives of `{parent}`."
            );
        }
        let (keys, base) = (&dialect.keys, &self.0.dialects[0].directives);
        writeln!(
            f,
            "\n## `--dialect {}`\n\n{}. It adds or replaces these.",
            dialect.name, keys.summary
        )?;
        self.directives(f, dialect.directives.iter().filter(|index| !base.contains(index)))?;
        if !dialect.extras.is_empty() {
            self.instructions(f, dialect.extras.iter().map(|&index| &self.0.extras[index]))?;
        }
        for (title, table) in [("Option", &keys.option), ("Part of the listing", &keys.listing)] {
            let rows = in_order(table).into_iter().map(|(name, row)| {
                let is_on = keys.on.iter().flatten().any(|&on| on == row.switch);
                (
                    name.to_string(),
                    format!("{}{}", row.summary, if is_on { " (on at first)" } else { "" }),
                )
            });
            keywords(f, title, rows)?;
        }
        let conditions = in_order(&keys.condition).into_iter();
        keywords(
            f,
            "Condition",
            conditions.map(|(name, test)| (name.to_string(), in_words(test))),
        )?;
        let attributes = in_order(&keys.attribute).into_iter().map(|(name, row)| {
            (name.to_string(), attribute_in_words(row.attribute, row.on).to_owned())
        });
        keywords(f, "Attribute", attributes)
    }

    fn set(&self, f: &mut fmt::Formatter<'_>, index: usize, set: &Set) -> fmt::Result {
        match index {
            0 => writeln!(f, "\n## Instructions\n\n{}.", set.summary)?,
            _ => writeln!(f, "\n## `--isa {}`\n\n{}.", set.name, set.summary)?,
        }
        if !set.models.is_empty() {
            writeln!(f, "Processors: {}.", set.models.join(", "))?;
        }
        self.instructions(f, self.0.instructions.iter().filter(|row| row.set == index))
    }

    fn instructions<'a>(
        &self,
        f: &mut fmt::Formatter<'_>,
        rows: impl Iterator<Item = &'a Instruction>,
    ) -> fmt::Result {
        writeln!(
            f,
            "\n| Instruction | Opcode | Operand fields | Meaning | Operation | NZVC |\n|---|---|---|---|---|---|"
        )?;
        for row in rows {
            let fields = &self.0.classes[row.class].fields;
            let usage = format!("{} {}", row.name, self.0.classes[row.class].notation());
            let masks: Vec<_> = fields.iter().map(|field| self.field(field)).collect();
            let alias =
                row.alias.as_ref().map(|alias| format!(" (alias of {alias})")).unwrap_or_default();
            writeln!(
                f,
                "| `{}` | {:06o} | {} | {}{alias} | {} | {} |",
                usage.trim_end(),
                row.opcode,
                masks.join(", "),
                row.summary,
                row.operation.replace('*', "\\*"),
                if row.codes.is_empty() { String::new() } else { format!("`{}`", row.codes) }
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

/// A table of names, with those of one meaning in one row.
fn keywords(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    rows: impl Iterator<Item = (String, String)>,
) -> fmt::Result {
    let mut merged: Vec<(String, String)> = Vec::new();
    for (name, meaning) in rows {
        match merged.iter_mut().find(|(_, other)| *other == meaning) {
            Some((names, _)) => *names += &format!("`, `{name}"),
            None => merged.push((name, meaning)),
        }
    }
    if !merged.is_empty() {
        writeln!(f, "\n| {title} | Meaning |\n|---|---|")?;
    }
    merged.iter().try_for_each(|(names, meaning)| writeln!(f, "| `{names}` | {meaning} |"))
}

fn attribute_in_words(attribute: Attribute, is_on: bool) -> &'static str {
    let [on, off] = match attribute {
        Attribute::Overlaid => {
            ["the modules' parts share one address", "the modules' parts follow each other"]
        }
        Attribute::ReadOnly => ["read only", "read and write"],
        Attribute::Relocatable => ["relocatable", "absolute"],
        Attribute::Global => [
            "global: one section for all overlay segments",
            "local: each overlay segment has its own",
        ],
        Attribute::Data => ["data", "instructions"],
        Attribute::Saved => ["kept in the root segment", "placed in the segment of its module"],
    };
    if is_on { on } else { off }
}

/// `ReadOnly` becomes "read only".
fn in_words(variant: impl fmt::Debug) -> String {
    let name = format!("{variant:?}");
    let spaced = name.chars().flat_map(|c| c.is_uppercase().then_some(' ').into_iter().chain([c]));
    spaced.skip(1).collect::<String>().to_lowercase()
}
