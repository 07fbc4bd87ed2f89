//! The rules that a spec must keep. The first fault found stops the build.

use std::collections::HashMap;

use super::error::{Origin, SpecError};
use super::model::{Class, Dialect, Instruction, SYNTAXES, Size, Spec};
use super::radix50::{self, NAME_LENGTH};
use super::vocabulary::FieldKind;

type Checked = Result<(), SpecError>;

/// `top` is where to blame something that the base file lacks.
pub fn all(spec: &Spec, top: &Origin) -> Checked {
    names(spec)?;
    spec.classes.iter().try_for_each(fields)?;
    for (index, instruction) in spec.instructions.iter().enumerate() {
        opcode(spec, instruction)?;
        alias(spec, instruction)?;
        collisions(spec, instruction, &spec.instructions[..index])?;
    }
    modes(spec, top)?;
    registers(spec, top)?;
    models(spec)
}

/// What is allowed but is probably a mistake.
pub fn warnings(spec: &Spec) -> Vec<SpecError> {
    let mut warnings = Vec::new();
    for row in spec.instructions.iter().filter(|row| row.set > 0) {
        let (name, origin) = (&row.name, &row.origin);
        if origin.bare_octal.is_some() && row.size != Size::ByteForm {
            warnings.push(origin.error(format!("a number of `{name}` is read as decimal")));
        }
        let hides_it = |dialect: &&Dialect| {
            let mut extras = dialect.extras.iter().map(|&index| &spec.extras[index]);
            extras
                .any(|own| own.name == *name && (own.opcode, own.class) != (row.opcode, row.class))
                || spec
                    .directives_of(dialect)
                    .any(|own| radix50::Name::new(&own.name) == radix50::Name::new(name))
        };
        if let Some(dialect) = spec.dialects.iter().find(hides_it) {
            warnings.push(origin.error(format!(
                "--dialect {} has a `{name}` of its own, and ignores this one; choose another name",
                dialect.name
            )));
        }
    }
    warnings
}

/// Whether a program could write `name` as a symbol, other than the location counter.
pub fn is_symbol(name: &str) -> bool {
    let starts_well = name.bytes().next().is_some_and(|first| !first.is_ascii_digit());
    starts_well && name != "." && name.bytes().all(|byte| byte != b' ' && radix50::holds(byte))
}

fn unique<'a>(what: &str, items: impl Iterator<Item = (&'a String, &'a Origin)>) -> Checked {
    let mut seen = HashMap::new();
    for (name, origin) in items {
        if let Some(first) = seen.insert(name.to_ascii_uppercase(), origin) {
            return Err(origin.error(format!("duplicate {what} `{name}`, also at {first}")));
        }
    }
    Ok(())
}

fn names(spec: &Spec) -> Checked {
    let instructions = |is_overridable: bool| {
        let rows =
            spec.instructions.iter().filter(move |row| spec.is_overridable(row) == is_overridable);
        rows.map(|row| (&row.name, &row.origin))
    };
    let fixed = instructions(false)
        .chain(spec.directives.iter().map(|row| (&row.name, &row.origin)))
        .chain(spec.registers.iter().map(|row| (&row.name, &row.origin)));
    let symbols = fixed.clone().chain(instructions(true));
    for (name, origin) in symbols {
        origin.require(
            name.len() <= NAME_LENGTH && is_symbol(name),
            format_args!(
                "Radix-50 cannot hold the name `{name}`: \
                 use up to six of A-Z, 0-9, `$` and `.`, with no digit first"
            ),
        )?;
    }
    unique("name", fixed)?;
    unique("name", instructions(true))?;
    unique("class", spec.classes.iter().map(|class| (&class.name, &class.origin)))?;
    unique("model", spec.models.iter().map(|model| (&model.name, &model.origin)))?;
    unique("syntax", spec.modes.iter().map(|mode| (&mode.value.syntax, &mode.origin)))
}

fn fields(class: &Class) -> Checked {
    let mut taken = 0;
    for (index, field) in class.fields.iter().enumerate() {
        let shared = taken & field.mask();
        field.origin.require(
            shared == 0,
            format_args!("fields of class `{}` overlap in bits {shared:06o}", class.name),
        )?;
        field.origin.require(
            !field.optional || (field.kind == FieldKind::Number && index + 1 == class.fields.len()),
            format_args!("only a number that comes last can be optional"),
        )?;
        field.origin.require(
            !field.floating || field.kind == FieldKind::Address,
            format_args!("only an address can be floating"),
        )?;
        taken |= field.mask();
    }
    Ok(())
}

