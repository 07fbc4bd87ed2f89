//! Everything that must pass before a change lands, except conformance, which `main` adds.

use anyhow::{Result, ensure};

use crate::generate;
use crate::package::{cargo, root};

const STEPS: &[&str] = &[
    "fmt --all --check",
    "fmt --check --manifest-path tests/fuzz/Cargo.toml",
    "check --locked --workspace",
    "clippy --locked --lib --no-default-features -- -D warnings",
    "clippy --locked --workspace --all-targets -- -D warnings",
    "clippy --manifest-path tests/fuzz/Cargo.toml --target-dir target \
     --no-default-features -- -D warnings",
    "doc --locked --lib --no-deps",
    "test --locked --workspace",
];

pub fn run() -> Result<()> {
    generate::check(&root())?;
    for step in STEPS {
        eprintln!("== cargo {step}");
        let status =
            cargo(&root()).args(step.split(' ')).env("RUSTDOCFLAGS", "-D warnings").status()?;
        ensure!(status.success(), "`cargo {step}` failed");
    }
    Ok(())
}
