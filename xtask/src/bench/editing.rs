//! The language server: the time from an edit to its diagnostics, and its memory over many edits.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use super::lsp_client::Client;
use super::prepare::{EXPANDED, FULL, SMALL};
use super::workload;

/// The size of Kermit-11.
const MODULES: usize = 33;
const MODULE_LINES: usize = 400;

const EDITS: usize = 10_000;

pub fn run(pal11r: &Path, folder: &Path, rounds: usize) -> Result<()> {
    let project = folder.join("project");
    fs::create_dir_all(&project)?;
    let names: Vec<_> = (0..MODULES).map(|index| format!("m{index}.pal")).collect();
    for (index, name) in names.iter().enumerate() {
        let body = workload::program(MODULE_LINES, &workload::DEC);
        let globals =
            format!("\t.GLOBL\tG{index},G{}\nG{index}:\t.WORD\tG{0}\n", (index + 1) % MODULES);
        fs::write(project.join(name), globals + &body)?;
    }
    fs::write(project.join("pal11r.args"), names.join("\n"))?;

    println!("\n| Edited | `pal11r asm` | Edit to diagnostics | Ratio |\n|---|--:|--:|--:|");
    for (title, source, dialect) in [
        (format!("{SMALL} lines"), folder.join(format!("{SMALL}.pal")), "pal11r"),
        (format!("{FULL} lines"), folder.join(format!("{FULL}.pal")), "pal11r"),
        (format!("{EXPANDED} lines of macros"), folder.join(format!("{EXPANDED}.mac")), "macro11"),
        (
            format!("{MODULE_LINES} lines, one of {MODULES} modules"),
            project.join(&names[0]),
            "pal11r",
        ),
    ] {
        let (mut client, mut times) = (open(pal11r, &source)?, [Vec::new(), Vec::new()]);
        let mut assembler = Command::new(pal11r);
        assembler.args(["asm", "--dialect", dialect, "-o", "out.obj"]).arg(&source);
        for round in 0..rounds {
            let started = Instant::now();
            ensure!(
                assembler.current_dir(folder).stderr(Stdio::null()).status()?.success(),
                "{assembler:?} failed"
            );
            times[0].push(started.elapsed());
            times[1].push(edit(&mut client, &source, round));
        }
        let [command, server] =
            times.map(|mut times| times.select_nth_unstable(rounds / 2).1.as_secs_f64() * 1e3);
        println!("| {title} | {command:.1} ms | {server:.1} ms | {:.2} |", server / command);
    }

    let source = project.join(&names[0]);
    let mut client = open(pal11r, &source)?;
    for round in 0..EDITS {
        edit(&mut client, &source, round);
        // Only Linux tells it so simply.
        if [EDITS / 100, EDITS / 10, EDITS].contains(&(round + 1))
            && let Ok(status) = fs::read_to_string(format!("/proc/{}/status", client.server.id()))
            && let Some(size) = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))
        {
            println!("Resident after {} edits: {}", round + 1, size.trim());
        }
    }
    Ok(())
}

fn open(pal11r: &Path, source: &Path) -> Result<Client> {
    let mut client = Client::start(pal11r);
    client.open(source, &fs::read_to_string(source)?);
    Ok(client)
}

/// Adds a word at the top, or takes it away again, so that every address moves.
fn edit(client: &mut Client, source: &Path, round: usize) -> Duration {
    let started = Instant::now();
    let version = match round {
        0 => client.edit(source, 0, [0, 0], ";0\n"),
        _ => client.edit(source, 0, [0, 1], [";", " "][round % 2]),
    };
    while client.receive()["params"]["version"] != version {}
    client.published.clear();
    started.elapsed()
}
