//! A PDP-11 on a serial line, for the tests of `load`: SIMH with the console of `console.pal`,
//! behind a relay that can damage characters.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::support::*;
use crate::terminals::Terminal;

pub const BOARD: &str = "-D PROMPT=100";
pub const M9301: &str = "-D PROMPT=44";
pub const ODT: &str = "-D PROMPT=100 -D ODT";
/// An 11/03, whose line clock cannot be turned off.
pub const LSI11: &str = "-D PROMPT=100 -D ODT -D LSI11";
pub const K1630: &str = "-D PROMPT=100 -D ODT -D WIDE";
pub const ABSOLUTE: &str = "-D PROMPT=100 -D TAPE";

/// What arrives in place of a character, given how many went that way before it.
pub type Damage = fn(usize, u8) -> Vec<u8>;

pub const CLEAN: Damage = |_, byte| vec![byte];

pub struct Machine {
    pub folder: Folder,
    pub line: Terminal,
    /// How many characters have been sent to it.
    pub sent: Arc<AtomicUsize>,
    simulator: Child,
    _turn: MutexGuard<'static, ()>,
}

/// SIMH keeps a core busy, and a crowd of them would not answer in time.
pub fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Machine {
    /// It has 32 KB, with the console from 76000 up.
    pub fn new(console: &str, inward: Damage, outward: Damage) -> Self {
        let turn = turn();
        let folder = Folder::new(&[]);
        folder.write("console.pal", fixture("console.pal"));
        folder.run(&format!("build console.pal --registers {console} -o console.lda")).ends(0);
        let model = if console == LSI11 { "11/03" } else { "11/20" };
        folder.write(
            "machine.ini",
            format!("set cpu {model}\nset cpu 32k\nset tti 8b\nset tto 8b\nd tti time 500\nd wru 0\n\
             load console.lda\nd psw 340\ngo\ne @memory.tmp 0-75776,pc,psw\n! mv memory.tmp memory.txt\nquit\n"),
        );
        let (line, mut inner) = (Terminal::new(), Terminal::new());
        let mut settings = rustix::termios::tcgetattr(&inner.near_end).unwrap();
        settings.make_raw();
        rustix::termios::tcsetattr(
            &inner.near_end,
            rustix::termios::OptionalActions::Now,
            &settings,
        )
        .unwrap();
        let mut command = folder.program("pdp11", "-q machine.ini");
        command.stdin(clone(&inner.near_end)).stdout(clone(&inner.near_end));
        let simulator = command.spawn().unwrap();
        let prompt: &[u8] = match console {
            M9301 => b"\0",
            K1630 => b"@ ",
            _ => b"@",
        };
        prompt.iter().for_each(|&byte| while next(&mut inner.far_end).unwrap() != byte {});
        let sent = relay(clone(&line.far_end), clone(&inner.far_end), inward);
        relay(inner.far_end, clone(&line.far_end), outward);
        Self { folder, line, sent, simulator, _turn: turn }
    }

    /// The arguments that load `source` into it.
    pub fn arguments(&self, source: &str, options: &str) -> String {
        self.folder.write("a.pal", source);
        format!("load a.pal --baud 115200 --port {} {options}", self.line.name)
    }

    pub fn load(&self, source: &str, options: &str) -> Ran {
        let before = self.line.settings();
        let ran = self.folder.run(&self.arguments(source, options));
        assert_eq!(self.line.settings(), before);
        ran
    }

    pub fn has_halted(&self) -> bool {
        self.folder.path("memory.txt").exists()
    }

    /// Once it has halted: its words up to the console, then the PC and the status word.
    pub fn state(&self) -> (Vec<u16>, u16, u16) {
        wait_until(|| self.has_halted());
        let text = self.folder.text("memory.txt");
        let value =
            |row: &str| u16::from_str_radix(row.split_whitespace().nth(1).unwrap(), 8).unwrap();
        let mut words: Vec<_> = text.lines().map(value).collect();
        let (status, pc) = (words.pop().unwrap(), words.pop().unwrap());
        (words, pc, status)
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.simulator.kill().unwrap();
        self.simulator.wait().unwrap();
    }
}

fn clone(file: &File) -> File {
    file.try_clone().unwrap()
}

fn next(file: &mut File) -> Option<u8> {
    let mut byte = [0];
    file.read_exact(&mut byte).ok().map(|()| byte[0])
}

/// Passes characters on until an end is closed, and counts them.
pub fn relay(mut from: File, mut to: File, damage: Damage) -> Arc<AtomicUsize> {
    let count = Arc::new(AtomicUsize::new(0));
    let shared = Arc::clone(&count);
    std::thread::spawn(move || {
        while let Some(byte) = next(&mut from)
            && to.write_all(&damage(shared.fetch_add(1, SeqCst), byte)).is_ok()
        {}
    });
    count
}
