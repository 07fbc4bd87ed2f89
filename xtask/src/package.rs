//! Building pal11r, in place or as a copy whose spec may be changed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// What a copy needs in order to build.
const PACKAGE_FILES: [&str; 8] =
    ["Cargo.toml", "Cargo.lock", "build.rs", "spec", "src", "docs", "editors", "xtask"];

pub fn root() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).to_owned()
}

pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // What cargo sets for xtask itself would look to build scripts like a changed environment.
    for (name, _) in env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            command.env_remove(name);
        }
    }
    command.current_dir(folder);
    command
}

pub enum Profile {
    Debug,
    Release,
    /// A release that has the C library linked in, so that it runs without a matching one.
    Static,
}

pub struct Package {
    pub root: PathBuf,
    is_copy: bool,
}

impl Package {
    pub fn own() -> Self {
        Self { root: root(), is_copy: false }
    }

    /// A fresh copy under `target/`. What it has compiled is kept from one run to the next.
    pub fn copy(name: &str) -> Result<Self> {
        let copy = root().join("target").join(name).join("package");
        if copy.exists() {
            fs::remove_dir_all(&copy)?;
        }
        fs::create_dir_all(&copy)?;
        for name in PACKAGE_FILES {
            copy_tree(&root().join(name), &copy.join(name))?;
        }
        Ok(Self { root: copy, is_copy: true })
    }

    /// Builds the `pal11r` command and returns its path.
    pub fn build(&self, profile: Profile) -> Result<PathBuf> {
        let mut command = cargo(&self.root);
        command.args([
            "build",
            "--quiet",
            "--bin",
            "pal11r",
            "--message-format",
            "json-render-diagnostics",
        ]);
        match profile {
            Profile::Debug => &mut command,
            Profile::Release => command.arg("--release"),
            // Naming the target keeps the flag from procedural macros, which must be shared libraries.
            Profile::Static => command
                .args(["--release", "--locked", "--target", "host-tuple"])
                .env("RUSTFLAGS", "-C target-feature=+crt-static"),
        };
        if self.is_copy {
            command
                .args(["--offline", "--target-dir", "../target"])
                .env("CARGO_PROFILE_DEV_DEBUG", "false");
        }
        let output = command.stdin(Stdio::null()).output()?;
        ensure!(
            output.status.success(),
            "the build failed\n{}",
            String::from_utf8_lossy(&output.stderr)
        );
        let mut messages =
            serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().flatten();
        messages
            .find_map(|message| message["executable"].as_str().map(PathBuf::from))
            .context("cargo built no program")
    }
}

fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        // Not `fs::copy`, which on some systems keeps the old time and so hides the change from cargo.
        return Ok(fs::write(to, fs::read(from)?)?);
    }
    fs::create_dir(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        if name != "node_modules" {
            copy_tree(&from.join(&name), &to.join(&name))?;
        }
    }
    Ok(())
}
