//! The MACRO-11 dialect: what its conformance cases cannot show.

use pal11r::{Object, Placement, Source};

use crate::invariants::macro_library;
use crate::support::*;

#[test]
fn the_default_keeps_the_dialects_names_as_symbols() {
    let assembly = assemble(".PAGE=5\nCALL=104400\nRETURN=7\n.PAGE\nCALL+1\nRETURN");
    assert_eq!(words(&image(&assembly)), [5, 0o104401, 7]);
}

#[test]
fn every_set_is_on_unless_some_are_chosen() {
    assert_eq!(code("MUL R1,R2\nSETD"), [0o070201, 0o170011]);
    let narrow = assemble_with(".DSABL GBL\nMUL R1,R2\nSETD", |options| {
        macro11(options);
        options.isa = "eis".parse().unwrap();
    });
    assert_has(&only(&narrow).message, "SETD");
}

/// MACRO V5 flags each of these too.
#[test]
fn half_written_forms_are_flagged() {
    for (text, expected) in [
        (".WORD <1+2", "A"),
        (".WORD 1+", "A"),
        (".WORD ^B12", "N"),
        (".ASCIZ /AB", "A"),
        (".RAD50 <50>", "A"),
        (".FLT2 1E99", "N"),
        (".FLT2 1.5E", "A"),
        (".PSECT A,RX", "A"),
        (".ENABL AMB", "A"),
        (".RADIX 7", "A"),
        (".IF XX 1\n.ENDC", "A"),
        ("L:.IF EQ L\n.ENDC", "A"),
        (".MACRO M\n.ENDM N", "A"),
        (".RESTORE", "A"),
        ("BR 1$", "U"),
        ("1$:\nA: BR 1$", "U"),
        (".MCALL NONE", "U"),
        ("R0=%1", "R"),
        (".GLOBL R0", "R"),
        (".WORD R1+10", "R"),
        (".MACRO M A,A\n.ENDM", "A"),
        ("A: 0\nA: 0", "M"),
        ("A=:1\nA=2", "MM"),
        (".ERROR ;no", "P"),
        (".ENDC", "O"),
        (".IFF", "O"),
        (".ENDM", "O"),
        (".MEXIT", "O"),
        (".NARG N", "O"),
    ] {
        let assembly = mac(text);
        assert!(assembly.diagnostics().has_errors(), "{text}");
        assert!(expected.starts_with(&flags(&assembly)), "{text}: {:?}", messages(&assembly));
    }
}

#[test]
fn a_comma_too_many_or_too_few_earns_a_warning() {
    for text in [
        ".ENABL AMA,",
        ".PSECT A,RO,,D",
        ".WEAK W,",
        ".IF EQ 0,\n.ENDC",
        ".IF B <A>,\n.ENDC",
        ".IRP Z<1>\n.ENDR",
        ".MACRO M A,\n.ENDM",
        ".MACRO M A\n.ENDM\nM 1,",
    ] {
        assert_eq!(flags(&mac(text)), "w", "{text}");
    }
    assert_eq!(flags(&mac(".PSECT ,RO\n.IF IDN <A>,\n.ENDC\n.MACRO M A,B\n.ENDM\nM 1,")), "");
}

#[test]
fn z_and_e_are_warnings() {
    let assembly = pal11r::assemble(&[Source::new("t", "MOV R0,(R0)+\n")], &options(macro11));
    assert_eq!((flags(&assembly), words(&image(&assembly))), ("ZE".into(), vec![0o010020]));
}

#[test]
fn an_accumulator_that_does_not_exist_is_encoded_with_a_warning() {
    let assembly = mac("CLRF %7");
    assert_eq!((flags(&assembly), words(&image(&assembly))), ("w".into(), vec![0o170407]));
}

/// 18.4E-7 is 3667536545113446231.55 (octal, then decimal) units of its last bit.
#[test]
fn the_last_bit_of_a_long_float_is_exact() {
    assert_eq!(code(".FLT4 18.4E-7")[3], 0o046232);
}

#[test]
fn long_names_count_in_full() {
    let text = "LONG_NAME_1=1\nLONG_NAME_2=2\n.WORD LONG_NAME_1,long_name_2";
    let assembly = assemble_with(text, |options| {
        macro11(options);
        options.long_names = true;
    });
    assert_eq!(words(&image(&assembly)), [1, 2]);
    assert!(mac(text).diagnostics().has_errors());
}

