//! What is said about a mistake, and where.

use crate::support::*;

/// Checks that `text` gets one message: this flag (`w` for a warning), under `marked`.
#[track_caller]
fn one(text: &str, flag: &str, marked: &str, saying: &str) -> pal11r::Diagnostic {
    let assembly = assemble(text);
    let diagnostic = only(&assembly);
    let location = diagnostic.location.as_ref().unwrap();
    assert_eq!(
        (flags(&assembly).as_str(), &location.text[location.range.clone()]),
        (flag, marked),
        "{diagnostic}"
    );
    assert_has(
        &format!("{} {}", diagnostic.message, diagnostic.help.as_deref().unwrap_or("")),
        saying,
    );
    diagnostic
}

fn related_line(diagnostic: &pal11r::Diagnostic) -> usize {
    diagnostic.related[0].location.line
}

#[test]
fn undefined_names() {
    one("CLR (R0)+", "U", "R0", "`R0=%0`, or pass --registers");
    one("CLR -(sp)", "U", "sp", "`SP=%6`");
    one("START: BR STRAT", "U", "STRAT", "did you mean `START`?");
    one("MVO #1,(R0)+", "U", "MVO", "did you mean `MOV`?");
    one("HLT", "U", "HLT", "did you mean `HALT`?");
    one(".WROD 1,2", "U", ".WROD", "did you mean `.WORD`?");
    one("L: SOB %1,L", "U", "SOB", "--isa extended");
    one("MUL #2,%1", "U", "MUL", "--isa eis");
    one("DIV: DIV #2,%0", "Q", "DIV", "--isa eis");
    assert_eq!(related_line(&one(".WORD X\nX=Y\nY=1", "U", "X", "forward reference")), 2);
}

#[test]
fn macro_11_habits() {
    for (text, flag, marked, way) in [
        (".BLKW 10", "U", ".BLKW", ".=.+"),
        (".blkb", "U", ".blkb", ".=.+n"),
        (".ASCIZ /A, B?/", "U", ".ASCIZ", ".BYTE 0"),
        (".ASCIZ/A/", "U", ".ASCIZ", ".BYTE 0"),
        (".MACRO PUSH A", "U", ".MACRO", "no macros"),
        (".PAGE", "U", ".PAGE", "form feed"),
        ("1$: NOP", "Q", "1$", "starts with a letter"),
        ("BR 10$", "I", "10$", "starts with a letter"),
        (".WORD <1+2>", "I", "<", "left to right"),
        (".WORD 2*3", "I", "*", "+ - & and !"),
        (".WORD ^D10", "I", "^", "decimal with a point"),
        ("A:: NOP", "Q", ":", ".GLOBL"),
        ("A==1\n.WORD A", "Q", "=", ".GLOBL"),
        (".ASCII /A/<15>", "w", "<15>", ".BYTE"),
    ] {
        assert_has(&one(text, flag, marked, way).help.unwrap(), "MACRO-11");
    }
}

#[test]
fn addresses() {
    one(".=1000\nA: NOP", "A", "1000", "`.ASECT` first or pass --asect");
    one("BR .+406", "A", ".+406", "out of range by 3 words");
    one("BR .-400", "A", ".-400", "out of range by 1 word ");
    one(".BYTE 1\nNOP\nNOP", "B", "NOP", ".EVEN");
    one(".GLOBL E\n.END E", "A", "E", "cannot be external");
}

#[test]
fn names_that_agree_in_six_characters() {
    assert_eq!(
        related_line(&one("BUFFER1: 0\nBUFFER2: 0", "M", "BUFFER2", "first six characters")),
        1
    );
    one("BUFFER1=1\nBUFFER2=2", "w", "BUFFER2", "first six characters");
    one("BUFFER1: 0\nCLR BUFFER2\nCLR BUFFER2", "w", "BUFFER2", "first six characters");
    assert_eq!(flags(&assemble("BUFFER1: CLR buffer1\nCLR BUFFER")), "");
}

#[test]
fn warnings() {
    one("JMP %1", "w", "%1", "traps");
    one("JSR %7,%1", "w", "%1", "`(%1)`");
    one("MOV %1,(1)+", "w", "(1)+", "processors differ");
    one("ADD %1,-(1)", "w", "-(1)", "processors differ");
    assert_eq!(flags(&assemble("JMP (1)\nMOV %1,(2)+\nMOV (1),(1)+\nMOV %0,#1\nMOV %1,%1")), "");
    assert_eq!(
        messages(&assemble_bytes("NOP\n")),
        ["t.pal:1:4: warning: the source has no `.END`"]
    );
}

