//! Serial lines and screens, each played by a pseudo-terminal.

use std::fs::File;
use std::io::Read;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::support::*;

pub struct Terminal {
    pub far_end: File,
    pub near_end: File,
    pub name: String,
}

impl Terminal {
    pub fn new() -> Self {
        let far_end =
            pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&far_end).unwrap();
        let name = pty::ptsname(&far_end, []).unwrap().into_string().unwrap();
        let near_end =
            rustix::fs::open(&name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty());
        Self { far_end: far_end.into(), near_end: near_end.unwrap().into(), name }
    }

    pub fn settings(&self) -> String {
        format!("{:?}", rustix::termios::tcgetattr(&self.near_end).unwrap())
    }

    fn received(mut self) -> Vec<u8> {
        drop(self.near_end);
        let mut bytes = Vec::new();
        // With the near end closed, the last read fails instead of waiting.
        self.far_end.read_to_end(&mut bytes).unwrap_err();
        bytes
    }
}

#[test]
fn a_program_goes_down_a_serial_line_unchanged() {
    let folder = Folder::new(&[("a.pal", "GO: .BYTE 12,15,11,377,12,12\n.END GO")]);
    for format in ["lda", "odt", "ihex"] {
        let line = Terminal::new();
        let before = line.settings();
        folder.run(&format!("build a.pal --format {format} -o {}", line.name)).ends(0);
        folder.run(&format!("build a.pal --format {format} -o file")).ends(0);
        assert_eq!(line.settings(), before);
        assert_eq!(line.received(), folder.read("file"), "{format}");
    }
    let line = Terminal::new();
    let redirected = line.near_end.try_clone().unwrap();
    finish(folder.command("build a.pal --format ihex -o -").stdout(redirected), "").ends(0);
    assert_eq!(line.received(), folder.read("file"));
}

#[test]
fn control_codes_do_not_reach_a_screen() {
    let name = "a\x1b[2J\u{9b}.pal";
    let folder = Folder::new(&[(name, "\u{9b}2J ;\x1b]0;x\x07\n.END\n")]);
    let has_codes = |text: &str| text.contains(['\x1b', '\x07', '\u{9b}']);
    for form in ["human", "short", "json"] {
        for file in [name, "none\x1b\u{9b}"] {
            let ran = finish(folder.command("asm --message-format").args([form, file]), "");
            assert!(ran.err.contains("error") && !has_codes(&ran.err), "{ran:?}");
        }
    }
    let screen = Terminal::new();
    finish(folder.command("asm -l").args([&screen.name, name]), "").ends(1);
    let listing = String::from_utf8(screen.received()).unwrap();
    assert!(listing.contains(".END\r\n") && !has_codes(&listing), "{listing:?}");
}

/// It prints for ever.
const CHATTER: &str = "GO: TSTB @#177564\nBPL GO\nMOVB #'X,@#177566\nBR GO\n.END GO";

#[test]
fn a_run_leaves_the_terminal_as_it_was_and_no_simulator() {
    use rustix::process::{Pid, Signal, kill_process, test_kill_process};
    if !has_simh() {
        return;
    }
    for ending in ["signal", "signal to both", "full disk", "closed pipe"] {
        let folder = Folder::new(&[
            ("a.pal", CHATTER),
            ("simh", "#!/bin/sh\necho $$ >\"$0.pid\"\nexec pdp11 \"$@\"\n"),
        ]);
        finish(&mut folder.program("chmod", "+x simh"), "").ends(0);
        let (terminal, mut command) =
            (Terminal::new(), folder.command("run a.pal --simulator ./simh"));
        let before = terminal.settings();
        command.stdin(terminal.near_end.try_clone().unwrap());
        if ending == "full disk" {
            command.stdout(File::create("/dev/full").unwrap());
        }
        let mut run = command.spawn().unwrap();
        let simulator = || Pid::from_raw(folder.text("simh.pid").trim().parse().unwrap()).unwrap();
        if let Some(output) = &mut run.stdout {
            output.read_exact(&mut [0]).unwrap();
            assert_ne!(terminal.settings(), before);
        }
        match ending {
            "closed pipe" => drop(run.stdout.take()),
            "full disk" => {}
            _ => kill_process(Pid::from_child(&run), Signal::TERM).unwrap(),
        }
        if ending == "signal to both" {
            kill_process(simulator(), Signal::TERM).unwrap();
        }
        run.wait_with_output().unwrap();
        assert_eq!(terminal.settings(), before, "{ending}");
        assert!(test_kill_process(simulator()).is_err(), "{ending}");
    }
}

#[test]
fn a_run_under_nohup_survives_a_hangup_and_its_simulator_ends_when_it_is_killed() {
    use rustix::process::{Pid, Signal, kill_process};
    if !has_simh() {
        return;
    }
    let wrapper = "#!/bin/sh\necho $$ >\"$0.pid\"\nexec pdp11 \"$@\"\n";
    let folder = Folder::new(&[("a.pal", CHATTER), ("simh", wrapper)]);
    finish(&mut folder.program("chmod", "+x simh"), "").ends(0);
    let mut command = folder.program("nohup", "");
    command.arg(env!("CARGO_BIN_EXE_pal11r")).args(["run", "a.pal", "--simulator", "./simh"]);
    let mut run = command.stdin(std::process::Stdio::null()).spawn().unwrap();
    let mut output = run.stdout.take().unwrap();
    output.read_exact(&mut [0]).unwrap();
    kill_process(Pid::from_child(&run), Signal::HUP).unwrap();
    // This is more than the pipe had room for when the signal came.
    output.read_exact(&mut vec![0; 70_000]).unwrap();
    run.kill().unwrap();
    run.wait().unwrap();
    let status = format!("/proc/{}/status", folder.text("simh.pid").trim());
    wait_until(|| std::fs::read_to_string(&status).map_or(true, |text| text.contains("zombie")));
}
