//! `pal11r debug`, driven by piped commands.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::bugs::{self, program};
use crate::support::*;

/// `commands` are parted by `|`.
fn debug_in(folder: &Folder, arguments: &str, commands: &str) -> String {
    finish(
        &mut folder.command(&format!("debug {arguments} --timeout 60")),
        &commands.replace('|', "\n"),
    )
    .ends(0)
    .out
}

/// The answers must have the `expected` parts, which `|` parts, in that order.
#[track_caller]
fn in_order(answers: &str, expected: &str) {
    let _ = expected.split('|').fold(answers, |rest, part| {
        rest.split_once(part)
            .unwrap_or_else(|| panic!("`{part}` is not where it belongs in:\n{answers}"))
            .1
    });
}

#[track_caller]
fn check(text: &str, commands: &str, expected: &str) -> String {
    if !has_simh() {
        return String::new();
    }
    let answers = debug_in(&program(text), "a.mac --dialect macro11", commands);
    in_order(&answers, expected);
    answers
}

/// Lines 1 to 4 are a macro, 5 to 10 the main program, 11 to 15 a recursive routine, and 16 and 17 one with an argument.
pub const CALLS: &str = ".MACRO TWICE X|INC X|INC X|.ENDM|GO: MOV #GO,SP|TWICE R1|MOV #3,R0|JSR PC,DOWN|JSR R5,ADDS|.WORD 7|TWICE N|HALT\
    |DOWN: DEC R0|BEQ 1$|JSR PC,DOWN|1$: INC R2|RTS PC|ADDS: ADD (R5)+,N|RTS R5|N: .WORD 0|FLAG: .BYTE 200,'A";

#[test]
fn next_passes_over_macros_recursion_and_arguments() {
    check(
        CALLS,
        "n|n|n|n|n|n|n|n",
        "a.mac:5|a.mac:6|R1=000002|a.mac:7|a.mac:8|R2=000003|a.mac:9|a.mac:11|a.mac:12|The program halted|error: the program has ended",
    );
    check(CALLS, "b 15|c|d|n|p R2|p SP", "Breakpoint 1\n|a.mac:16|R2 = 000002|SP = 000776");
}

#[test]
fn step_enters_and_the_backtrace_shows_calls_and_macros() {
    check(
        CALLS,
        "n|s|bt|s|finish",
        "a.mac:2|#0  001004  macro TWICE at a.mac:2\n#1  001004  GO+4 at a.mac:6|a.mac:3|a.mac:7",
    );
    check(
        CALLS,
        "b 16|c|bt|d|finish|p SP",
        "#0|a.mac:16|#1|a.mac:15|#2|a.mac:15|#3|a.mac:8|a.mac:16|SP = 000774",
    );
    check(CALLS, "b ADDS|c|s|bt|finish", "a.mac:19|#1  001020  GO+20 at a.mac:9|a.mac:11");
    let trap = "GO: MOV #GO,SP|MOV #H,@#34|TRAP 1|.WORD 5|HALT|H: ADD #2,(SP)|RTI";
    check(trap, "n|n|n", "a.mac:3|a.mac:5");
    check(trap, "n|n|s|bt|finish", "a.mac:6|#1|a.mac:3|a.mac:5");
}

#[test]
fn an_interrupt_is_passed_over_and_is_a_frame() {
    let text = "GO: MOV #GO,SP|MOV #H,@#64|MOV #200,@#66|CLR @#177776|MOV #100,@#177564|INC R0|HALT|H: CLR @#177564|INC R1|RTI";
    check(text, "n 5|p R1", "a.mac:6|R1 = 000001");
    check(text, "b 9|c|bt|finish|rn", "#1|(interrupted) at a.mac:6|a.mac:6|a.mac:9");
}

#[test]
fn a_breakpoint_binds_to_the_next_instruction_and_to_every_expansion() {
    check(
        CALLS,
        "b ./A.MAC:10|b a:3|c|c|c|c",
        "(a.mac:11)|in 2 places|Breakpoint 2\n|a.mac:3|Breakpoint 1\n|a.mac:11|Breakpoint 2\n|halted",
    );
    check(
        CALLS,
        "b DOWN if R0 == 1|c|p 1$|p (SP)",
        "Breakpoint 1\n|R0=000001|1$ = 001050|(SP) = 001050",
    );
    check(CALLS, "b *1040|ignore 1 1|c|p R0|run|p R0", "R0 = 000002|R0 = 000002");
}

