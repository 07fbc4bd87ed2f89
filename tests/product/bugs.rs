//! Typical bugs, and RT-11's console requests, under `pal11r run`.

use serde_json::Value;

use crate::support::*;

pub const ONCE_TOO_OFTEN: &str =
    "GO: MOV #T,R1|MOV #3,R2|L: ADD (R1)+,R0|DEC R2|BGE L|HALT|T: 1,2,3|X: 100";
pub const SIGN: &str =
    "GO: MOV #T,R1|MOV #3,R2|L: MOVB (R1)+,R3|ADD R3,R0|DEC R2|BNE L|HALT|T: .BYTE 1,200,3,0";
pub const NO_POP: &str = "GO: MOV #GO,SP|JSR PC,S|HALT|S: MOV #5,-(SP)|RTS PC";
pub const WRONG_RETURN: &str = "GO: MOV #GO,SP|MOV #H,@#100|MOV #300,@#102|MOV #100,@#177546|CLR @#177776|L: WAIT|BR L|H: INC R0|RTS PC";
pub const PRIORITY: &str = "GO: MOV #GO,SP|MOV #H,@#100|MOV #100,@#177546|WAIT|HALT|H: RTI";
pub const NOT_ENABLED: &str = "GO: MOV #GO,SP|MOV #H,@#100|CLR @#177776|WAIT|HALT|H: RTI";

/// A folder with `text` as `a.mac`, where `|` ends a line.
pub fn program(text: &str) -> Folder {
    Folder::new(&[("a.mac", &format!("{}\n.END GO\n", text.replace('|', "\n")))])
}

fn run(text: &str, arguments: &str, input: &str) -> Ran {
    finish(
        &mut program(text)
            .command(&format!("run a.mac --dialect macro11 --message-format short {arguments}")),
        input,
    )
}

#[test]
fn a_loop_shows_its_count_and_its_values() {
    if has_simh() {
        run(ONCE_TOO_OFTEN, "--trace", "")
            .ends(0)
            .says("| 4 times  R0=000001,000003,000006,000106 R1=");
        run(SIGN, "--trace", "").ends(0).says("R3=000001,177600,000003");
        let printer =
            run("GO: MOVB #'A,@#177566|L: TSTB @#177564|BPL L|MOV #7,X|HALT|X: 0", "--trace", "");
        assert_eq!(printer.err.matches("TSTB").count(), 1);
        printer.says("X [001024]=000007");
    }
}

#[test]
fn an_unbalanced_stack_is_named_at_the_return_with_the_state_before_it() {
    if has_simh() {
        run(NO_POP, "--show SP:2", "")
            .ends(1)
            .says("a.mac:5:1: error: returned to 000005; the stack is 2 bytes deeper than at the call")
            .says("SP=000774 PC=001016")
            .says("  000774  000005       5.  ..\n  000776  001010");
        run("GO: MOV #700,SP|JSR PC,S|HALT|S: TST (SP)+|RTS PC", "", "")
            .ends(1)
            .says("2 bytes shallower");
        run("GO: MOV #GO,SP|MOV #1,R0|TST (R0)+|HALT", "", "")
            .says("R0=000001")
            .says("SP=001000 PC=001010");
    }
}

#[test]
fn a_wait_says_why_no_interrupt_comes() {
    if has_simh() {
        for limit in ["--timeout 0.3", ""] {
            run(PRIORITY, limit, "")
                .ends(1)
                .says("a.mac:4:1: error")
                .says("the priority is 7, and the clock interrupts only below 6");
            run(NOT_ENABLED, limit, "")
                .ends(1)
                .says("a.mac:4:1: error")
                .says("the interrupt of the clock is not enabled");
            run(WRONG_RETURN, if limit.is_empty() { "" } else { "--timeout 2" }, "")
                .ends(1)
                .says("a.mac:9:1: warning: the handler of vector 100 returns with `RTS`");
        }
        run("GO: TSTB @#177560|BPL GO", "--timeout 0.3", "").ends(1).says("waiting for a key");
        run(&PRIORITY.replace("WAIT", "BR ."), "--timeout 0.3", "")
            .ends(1)
            .says("the priority is 7");
    }
}

#[test]
fn each_entry_of_a_trace_has_the_state_after_it_even_with_the_clock() {
    if has_simh() {
        for clock in ["NOP", "TST @#177546"] {
            let folder = program(&format!("GO: {clock}|MOV #2,R1|L: DEC R1|BNE L|HALT"));
            let stop: Value = serde_json::from_str(
                &folder.run("run a.mac --dialect macro11 --trace --message-format json").err,
            )
            .unwrap();
            let column = |group: &str, key: &str| -> Vec<_> {
                stop["trace"].as_array().unwrap()[1..]
                    .iter()
                    .map(|entry| entry[group][key].as_u64())
                    .collect()
            };
            // Open SIMH 4 tells less of a run that cannot be replayed.
            let is_right = |(value, expected): (Option<u64>, u64)| {
                value.map_or(clock != "NOP" && expected > 0, |value| value == expected)
            };
            assert!(
                column("registers", "R1").into_iter().zip([2, 1, 1, 0, 0, 0]).all(is_right),
                "{stop}"
            );
            assert_eq!(column("condition_codes", "Z"), [0, 0, 0, 1, 1, 1].map(Some));
        }
    }
}