#[test]
fn one_mistake_gives_one_message() {
    assert_eq!(related_line(&one("BR NIL\nCLR NIL\n.WORD NIL-.", "U", "NIL", "undefined")), 2);
    one("X=NIL\nY=X\n.WORD X,Y", "U", "NIL", "undefined");
    one("A: 0\nA: 0\n.WORD A\nBR A", "M", "A", "defined twice");
    one("MOV %1 %2", "Q", "%", "a comma is missing");
    one("TPB\u{a0}= 177566\nCLR TPB", "I", "\u{a0}", "no-break space");
    one("MY_LABEL: NOP", "I", "_", "letters, digits");
    assert_eq!(
        related_line(&one(
            "CLR R\nA: 0\nB: 0\nC: 0\nR=%1",
            "P",
            "A",
            "000004 in pass 1 but 000002"
        )),
        1
    );
    assert_eq!(related_line(&one("A: 0\nA=5", "P", "A", "also assigned")), 2);
    assert_eq!(related_line(&one("NOP\n.IFZ 0\nNOP", "Q", ".END", "inside a conditional")), 2);
    assert_eq!(related_line(&one(".IFZ 1\nNOP", "Q", "", "inside a conditional")), 1);
}

#[test]
fn separate_mistakes_each_get_a_message() {
    assert_eq!(flags(&assemble(".BYTE 89,NIL,400\nMOV A+B,%10\n?")), "NUTBUURI");
}

#[test]
fn the_three_forms() {
    let folder = Folder::new(&[("a.pal", "A:\tNOP\nA:\tNOP\n\t.END\n")]);
    let human = folder
        .run("asm a.pal")
        .ends(1)
        .says("error[M]: label `A` is defined twice\n --> a.pal:2:1")
        .err;
    assert!(human.contains("- first defined here") && !human.contains('\x1b'), "{human}");
    assert_eq!(
        folder.run("asm a.pal --message-format short").err,
        "a.pal:2:1: error[M]: label `A` is defined twice\n"
    );
    let json = |arguments: &str| {
        serde_json::from_str::<serde_json::Value>(&folder.run(arguments).err).unwrap()
    };
    let related = serde_json::json!({"file": "a.pal", "line": 1, "column": 1, "end_column": 2, "message": "first defined here"});
    assert_eq!(
        json("asm a.pal --message-format json"),
        serde_json::json!({
            "severity": "error", "flag": "M", "message": "label `A` is defined twice", "help": null,
            "file": "a.pal", "line": 2, "column": 1, "end_column": 2, "related": [related],
        })
    );
    assert_eq!(json("asm none.pal --message-format json")["severity"], "error");
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let folder = Folder::new(&[("a.pal", "?\n")]);
    if cfg!(target_os = "linux") && has_program("script", "bsdutils") {
        let is_coloured = |no_color: &str| {
            let mut on_terminal = folder.program("script", "-q /dev/null -c");
            on_terminal.arg("\"$PAL11R\" asm a.pal").env("PAL11R", env!("CARGO_BIN_EXE_pal11r"));
            finish(on_terminal.env("TERM", "xterm").env("NO_COLOR", no_color), "")
                .out
                .contains('\x1b')
        };
        assert!(is_coloured("") && !is_coloured("1"));
    }
}

#[test]
fn a_mnemonic_is_not_a_place_to_go() {
    assert_eq!(one("JSR %7,MULF", "U", "MULF", "undefined").help, None);
    assert_eq!(one(".WORD .PAGE", "U", ".PAGE", "undefined").help, None);
    one("JSR %7,SUB", "w", "SUB", "its opcode, 160000");
    one("JMP @#ADD", "w", "ADD", "its opcode");
    one(".ASECT\nBR HALT", "w", "HALT", "its opcode");
    one(".END HALT", "w", "HALT", "its opcode");
    assert_eq!(flags(&assemble("SUB: JSR %7,SUB\nMOV #ADD,NOP\nA=ADD\nJMP A")), "");
}

#[test]
fn an_integer_is_not_a_floating_point_number() {
    let with = |text: &str| assemble_with(text, |o| o.isa = "fp11".parse().unwrap());
    assert_has(&only(&with("LDF #1,%0")).message, "its exponent is 0");
    assert_eq!(words(&image(&with("LDF #1,%0"))), [0o172427, 1]);
    assert_eq!(flags(&with("LDF #0,%0\nADDF #40200,%0\nLDCIF #1,%0\nLDF @#1,%0")), "");
}

#[test]
fn a_failed_assignment_is_blamed_on_its_own_fault() {
    one(".WORD N\nN=Q+1", "U", "Q", "undefined symbol `Q`");
    one(".WORD N\nN=", "Q", "N", "no expression");
    one(".WORD A\nA=B\nB=C\nC=1", "U", "B", "forward reference");
    one("A=B\nB=C\nC=A", "U", "C", "no value yet");
    one("A=A+1", "U", "A", "no value yet");
}
