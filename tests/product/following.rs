//! `dis --follow`: code is told from data, and the source still builds to the same bytes.

use pal11r::{Hints, Image, Isa, Source};
use proptest::prelude::*;

use crate::support::*;

const PROGRAM: &str = "
\t.ASECT
\t.=60
\t.WORD KEY,340
\t.=1000
GO:\tMOV #1000,SP
\tMOV #TICK,@#100
\tMOV #MSG,R1
\tJSR R5,TWO
\t.WORD 10001,5402
\tEMT 7
\t.WORD MSG
\tMOVB @#177562,R0
\tASL R0
\tJSR PC,@TABLE(R0)
\tJSR PC,ONE
\tBR GO
TWO:\tMOV (R5)+,R0
\tADD (R5)+,R0
\tRTS R5
ONE:\tINC COUNT
\tRTS PC
OTHER:\tDEC COUNT
\tRTS PC
KEY:\tTSTB @#177560
\tRTI
TICK:\tCLR COUNT
\tRTI
TABLE:\t.WORD ONE,OTHER
COUNT:\t.WORD 12701
MSG:\t.ASCII /HELLO, WORLD/
\t.BYTE 15,12
";

fn program() -> Image {
    let source = format!("{PROGRAM}{}.END GO", ".WORD 0\n".repeat(1000));
    image(&assemble_with(&source, |options| options.registers = true))
}

/// The source, with runs of blanks as one. It is checked to build to `image`.
#[track_caller]
pub fn follow(image: &Image, isa: Isa, hints: &str) -> String {
    let (source, _) =
        pal11r::disassemble_following(image, isa, &Hints::parse(&Source::new("h", hints)).unwrap());
    assert_eq!(
        &crate::support::image(&assemble_with(&source, |options| options.isa = isa)),
        image,
        "{source}"
    );
    source
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

#[test]
fn code_is_found_through_vectors_tables_and_calls_with_arguments() {
    let source = follow(&program(), Isa::default(), "");
    for part in [
        "TKVEC: .WORD S01074 ;000060\n.WORD 340",
        "; The program starts here\nS01000: MOV #1000,SP",
        "MOV #S01102,@#LKVEC",
        "LKVEC=100 ;KW11-L line clock vector",
        "MOV #D01116,R1",
        "JSR R5,S01052 ;001016 004567 000030\n.WORD 10001,5402 ;001022\nEMT 7 ;001026 104007\n.WORD D01116 ;001030\nMOVB @#TKB,R0",
        "JSR PC,@D01110(R0)",
        "; Called from 001044 (S01000)\n; Reached through the table at D01110\nS01060: INC D01114",
        "S01066: DEC D01114",
        "; Entered through the vector at TKVEC\nS01074: TSTB @#TKS",
        "; Entered through the vector at LKVEC\nS01102: CLR D01114",
        "D01110: .WORD S01060 ;001110\n.WORD S01066 ;001112\n\n; Used at 001060 (S01060), 001066 (S01066), 001102 (S01102)\nD01114: .WORD 12701",
        "D01116: .ASCII /HELLO, WORLD/ ;001116\n.BYTE 15,12",
    ] {
        assert_has(&source, part);
    }
    assert_eq!(source.matches(".WORD 0,0").count(), 4);
}

#[test]
fn a_rom_with_no_start_address_and_no_stack_is_still_traced() {
    let rom = ".ASECT\n.=173000\n.ASCII /XX/\nMOV #174400,R1\nMOV PC,R3\nBR WAIT1\nCLR PC\nWAIT1: TSTB (R1)\nBPL WAIT1\nJMP 2(R3)\n.END";
    let source =
        follow(&image(&assemble_with(rom, |options| options.registers = true)), Isa::default(), "");
    ["MOV #RLCS,R1", "CLR PC", "; Called from 173010", "JMP 2(R3)"]
        .iter()
        .for_each(|part| assert_has(&source, part));
}

#[test]
fn an_instruction_of_a_set_that_is_off_is_followed_and_written_as_words() {
    let looping =
        image(&assemble_with("GO: MOV #5,%0\nL: INC %1\nSOB %0,L\nCLR %1\nBR GO\n.END GO", |it| {
            it.isa = Isa::all()
        }));
    assert_has(
        &follow(&looping, Isa::default(), ""),
        ".WORD 77002 ;001006 SOB R0,1004 with --isa extended\nCLR R1",
    );
    assert_has(&follow(&looping, Isa::all(), ""), "SOB R0,L01004");
}

#[test]
fn hints_name_comment_and_overrule() {
    let hints = "; mine\nname 1114 count\nentry 1052 SUM # adds\ncomment 1052 Adds two words; keeps #1\narguments SUM 1\n\
                 arguments EMT 0\narguments emt 7 3\nname 177562 KEYS\nname 1120 TAIL\ndata 1122:1126\ntext 1114:1115\nname 1002 STACK";
    let source = follow(&program(), Isa::default(), hints);
    for part in [
        "; Adds two words; keeps #1\n; An entry point\n; Called from 001016 (S01000)\nSUM: MOV (R5)+,R0",
        ".WORD 10001 ;001022\nNEG R2",
        "INC COUNT",
        "KEYS=177562",
        "STACK=1002",
        "TAIL: ",
        ";001032\nASL R0",
        ".WORD 26117,53440",
    ] {
        assert_has(&source, part);
    }
    let hidden = image(&assemble(
        "GO: EMT 1\n.ASCII /AB/\n.WORD 0\nHALT\nT: .WORD 1014,1016\n0\nRTS %7\n.END GO",
    ));
    let source = follow(&hidden, Isa::default(), "table 1010:1014\narguments EMT text");
    [".ASCII /AB/", "S01014: HALT", "S01016: RTS PC"]
        .iter()
        .for_each(|part| assert_has(&source, part));
}

#[test]
fn a_bad_hint_is_an_error_at_its_line_and_a_useless_one_a_warning() {
    let folder = Folder::new(&[]);
    folder.write("a.lda", program().to_bytes(pal11r::Format::Lda));
    for (hint, status, message) in [
        ("entyr 1000", 1, "`entyr` is no kind of hint"),
        ("entry", 1, "too few words"),
        ("entry 1008", 1, "not an octal number"),
        ("name 1000 TOOLONG", 1, "up to six"),
        ("name 1000 1A", 1, "not a name"),
        ("name 1000 MOV", 1, "an instruction"),
        ("name 1000 D01114", 1, "label of another address"),
        ("name 1002 FIRST", 1, "001000 is already named"),
        ("table 1110", 1, "LOW:HIGH"),
        ("text 1120:1110", 1, "HIGH is not above LOW"),
        ("arguments NOBODY 1", 1, "not an address"),
        ("arguments EMT 400 1", 1, "no code 400"),
        ("arguments IOT x", 1, "not a decimal count"),
        ("entry 50000", 0, "no byte there"),
        ("entry 1001", 0, "no instruction there"),
    ] {
        folder.write("h.txt", format!("name 1000 FIRST\n{hint}\n"));
        folder.run("dis a.lda --follow --hints h.txt").ends(status).says(message).says("h.txt:2:1");
    }
    folder.run("dis a.lda --hints h.txt").ends(2).says("--follow");
    folder.run("dis a.lda --follow --hints h.txt -o h.txt").ends(2);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_bytes_build_again(
        origin in prop_oneof![0..0o1000_u16, 0o177000..0o177200_u16],
        words in prop::collection::vec(prop_oneof![any::<u16>(), 0..0o1200_u16, 0o4500..0o4777_u16, 0o40100..0o55132_u16], 1..190),
        is_odd: bool,
    ) {
        let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).skip(is_odd.into()).collect();
        let image = Image::from_raw(&bytes, origin, Some(origin & !1)).unwrap();
        follow(&image, Isa::default(), "");
        follow(&image, Isa::all(), &format!("name {:o} A\ntable {origin:o}:{:o}", origin + 3, origin + 9));
    }
}

