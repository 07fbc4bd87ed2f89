//! The cost of `run` and `debug`, beside SIMH alone.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::package::root;

/// About 100 million instructions, with ten after the halt for breakpoints that are never met.
const LONG: &str = "GO: MOV #763.,%1\n.WORD 240\nOUTER: CLR %0\nINNER: DEC %0\nBNE INNER\nINC N\nDEC %1\nBNE OUTER\nLAST: HALT\n\
    NOP\nNOP\nNOP\nNOP\nNOP\nNOP\nNOP\nNOP\nNOP\nNOP\nN: 0\nIDLE: 0\n.END GO\n";
const STEPS: u32 = 1000;

pub fn run(pal11r: &Path, folder: &Path, rounds: usize) -> Result<()> {
    fs::write(folder.join("long.pal"), LONG)?;
    fs::copy(root().join("examples/hello.pal"), folder.join("hello.pal"))?;
    let time = |program: &Path, arguments: &str, input: &str| -> Result<f64> {
        fs::write(folder.join("input"), input)?;
        let mut times = Vec::new();
        for _ in 0..rounds {
            let mut command = Command::new(program);
            command
                .args(arguments.split(' '))
                .current_dir(folder)
                .stdin(File::open(folder.join("input"))?);
            let started = Instant::now();
            ensure!(
                command.stdout(Stdio::null()).stderr(Stdio::null()).status()?.success(),
                "{command:?} failed"
            );
            times.push(started.elapsed().as_secs_f64() * 1e3);
        }
        Ok(*times.select_nth_unstable_by(rounds / 2, f64::total_cmp).1)
    };
    time(pal11r, "build long.pal -o long.simh", "")?;
    fs::write(
        folder.join("long.simh"),
        format!("set cpu 11/20\n{}quit\n", fs::read_to_string(folder.join("long.simh"))?),
    )?;
    fs::write(folder.join("empty.simh"), "quit\n")?;
    let (alone, start) =
        (time("pdp11".as_ref(), "long.simh", "")?, time("pdp11".as_ref(), "empty.simh", "")?);
    let (plain, debug) = (time(pal11r, "run long.pal", "")?, |commands: &str| {
        time(pal11r, "debug long.pal", commands)
    });
    let breakpoints: String = (10..20).map(|line| format!("break {line}\n")).collect();
    println!("| Workload | Time | Ratio | To |\n|---|--:|--:|---|");
    for (name, own, other, other_name) in [
        ("`run`, 100 million instructions", plain, alone, "SIMH alone"),
        ("The same with `--trace`", time(pal11r, "run long.pal --trace", "")?, alone, "SIMH alone"),
        (
            "`run examples/hello.pal`",
            time(pal11r, "run hello.pal", "")?,
            start,
            "SIMH's start and exit",
        ),
        ("`debug` with ten breakpoints", debug(&(breakpoints + "continue\n"))?, plain, "`run`"),
        ("`debug` with a watchpoint", debug("watch IDLE\ncontinue\n")?, plain, "`run`"),
    ] {
        println!("| {name} | {own:.0} ms | {:.2} | {other_name} |", own / other);
    }
    let (idle, at_end) = (debug("")?, debug("continue\n")?);
    for (name, cost) in [
        ("A step", (debug(&"step\n".repeat(STEPS as usize))? - idle) / f64::from(STEPS)),
        (
            "A step back, averaged over 1,000 at the end of the long program",
            (debug(&format!("continue\n{}", "reverse-step\n".repeat(STEPS as usize)))? - at_end)
                / f64::from(STEPS),
        ),
    ] {
        println!("| {name} | {cost:.1} ms | | |");
    }
    Ok(())
}
