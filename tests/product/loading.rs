//! `load`, against a simulated machine that really runs the loader.

use std::io::{Read, Write};
use std::sync::atomic::Ordering::SeqCst;

use crate::machine::*;
use crate::support::*;
use crate::terminals::Terminal;

const TINY: &str = "GO: HALT\n.WORD 177777,1\n.BYTE 5\n.END GO";

/// It halts at once. Its bytes take every value, and it has vectors, gaps and odd ends.
fn program(words: u16) -> String {
    let table: String =
        (0..words).map(|n| format!(".WORD {:o}\n", n.wrapping_mul(40503))).collect();
    format!(
        ".ASECT\n.=4\n.WORD 1234,5670\n.=61\n.BYTE 377\n.=1000\nGO: HALT\n{table}.=.+3\n.BYTE 1,2\n.END GO"
    )
}

/// The machine holds `source`, and has run its first instruction.
#[track_caller]
fn assert_ran(machine: &Machine, source: &str) {
    assert_eq!(assert_holds(machine, source), 0o1002);
}

/// Returns the PC.
#[track_caller]
fn assert_holds(machine: &Machine, source: &str) -> u16 {
    let (image, (words, pc, _)) = (image(&assemble(source)), machine.state());
    for address in image.addresses() {
        let byte = words[usize::from(address / 2)].to_le_bytes()[usize::from(address % 2)];
        assert_eq!(Some(byte), image.byte(address), "at {address:o}");
    }
    pc
}

#[test]
fn the_embedded_loader_is_its_source_assembled() {
    let folder = root().join("src/bin/pal11r/commands/load");
    let [source, object] =
        ["loader.pal", "loader.obj"].map(|name| std::fs::read(folder.join(name)).unwrap());
    assert_eq!(
        clean(&assemble_bytes(source)).to_bytes(),
        object,
        "run `pal11r asm loader.pal` in its folder"
    );
}

#[test]
fn each_console_is_found_and_takes_small_and_large_programs() {
    if !has_simh() {
        return;
    }
    for (console, option, priority) in [
        (BOARD, "", 0o340),
        (M9301, "", 0o340),
        (ODT, "", 0),
        (ODT, "--console odt", 0),
        (K1630, "", 0),
        // A tick that the loader did not take would go through the empty vector 100.
        (LSI11, "", 0),
        (ABSOLUTE, "--console absolute", 0),
    ] {
        for source in [TINY.to_owned(), program(3000)] {
            let machine = Machine::new(console, CLEAN, CLEAN);
            machine
                .load(&source, &format!("{option} --no-terminal"))
                .ends(0)
                .says("started at 001000");
            assert_ran(&machine, &source);
            assert_eq!(machine.state().2 & 0o340, priority, "{console}");
            // Deposits would take four or more characters for each byte.
            assert!(machine.sent.load(SeqCst) < 8000);
        }
    }
}

#[test]
fn dropped_doubled_and_corrupted_characters_do_no_harm() {
    if !has_simh() {
        return;
    }
    // The early ones hit the deposits, and the rest the second stage and the blocks.
    fn is_hit(count: usize) -> bool {
        [9, 58, 131, 200, 470].contains(&count) || count % 1709 == 1500
    }
    let damages: [Damage; 3] = [
        |count, byte| vec![byte; usize::from(!is_hit(count))],
        |count, byte| vec![byte; 1 + usize::from(is_hit(count))],
        |count, byte| vec![byte ^ u8::from(is_hit(count)) << (count % 7)],
    ];
    for console in [BOARD, ODT] {
        for (inward, outward) in damages.iter().flat_map(|&it| [(it, CLEAN), (CLEAN, it)]) {
            for source in [TINY.to_owned(), program(2000)] {
                let machine = Machine::new(console, inward, outward);
                machine.load(&source, "--no-terminal").ends(0);
                assert_ran(&machine, &source);
            }
        }
    }
}

