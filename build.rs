//! Turns the files in `spec/` into the tables that `src/isa` includes.

#[path = "spec/generator/mod.rs"]
mod generator;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

fn generate() -> Result<(), Box<dyn Error>> {
    let spec = generator::Spec::load(&generator::read_folder(Path::new("spec"))?)?;
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    link_statically(&output)?;
    Ok(fs::write(output.join("tables.rs"), generator::emit(&spec)?.to_string())?)
}

/// Loading the shared C library takes a fifth of the time of a small assembly, so a release build
/// for this machine links it in, if it can. Cargo has no such setting for one binary, so scripts
/// that lead to the archives stand in for the shared libraries that the compiler names.
fn link_statically(output: &Path) -> io::Result<()> {
    let [host, target, profile, linker, flags] =
        ["HOST", "TARGET", "PROFILE", "RUSTC_LINKER", "CARGO_ENCODED_RUSTFLAGS"]
            .map(|name| env::var(name).unwrap_or_default());
    let is_installed = |file: &str| {
        let answer = Command::new("cc").arg(format!("-print-file-name={file}")).output();
        answer.is_ok_and(|answer| answer.stdout.starts_with(b"/"))
    };
    let names = ["util", "rt", "pthread", "m", "dl", "c", "gcc_eh", "gcc"];
    let archives = names.map(|name| format!("lib{name}.a"));
    // Whoever has chosen a linker or flags has their own plans.
    if (profile.as_str(), linker.as_str(), flags.as_str()) == ("release", "", "")
        && [host, target] == ["x86_64-unknown-linux-gnu"; 2]
        && is_installed("rcrt1.o")
        && archives.iter().all(|archive| is_installed(archive))
    {
        let script = format!("GROUP({})", archives.join(" "));
        for name in names.into_iter().chain(["gcc_s"]) {
            fs::write(output.join(format!("lib{name}.so")), &script)?;
        }
        println!("cargo::rustc-link-arg-bins=-L{}", output.display());
        println!("cargo::rustc-link-arg-bins=-static-pie");
    }
    Ok(())
}

fn main() -> ExitCode {
    // Watching the folder, not its files, is what picks up a newly added set.
    println!("cargo::rerun-if-changed=spec");
    match generate() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
