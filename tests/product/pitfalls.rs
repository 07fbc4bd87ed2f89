//! Sources, files and commands that could give a wrong program or damage a file without a word.
//! The expected words and flags are MACRO V5's and LINK V5's.

use crate::support::*;

fn lines(text: &str) -> String {
    text.replace('|', "\n")
}

#[test]
fn a_slip_in_text_that_only_pass_1_reads_is_reported() {
    for slip in [
        "Z=2*<3+1",
        ".PSECT A,RX|.PSECT",
        ".IF XY 1|.ENDC",
        ".MACRO M A,A|.ENDM",
        ".INCLUDE /NONE/",
    ] {
        let assembly = mac(&lines(&format!(".IF NDF D|D=1|{slip}|.ENDC")));
        assert_eq!(only(&assembly).location.unwrap().line, 3, "{slip}");
    }
    assert_eq!(flags(&mac(&lines(".IIF NDF Z,Z=<1|.WORD Z"))), "A");
    assert_eq!(flags(&mac(&lines(".MACRO M X|Z=X|.ENDM|M 1|.IF NDF D|D=1|M 9|.ENDC"))), "N");
    assert_eq!(flags(&assemble(&lines(".IFNDF D|D=1|Z=19|.ENDC|.WORD Z"))), "N");
    // Pass 1 cannot judge these, and a slip that both passes read is reported once.
    assert_eq!(flags(&mac(&lines(".IF NDF D|.ERROR|Z=1/D|.ENDC|D=1"))), "");
    assert_eq!(flags(&mac(&lines(".MACRO M|.WORD 9|.ENDM|M"))), "N");
}

#[test]
fn the_code_is_that_of_macro_v5() {
    for (source, words) in [
        (
            ".DSABL REG|R0=%1|CLR R0|.ENABL REG|CLR R0|.DSABL REG|CLR R0",
            &[0o5001, 0o5000, 0o5001][..],
        ),
        (".IF P2|L:|.ENDC|.WORD L", &[0o1000]),
        (".MACRO NOP|.ENDM|.MDELETE NOP,NOP|.WORD NOP", &[0o240]),
        ("LDF #- 1,R0", &[0o172427, 0o177777]),
        (".BLKW LATER+1|.=.-2|L: .WORD L|LATER=0", &[0o1000]),
    ] {
        assert_eq!(code(&lines(source)), words, "{source}");
    }
}

#[test]
fn the_linker_gets_what_macro_v5_leaves_to_it() {
    let linked = |source: &str, other: &str| {
        let objects = [source, other].map(|text| clean(&mac(&lines(text))));
        words(pal11r::link(&objects, Default::default()).image())
    };
    assert_eq!(linked(".WORD -4/2-E,-4/2+E,E*<-4/2>", "E==2"), [0o77774, 0, 0o177774]);
    assert_eq!(linked(".MACRO NOP|.ENDM|MOV #NOP,R0", "NOP==5"), [0o12700, 5]);
}

#[test]
fn what_dec_flags_gets_a_message() {
    for (source, expected) in [
        ("S: JMP #S", "Z"),
        ("S: JSR PC,#S", "Z"),
        (".MACRO M A,X|.ENDM|M 1,2,X=3", "w"),
        (".MACRO M A,B|.ENDM|M 1,2,X=3", "w"),
        (".GLOBL E|LDF #E,R0", "w"),
        (".GLOBL E|TRAP E+400|TRAP E+377|TRAP E-400", "A"),
        (".NTYPE N", "w"),
        (".GLOBL A B,", "w"),
        (".FLT2 --1", "A"),
        (".WORD L|.IF P2|L:|.ENDC", "P"),
        (".MDELETE M", "U"),
        (".MACRO OPEN Z|Z'.REPT 2|.ENDM|OPEN|NOP", "EO"),
    ] {
        assert_eq!(flags(&mac(&lines(source))), expected, "{source}");
    }
    assert_eq!(flags(&assemble(".GLOBL E\nTRAP E+400")), "T");
}