#[test]
fn a_star_in_the_data_of_a_lost_block_is_not_taken_for_the_next_header() {
    if !has_simh() {
        return;
    }
    // Every block ends in stars, and every fourth header loses its first digit.
    thread_local!(static STATE: std::cell::Cell<(u8, usize)> = const { std::cell::Cell::new((0, 0)) });
    let damage: Damage = |_, byte| {
        let (last, headers) = STATE.get();
        let is_first_digit = last == b'*' && (0o100..0o120).contains(&byte);
        STATE.set((byte, headers + usize::from(is_first_digit)));
        vec![byte; usize::from(!(is_first_digit && headers % 4 == 0))]
    };
    let source = format!("GO: HALT\n{}.END GO", ".BYTE 52,52\n".repeat(1500));
    let machine = Machine::new(BOARD, damage, CLEAN);
    machine.load(&source, "--no-terminal").ends(0);
    assert_ran(&machine, &source);
}

#[test]
fn the_terminal_drops_the_parity_bits_of_a_seven_bit_line() {
    if !has_simh() {
        return;
    }
    let even: Damage = |_, byte| vec![byte & 0o177 | ((byte & 0o177).count_ones() as u8 & 1) << 7];
    let machine = Machine::new(BOARD, even, even);
    assert_eq!(machine.load("GO: MOVB #'C,@#177566\nBR .\n.END GO", "").ends(0).out, "C");
}

#[test]
fn a_seven_bit_line_is_noticed_and_used() {
    if !has_simh() {
        return;
    }
    let stripped: Damage = |_, byte| vec![byte & 0o177];
    let even: Damage = |_, byte| vec![byte & 0o177 | ((byte & 0o177).count_ones() as u8 & 1) << 7];
    for (damage, option, note) in [
        (stripped, "", "seven bits"),
        (even, "", "seven bits"),
        (even, "--framing 7e1", "verified"),
    ] {
        let (machine, source) = (Machine::new(BOARD, damage, damage), program(1000));
        machine.load(&source, &format!("{option} --no-terminal")).ends(0).says(note);
        assert_ran(&machine, &source);
    }
}

#[test]
fn the_loader_keeps_clear_of_the_program_or_is_left_out() {
    if !has_simh() {
        return;
    }
    let catcher = format!(".ASECT\n.=0\n{}GO: HALT\n.END GO", ".WORD .+2,0\n".repeat(128));
    let machine = Machine::new(BOARD, CLEAN, CLEAN);
    machine.load(&catcher, "--no-terminal").ends(0);
    assert_ran(&machine, &catcher);
    drop(machine);

    let scattered = format!(".ASECT\n.=400\n{}.END 1000", ".WORD 0\n.=.+376\n".repeat(31));
    let machine = Machine::new(BOARD, CLEAN, CLEAN);
    machine.load(&scattered, "--no-terminal").ends(0).says("no room for the fast loader");
    assert_ran(&machine, &scattered);
    drop(machine);
    let machine = Machine::new(ABSOLUTE, CLEAN, CLEAN);
    machine
        .load(&scattered, "--console absolute")
        .ends(2)
        .says("`pal11r build SOURCE... --format lda");
    machine.folder.run("build a.pal").ends(0);
    let load = format!("load a.lda --console absolute --port {}", machine.line.name);
    machine.folder.run(&load).ends(2).says("`pal11r convert FILE --format lda");
}

#[test]
fn with_no_start_the_program_is_there_and_has_not_run() {
    if !has_simh() {
        return;
    }
    let (machine, source) =
        (Machine::new(BOARD, CLEAN, CLEAN), program(100).replace(".END GO", ".END"));
    machine.load(&source, "").ends(1).says("--no-start");
    machine.load(&source, "--no-start --no-terminal").ends(0).says("not started");
    assert!(assert_holds(&machine, &source) < 0o1000);
}

