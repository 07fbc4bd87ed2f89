//! Development tasks: `cargo xtask --help` lists them.

mod bench;
mod ci;
#[path = "../../tests/conformance/runner/mod.rs"]
mod conformance;
mod generate;
#[path = "../../spec/generator/mod.rs"]
mod generator;
mod mutate;
mod package;
#[cfg(test)]
mod tests;
mod vscode;
mod windows;

use anyhow::{Result, ensure};
use clap::Parser;

use package::{Package, Profile};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the conformance cases and show a diff for each mismatch
    Check {
        /// Run only the cases whose path holds this
        filter: Option<String>,
    },
    /// Write the reference, PALSYM.PAL and the TextMate grammar from the spec
    Gen {
        /// Only fail if a generated file is stale
        #[arg(long)]
        check: bool,
        /// Only print the Rust that build.rs generates
        #[arg(long, conflicts_with = "check")]
        rust: bool,
    },
    /// Time pal11r beside its peers
    Bench(bench::Options),
    /// Show that changing any opcode, byte flag or mode code fails a case from the manual
    Mutate,
    /// Build a statically linked release binary, and run the conformance cases on it
    Dist,
    /// Build for Windows and run the tests under Wine; type-check for macOS and 64-bit ARM Linux
    Windows,
    /// Type, rename and debug in the real VS Code, which is installed under target/
    Vscode {
        #[arg(long, default_value = "/usr/bin/chromium")]
        chromium: std::path::PathBuf,
    },
    /// Run every check: format, lints, generated files, tests and conformance
    Ci,
}

fn check(profile: Profile, filter: &str) -> Result<()> {
    let package = Package::own();
    let program = package.build(profile)?;
    println!("checking {}", program.display());
    let report = conformance::check(&program, &package.root.join("conformance"), filter)?;
    println!("{report}");
    ensure!(report.is_success(), "conformance failed");
    Ok(())
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Check { filter } => check(Profile::Debug, filter.as_deref().unwrap_or_default()),
        Task::Gen { rust: true, .. } => generate::show_rust(),
        Task::Gen { check: true, .. } => generate::check(&package::root()),
        Task::Gen { .. } => generate::write(&package::root()),
        Task::Bench(options) => bench::run(&options),
        Task::Mutate => mutate::run(),
        Task::Dist => check(Profile::Static, ""),
        Task::Vscode { chromium } => vscode::run(&chromium),
        Task::Windows => windows::run(),
        Task::Ci => ci::run().and_then(|()| check(Profile::Debug, "")),
    }
}
