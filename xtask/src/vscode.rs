//! A short check of the extension in the real VS Code, which code-server runs and Chromium shows.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::package::{Package, Profile, root};

const SERVER: &str =
    "node_modules/code-server/out/node/entry.js --user-data-dir data --extensions-dir extensions";
const CODE: &str = "node_modules/code-server/lib/vscode";

pub fn run(chromium: &Path) -> Result<()> {
    let (folder, extension) = (root().join("target/vscode"), root().join("editors/vscode"));
    let run = |place: &Path, line: &str| -> Result<()> {
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap_or_default());
        command
            .args(words)
            .current_dir(place)
            .env("EXTENSIONS_GALLERY", "{}")
            .env("npm_config_nodedir", "/usr");
        ensure!(
            command
                .status()
                .context("this needs Node.js 20, a C++ compiler and Chromium")?
                .success(),
            "`{line}` failed"
        );
        Ok(())
    };
    fs::create_dir_all(folder.join("data/Machine"))?;
    if !folder.join("installed").exists() {
        run(
            &folder,
            "npm install --prefix . --ignore-scripts code-server@4.100.3 playwright-core",
        )?;
        run(&folder, "npm rebuild argon2")?;
        for part in ["", "extensions"] {
            run(&folder.join(CODE).join(part), "npm install --ignore-scripts --omit=dev")?;
        }
        for module in ["native-watchdog", "@vscode/spdlog"] {
            run(
                &folder.join(CODE).join("node_modules").join(module),
                "npx --yes node-gyp@10 rebuild",
            )?;
        }
        fs::write(folder.join("installed"), "")?;
    }
    run(&extension, "npm install")?;
    run(&extension, "npm run package -- --out ../../target/vscode/pal11r.vsix")?;
    run(&folder, &format!("node {SERVER} --force --install-extension pal11r.vsix"))?;
    let settings = serde_json::json!({ "pal11r.path": Package::own().build(Profile::Debug)? });
    fs::write(folder.join("data/Machine/settings.json"), settings.to_string())?;
    fs::copy(extension.join("check.js"), folder.join("check.js"))?;
    run(&folder, &format!("node check.js {} {SERVER}", chromium.display()))
}