#[test]
fn the_forms_of_bsd() {
    assert_eq!(code(".WORD ^PL T,<^PH T>\n.PSECT T,SHR,DAT\n.WORD 5"), [0o1004, 0o1006, 5]);
    assert_eq!(flags(&mac(".WORD ^PL NONE")), "U");
    let assembly = with_files(".MCALL (AT)M\nM", &[("AT.SML", b".MACRO M\n.WORD 7\n.ENDM\n")]);
    assert_eq!(words(&image(&assembly)), [7]);
}

#[test]
fn macros_come_from_the_last_library_then_their_own_file_then_the_systems() {
    let [first, second, system] = [1, 2, 4].map(|value| {
        let names = &["A", "B", "C"][..if value == 4 { 3 } else { 1 }];
        macro_library(
            names.iter().map(|name| (*name, format!(".MACRO {name}\n.WORD {value}\n.ENDM\n"))),
        )
    });
    let own = b".MACRO B\n.WORD 3\n.ENDM\n";
    let files: [(_, &[u8]); 4] =
        [("X.MLB", &first), ("Y.MLB", &second), ("B.MAC", own), ("SYSMAC.SML", &system)];
    let text = ".LIBRARY /X/\n.LIBRARY /Y/\n.MCALL A,B,C\nA\nB\nC";
    assert_eq!(words(&image(&with_files(text, &files))), [2, 3, 4]);
    let cut = with_files(".MCALL C", &[("SYSMAC.SML", &system[..515])]);
    assert_has(&only(&cut).message, "SYSMAC.SML is a damaged macro library");
}

#[test]
fn a_call_that_is_read_again_follows_its_macro_and_its_values() {
    let redefined = ".MACRO M\n.WORD 1\n.ENDM\n.REPT 2\nM\n.MACRO M\n.WORD 2\n.ENDM\n.ENDR";
    assert_eq!(code(redefined), [1, 2]);
    let counted = ".MACRO M A,?L\nL: .WORD A,L\n.ENDM\nN=0\n.REPT 2\nN=N+1\nM \\N\nM 7\n.ENDR\nM \\LATE\nLATE=5";
    assert_eq!(code(counted), [1, 0o1000, 7, 0o1004, 2, 0o1010, 7, 0o1014, 5, 0o1020]);
}

#[test]
fn expansions_are_listed_on_request() {
    let listing = |control: &str| {
        mac(&format!("{control}\n.MACRO M A\nX=A\n.WORD A\n.ENDM\nM 123")).listing().unwrap()
    };
    let shown = |control| ["X=123", ".WORD 123"].map(|line| listing(control).contains(line));
    assert_eq!(["", ".LIST MEB", ".LIST ME"].map(shown), [[false; 2], [false, true], [true; 2]]);
    assert!(!listing(".NLIST").contains(".MACRO"));
}

#[test]
fn an_error_in_an_expansion_leads_through_each_call_in_every_format() {
    let text = ".MACRO IN A\n BR A\n.ENDM\n.MACRO OUT B\n IN B\n.ENDM\nGO: OUT GO+1\n.END\n";
    let folder = Folder::new(&[("a.mac", text)]);
    let said = |format| {
        folder.run(&format!("asm --dialect macro11 a.mac --message-format {format}")).ends(1).err
    };
    for part in ["--> a.mac:7:9", "a.mac:5:2", "in this call of `IN`", "in this call of `OUT`"] {
        assert_has(&said("human"), part);
    }
    let short = said("short");
    let places: Vec<_> = short.lines().filter_map(|line| line.split(": ").next()).collect();
    assert_eq!(places, ["a.mac:7:9", "a.mac:5:2", "a.mac:7:5"]);
    let json: serde_json::Value = serde_json::from_str(&said("json")).unwrap();
    let lines = json["related"].as_array().unwrap().iter().map(|place| place["line"].as_u64());
    assert_eq!(lines.flatten().collect::<Vec<_>>(), [2, 5, 7]);
}

