//! The benchmark. `docs/performance.md` has its figures.

mod editing;
#[path = "../../../tests/product/lsp_client.rs"]
mod lsp_client;
mod macros;
mod prepare;
mod projects;
mod running;
mod timing;
mod workload;

use std::ffi::OsString;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};

use crate::package::{Package, Profile};
use prepare::{EXPANDED, FULL, MODULES, SMALL, SYMBOLS};
use timing::{Contender, Cost};

#[derive(clap::Args)]
pub struct Options {
    /// The path of macro11
    #[arg(long)]
    macro11: Option<PathBuf>,
    /// The path of GNU as for pdp11
    #[arg(long)]
    gas: Option<PathBuf>,
    /// Also time a source of your own, or all of those in a folder. A .mac file is MACRO-11
    #[arg(long = "source", value_name = "FILE")]
    sources: Vec<PathBuf>,
    /// How many times to run each command
    #[arg(long, default_value = "101")]
    rounds: NonZero<usize>,
    /// Time the language server instead
    #[arg(long)]
    lsp: bool,
    /// Time `run` and `debug` instead
    #[arg(long)]
    simh: bool,
    /// Time whole projects instead: a generated one, and these folders, each with a pal11r.args and a Makefile
    #[arg(long, value_name = "FOLDER", num_args = 0..)]
    projects: Option<Vec<PathBuf>>,
    /// Time the workloads that are in this folder
    #[arg(long, hide = true)]
    prepared: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let installed =
        |folder: &Path| folder.join("pal11r").with_extension(env::consts::EXE_EXTENSION);
    if let Some(folder) = &options.prepared {
        return Bench { options, pal11r: installed(folder), folder }.run();
    }
    let folder = tempfile::tempdir()?;
    // Linux maps a file that a linker has just written more slowly than one that was installed.
    fs::copy(Package::own().build(Profile::Release)?, installed(folder.path()))?;
    if let Some(given) = &options.projects {
        return projects::run(
            &installed(folder.path()),
            options.macro11.as_deref(),
            folder.path(),
            given,
            options.rounds.get(),
        );
    } else if options.simh {
        return running::run(&installed(folder.path()), folder.path(), options.rounds.get());
    }
    prepare::all(&installed(folder.path()), folder.path())?;
    if options.lsp {
        return editing::run(&installed(folder.path()), folder.path(), options.rounds.get());
    }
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
        println!("| Workload | Program | Time | Ratio | Peak memory | Ratio |");
        println!("|---|---|--:|--:|--:|--:|");
        for (title, source, listing) in [
            (format!("{FULL} lines"), format!("{FULL}.pal"), ""),
            (format!("{FULL} lines, listed"), format!("{FULL}.pal"), "-l out.lst"),
            (format!("{FULL} lines, skipped"), "skipped.pal".into(), ""),
            (format!("{EXPANDED} lines of macros"), format!("{EXPANDED}.mac"), ""),
            (format!("{SMALL} lines"), format!("{SMALL}.pal"), ""),
        ] {
            let mut contenders = self.assemblers(source.as_ref(), listing)?;
            let translation = self.folder.join(source).with_extension("s");
            if let Some(gas) =
                self.options.gas.as_ref().filter(|_| listing.is_empty() && translation.exists())
            {
                contenders.push(contender("GNU as", gas, "-o gas.o", translation)?);
            }
            self.report(&title, &[contenders])?;
        }
        for source in &self.options.sources {
            let (title, source) =
                (source.file_name().unwrap_or_default(), std::path::absolute(source)?);
            let files = match fs::read_dir(&source) {
                Ok(entries) => entries.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?,
                Err(_) => vec![source],
            };
            let heats = files.iter().map(|file| self.assemblers(file, ""));
            self.report(&title.to_string_lossy(), &heats.collect::<Result<Vec<_>>>()?)?;
        }
        for (unit, count, arguments, file) in [
            ("lines", FULL, "asm -o out.obj", "#.pal"),
            ("symbols", SYMBOLS, "asm -o out.obj", "symbols#.pal"),
            ("macro calls", EXPANDED, "asm --dialect macro11 -o out.obj", "#.mac"),
            ("modules", MODULES, "link -o out.lda", "modules#.obj"),
            ("sections", MODULES, "link -o out.lda", "sections#.obj"),
            ("library members", MODULES, "link -o out.lda main.obj", "modules#.lib"),
        ] {
            let sized = |count: usize| {
                contender(
                    &format!("pal11r, {count}"),
                    &self.pal11r,
                    arguments,
                    file.replace('#', &count.to_string()),
                )
            };
            self.report(&format!("10x the {unit}"), &[vec![sized(count)?, sized(10 * count)?]])?;
        }
        Ok(())
    }

    fn assemblers(&self, source: &Path, listing: &str) -> Result<Vec<Contender>> {
        let is_macro11 =
            source.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mac"));
        let arguments = format!(
            "asm -o out.obj {listing} {}",
            if is_macro11 { "--dialect macro11" } else { "" }
        );
        let peer = self
            .options
            .macro11
            .iter()
            .map(|path| contender("macro11", path, &format!("-o peer.obj {listing}"), source));
        peer.chain([contender("pal11r", &self.pal11r, &arguments, source)]).collect()
    }

    /// The `heats` have the same contenders, and are added up. Ratios are to the first contender.
    fn report(&self, title: &str, heats: &[Vec<Contender>]) -> Result<()> {
        let race =
            |heat: &Vec<Contender>| timing::race(heat, self.folder, self.options.rounds.get());
        let results = heats.iter().map(race).collect::<Result<Vec<_>>>()?;
        let total = |index: usize| {
            results.iter().map(|costs| costs[index]).fold(Cost::default(), Cost::then)
        };
        let figures = |cost: Cost| [cost.time.as_secs_f64() * 1e3, cost.memory as f64 / 1e6];
        for (index, Contender { name, .. }) in heats.first().into_iter().flatten().enumerate() {
            let columns =
                figures(total(index)).into_iter().zip(figures(total(0))).zip(["ms", "MB"]);
            let cells: String = columns
                .map(|((own, first), unit)| format!(" {own:.1} {unit} | {:.2} |", own / first))
                .collect();
            println!("| {title} | {name} |{cells}");
        }
        Ok(())
    }
}
