//! What `pal11r run` shows when a program stops: registers, memory and the trace.

use serde_json::{Value, json};

use crate::support::*;

const MAIN: &str =
    ".TITLE MAIN\n.GLOBL SUM\nGO: MOV #GO,%6\nJSR %7,SUM\nMOV %0,X\nHALT\nX: 0,\"HI\n.END GO\n";
const SUM: &str = ".TITLE SUM\n.GLOBL SUM\nSUM: MOV X,%0\nADD X+2,%0\nRTS %7\nX: 5,-7\n.END\n";

fn folder() -> Folder {
    Folder::new(&[("main.pal", MAIN), ("sum.pal", SUM)])
}

#[test]
fn registers_and_memory_are_shown_and_json_has_the_same() {
    if has_simh() {
        let ran = folder().run("run main.pal sum.pal --show x:2 --show 1021").ends(0);
        assert_eq!(ran.out, "");
        for part in [
            "R0=177776 R1=000000",
            "SP=001000 PC=001016 N=1 Z=0 V=0 C=0\n",
            "x in MAIN:\n  001016  177776      -2.  ..\n  001020  044510   18760.  HI\n",
            "x in SUM:\n  001034  000005       5.  ..\n",
            "1021:\n  001021  140111",
        ] {
            assert_has(&ran.err, part);
        }
        let ran = folder().run("run main.pal sum.pal --show GO+16:2 --message-format json").ends(0);
        let stop: Value = serde_json::from_str(&ran.err).unwrap();
        assert_eq!(
            [&stop["registers"]["R0"], &stop["condition_codes"]["N"], &stop["line"]],
            [0o177776, 1, 6]
        );
        assert_eq!(
            stop["memory"],
            json!([{ "name": "GO+16", "address": 0o1016, "words": [0o177776, 0o044510], "text": "..HI" }])
        );
    }
}

#[test]
fn a_bad_place_is_refused_before_the_run() {
    for (place, cause) in [
        ("NONE", "no module has such"),
        ("19", "octal"),
        ("X:0", "decimal count"),
        ("X+Y", "octal"),
    ] {
        folder()
            .run(&format!("run main.pal sum.pal --simulator none --show {place}"))
            .ends(2)
            .says(cause);
    }
}

#[test]
fn objects_libraries_and_load_files_run() {
    if has_simh() {
        let folder = folder();
        for command in
            ["asm sum.pal", "lib sum.obj", "asm main.pal", "link main.obj sum.lib -o a.sav"]
        {
            folder.run(command).ends(0);
        }
        folder
            .run("run sum.lib main.pal --trace --show SUM")
            .ends(0)
            .says("001004  main.pal:4       JSR %7,SUM                      SP=000776\n001022  MOV 1034,R0 ")
            .says("main.pal:6:1");
        folder.run("run main.obj sum.obj").ends(0).says("R0=177776");
        folder
            .run("run a.sav --trace")
            .ends(0)
            .says("001004  JSR PC,1022 ")
            .says("halted at 001014");
        folder.run("run a.sav --show X").ends(2).says("no symbols");
        folder.run("run a.sav --bottom 2000").ends(2).says("is a load file");
    }
}

#[test]
fn a_trace_goes_through_macros_and_says_when_it_is_cut() {
    if has_simh() {
        let source = ".MACRO BUMP R\nINC R\n.ENDM\nGO: BUMP R3\nBPL GO\nHALT\n.END GO\n";
        let ran = Folder::new(&[("a.mac", source)])
            .run("run a.mac --dialect macro11 --trace --message-format short")
            .ends(0);
        let lines: Vec<_> = ran.err.lines().collect();
        assert_eq!(lines[0], "(only the last 10000 instructions are shown)");
        assert_has(
            lines[1],
            "001002  a.mac:5          BPL GO                          | 4999 times",
        );
        assert_has(
            lines[2],
            "001000  a.mac:2          INC R3 (from a.mac:4)           | R3=066172,066173,",
        );
        assert_has(lines[4], "001004  a.mac:6          HALT");
    }
}