#[test]
fn the_cross_dialect_keeps_the_byte_under_its_padding_and_the_opcode_of_a_macro() {
    let source = lines(".MACRO NOP|.ENDM|S: .BYTE 1,2|.=S+1|.EVEN|.WORD NOP");
    let assembly = assemble_with(&source, |it| it.dialect = "macro11-cross".parse().unwrap());
    assert_eq!(words(&image(&assembly)), [0o1001, 0o240]);
}

#[test]
fn a_listing_for_loaders_that_hides_code_gets_a_warning() {
    let folder = Folder::new(&[("a.mac", ".NLIST BIN\nNOP\nNOP\n.END\n")]);
    let ran = folder.run("asm a.mac --dialect macro11 -l - --listing-format macro11").ends(0);
    assert_eq!(ran.err.matches("take BIN and LOC out").count(), 1);
}

#[test]
fn a_save_image_takes_a_stack_and_may_have_no_bitmap() {
    let folder = Folder::new(&[
        ("a.mac", &lines(".ASECT|.=360|.WORD 7|.PSECT|S: NOP|TOP==4000|.END S")),
        ("big.mac", &lines(".BLKB 100000|.PSECT FREE|END::|.END")),
    ]);
    let word = |options: &str, at: usize| {
        folder.run(&format!("build --dialect macro11 a.mac -o a.sav {options}")).ends(0);
        word_in(&folder.read("a.sav"), at)
    };
    assert_eq!(
        [word("", 0o42), word("--stack 2000", 0o42), word("--stack top", 0o42)],
        [0o1000, 0o2000, 0o4000]
    );
    assert_eq!([word("", 0o360), word("--no-bitmap", 0o360)], [0o300, 7]);
    for (options, message) in [
        ("a.mac -o a.sav --stack NONE", "no module defines such a global"),
        ("a.mac -o a.sav --stack 1001", "odd"),
        ("a.mac --no-bitmap", "only a .sav file"),
        ("big.mac --align FREE=100000", "would start past address 177777"),
    ] {
        folder.run(&format!("build --dialect macro11 {options}")).ends(1).says(message);
    }
}

#[test]
fn lib_replaces_only_the_library_that_it_changes() {
    let macros = lines(".MACRO A|.ENDM|.MACRO B|.ENDM|");
    let folder = Folder::new(&[
        ("m.mac", &macros),
        ("a.pal", ".TITLE A\n.END"),
        ("b.pal", ".TITLE B\n.END"),
    ]);
    folder.run("lib m.mac --format macro --delete A -o m.mac").ends(2).says("also an input");
    assert_eq!(folder.text("m.mac"), macros);
    for command in ["asm a.pal", "asm b.pal", "lib a.obj b.obj -o u.lib"] {
        folder.run(command).ends(0);
    }
    let library = folder.read("u.lib");
    folder.run("lib a.obj b.obj --delete B -o a.obj").ends(2).says("also an input");
    folder.run("lib a.obj --replace -o u.lib").ends(2).says("u.lib would lose B");
    folder.run("lib u.lib a.obj --replace -o u.lib").ends(0);
    assert_eq!(folder.read("u.lib"), library);
}

#[test]
fn no_part_of_an_input_is_dropped_in_silence() {
    let folder = Folder::new(&[("a.pal", "S: HALT\n.END S")]);
    folder.run("build a.pal").ends(0);
    folder.write("big", vec![b'\n'; (16 << 20) + 1]);
    folder
        .run("dis a.lda --follow --hints big")
        .ends(1)
        .says("big is too large: the limit is 16 MiB");
    folder.run("recover big").ends(1).says("big is too large: the limit is 16 MiB");
    folder.run("build @big").ends(2).says("argument files may have 1 MiB in all");
    folder.write("game.bin", [0, 2, 2, 0, 0o240, 0, 1, 2, 3]);
    folder.run("dis game.bin --from bk").ends(0).says("3 bytes follow the length");

    // A root of two blocks, with one entry in its overlay table, and then that segment.
    let mut file = vec![0; 0o3000];
    let header = [
        (0o40, 0o1000),
        (0o42, 0o1000),
        (0o44, 0o1000),
        (0o50, 0o1110),
        (0o64, 0o1002),
        (0o360, 0o300),
    ];
    for (at, word) in
        header.into_iter().chain([(0o1002, 0o1100), (0o1004, 2), (0o1006, 5), (0o2000, 6)])
    {
        file[at..at + 2].copy_from_slice(&u16::to_le_bytes(word));
    }
    assert!(pal11r::Image::read(&file).is_ok());
    assert_has(&pal11r::Image::read(&file[..0o2000]).unwrap_err().cause, "lacks overlay segment 1");
}

