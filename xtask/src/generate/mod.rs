//! The files that are written from the spec and kept in the repository.

mod palsym;
mod reference;
mod textmate;

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::generator::{self, Spec};
use crate::package;

fn load(root: &Path) -> Result<Spec> {
    Ok(Spec::load(&generator::read_folder(&root.join("spec"))?)?)
}

fn files(root: &Path) -> Result<[(&'static str, String); 3]> {
    let spec = load(root)?;
    Ok([
        ("docs/reference.md", reference::Reference(&spec).to_string()),
        ("editors/vscode/pal11r.tmLanguage.json", textmate::grammar(&spec)),
        ("docs/PALSYM.PAL", palsym::Palsym(&spec).to_string()),
    ])
}

pub fn write(root: &Path) -> Result<()> {
    for (path, text) in files(root)? {
        fs::write(root.join(path), text)?;
        println!("wrote {path}");
    }
    Ok(())
}

pub fn check(root: &Path) -> Result<()> {
    for (path, text) in files(root)? {
        let kept = fs::read_to_string(root.join(path)).unwrap_or_default();
        ensure!(kept.lines().eq(text.lines()), "{path} is stale; run `cargo xtask gen`");
    }
    Ok(())
}

pub fn show_rust() -> Result<()> {
    let rust = prettyplease::unparse(&syn::parse2(generator::emit(&load(&package::root())?)?)?);
    match io::stdout().write_all(rust.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
