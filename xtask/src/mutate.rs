//! Shows that the manual's cases bite, by rebuilding with one value of the spec changed at a time.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::conformance;
use crate::generator::model::Size;
use crate::generator::{self, BASE_SET, Spec, SpecFile};
use crate::package::{Package, Profile, root};

struct Mutant {
    change: String,
    text: String,
}

pub fn run() -> Result<()> {
    let package = Package::copy("mutants")?;
    let spec_file = |stem: &str| package.root.join(format!("spec/{stem}.toml"));
    let files = generator::read_folder(&package.root.join("spec"))?;
    // The later sets fill the free opcodes, so with them most mutants would merely collide.
    for file in files.iter().filter(|file| !file.stem.ends_with(BASE_SET)) {
        fs::remove_file(spec_file(&file.stem))?;
    }
    let passes = |text: &str| -> Result<bool> {
        fs::write(spec_file(BASE_SET), text)?;
        Ok(conformance::check(
            &package.build(Profile::Debug)?,
            &root().join("conformance/manual"),
            "",
        )?
        .is_success())
    };
    let original = &files.first().context("there is no spec")?.text;
    ensure!(passes(original)?, "the cases fail before any change");
    let (mut caught, mut refused, mut missed) = (0, 0, 0);
    for Mutant { change, text } in mutants(original)? {
        let (count, verdict) = match load(&text) {
            Err(_) => (&mut refused, "refused by the generator"),
            Ok(_) if passes(&text)? => (&mut missed, "MISSED"),
            Ok(_) => (&mut caught, "fails a case"),
        };
        *count += 1;
        println!("{change}: {verdict}");
    }
    println!("{caught} fail a case, {refused} are refused by the generator, {missed} are missed");
    ensure!(missed == 0, "a change to the spec went unnoticed");
    Ok(())
}

fn load(text: &str) -> Result<Spec> {
    let mut files = generator::read_folder(&root().join("spec"))?;
    files.retain(|file| file.dialect() == Some(BASE_SET));
    files.insert(0, SpecFile::in_folder(BASE_SET, text.to_owned()));
    Ok(Spec::load(&files)?)
}

/// Replaces `from` with `to` on one line.
fn edit(text: &str, line: usize, from: &str, to: &str) -> String {
    let lines = text.split_inclusive('\n').zip(1..);
    lines
        .map(
            |(text, number)| {
                if number == line { text.replacen(from, to, 1) } else { text.to_owned() }
            },
        )
        .collect()
}

fn mutants(text: &str) -> Result<Vec<Mutant>> {
    let spec = load(text)?;
    let mut mutants = Vec::new();
    for row in spec.instructions.iter().filter(|row| row.size != Size::ByteForm) {
        let (name, line) = (&row.name, row.origin.line);
        let flag = match row.size {
            Size::ByteEnabled => edit(text, line, "byte = true", "byte = false"),
            _ => edit(text, line, "class =", "byte = true, class ="),
        };
        mutants.push(Mutant { change: format!("byte flag of {name}"), text: flag });

        // An alias would notice that its twin has moved, so the two are parted first.
        let parted =
            text.replace(&format!("alias = \"{}\", ", row.alias.as_ref().unwrap_or(name)), "");
        let free = (1..=u16::MAX).filter(|flip| flip & spec.classes[row.class].mask() == 0);
        let mut moved = free.map(|flip| {
            let opcode = format!("0o{:06o}", row.opcode ^ flip);
            let text = edit(&parted, line, &format!("0o{:06o}", row.opcode), &opcode);
            Mutant { change: format!("opcode of {name} to {opcode}"), text }
        });
        mutants.push(
            moved
                .find(|mutant| load(&mutant.text).is_ok())
                .with_context(|| format!("no free opcode for {name}"))?,
        );
    }
    // Every code that has a register is taken, so a mode can only trade codes with another.
    for (index, mode) in spec.modes.iter().enumerate() {
        let mut others = spec.modes.iter().cycle().skip(index + 1);
        let other = others
            .find(|other| other.value.has_register() == mode.value.has_register())
            .unwrap_or(mode);
        let [own, theirs] = [mode, other].map(|mode| format!("0o{:02o}", mode.value.code));
        let traded =
            edit(&edit(text, mode.origin.line, &own, &theirs), other.origin.line, &theirs, &own);
        mutants.push(Mutant {
            change: format!("code of {} traded with {}", mode.name, other.name),
            text: traded,
        });
    }
    Ok(mutants)
}