#[test]
fn a_missing_option_is_named_in_place_of_the_errors_that_follow() {
    for (text, options, errors) in [
        ("A: BR 1$\n1$: .BLKW 2\n.ASCIZ /X/\nCALL A", "--dialect macro11", 1),
        ("CLR R0\nCLR R1\nCLR SP", "--registers", 1),
        (".=1000\nMUL %1,%2\nDIV %1,%2", "--asect --isa eis", 2),
    ] {
        let folder = Folder::new(&[("a.pal", &format!("{text}\n.END\n"))]);
        let said = folder.run("asm a.pal --message-format short").ends(1).err;
        assert_has(said.lines().last().unwrap(), &format!("try again with {options}"));
        assert_eq!(said.matches("error[").count(), errors, "{said}");
        folder.run(&format!("asm a.pal {options}")).ends(0);
    }
    for text in [".IFB <A>", ".ASCII <15><12>/AB/"] {
        assert_has(&only(&assemble(text)).help.unwrap(), "--dialect macro11");
    }
}

#[test]
fn runaway_expansion_is_refused_by_name() {
    let deep = ".MACRO M N\n.IF GT N\nM \\N-1\n.IFF\n.WORD 7\n.ENDC\n.ENDM\nM 4000.";
    assert_eq!(code(deep), [7]);
    assert_has(&only(&mac(".MACRO LOOP\nLOOP\n.ENDM\nLOOP")).message, "`LOOP` nests more than");
    let doubled = only(&mac(".MACRO TWICE A\nTWICE A'A\n.ENDM\nTWICE X"));
    assert!(doubled.related.iter().any(|call| call.message.contains("`TWICE`")));
    let repeats = format!(".REPT 30000\n.REPT 30000\n;{}\n.ENDR\n.ENDR", "X".repeat(4000));
    assert_has(&only(&mac(&repeats)).message, "`.REPT` passes the limit");
    let itself = with_files(".INCLUDE /SELF/", &[("SELF.MAC", b".INCLUDE /SELF/\n")]);
    assert_has(&only(&itself).message, "SELF.MAC nests more than");
}

#[test]
fn included_files_are_sought_and_never_overwritten() {
    let folder = Folder::new(&[
        ("src/a.mac", ".INCLUDE /SY:NEAR/\n.INCLUDE /far.mac/\n.END\n"),
        ("src/near.mac", ".WORD 1\n"),
        ("inc/far.mac", ".WORD 2\n"),
        ("null.mac", ".INCLUDE \"/dev/null\"\n.END\n"),
    ]);
    let build = |rest: &str| folder.run(&format!("build --dialect macro11 {rest}"));
    build("src/a.mac").ends(1).says("cannot find `far.mac`");
    build("src/a.mac -I inc -o a.bin").ends(0);
    assert_eq!(folder.read("a.bin"), [1, 0, 2, 0]);
    build("src/a.mac -I inc -l inc/far.mac").ends(2);
    assert_eq!(folder.text("inc/far.mac"), ".WORD 2\n");
    if cfg!(unix) {
        build("null.mac").ends(1).says("/dev/null is not a regular file");
    }
}

/// The first is MACRO V5's, and the second is macro11's, in RSX's framing.
#[test]
fn objects_of_other_assemblers_link() {
    let objects = ["macro-v5-main.obj", "rsx-sub.obj"]
        .map(|name| Object::read(name, &fixture(name)).unwrap());
    let expected =
        std::fs::read(root().join("conformance/macro11/complex-relocation/linked.lda")).unwrap();
    let linked = pal11r::link(&objects.concat(), Placement::default());
    assert_eq!(linked.image(), &pal11r::Image::from_tape(&expected).unwrap());
}

#[test]
fn modules_of_both_dialects_link_together() {
    let early = clean(&assemble(".GLOBL A,B\nA: .WORD B\n.CSECT S\n.WORD 1"));
    let late = clean(&mac("B:: .WORD A*2\n.CSECT S\n.BLKW\n.WORD 2\n.PSECT P,RO\n.WORD 3"));
    let linked = pal11r::link(&[early, late], Placement::default());
    assert_eq!(words(linked.image()), [0o1002, 0o2000, 1, 2, 3]);
    assert_has(&linked.map(), "RO,I,LCL,REL,CON");
}

#[test]
fn an_undefined_global_is_shown_at_its_line_with_a_spelling() {
    let folder = Folder::new(&[("a.mac", "PRINT: NOP\n CALL PRNT\n.END\n")]);
    let ran = folder.run("build --dialect macro11 a.mac").ends(1);
    ran.says("a.mac:2:7").says("global PRNT is undefined").says("did you mean `PRINT`?");
}

