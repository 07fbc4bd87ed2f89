//! Building for Windows and testing under Wine, and type-checking for the other systems.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::package::{cargo, root};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const OTHERS: [&str; 2] = ["aarch64-apple-darwin", "aarch64-unknown-linux-gnu"];

const LINKER: &str = "x86_64-w64-mingw32-gcc";

/// Debian's own toolchain, which has the standard library's source.
const DEBIAN: &str = "/usr/bin";
const DEBIAN_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";

const INSTALLING: &str = "on Debian: apt install wine wine64 gcc-mingw-w64-x86-64. Then add the target with \
                          rustup, or else: apt install rustc-web cargo-web rust-web-src";

/// Rust's standard library asks for this function, and Wine 8 has no library that exports it.
const STAND_IN: &str = "bcryptprimitives.dll";
const RANDOM_BYTES: &str = "
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
";

pub fn run() -> Result<()> {
    for program in [LINKER, "wine"] {
        let found = Command::new(program)
            .arg("--version")
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        found.with_context(|| format!("`{program}` is not installed; {INSTALLING}"))?;
    }
    let folder = root().join("target/cross");
    for target in OTHERS {
        // One dependency has some assembly code. Nothing is linked, so no compiler is needed for that.
        let skipped = [("TARGET_CC", "true"), ("TARGET_AR", "true")];
        succeed(for_target("check", target, &folder)?.arg("--all-targets").envs(skipped))?;
    }
    build_stand_in(&folder.join(WINDOWS).join("debug"))?;
    let mut tests = for_target("test", WINDOWS, &folder)?;
    tests.args(["--no-fail-fast", "--lib", "--bins", "--test", "product", "--test", "conformance"]);
    tests.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine").env("WINEDEBUG", "-all");
    tests.env("WINEPREFIX", folder.join("wine"));
    // The tests that need a Unix program, such as SIMH, are skipped with a message.
    succeed(tests.env_remove("CI"))
}

fn succeed(command: &mut Command) -> Result<()> {
    let arguments: Vec<_> =
        command.get_args().map(|it| it.to_string_lossy().into_owned()).collect();
    eprintln!("== cargo {}", arguments.join(" "));
    ensure!(command.status()?.success(), "`cargo {}` failed", arguments.join(" "));
    Ok(())
}

/// Uses the `target` if rustup has it, and otherwise builds its standard library. A warning is an error.
fn for_target(action: &str, target: &str, folder: &Path) -> Result<Command> {
    let libraries =
        Command::new("rustc").args(["--print", "target-libdir", "--target", target]).output()?;
    let mut command = cargo(&root());
    if !Path::new(String::from_utf8(libraries.stdout)?.trim()).is_dir() {
        ensure!(
            Path::new(DEBIAN_SOURCE).is_dir(),
            "Rust has no library for {target}; {INSTALLING}"
        );
        let [debian_cargo, rustc] = ["cargo", "rustc"].map(|name| Path::new(DEBIAN).join(name));
        let removed: Vec<OsString> = command.get_envs().map(|(name, _)| name.into()).collect();
        command = Command::new(debian_cargo);
        removed.iter().for_each(|name| _ = command.env_remove(name));
        // The library path that cargo gives xtask would lead Debian's compiler to the wrong libraries.
        command
            .current_dir(root())
            .env("RUSTC", rustc)
            .env("RUSTC_BOOTSTRAP", "1")
            .env_remove("LD_LIBRARY_PATH");
        command.arg("-Zbuild-std");
    }
    command
        .args([action, "--locked", "--package", "pal11r", "--target", target, "--target-dir"])
        .arg(folder);
    command.env("RUSTFLAGS", "-D warnings").env("CARGO_PROFILE_DEV_DEBUG", "false");
    Ok(command)
}

/// Builds the library that Wine lacks, and puts it beside the command and beside the tests.
fn build_stand_in(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder.join("deps"))?;
    fs::write(folder.join("random.c"), RANDOM_BYTES)?;
    let mut compiler = Command::new(LINKER);
    compiler.args(["-shared", "-o", STAND_IN, "random.c", "-ladvapi32"]).current_dir(folder);
    ensure!(compiler.status()?.success(), "{LINKER} failed");
    fs::copy(folder.join(STAND_IN), folder.join("deps").join(STAND_IN))?;
    Ok(())
}
