//! Running one case, and saying how its results differ from those expected.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;
use similar::TextDiff;

use super::{CASE_FILE, views};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Paths are relative to the case's folder.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    modules: Vec<Vec<PathBuf>>,
    flags: Vec<String>,
    exit: i32,
    bottom: Option<String>,
    image: Option<PathBuf>,
    memory: Option<PathBuf>,
    /// Bytes that `memory` does not list are not compared.
    partial: bool,
    dos: Option<Dos>,
    page: Option<String>,
    stated: Option<String>,
    worked_out: Option<String>,
    /// The assemblers that gave the expected result.
    #[serde(rename = "judge")]
    _judge: Option<String>,
}

/// A command string, run in a copy of the case's folder.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Dos {
    command: String,
    /// The object that it makes, which is linked like any other.
    object: Option<PathBuf>,
}

struct Run<'a> {
    product: &'a Path,
    folder: &'a Path,
    work: &'a Path,
    case: &'a Case,
    faults: String,
    comparisons: usize,
}

/// What is wrong; nothing if the case passes.
pub fn faults(product: &Path, folder: &Path) -> Result<String> {
    let case: Case = serde_json::from_slice(&fs::read(folder.join(CASE_FILE))?)?;
    if case.page.is_some() && (case.stated.is_none() || case.worked_out.is_none()) {
        return Err("a case from the manual says what is `stated` and what is `worked_out`".into());
    }
    let work = tempfile::tempdir()?;
    let mut run = Run {
        product,
        folder,
        work: work.path(),
        case: &case,
        faults: String::new(),
        comparisons: 0,
    };
    let mut objects = Vec::new();
    for (number, sources) in case.modules.iter().enumerate() {
        objects.push(run.assemble(number, sources)?);
    }
    if let Some(dos) = &case.dos {
        objects.extend(run.dos(dos)?);
    }
    if case.image.is_some() || case.memory.is_some() {
        run.link(&objects)?;
    }
    if run.comparisons == 0 && run.faults.is_empty() {
        return Err("the case has no expected output".into());
    }
    Ok(run.faults)
}

fn text(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

impl Run<'_> {
    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(self.product);
        command
            .args([name, "--message-format", "short"])
            .current_dir(self.work)
            .stdin(Stdio::null());
        command
    }

    /// Returns what the command printed.
    fn execute(&mut self, command: &mut Command, exit: i32) -> Result<Vec<u8>> {
        let output = command.output()?;
        if output.status.code() != Some(exit) {
            let messages = String::from_utf8_lossy(&output.stderr);
            self.faults += &format!("{}, not {exit}\n{messages}", output.status);
        }
        Ok(output.stdout)
    }

    fn compare(&mut self, name: &Path, expected: &str, made: &str) {
        self.comparisons += 1;
        if expected != made {
            let diff = TextDiff::from_lines(expected, made);
            self.faults +=
                &diff.unified_diff().header(&name.to_string_lossy(), "pal11r").to_string();
        }
    }

    /// Compares a text with the file `expected`, if the case has that.
    fn compare_text(
        &mut self,
        expected: &Path,
        made: &Path,
        view: fn(&str) -> String,
    ) -> Result<()> {
        if self.folder.join(expected).exists() {
            self.compare(expected, &view(&text(&self.folder.join(expected))?), &view(&text(made)?));
        }
        Ok(())
    }

    fn assemble(&mut self, number: usize, sources: &[PathBuf]) -> Result<PathBuf> {
        let first = sources.first().ok_or("a module has no source")?;
        let [object, listing, symbols] =
            ["obj", "lst", "sym"].map(|kind| self.work.join(format!("{number}.{kind}")));
        let mut command = self.command("asm");
        command.args(&self.case.flags).args(sources.iter().map(|source| self.folder.join(source)));
        command.arg("-o").arg(&object).arg("-l").arg(&listing).arg("-s").arg(&symbols);
        self.execute(&mut command, self.case.exit)?;
        self.compare_text(&first.with_extension("lst"), &listing, views::statements)?;
        self.compare_text(&first.with_extension("sym"), &symbols, views::lines)?;
        Ok(object)
    }

    /// Each `NAME.expected` is held against the file `NAME`, or if that is `terminal`, the output.
    fn dos(&mut self, dos: &Dos) -> Result<Option<PathBuf>> {
        let names = fs::read_dir(self.folder)?.map(|entry| Ok(PathBuf::from(entry?.file_name())));
        let names = names.collect::<Result<Vec<_>>>()?;
        for name in &names {
            fs::copy(self.folder.join(name), self.work.join(name))?;
        }
        let printed = self.execute(
            self.command("dos").args(&self.case.flags).arg(&dos.command),
            self.case.exit,
        )?;
        fs::write(self.work.join("terminal"), printed)?;
        for name in
            names.iter().filter(|name| name.extension().is_some_and(|kind| kind == "expected"))
        {
            self.compare_text(name, &self.work.join(name.with_extension("")), views::printout)?;
        }
        Ok(dos.object.clone())
    }

    fn link(&mut self, objects: &[PathBuf]) -> Result<()> {
        let (case, map) = (self.case, self.work.join("linked.map"));
        let mut command = self.command("link");
        command
            .args(objects)
            .args(["--bottom", case.bottom.as_deref().unwrap_or("1000"), "-o", "-", "-m"])
            .arg(&map);
        let tape = self.execute(&mut command, 0)?;
        if tape.is_empty() {
            return Ok(());
        }
        let mut made = views::Memory::of_tape(&tape)?;
        if let Some(image) = &case.image {
            let expected = views::Memory::of_tape(&fs::read(self.folder.join(image))?)?;
            self.compare(image, &expected.to_string(), &made.to_string());
        }
        if let Some(memory) = &case.memory {
            let expected = views::Memory::of_text(&text(&self.folder.join(memory))?)?;
            if case.partial {
                made.bytes.retain(|address, _| expected.bytes.contains_key(address));
            }
            self.compare(memory, &expected.to_string(), &made.to_string());
        }
        self.compare_text(Path::new("linked.map"), &map, views::lines)
    }
}
