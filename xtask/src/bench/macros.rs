//! A macro-heavy program to time: nested calls, repeats, conditionals and created labels.

use fastrand::Rng;

/// This many routines fit in the address space, however long they come out.
const BANK: usize = 300;

const DEFINITIONS: &str = "
        .MACRO  SAVE REGS
        .IRP    REG,<REGS>
        MOV     REG,-(SP)
        .ENDR
        .ENDM
        .MACRO  UNSAVE REGS
        .IRP    REG,<REGS>
        MOV     (SP)+,REG
        .ENDR
        .ENDM
        .MACRO  COPY SRC,DST
        .IF     DIF <SRC>,<#0>
        MOV     SRC,DST
        .IFF
        CLR     DST
        .ENDC
        .ENDM
        .MACRO  GUARD TEST,X,Y,ACTION,?OVER
        CMP     X,Y
        B'TEST  OVER            ;LEAVE IT ALONE
        ACTION
OVER:
        .ENDM
        .MACRO  DOUBLE TIMES,DST
        .NTYPE  MODE,DST
        .IIF    NE MODE&70,NOP
        .REPT   TIMES
        ASL     DST
        .ENDR
        .ENDM
        .MACRO  PASS SUB,A,B
        .NARG   GIVEN
        SAVE    <A,B>
        JSR     PC,SUB
        ADD     #2*<GIVEN-1>,SP
        .ENDM
        .MACRO  STAMP N
        .WORD   N,N*^D10&377
        .ENDM
        .MACRO  FINISH
SERIAL  = SERIAL+1&777
        RTS     PC
        STAMP   \\SERIAL
        .ENDM
SERIAL  = 0
BASE    = .
";

/// `lines` counts those of the expansions too, which are about six in seven.
pub fn program(lines: usize) -> String {
    let (mut rng, mut text, mut count) = (Rng::with_seed(11), DEFINITIONS.to_owned(), 0);
    for index in 0.. {
        if count >= lines {
            break;
        } else if index > 0 && index % BANK == 0 {
            text += ".=BASE\n";
        }
        text += &format!("L{index:05}:\tSAVE\t<R3,R4,R5>\n1$:\n");
        for _ in 0..8 {
            let (call, expanded) = call(index, &mut rng);
            text += &format!("\t{call}\n");
            count += 1 + expanded;
        }
        text += "\tBNE\t1$\n\tUNSAVE\t<R5,R4,R3>\n\tFINISH\n";
        count += 21;
    }
    text + "\t.END\n"
}

/// A call, and how many lines it expands to.
fn call(routine: usize, rng: &mut Rng) -> (String, usize) {
    let [source, other, destination, target] =
        [true, true, false, false].map(|is_source| operand(routine, is_source, rng));
    let (copy, times) = (format!("COPY {source},{destination}"), rng.usize(1..=4));
    match rng.u8(..10) {
        ..3 => (copy, 5),
        3..6 => (
            format!("GUARD\t{},{other},{target},<{copy}>", ["EQ", "NE", "LT", "HIS"][times - 1]),
            9,
        ),
        6..8 => (format!("DOUBLE\t{times},{target}"), 5 + times),
        8.. => (format!("PASS\tL{:05},{source},{other}", rng.usize(..=routine)), 9),
    }
}

fn operand(routine: usize, is_source: bool, rng: &mut Rng) -> String {
    let (register, number) = (rng.u8(..3) + if is_source { 0 } else { 3 }, 2 * rng.u8(1..128));
    match rng.u8(..if is_source { 7 } else { 5 }) {
        ..2 => format!("R{register}"),
        2 => format!("(R{register})+"),
        3 => format!("{number:o}(R{register})"),
        4 => format!("L{:05}", rng.usize(routine.saturating_sub(40)..=routine)),
        5 => "#0".to_owned(),
        6.. => format!("#{number:o}"),
    }
}
