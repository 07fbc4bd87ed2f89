//! Writing the workloads into a folder.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::{macros, workload};

pub const FULL: usize = 15_000;
pub const SMALL: usize = 200;
pub const EXPANDED: usize = 30_000;
pub const SYMBOLS: usize = 10_000;
pub const MODULES: usize = 500;

pub fn all(pal11r: &Path, folder: &Path) -> Result<()> {
    let write = |name: String, text: String| fs::write(folder.join(name), text);
    let run = |arguments: &str| {
        let output =
            Command::new(pal11r).args(arguments.split(' ')).current_dir(folder).output()?;
        ensure!(output.status.success(), "`pal11r {arguments}` failed");
        Ok(output.stdout)
    };
    for lines in [SMALL, FULL] {
        write(format!("{lines}.s"), workload::program(lines, &workload::GNU))?;
    }
    write(format!("{SMALL}.pal"), workload::program(SMALL, &workload::DEC))?;
    write("skipped.pal".into(), workload::skipped(FULL))?;
    write("main.pal".into(), "\t.GLOBL\tG0\n\t.END\n".into())?;
    run("asm main.pal")?;
    for scale in [1, 10] {
        let [lines, expanded, symbols, count] =
            [FULL, EXPANDED, SYMBOLS, MODULES].map(|size| scale * size);
        write(format!("{lines}.pal"), workload::program(lines, &workload::DEC))?;
        write(format!("{expanded}.mac"), macros::program(expanded))?;
        write(format!("symbols{symbols}.pal"), workload::symbols(symbols))?;
        for (name, has_section) in [("modules", false), ("sections", true)] {
            let mut objects = Vec::new();
            for index in 0..count {
                write("module.pal".into(), workload::module(index, count, has_section))?;
                objects.extend(run("asm module.pal -o -")?);
            }
            fs::write(folder.join(format!("{name}{count}.obj")), objects)?;
        }
        run(&format!("lib modules{count}.obj"))?;
    }
    Ok(())
}
