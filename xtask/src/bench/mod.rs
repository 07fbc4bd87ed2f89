//! The benchmark. `docs/performance.md` has its figures.

mod timing;
mod workload;

use std::ffi::OsString;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};

use crate::package::{Package, Profile};
use timing::Contender;

const FULL: usize = 15_000;
const SMALL: usize = 200;
const SYMBOLS: usize = 10_000;
const MODULES: usize = 500;

#[derive(clap::Args)]
pub struct Options {
    /// The path of macro11
    #[arg(long)]
    macro11: Option<PathBuf>,
    /// The path of GNU as for pdp11
    #[arg(long)]
    gas: Option<PathBuf>,
    /// Also time a source of your own; repeat it for more
    #[arg(long = "source", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// How many times to run each command
    #[arg(long, default_value = "101")]
    rounds: NonZero<usize>,
    /// Time the workloads that are in this folder
    #[arg(long, hide = true)]
    prepared: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let pal11r = Package::own().build(Profile::Release)?;
    if let Some(folder) = &options.prepared {
        return Bench { options, pal11r, folder }.run();
    }
    let folder = tempfile::tempdir()?;
    prepare(&pal11r, folder.path())?;
    // A child's peak memory is never reported below what its parent holds, so the timing is done by
    // a fresh process that has not held the workloads.
    let timer = Command::new(env::current_exe()?)
        .args(env::args_os().skip(1))
        .arg("--prepared")
        .arg(folder.path())
        .status()?;
    ensure!(timer.success(), "the benchmark failed");
    Ok(())
}

fn prepare(pal11r: &Path, folder: &Path) -> Result<()> {
    for lines in [SMALL, FULL, 10 * FULL] {
        fs::write(folder.join(format!("{lines}.pal")), workload::program(lines, &workload::DEC))?;
    }
    for lines in [SMALL, FULL] {
        fs::write(folder.join(format!("{lines}.s")), workload::program(lines, &workload::GNU))?;
    }
    for count in [SYMBOLS, 10 * SYMBOLS] {
        fs::write(folder.join(format!("symbols{count}.pal")), workload::symbols(count))?;
    }
    for count in [MODULES, 10 * MODULES] {
        let mut library = Vec::new();
        for index in 0..count {
            fs::write(folder.join("module.pal"), workload::module(index, count))?;
            let output = Command::new(pal11r)
                .args(["asm", "module.pal", "-o", "-"])
                .current_dir(folder)
                .output()?;
            ensure!(output.status.success(), "a module does not assemble");
            library.extend(output.stdout);
        }
        fs::write(folder.join(format!("modules{count}.obj")), library)?;
    }
    Ok(())
}

struct Bench<'a> {
    options: &'a Options,
    pal11r: PathBuf,
    folder: &'a Path,
}

/// `input` goes last, so that its name may have spaces.
fn contender(
    name: &str,
    program: &Path,
    arguments: &str,
    input: impl Into<OsString>,
) -> Result<Contender> {
    let program = if program.components().count() > 1 {
        std::path::absolute(program)?
    } else {
        program.into()
    };
    let words =
        [program.into()].into_iter().chain(arguments.split_whitespace().map(OsString::from));
    Ok(Contender { name: name.to_owned(), command: words.chain([input.into()]).collect() })
}

impl Bench<'_> {
    fn run(&self) -> Result<()> {
        println!(
            "| Workload | Program | Median | Ratio | Peak memory | Ratio |\n|---|---|--:|--:|--:|--:|"
        );
        for (lines, listing) in [(FULL, ""), (FULL, "-l out.lst"), (SMALL, "")] {
            let mut contenders = self.assemblers(format!("{lines}.pal").as_ref(), listing)?;
            if let Some(gas) = self.options.gas.as_ref().filter(|_| listing.is_empty()) {
                contenders.push(contender("GNU as", gas, "-o gas.o", format!("{lines}.s"))?);
            }
            self.report(
                &format!("{lines} lines{}", if listing.is_empty() { "" } else { ", listed" }),
                &contenders,
            )?;
        }
        for source in &self.options.sources {
            let title = source.file_name().unwrap_or_default().to_string_lossy();
            self.report(&title, &self.assemblers(&std::path::absolute(source)?, "")?)?;
        }
        self.growth("lines", FULL, "asm -o out.obj", |count| format!("{count}.pal"))?;
        self.growth("symbols", SYMBOLS, "asm -o out.obj", |count| format!("symbols{count}.pal"))?;
        self.growth("modules", MODULES, "link -o out.lda", |count| format!("modules{count}.obj"))
    }

    fn assemblers(&self, source: &Path, listing: &str) -> Result<Vec<Contender>> {
        let peer = self
            .options
            .macro11
            .iter()
            .map(|path| contender("macro11", path, &format!("-o peer.obj {listing}"), source));
        peer.chain([contender(
            "pal11r",
            &self.pal11r,
            &format!("asm -o out.obj {listing}"),
            source,
        )])
        .collect()
    }

    fn growth(
        &self,
        unit: &str,
        count: usize,
        arguments: &str,
        file: fn(usize) -> String,
    ) -> Result<()> {
        let sized = |count: usize| {
            contender(&format!("pal11r, {count}"), &self.pal11r, arguments, file(count))
        };
        self.report(&format!("10x the {unit}"), &[sized(count)?, sized(10 * count)?])
    }

    /// Ratios are to the first contender.
    fn report(&self, title: &str, contenders: &[Contender]) -> Result<()> {
        let costs = timing::race(contenders, self.folder, self.options.rounds.get())?;
        for (Contender { name, .. }, cost) in contenders.iter().zip(&costs) {
            let (time, slower) =
                (cost.time.as_secs_f64() * 1e3, cost.time.div_duration_f64(costs[0].time));
            let (memory, larger) =
                (cost.memory as f64 / 1e6, cost.memory as f64 / costs[0].memory as f64);
            println!(
                "| {title} | {name} | {time:.1} ms | {slower:.2} | {memory:.1} MB | {larger:.2} |"
            );
        }
        Ok(())
    }
}
