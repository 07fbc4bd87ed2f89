//! Turns the files in `spec/` into the tables that `src/isa` includes.

#[path = "spec/generator/mod.rs"]
mod generator;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

fn generate() -> Result<(), Box<dyn Error>> {
    let spec = generator::Spec::load(&generator::read_folder(Path::new("spec"))?)?;
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);
    Ok(fs::write(output.join("tables.rs"), generator::emit(&spec)?.to_string())?)
}

/// Loading the shared unwinder takes a tenth of the time of a small assembly, so link GCC's own in.
fn embed_unwinder() {
    let [host, target, features] = ["HOST", "TARGET", "CARGO_CFG_TARGET_FEATURE"]
        .map(|name| env::var(name).unwrap_or_default());
    if host == target && target.ends_with("-linux-gnu") && !features.contains("crt-static") {
        println!(
            "cargo::rustc-link-arg-bins=-Wl,--whole-archive,-l:libgcc_eh.a,--no-whole-archive"
        );
    }
}

fn main() -> ExitCode {
    embed_unwinder();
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