#[test]
fn a_watchpoint_sees_each_change_either_way() {
    check(
        CALLS,
        "watch N|c|c|rc|rc|rc",
        "000000|-> 000007|a.mac:19|-> 000010|-> 000007|a.mac:11|-> 000000|a.mac:18|as far back",
    );
    check(
        "GO: MOV #B,R1|INCB (R1)|DECB (R1)|INCB 1(R1)|HALT|B: .BYTE 0,0",
        "watch B|c|c|c",
        "a.mac:3|a.mac:4|halted",
    );
    check("GO: MOV #2000,SP|MOV #H,@#4|TST @#1|H: HALT", "watch @#1774|c", "-> 001016");
}

#[test]
fn expressions_are_the_assemblers() {
    check(
        CALLS,
        "n|p N|p FLAG|p FLAG+1|p #N|p <2+3>*2|p FLAG < 0|p FLAG == 200|p 10. != 12|set N = -1|set R3='A|set C=1|p @#N|i r|x/2 FLAG|x/2i GO|p $pc",
        "N = 000000|FLAG = 000200  -128.|= 000101  65.  \"A\"|#N = 001062|= 000012|0 = 000001|200 = 000001|12 = 000000|@#N = 177777  -1.|R3 = 000101|C=1|FLAG+1       101|MOV #1000,SP|INC R1|pc = 001004",
    );
}

#[test]
fn a_mistake_gets_a_message_and_debugging_goes_on() {
    let commands = "bogus|re|p NONE|p 2(|p R0+1|p 19|p|b 99|b N|b x.mac:1|watch R0|set 5=1|set FLAG=400|d 7|n x|x/4q N|finish|p @#160000|p 1<2<3|p N=1|b GO if é|rs|n";
    let answers = check(
        CALLS,
        commands,
        "no command `bogus`|may mean reverse-step|undefined symbol `NONE`|as far back|a.mac:6",
    );
    assert!(answers.is_empty() || answers.matches("error: ").count() == 21, "{answers}");
}

#[test]
fn each_typical_bug_can_be_found() {
    check(bugs::ONCE_TOO_OFTEN, "b L if R1 >= #X|c|p (R1)", "Breakpoint 1\n|(R1) = 000100");
    check(bugs::SIGN, "b 4 if R3 < 0|c|rs|s", "a.mac:3|R3=177600");
    check(
        bugs::NO_POP,
        "c|x/2 SP|rs|p SP",
        "2 bytes deeper|a.mac:5|000005|001010|a.mac:4|SP = 000776",
    );
    check(bugs::WRONG_RETURN, "c", "returns with `RTS`");
    check(
        bugs::PRIORITY,
        "c|rs",
        "the priority is 7|a.mac:4|cannot go back: the program uses the line clock",
    );
    check(bugs::NOT_ENABLED, "c|rs|rs", "is not enabled|a.mac:4|a.mac:4|a.mac:3");
}

#[test]
fn input_is_replayed_and_output_is_not_printed_twice() {
    let answers = check(
        bugs::DIALOGUE,
        "c|input hello|input x|c|rc|b 4|c|x/s B|c",
        "`input TEXT`|HELLO|exited|as far back|\"HELLO\"|exited",
    );
    assert!(answers.is_empty() || answers.matches("HELLO\r\n").count() == 2, "{answers}");
    let echo = "GO: TSTB @#177560|BPL GO|MOVB @#177562,R0|MOVB R0,@#177566|CMPB R0,#15|BNE GO|HALT";
    let answers = check(
        echo,
        "c|input %&|c|b 4|rc|rc|p R0|d|c",
        "waiting for a key|halted|R0 = 000046|halted",
    );
    assert!(answers.is_empty() || answers.matches("%&").count() == 1, "{answers}");
}

#[test]
fn going_back_past_a_change_undoes_it() {
    check(
        CALLS,
        "n 3|set R1=7|n|rn|p R1|rn|p R1|c|p R1",
        "R1 = 000007|R1 = 000007|R1 = 000002|halted|R1 = 000002",
    );
}

#[test]
fn a_load_file_is_disassembled() {
    if has_simh() {
        let folder = program(CALLS);
        folder.run("build a.mac --dialect macro11").ends(0);
        in_order(
            &debug_in(&folder, "a.lda", "b 1014|c|n|n|l|b 1040|rc|bt"),
            "MOV #1000,SP|JSR PC,1040|JSR R5,1054|INC 1062|HALT|#3  001014",
        );
    }
}