fn followed(text: &str, output: &str) -> String {
    let folder = Folder::new(&[("a.mac", &format!("{}\n.END GO", text.replace('|', "\n")))]);
    assert_eq!(folder.run(&format!("build a.mac --dialect macro11 -o {output}")).ends(0).err, "");
    let source =
        folder.run(&format!("dis {} --follow", output.split(' ').next().unwrap())).ends(0).out;
    source.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_requests_and_the_words_of_rt11_are_named_and_data_has_its_users() {
    let source = followed(
        "GO: BIS #100,@#44|MOV #5000,R0|EMT 374|MOV #B,R0|MOV #401,(R0)|EMT 375|EMT 350|B: 0,0",
        "a.sav",
    );
    for part in ["@#JSW", "104374 .DATE", "104375 .LOOKUP", "104350 .EXIT", "; Used at 001014"] {
        assert_has(&source, part);
    }
}

#[test]
fn a_bk_game_starts_itself() {
    let source =
        followed(".ASECT|.=760|.REPT 8.|GO|.ENDR|0|GO: TST @#177716|BR GO", "a.bin --format bk");
    ["@#SYSREG", ".END S01002"].iter().for_each(|part| assert_has(&source, part));
}

#[test]
fn a_handler_among_the_vectors_and_threaded_code_are_followed() {
    assert_has(
        &followed(
            ".ASECT|.=34|H,0|.=100|H: BNE 1$|CLR R0|1$: MOV R1,R2|RTI|.=1000|GO: TRAP 0|HALT|.=1002+2|.REPT 20|MOV R0,R1|.ENDR|HALT",
            "a.lda",
        ),
        "BNE L00104",
    );
    assert_eq!(
        followed("GO: JMP @(R4)+|.REPT 8.|.WORD 177777,.+2|JMP @(R4)+|.ENDR", "a.lda")
            .matches("JMP @(R4)+")
            .count(),
        9
    );
}

#[test]
fn an_overlaid_save_image_becomes_sources_that_build_the_same_bytes() {
    let folder = Folder::new(&[]);
    folder.write("old.sav", fixture("rt11/overlaid.sav"));
    folder.run("dis old.sav --follow -o new.pal").ends(0).says("build @new.args");
    assert_has(&folder.text("new-1.pal"), "An entry point");
    folder.run("build @new.args").ends(0);
    assert_eq!(folder.read("new.sav"), folder.read("old.sav"));
}

#[test]
fn a_trap_names_the_routine_that_its_handlers_table_has() {
    let routines = "A: INC R1|RTS PC|B: DEC R1|RTS PC|C: NEG R1|RTS PC|T: .WORD A,B,C";
    for (codes, handler) in [
        ([0, 1, 2], "MOVB -2(R0),R0|ASL R0|JSR PC,@T(R0)|RTI"),
        ([0, 2, 4], "MOV -2(R0),R0|ADD #T-104400,R0|JSR PC,@(R0)+|RTI"),
    ] {
        let traps: String =
            codes.iter().map(|code| format!("TRAP {code}|CMP R1,#15|BEQ GO|")).collect();
        let source =
            format!(".ASECT|.=34|H,0|.=1000|GO: {traps}BR GO|{routines}|H: MOV (SP),R0|{handler}");
        let text = followed(&source, "a.lda");
        for (code, routine) in codes.iter().zip(["S01032", "S01036", "S01042"]) {
            assert_has(&text, &format!("{:o} {routine}", 0o104400 + code));
        }
        assert_has(&text, "Called from 001010");
    }
}
