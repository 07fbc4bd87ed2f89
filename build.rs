//! Generates the tables that `src/isa` includes from `spec/`, and those that `src/syntax` includes
//! from the pest grammar.

#[path = "spec/generator/mod.rs"]
mod generator;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use generator::shapes;

fn generate() -> Result<(), Box<dyn Error>> {
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo did not set OUT_DIR")?);

    // Watching the folder, not its files, is what picks up a newly added set.
    println!("cargo::rerun-if-changed=spec");
    let files = generator::read_folder(Path::new("spec"))?;
    let spec = generator::Spec::load(&files)?;
    spec.warnings.iter().for_each(|warning| println!("cargo::warning={warning}"));
    fs::write(output.join("spec.txt"), generator::emit_files(&files))?;
    fs::write(output.join("tables.rs"), generator::emit(&spec)?.to_string())?;

    let mut grammar = String::new();
    for path in shapes::grammar_files(Path::new(shapes::FOLDER))? {
        println!("cargo::rerun-if-changed={}", path.display());
        grammar += &(fs::read_to_string(path)? + "\n");
    }
    Ok(fs::write(output.join("shapes.rs"), shapes::emit(&grammar)?.to_string())?)
}

fn main() -> ExitCode {
    match generate() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
