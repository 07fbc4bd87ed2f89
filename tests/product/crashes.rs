//! What `pal11r run` says of a program that goes wrong.

use crate::support::*;

/// The first line of `text` is line 2, after one that sets the stack pointer if `has_stack`.
#[track_caller]
fn crash(has_stack: bool, text: &str, line: usize, parts: &[&str]) {
    let source = format!(
        "GO: {}\n{}\n.END GO",
        if has_stack { "MOV #1000,%6" } else { "NOP" },
        text.replace('|', "\n")
    );
    let ran = Folder::new(&[("a.pal", &source)])
        .run("run a.pal --message-format short --timeout 60")
        .ends(1);
    assert!(
        ran.err.starts_with(&format!("a.pal:{line}:")) && ran.out.is_empty(),
        "{text}: {ran:?}"
    );
    parts.iter().for_each(|part| assert_has(&ran.err, part));
}

#[test]
fn a_trap_with_no_handler_is_named_with_its_line_and_vector() {
    if has_simh() {
        for vectors in ["", "|.ASECT|.=0|.WORD 0,0,0,0", "|.ASECT|.=4|.WORD 6,0"] {
            crash(true, &format!("TST @#1|HALT{vectors}"), 2, &["odd address", "vector 4 has no"]);
        }
        crash(true, "NOP|TST @#160000|HALT", 3, &["no memory", "vector 4 "]);
        crash(
            true,
            ".WORD 70001|HALT",
            2,
            &["the 11/20 lacks the instruction `MUL R1,R0`", "vector 10 ", "--isa eis"],
        );
        crash(true, ".WORD 210|HALT", 2, &["000210 is no legal instruction"]);
        crash(true, "TRAP 6|HALT", 2, &["`TRAP 6` traps", "vector 34 "]);
        crash(true, "EMT 6|HALT", 2, &["vector 30 ", "--format dos"]);

        crash(
            true,
            "CLR @#177776|MOV #100,@#177546|BR .",
            4,
            &["the clock interrupted", "vector 100 "],
        );
        crash(true, "L: JSR %7,L", 2, &["the stack has overflowed"]);
    }
}

#[test]
fn the_first_use_of_a_stack_that_was_never_set_is_blamed() {
    if has_simh() {
        for text in [
            "JSR %7,S|HALT|S: RTS %7",
            "CLR -(6)|CLR -(6)|HALT",
            "IOT|H: HALT|.ASECT|.=20|.WORD H,0",
        ] {
            crash(false, text, 2, &["the stack pointer was never set"]);
        }
        crash(false, "TST @#1|HALT", 2, &["odd address"]);
    }
}

#[test]
fn a_program_that_leaves_is_shown_where_it_left() {
    if has_simh() {
        crash(true, "CLR -(6)|RTS %7", 3, &["halted at 000000, outside the program"]);
        crash(true, "CLR -(6)|RTS %7|.ASECT|.WORD 0", 3, &["halted at 000000"]);
        crash(true, "NOP", 2, &["halted at 001006, outside the program"]);
    }
}

#[test]
fn a_handled_trap_and_a_program_at_0_are_no_crash() {
    if has_simh() {
        for text in [
            "GO: MOV #GO,%6\nTST @#1\nH: HALT\n.ASECT\n.=4\n.WORD H,0",
            ".ASECT\nGO: HALT",
            ".ASECT\nH: HALT\nGO: BR H",
            ".ASECT\n.=102\nGO: JMP @#H\nH: HALT",
        ] {
            Folder::new(&[("a.pal", &format!("{text}\n.END GO"))]).run("run a.pal").ends(0);
        }
    }
}

#[test]
fn the_io_page_has_no_memory() {
    let folder = Folder::new(&[
        ("a.pal", "GO: HALT\n.END GO"),
        ("b.pal", ".ASECT\n.=173000\n.WORD 1\n.END"),
    ]);
    folder.run("run a.pal --bottom 160000").ends(1).says("starts at 160000, in the I/O page");
    folder.run("run a.pal --show 157776:2").ends(2).says("I/O page");
    if has_simh() {
        assert_eq!(folder.run("run a.pal b.pal").ends(0).says("cannot load 173000").out, "");
    }
}