#[test]
fn one_hint_has_every_option_and_following_it_works() {
    for (modules, given, hint) in [
        (&[".ASCIZ /X/|.WORD ~1"][..], "", "--dialect macro11-cross"),
        (&[".WORD ~1"], "--dialect macro11", "--dialect macro11-cross"),
        (&["A_B: NOP"], "", "--dialect macro11 --long-names"),
        (&[".=1000|MUL R1,R2|LDF (R1),R0"], "", "--asect --isa eis,fp11 --registers"),
        (&["1$: MOV R7,R6"], "", "--dialect macro11 --registers"),
        (&["MUL R1,R2", ".BLKW 1|SOB R0,.", "A_B: NOP"], "", "--dialect macro11 --long-names"),
    ] {
        let folder = Folder::new(&[]);
        let mut command = format!("build {given}");
        for (index, module) in modules.iter().enumerate() {
            folder.write(&format!("{index}.pal"), lines(&format!("{module}|.END|")));
            command += &format!(" {index}.pal");
        }
        let said = folder.run(&command).ends(1).err;
        let hints: Vec<_> =
            said.lines().filter_map(|line| line.strip_prefix("note: try again with ")).collect();
        assert_eq!(
            hints.iter().map(|it| it.split(" (").next().unwrap()).collect::<Vec<_>>(),
            [hint]
        );
        folder.run(&format!("{command} {hint}")).ends(0);
    }
}

#[test]
fn other_languages_and_libraries_are_named() {
    let folder = Folder::new(&[
        ("a.s", &lines("\t.text|_main:\tmov $1,r0|")),
        ("b.s", "\tmov $1,r0\n\t.end\n"),
    ]);
    for command in ["build a.s", "build a.s --dialect macro11", "build b.s --dialect macro11"] {
        assert!(
            !folder.run(command).ends(1).says("GNU's `as`").err.contains(" --long"),
            "{command}"
        );
    }
    let header = |kind: u16| [kind, 0o140474, 0o140060, 89, 3, 27, 13, 20, 22, 8, 2, 1024, 100, 8];
    folder.write("x.olb", header(0o1000).map(u16::to_le_bytes).concat());
    folder.write("x.mlb", header(0o1001).map(u16::to_le_bytes).concat());
    for command in ["link x.olb", "build x.olb", "dump x.olb", "lib x.olb"] {
        folder.run(command).ends(1).says("RSX-11's object libraries");
    }
    folder.run("asm b.s --macro-library x.mlb").ends(1).says("RSX-11's macro libraries");
}

#[test]
fn a_mistake_in_an_argument_file_has_its_file_and_line() {
    let folder = Folder::new(&[("a.pal", ".END")]);
    for (second_line, message) in [
        ("--botom 2000", "args:2:1: error: unexpected argument '--botom'"),
        ("--bottom 2008", "args:2:10: error: invalid value '2008'"),
        ("--dialect=macro12", "args:2:1: error: invalid value 'macro12'"),
        ("  none.pal", "args:2:3: error: cannot read none.pal"),
        ("@more", "args:2:1: error: cannot read more"),
    ] {
        folder.write("args", format!("a.pal\n{second_line}\n"));
        let (place, cause) = message.split_once(": error: ").unwrap();
        folder.run("build @args").ends(2).says(place).says(cause);
    }
}