#[test]
fn a_breakpoint_in_an_overlay_counts_only_while_its_segment_is_in_memory() {
    if has_simh() {
        // The handler reads a segment from the program's own file, as RT-11's does.
        let root = ".MCALL .EXIT\n.PSECT $OHAND,GBL\n$OVRH:: MOV (R5)+,R1\nADD #TABLE-6,R1\nCLR -(SP)\nMOV 4(R1),-(SP)\nMOV (R1),-(SP)\nMOV 2(R1),R0\n\
            EMT 217\nMOV (R5),R1\nMOV (SP)+,R5\nJMP (R1)\n.PSECT $OTABL,D,GBL,OVR\nTABLE:\n.PSECT\nGO: JSR PC,ONE\nJSR PC,TWO\nJSR PC,ONE\n.EXIT\n.END GO";
        let folder = Folder::new(&[
            ("r.mac", root),
            ("a.mac", "ONE:: INC R2\nRTS PC\nV: 5\n.END"),
            ("b.mac", "TWO:: INC R3\nRTS PC\n.END"),
        ]);
        let arguments = "r.mac --overlay 1:a.mac --overlay 1:b.mac --dialect macro11";
        in_order(
            &debug_in(&folder, arguments, "b b.mac:1|c|p R2|bt|p V|c"),
            "b.mac:1|R2 = 000001|TWO at b.mac:1|r.mac:17|not in memory|exited",
        );
        in_order(
            &debug_in(&folder, arguments, "s|finish|b ONE|c|p R3"),
            "a.mac:1|r.mac:17|Breakpoint 1\n|a.mac:1|R3 = 000001",
        );
    }
}

#[test]
#[cfg(unix)]
fn the_end_of_the_simulator_is_reported() {
    if has_simh() {
        let folder = program("GO: BR GO");
        folder.write("simh", "#!/bin/sh\n(sleep 1; kill -9 $$) >/dev/null &\nexec pdp11 \"$@\"\n");
        finish(&mut folder.program("chmod", "+x simh"), "").ends(0);
        finish(&mut folder.command("debug a.mac --simulator ./simh"), "c\n")
            .ends(2)
            .says("the simulator ended");
    }
}

/// It calls, traps, stores and prints, and the printer interrupts it.
const BUSY: &str = "GO: MOV #GO,SP|MOV #T,@#34|MOV #P,@#64|MOV #200,@#66|CLR @#177776|MOV #100,@#177564|L: JSR PC,S|TRAP 1|BR L\
    |S: ADD R0,R1|ROL R1|MOV R1,R2|BIC #177771,R2|ADD R1,M(R2)|INC R0|RTS PC|T: SUB M,R3|RTI|P: MOVB #'.,@#177566|INC R4|RTI|M: 0,0,0,0";

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_mix_of_steps_ends_in_the_state_of_a_fresh_run(moves in prop::collection::vec(-40i32..90, 1..12)) {
        if has_simh() {
            let state = |commands: String| {
                let answers = debug_in(&program(BUSY), "a.mac --dialect macro11", &format!("{commands}i r|x/4 M|x/4 SP"));
                answers.rsplit_once("R0 = ").unwrap().1.to_owned()
            };
            let mixed = moves.iter().map(|count| format!("{} {}|", if *count < 0 { "rsi" } else { "si" }, count.abs())).collect();
            let net = moves.iter().fold(0, |at, count| (at + count).max(0));
            prop_assert_eq!(state(mixed), state(format!("si {net}|")));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_pauses_the_program_and_does_not_end_the_debugger() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::io::{BufRead, BufReader, Read, Write};

    if has_simh() {
        let folder = program("GO: MOV #12,@#177566|LOOP: BR LOOP");
        let mut command = folder.command("debug a.mac --dialect macro11 --timeout 60");
        let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(b"continue\n").unwrap();
        let (mut out, mut answers) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        // The line feed that the program prints shows that the program is running.
        while !answers.ends_with("\n\n") && out.read_line(&mut answers).unwrap() > 0 {}
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        out.read_to_string(&mut answers).unwrap();
        assert!(child.wait().unwrap().success());
        in_order(&answers, "Paused|BR LOOP");
    }
}