#[test]
fn a_failure_names_its_cause_and_its_address_and_starts_nothing() {
    if !has_simh() {
        return;
    }
    let beyond = program(100).replace(".END", ".=120000\n.WORD 1\n.END");
    let tiny_beyond = ".ASECT\n.=100000\nGO: HALT\n.END GO";
    let cut: Damage = |count, byte| vec![byte; usize::from(count < 2500)];
    let early_cut: Damage = |count, byte| vec![byte; usize::from(count < 60)];
    let noise: Damage = |count, byte| vec![byte ^ u8::from(count > 1000 && count % 23 == 0)];
    let stuck_bit: Damage = |_, byte| vec![if byte == 0o252 { 0o253 } else { byte }];
    let alternating = program(20).replace(".END", ".=3000\n.WORD 1,2,125003\n.END");
    let wrong_speed: Damage = |_, byte| vec![0o200, byte << 5 | 0o36];
    for (console, inward, outward, source, message) in [
        (BOARD, CLEAN, CLEAN, beyond.as_str(), "no memory at 100000"),
        (ODT, CLEAN, CLEAN, tiny_beyond, "no memory at 100000"),
        (BOARD, cut, CLEAN, &program(3000), "the machine stopped answering at 001000"),
        (ODT, early_cut, CLEAN, &program(100), "the console stopped answering at 0003"),
        (BOARD, noise, CLEAN, &program(3000), "too many characters were damaged"),
        (BOARD, stuck_bit, CLEAN, &alternating, "does not hold what was stored at 003005"),
        (BOARD, CLEAN, wrong_speed, TINY, "the speed is probably wrong"),
        (ABSOLUTE, CLEAN, CLEAN, TINY, "nothing answers"),
    ] {
        let machine = Machine::new(console, inward, outward);
        machine.load(source, "").ends(2).says(message);
        assert!(!machine.has_halted(), "{message}");
    }
    Machine::new(M9301, CLEAN, CLEAN)
        .load(TINY, "--console m9312")
        .ends(2)
        .says("prompts with `$`");
}

#[test]
fn a_port_that_cannot_be_used_is_refused() {
    let (folder, line) = (
        Folder::new(&[("a.pal", TINY), ("io.pal", ".ASECT\n.=177566\n.WORD 1\n.END 0")]),
        Terminal::new(),
    );
    folder.run("load a.pal --port none").ends(2).says("cannot open none");
    folder.run("load a.pal --port io.pal").ends(2).says("not a serial port");
    folder.run("load a.pal --port none --framing 9N1").ends(2).says("7E2");
    folder.run("load io.pal --port none").ends(1).says("I/O page");
    line.near_end.lock().unwrap();
    folder.run(&format!("load a.pal --port {}", line.name)).ends(2).says("the port is busy");
}

#[test]
fn afterwards_it_is_a_terminal_and_every_way_out_restores_the_settings() {
    use rustix::process::{Pid, Signal, kill_process};
    if !has_simh() {
        return;
    }
    // It answers each key with the next character.
    let echo =
        "GO: TSTB @#177560\nBPL GO\nMOVB @#177562,%0\nINC %0\nMOVB %0,@#177566\nBR GO\n.END GO";
    let machine = Machine::new(BOARD, CLEAN, CLEAN);
    assert_eq!(
        finish(&mut machine.folder.command(&machine.arguments(echo, "")), "HAL").ends(0).out,
        "IBM"
    );
    drop(machine);
    for is_killed in [false, true] {
        let (machine, mut keyboard) = (Machine::new(BOARD, CLEAN, CLEAN), Terminal::new());
        let before = [machine.line.settings(), keyboard.settings()];
        let mut command = machine.folder.command(&machine.arguments(echo, ""));
        let mut load = command.stdin(keyboard.near_end.try_clone().unwrap()).spawn().unwrap();
        wait_until(|| keyboard.settings() != before[1]);
        keyboard.far_end.write_all(b"\x03").unwrap();
        let mut answer = [0];
        load.stdout.as_mut().unwrap().read_exact(&mut answer).unwrap();
        assert_eq!(answer, [4]);
        match is_killed {
            true => kill_process(Pid::from_child(&load), Signal::TERM).unwrap(),
            false => keyboard.far_end.write_all(b"\x1d").unwrap(),
        }
        let output = load.wait_with_output().unwrap();
        assert_eq!(output.status.success(), !is_killed);
        assert_has(&String::from_utf8_lossy(&output.stderr), "Ctrl-] leaves it");
        assert_eq!([machine.line.settings(), keyboard.settings()], before);
    }
}
