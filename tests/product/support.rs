//! Shorthand for assembling text and for running the command in a scratch folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use pal11r::{Assembly, Diagnostic, Image, Linked, Object, Options, Placement, Source};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(root().join("tests/fixtures").join(name)).unwrap()
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    options.listing = true;
    change(&mut options);
    options
}

pub fn assemble_bytes(bytes: impl Into<Vec<u8>>) -> Assembly {
    pal11r::assemble(&[Source::new("t.pal", bytes)], &options(|_| {}))
}

/// Assembles `text` with an `.END` after it.
pub fn assemble_with(text: &str, change: impl FnOnce(&mut Options)) -> Assembly {
    pal11r::assemble(&[Source::new("t.pal", format!("{text}\n.END\n"))], &options(change))
}

pub fn assemble(text: &str) -> Assembly {
    assemble_with(text, |_| {})
}

pub fn macro11(options: &mut Options) {
    options.dialect = crate::invariants::macro11();
}

/// As [`assemble`], in MACRO-11.
pub fn mac(text: &str) -> Assembly {
    assemble_with(text, macro11)
}

/// The words that a MACRO-11 module links to.
#[track_caller]
pub fn code(text: &str) -> Vec<u16> {
    words(&image(&mac(text)))
}

pub fn with_files(text: &str, files: &[(&str, &[u8])]) -> Assembly {
    let source = Source::new("t.mac", format!("{text}\n.END\n"));
    pal11r::assemble_with(&[source], &options(macro11), &mut crate::invariants::FileSet(files))
}

/// The word at a byte offset in a file.
pub fn word_in(file: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([file[at], file[at + 1]])
}

#[track_caller]
pub fn clean(assembly: &Assembly) -> Object {
    assert!(!assembly.diagnostics().has_errors(), "{:#?}", messages(assembly));
    assembly.object().clone()
}

#[track_caller]
pub fn link(modules: &[&str]) -> Linked {
    let objects: Vec<_> = modules.iter().map(|text| clean(&assemble(text))).collect();
    pal11r::link(&objects, Placement::default())
}

#[track_caller]
pub fn image(assembly: &Assembly) -> Image {
    pal11r::link(&[clean(assembly)], Placement::default()).image().clone()
}

/// The words from 1000 up to the first gap.
pub fn words(image: &Image) -> Vec<u16> {
    (0o1000..=u16::MAX).step_by(2).map_while(|address| image.word(address)).collect()
}

pub fn messages(assembly: &Assembly) -> Vec<String> {
    assembly.diagnostics().iter().map(ToString::to_string).collect()
}

#[track_caller]
pub fn only(assembly: &Assembly) -> Diagnostic {
    assert_eq!(messages(assembly).len(), 1, "{:#?}", messages(assembly));
    assembly.diagnostics().iter().next().unwrap().clone()
}

/// The flag letters of all messages, with `w` for a warning.
pub fn flags(assembly: &Assembly) -> String {
    assembly
        .diagnostics()
        .iter()
        .map(|d| d.flag.map_or("w".to_owned(), |flag| flag.to_string()))
        .collect()
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

/// Where each payload lies in a file that is all short records, with nothing between them.
pub fn payload_spans(file: &[u8]) -> Vec<std::ops::Range<usize>> {
    let (mut spans, mut start) = (Vec::new(), 0);
    while let [1, 0, length, 0, ..] = file[start..] {
        spans.push(start + 4..start + usize::from(length));
        start += usize::from(length) + 1;
    }
    assert_eq!(start, file.len());
    spans
}

/// Whether a program that a test needs is installed. In CI it has to be.
pub fn has_program(name: &str, package: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_found = std::env::split_paths(&path).any(|folder| folder.join(name).is_file());
    if !is_found {
        assert!(std::env::var_os("CI").is_none(), "CI needs `{name}`, from the package {package}");
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        // Not `eprintln!`, which the test harness would hide.
        let notice = format!("SKIPPED {test}: `{name}` is not installed (Debian: {package})\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    is_found
}

#[track_caller]
#[cfg(target_os = "linux")]
pub fn wait_until(mut is_so: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if is_so() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never happened");
}

pub fn has_simh() -> bool {
    has_program("pdp11", "simh")
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert_has(&self.err, part);
        self
    }
}

pub fn finish(command: &mut Command, input: &str) -> Ran {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    // A command that reads nothing may have ended already.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { status: output.status.code().expect("it was killed"), out, err }
}

impl Folder {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn program(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        self.program(env!("CARGO_BIN_EXE_pal11r"), arguments)
    }

    pub fn run(&self, arguments: &str) -> Ran {
        finish(&mut self.command(arguments), "")
    }

    /// What SIMH prints for a script.
    pub fn simh(&self, script: &str) -> String {
        self.write("test.ini", format!("{script}\nquit\n"));
        finish(&mut self.program("pdp11", "test.ini"), "").out
    }
}
