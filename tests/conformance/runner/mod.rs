//! The conformance runner. `xtask` compiles it too. `docs/conformance.md` describes a case.

mod case;
mod views;

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

const CASE_FILE: &str = "case.json";

pub struct Report {
    passed: usize,
    /// The name of each case that failed, and how.
    failures: Vec<(String, String)>,
}

impl Report {
    pub fn is_success(&self) -> bool {
        self.passed > 0 && self.failures.is_empty()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, faults) in &self.failures {
            writeln!(f, "== {name}\n{}\n", faults.trim_end())?;
        }
        if self.passed + self.failures.len() == 0 {
            writeln!(f, "no case was found")?;
        }
        write!(f, "conformance: {} passed, {} failed", self.passed, self.failures.len())
    }
}

/// Runs `product` on each case below `root` whose path holds `filter`.
pub fn check(product: &Path, root: &Path, filter: &str) -> io::Result<Report> {
    let mut report = Report { passed: 0, failures: Vec::new() };
    for folder in find_cases(root)? {
        let name =
            folder.strip_prefix(root).unwrap_or(&folder).to_string_lossy().replace('\\', "/");
        if name.contains(filter) {
            match case::faults(product, &folder).unwrap_or_else(|error| error.to_string()) {
                faults if faults.is_empty() => report.passed += 1,
                faults => report.failures.push((name, faults)),
            }
        }
    }
    Ok(report)
}

fn find_cases(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut cases = Vec::from_iter(folder.join(CASE_FILE).is_file().then(|| folder.to_owned()));
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            cases.extend(find_cases(&path)?);
        }
    }
    cases.sort();
    Ok(cases)
}