#[test]
fn a_program_starts_at_its_first_instruction_or_where_it_is_told() {
    if has_simh() {
        let folder = Folder::new(&[("a.pal", "X: 5\nA: INC %0\nB: INC %0\nHALT\n.END")]);
        folder
            .run("run a.pal")
            .ends(0)
            .says("starts at its first instruction, 001002")
            .says("R0=000002");
        folder.run("run a.pal --start B -o a.bin").ends(0).says("R0=000001");
        folder.run("run a.bin").ends(2).says("--origin");
        folder.run("run a.bin --origin 2000 --start 2004").ends(0).says("halted at 002006");
        folder.write("low.pal", ".ASECT\n.=200\nS: HALT\n.=1000\nINC %0\nJMP S\n.END");
        folder.run("run low.pal").ends(0).says("R0=000001");
        for (place, cause) in
            [("C", "no module has"), ("B+1", "odd"), ("4000", "loads nothing there")]
        {
            folder.run(&format!("run a.pal --start {place}")).ends(2).says(cause);
        }
    }
}

pub const DIALOGUE: &str = ".MCALL .PRINT,.EXIT,.GTLIN,.TTYIN,.TTYOUT|GO: .GTLIN #B,#P|.PRINT #B|.TTYIN R1|.TTYOUT R1|.EXIT\
    |P: .ASCII /A/<11>/? /<200>|B: .BLKB 82.";

/// The expected text is what RT-11 version 4 prints.
#[test]
fn the_console_requests_are_served_from_source_and_from_a_save_image() {
    if has_simh() {
        let (folder, keys) = (program(DIALOGUE), "abx\x7fc\nde\n");
        for command in
            ["run a.mac --dialect macro11 -o a.sav", "run a.sav", "run a.sav --isa 11/03"]
        {
            let ran = finish(&mut folder.command(command), keys).ends(0);
            assert_eq!(ran.out, "A       ? ABX\\X\\C\r\nABC\r\nDE\r\nD");
            assert!(ran.err.starts_with("\nnote: exited at"), "{ran:?}");
        }
        run(DIALOGUE, "", "ab").ends(1).says("the input has ended");
    }
}

/// The expected words are those that SYSMAC.SML gives.
#[test]
fn the_built_in_macros_make_the_systems_words() {
    let text = ".MCALL .PRINT,.TTYOUT,.TTYIN,.GTLIN,.SETTOP,.REGDEF|.REGDEF|.PRINT|.PRINT R0|.TTYOUT #7|.TTYIN (R1)|.GTLIN R2,#0|.SETTOP R3";
    assert_eq!(
        code(&text.replace('|', "\n")),
        [
            0o104351, 0o104351, 0o112700, 7, 0o104341, 0o103776, 0o104340, 0o103776, 0o110011,
            0o010246, 0o012746, 1, 0o005046, 0o005046, 0o104345, 0o010300, 0o104354
        ]
    );
    assert_has(&only(&mac(".MCALL .LOOKUP")).help.unwrap(), "is in RT-11's SYSMAC.SML");
}

#[test]
fn another_request_is_named_and_a_handler_of_the_programs_own_is_left_alone() {
    if has_simh() {
        run("GO: MOV #5000,R0|EMT 374", "", "")
            .ends(1)
            .says("a.mac:2:1: error: the RT-11 request .DATE");
        run("GO: MOV #B,R0|EMT 375|B: .BYTE 0,1", "", "").ends(1).says(".LOOKUP");
        run("GO: MOV SP,R1|MOV #GO,SP|MOV #H,@#30|EMT 350|H: MOV @#42,R2|HALT", "", "")
            .ends(0)
            .says("R1=000000 R2=000000");
    }
}

#[test]
fn piped_keys_reach_an_interrupt_handler_in_order() {
    if has_simh() {
        let echo = "GO: MOV #GO,SP|MOV #H,@#60|MOV #100,@#177560|CLR @#177776|L: WAIT|BR L|H: MOVB @#177562,R0|MOVB R0,@#177566|CMPB R0,#'.|BEQ E|RTI|E: HALT";
        assert_eq!(
            run(echo, "--trace --timeout 60", "one two.")
                .ends(0)
                .says("R0=000157,000156,000145,")
                .out,
            "one two."
        );
    }
}