pub fn opcode(spec: &Spec, instruction: &Instruction) -> Checked {
    let Instruction { name, opcode, origin, .. } = instruction;
    let class = &spec.classes[instruction.class];
    let inside = opcode & class.mask();
    origin.require(
        inside == 0,
        format_args!(
            "the opcode of `{name}` has bits {inside:06o} inside an operand field of class `{}`",
            class.name
        ),
    )
}

/// Whether some word is an encoding of both.
fn overlap(spec: &Spec, a: &Instruction, b: &Instruction) -> bool {
    let operands = spec.classes[a.class].mask() | spec.classes[b.class].mask();
    (a.opcode ^ b.opcode) & !operands == 0
}

fn alias(spec: &Spec, instruction: &Instruction) -> Checked {
    let Instruction { name, origin, alias: Some(alias), .. } = instruction else { return Ok(()) };
    let cause = match spec.instructions.iter().find(|other| other.name == *alias) {
        None => "which is no instruction",
        Some(other) if other.alias.is_some() => "which is an alias itself",
        Some(other) if !overlap(spec, instruction, other) => "but shares no encoding with it",
        Some(_) => return Ok(()),
    };
    Err(origin.error(format!("`{name}` is declared an alias of `{alias}`, {cause}")))
}

fn collisions(spec: &Spec, new: &Instruction, earlier: &[Instruction]) -> Checked {
    fn original(instruction: &Instruction) -> &str {
        instruction.alias.as_ref().unwrap_or(&instruction.name)
    }
    let mut rivals =
        earlier.iter().filter(|old| spec.is_overridable(old) == spec.is_overridable(new));
    match rivals.find(|old| overlap(spec, new, old) && original(new) != original(old)) {
        None => Ok(()),
        Some(old) => {
            let class = &spec.classes[new.class];
            let free = match spec.nearest_free(new) {
                Some(opcode) => format!(
                    "the nearest free range that fits class `{}` is {opcode:06o} to {:06o}",
                    class.name,
                    opcode | class.mask()
                ),
                None => format!(
                    "no free range fits class `{}`{}",
                    class.name,
                    if new.size == Size::WordOnly { "" } else { " and its byte form" }
                ),
            };
            let (name, other, place, alias) = (&new.name, &old.name, &old.origin, original(old));
            Err(new.origin.error(format!("the encoding of `{name}` collides with `{other}` at {place}; {free}; if the collision is meant, add alias = \"{alias}\"")))
        }
    }
}

fn modes(spec: &Spec, top: &Origin) -> Checked {
    let known: Vec<&str> = SYNTAXES.iter().flat_map(|(_, pair)| *pair).collect();
    for (index, entry) in spec.modes.iter().enumerate() {
        let (mode, name, origin) = (&entry.value, &entry.name, &entry.origin);
        origin.require(
            known.contains(&mode.syntax.as_str()),
            format_args!("unknown syntax `{}`; the grammar has {}", mode.syntax, known.join(" ")),
        )?;
        let register = if mode.has_register() { (1 << spec.machine.register_bits) - 1 } else { 0 };
        origin.require(
            mode.code >> spec.machine.address_bits == 0 && mode.code & register == 0,
            format_args!("the code of mode `{name}` does not fit its part of an address field"),
        )?;
        origin.require(
            mode.word.is_some() == mode.has_expression(),
            format_args!("mode `{name}` must have `word` if and only if its syntax has E"),
        )?;
        if let Some(other) = spec.modes[..index].iter().find(|other| other.value.code == mode.code)
        {
            return Err(origin.error(format!("mode `{name}` has the code of `{}`", other.name)));
        }
    }
    known.iter().try_for_each(|&syntax| {
        let present = spec.modes.iter().any(|mode| mode.value.syntax == syntax);
        top.require(present, format_args!("no mode has the syntax `{syntax}`"))
    })
}

fn registers(spec: &Spec, top: &Origin) -> Checked {
    let count = 1 << spec.machine.register_bits;
    for register in &spec.registers {
        let number = register.value;
        register.origin.require(number < count, format_args!("there is no register {number}"))?;
    }
    (0..count).try_for_each(|number| {
        let named = spec.registers.iter().any(|register| register.value == number);
        top.require(named, format_args!("register {number} has no name"))
    })
}

/// These words go into a simulator script, so they must stay single words.
fn models(spec: &Spec) -> Checked {
    spec.models.iter().try_for_each(|model| {
        let mut characters = model.value.simh.iter().flat_map(|word| word.bytes());
        model.origin.require(
            characters.all(|c| c.is_ascii_alphanumeric() || b"/+".contains(&c)),
            format_args!("`simh` takes words of letters, digits, / and +"),
        )
    })
}