#[test]
fn long_names_that_start_alike_are_listed_in_order() {
    let assembly = assemble_with("COUNTER_B=1\nCOUNTE=2\nCOUNTER_A=3", |options| {
        macro11(options);
        (options.long_names, options.cross_reference) = (true, true);
    });
    let listing = assembly.listing().unwrap();
    for text in [&assembly.symbol_table(), listing.split_once("CROSS REFERENCE").unwrap().1] {
        let names = text.split_whitespace().filter(|word| word.starts_with("COUNT"));
        assert!(names.eq(["COUNTE", "COUNTER_A", "COUNTER_B"]), "{text}");
    }
}

#[test]
fn a_quote_that_delimits_a_group_quotes_no_comma() {
    assert_eq!(code(".WORD ^'1+2',^\"4\",',,5"), [3, 4, 0o54, 5]);
    assert_eq!(flags(&mac(".WORD ^',5")), "A");
}

#[test]
fn what_macro_v5_takes_in_silence_is_quiet() {
    for text in
        ["AC0==%0", "LONGNAME=1\n.WORD LONGNA,LONGNAMES", "XXDSIZ=1\n.WORD XXDSIZE", "A:\nA: 0"]
    {
        assert_eq!(flags(&mac(text)), "", "{text}");
    }
    assert_eq!(flags(&mac("BUFFER1=1\n.WORD BUFFER2")), "w");
    let padded = Source::new("t.mac", ".WORD 1\n.END\n\x03\x03\0\0");
    assert_eq!(flags(&pal11r::assemble(&[padded], &options(macro11))), "");
}

#[test]
fn doubtful_statements_whose_code_is_clear_earn_a_warning() {
    for text in ["A=.\nA:", "SOB R0,.+2"] {
        assert_eq!(flags(&mac(text)), "w", "{text}");
    }
}

/// MACRO V5 flags P only if a section has grown.
#[test]
fn a_word_that_took_its_value_from_pass_1_is_reported() {
    let grown = mac(".WORD E\n.BLKW N\nE=.\nN=2");
    assert_eq!(flags(&grown), "P");
    assert_has(&only(&grown).message, "`E` is stored as 000002");
    assert_eq!(flags(&mac(".WORD E\n.BLKW N\nE=.\nN=0")), "");
    assert_eq!(flags(&mac("F=E+2\n.WORD F\n.BLKW N\nE=.\nN=2")), "P");
    assert_eq!(flags(&mac(".WORD E\nE=1\n.IIF P2,E=2")), "w");
    assert_eq!(flags(&assemble(".WORD E\n.IFDF N\n0\n.ENDC\nE=.\nN=2")), "w");
}

#[test]
fn a_version_joins_its_pieces() {
    let object = clean(&mac(".IDENT /V/<40>/X/")).to_bytes();
    assert_has(&pal11r::dump(&object).0, "version V2X\n");
}

#[test]
fn a_macro_that_its_library_does_not_end_is_an_error() {
    let assembly = with_files(".MCALL M\nM", &[("SYSMAC.SML", b".MACRO M\n.WORD 1\n")]);
    assert_eq!(only(&assembly).location.unwrap().file, "SYSMAC.SML");
}

#[test]
fn a_folder_is_found_in_either_case() {
    let source = ".INCLUDE \"INC/Deep/DEFS\"\n.END\n";
    let folder = Folder::new(&[("a.mac", source), ("inc/deep/defs.mac", ".WORD 5\n")]);
    folder.run("build --dialect macro11 a.mac -o a.bin").ends(0);
    assert_eq!(folder.read("a.bin"), [5, 0]);
}

/// As in MACRO V5's listing.
#[test]
fn packed_decimal_ends_in_its_sign() {
    let assembly = mac(".PACKED 123\n.PACKED -12,N\n.PACKED +1234,M\n.PACKED 0\n.WORD N,M");
    assert_eq!(
        image(&assembly).to_bytes(pal11r::Format::Bin),
        [0o22, 0o77, 1, 0o55, 1, 0o43, 0o114, 0o17, 2, 0, 4, 0]
    );
    for text in [".PACKED 1 2", ".PACKED 12.", ".PACKED 1,", &format!(".PACKED {}", "1".repeat(32))]
    {
        assert_eq!(flags(&mac(text)), "Q", "{text}");
    }
}
