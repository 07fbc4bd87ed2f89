//! Whole projects: one `pal11r build`, beside macro11 on each module in turn and under `make -j2`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::macros;
use super::timing::on_one_core;

const MODULES: usize = 30;

/// A project is a folder with a `pal11r.args`, and a `Makefile` that has `$(MACRO11)` assemble the same modules.
pub fn run(
    pal11r: &Path,
    macro11: Option<&Path>,
    scratch: &Path,
    given: &[PathBuf],
    rounds: usize,
) -> Result<()> {
    println!(
        "| Project | Cores | macro11, assembling | pal11r, assembling and linking | Ratio |\n|---|--:|--:|--:|--:|"
    );
    for folder in [generate(scratch)?].iter().chain(given) {
        let mut commands = vec![Command::new(pal11r)];
        commands[0].args(["build", "@pal11r.args"]);
        if let Some(macro11) = macro11 {
            commands
                .push_mut(Command::new("make"))
                .arg("-B")
                .arg(format!("MACRO11={}", std::path::absolute(macro11)?.display()));
        }
        let alone = on_one_core(|| medians(&mut commands, folder, rounds))?;
        commands.iter_mut().skip(1).for_each(|make| _ = make.arg("-j2"));
        for (cores, times) in [(1, alone), (2, medians(&mut commands, folder, rounds)?)] {
            let (name, own, peer) = (
                folder.file_name().unwrap_or_default().display(),
                times[0],
                times.get(1).copied().unwrap_or(f64::NAN),
            );
            println!("| {name} | {cores} | {peer:.0} ms | {own:.0} ms | {:.2} |", own / peer);
        }
    }
    Ok(())
}

fn medians(commands: &mut [Command], folder: &Path, rounds: usize) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); commands.len()];
    for _ in 0..rounds {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            let started = Instant::now();
            let status =
                command.current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null()).status();
            ensure!(
                status.with_context(|| format!("cannot start {command:?}"))?.success(),
                "{command:?} failed"
            );
            times.push(started.elapsed().as_secs_f64() * 1e3);
        }
    }
    Ok(times
        .iter_mut()
        .map(|times| *times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1)
        .collect())
}

/// Modules that all include one file of definitions.
fn generate(scratch: &Path) -> Result<PathBuf> {
    let folder = scratch.join("generated");
    fs::create_dir(&folder)?;
    fs::write(
        folder.join("defs.mac"),
        (0..500).map(|index| format!("DEF{index}={index:o}\n")).collect::<String>(),
    )?;
    let names: Vec<_> = (0..MODULES).map(|index| format!("m{index}")).collect();
    for name in &names {
        fs::write(
            folder.join(format!("{name}.mac")),
            format!("\t.INCLUDE /defs.mac/\n{}", macros::program(600)),
        )?;
    }
    let list = |extension: &str| {
        names.iter().map(|name| format!("{name}.{extension} ")).collect::<String>()
    };
    fs::write(folder.join("pal11r.args"), format!("--dialect macro11 -o out.lda {}", list("mac")))?;
    fs::write(
        folder.join("Makefile"),
        format!("all: {}\n%.obj: %.mac\n\t$(MACRO11) -o $@ $<\n", list("obj")),
    )?;
    Ok(folder)
}
