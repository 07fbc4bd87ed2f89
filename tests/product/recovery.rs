//! `recover`: from a listing back to source, with one message for each slip.

use pal11r::{ListingFormat, Options, Recovered, Severity, Source};

use crate::invariants;
use crate::support::*;

fn recover(listing: &[u8]) -> Recovered {
    pal11r::recover(
        &Source::new("t.lst", listing),
        &Options::default(),
        &mut invariants::FileSet(&[]),
    )
}

fn said(recovered: &Recovered, severity: Severity) -> Vec<String> {
    let line = |it: &pal11r::Diagnostic| {
        format!(
            "{}: {} / {}",
            it.location.as_ref().unwrap().line,
            it.message,
            it.help.as_deref().unwrap_or("")
        )
    };
    recovered.diagnostics.iter().filter(|it| it.severity == severity).map(line).collect()
}

#[track_caller]
fn assert_gives(listing: &[u8], original: &pal11r::Assembly) {
    let recovered = recover(listing);
    assert_eq!(said(&recovered, Severity::Error), [""; 0], "{}", String::from_utf8_lossy(listing));
    let options = options(|options| recovered.remedies.iter().for_each(|&it| options.apply(it)));
    let again = pal11r::assemble(&[Source::new("t.pal", recovered.source.unwrap())], &options);
    assert_eq!(clean(&again).to_bytes(), clean(original).to_bytes());
}

fn printed(name: &str) -> String {
    String::from_utf8(fixture(&format!("listings/{name}.lst"))).unwrap().replace(['\r', '\0'], "")
}

fn sample(name: &str) -> String {
    String::from_utf8(fixture(&format!("listings/{name}"))).unwrap()
}

#[test]
fn the_listings_of_decs_assemblers_and_of_macro11_come_back_to_the_same_object() {
    assert_gives(&fixture("listings/pal11s.lst"), &assemble(&sample("sample.pal")));
    for name in ["dos", "rt11", "rt11-narrow", "macro11"] {
        assert_gives(&fixture(&format!("listings/{name}.lst")), &mac(&sample("sample.mac")));
    }
}

#[test]
fn so_do_our_own_and_they_show_the_options_that_they_need() {
    for format in [ListingFormat::Pal11r, ListingFormat::Macro11] {
        let original = assemble_with(&sample("sample.mac"), |options| {
            macro11(options);
            (options.listing_format, options.cross_reference) = (format, true);
        });
        assert_gives(original.listing().unwrap().as_bytes(), &original);
    }
    let original = assemble_with(".=1000\nA: MUL A,R1\nSOB R1,A\n.END A", |options| {
        (options.asect, options.registers, options.absolute_addressing) = (true, true, true);
        options.isa = "11/45".parse().unwrap();
    });
    assert_gives(original.listing().unwrap().as_bytes(), &original);
}

#[test]
fn columns_may_drift_or_collapse_and_letters_may_stand_for_digits() {
    let changes: [fn(usize, &str) -> String; 4] = [
        |line, octal| " ".repeat(line % 3) + octal,
        |_, octal| octal.split_whitespace().map(|field| format!("{field} ")).collect(),
        |_, octal| octal.split_whitespace().map(|field| format!("{field}\t")).collect(),
        |_, octal| octal.replace("00", "O0").replace("01", "0l").replace("737", "7B7"),
    ];
    for (name, column, original) in [
        ("pal11s", 16, assemble(&sample("sample.pal"))),
        ("macro11", 40, mac(&sample("sample.mac"))),
    ] {
        let listing = printed(name);
        for change in changes {
            let lines = listing.lines().enumerate().map(|(number, line)| {
                match line.split_at_checked(column) {
                    _ if line.contains("PAGE")
                        || line.contains("   ")
                            && line.contains(['=', '('])
                            && !line.starts_with("  ") =>
                    {
                        format!("{line}\n")
                    }
                    Some((octal, source)) => format!("{}{source}\n", change(number, octal)),
                    None => format!("{}\n", change(number, line)),
                }
            });
            assert_gives(lines.collect::<String>().as_bytes(), &original);
        }
    }
    let blurred = recover(printed("pal11s").replace("012737", "0127B7").as_bytes());
    assert_has(&said(&blurred, Severity::Warning)[0], "the source gives 012737");
}

/// Changes `old` to `new` in a listing, or removes the line if `new` is empty. The one message is on that line.
#[track_caller]
fn assert_slip(name: &str, old: &str, new: &str, parts: &[&str]) {
    let listing = printed(name);
    let (index, line) = listing.lines().enumerate().find(|(_, line)| line.contains(old)).unwrap();
    let changed = if new.is_empty() { String::new() } else { line.replacen(old, new, 1) + "\n" };
    let recovered = recover(listing.replacen(&format!("{line}\n"), &changed, 1).as_bytes());
    let [message] = &said(&recovered, Severity::Error)[..] else {
        panic!("{old}: {:#?}", said(&recovered, Severity::Error))
    };
    assert!(
        message.starts_with(&format!("{}: ", index + 1)),
        "{old} is on line {}: {message}",
        index + 1
    );
    parts.iter().for_each(|part| assert_has(message, part));
    assert!(recovered.source.is_some());
}

#[test]
fn one_slip_gives_one_message_on_its_own_line() {
    for (old, new, parts) in [
        (
            "(R1)+,R0",
            "(R1)+,R1",
            &[
                "has 112100, but the source gives 112101",
                "`MOVB (R1)+,R0` (`0` for `1`)",
                "disassemble to `MOVB (R1)+,R0`",
            ][..],
        ),
        ("112100", "112300", &["112300 is a slip for 112100", "disassemble to `MOVB (R3)+,R0`"]),
        ("112100", "11210", &["11210 is a slip for 112100"]),
        ("(R1)+,R0", "R(R1)+,R0", &["without `R`"]),
        ("#MSG,R1", "MSG,R1", &["with `#` added"]),
        ("000012 112100", "000032 112100", &["address 000032", "at 000012"]),
        ("LOOP:", "L0OP:", &["with `LOOP` in its place"]),
        ("LOOP:", "LOOP;", &["`LOOP` should be defined here"]),
        ("LOOP:", "", &["2 bytes before this line have no source", "defines `LOOP`"]),
        ("BEQ", "", &["2 bytes before this line"]),
        ("R1=%1", "R1=%2", &["value 000001", "`R1=%1`"]),
        ("R1=%1", "R1=1", &["`R1=%1`"]),
        ("SIZE=10", "SIZE=20", &["value 000010"]),
        ("/HI/", "/HIM/", &["without `M`"]),
        (".ENDC", ".ENOC", &["`.ENDC`"]),
        (".GLOBL", ".GLOB1", &["`.GLOBL`"]),
        (";begin", ",begin", &["`;` for `,`"]),
        (".END    START", ".END    LOOP", &["value 000000"]),
        ("UNUSED:", "UNUSEO:", &["`UNUSED` is in the symbol table"]),
        ("000012R", "000016R", &["000016 for `LOOP`"]),
    ] {
        assert_slip("pal11s", old, new, parts);
    }
    for name in ["dos", "rt11", "rt11-narrow", "macro11"] {
        assert_slip(name, "@#EXT", "@#MSG", &[]);
        assert_slip(name, "OUT:", "0UT:", &[]);
        assert_slip(name, "1$:", "", &["the line numbers skip here"]);
        let without_last: String =
            printed(name).split_inclusive('\n').filter(|line| !line.contains("RTS")).collect();
        assert_eq!(said(&recover(without_last.as_bytes()), Severity::Error).len(), 1, "{name}");
        assert_slip(name, "PUT\t2", "PUT\t6", &["has 000002, but the source gives 000006"]);
        assert_slip(name, ".BLKW\tSIZE", ".BLKB\tSIZE", &["20 bytes fewer"]);
    }
}

#[test]
fn it_says_what_it_could_not_check() {
    let listed = |text: &str, format| {
        let listing = assemble_with(text, |options| {
            macro11(options);
            options.listing_format = format;
            options.macro_libraries = vec![
                pal11r::MacroLibrary::read("l", b".MACRO LIB\nNOP\n.ENDM\n", Default::default())
                    .unwrap(),
            ];
        });
        recover(listing.listing().unwrap().as_bytes())
    };
    let hidden = listed("A: NOP\n.NLIST\nHALT\n.LIST\nBR A\nNOP\n.END", ListingFormat::Macro11);
    let [message] = &said(&hidden, Severity::Error)[..] else { panic!("{hidden:?}") };
    assert_has(message, "hidden by `.NLIST`");

    for format in [ListingFormat::Pal11r, ListingFormat::Macro11] {
        let library = listed(".MCALL LIB\nA: NOP\nLIB\nBR A\n.END", format);
        assert_eq!(said(&library, Severity::Error), [""; 0]);
        assert_has(&said(&library, Severity::Warning)[0], "--macro-library");
    }
    let source = ".NLIST\n.MACRO M\nHALT\n.ENDM\n.LIST\nA: NOP\nM\nBR A\n.END";
    let expanded = listed(source, ListingFormat::Macro11);
    assert_has(&said(&expanded, Severity::Warning).concat(), "does not define the macro `M`");
    assert_eq!(code(&String::from_utf8(expanded.source.unwrap()).unwrap()), [0o240, 0, 0o775]);
    let unexpanded = printed("rt11").replace(".MACRO\tPUT", ".MACRO\tOTHER");
    assert_has(
        &said(&recover(unexpanded.as_bytes()), Severity::Error)[0],
        "does not define a macro `PUT`",
    );

    let twice = printed("rt11").repeat(2);
    assert_has(
        &said(&recover(twice.as_bytes()), Severity::Error).concat(),
        "more code after the `.END`",
    );
}

#[test]
fn a_listing_with_any_one_byte_changed_or_cut_short_is_still_read() {
    for name in ["pal11s", "rt11"] {
        let listing = printed(name).into_bytes();
        for at in (0..listing.len()).step_by(23) {
            invariants::listing(&listing[..at]);
            invariants::listing(
                &[&listing[..at], &[b"\xe9;:=\n'0"[at % 7]], &listing[at + 1..]].concat(),
            );
        }
    }
}

#[test]
fn the_command_writes_the_source_whether_or_not_it_agrees() {
    let folder = Folder::new(&[
        ("good.lst", &printed("pal11s")),
        ("bad.lst", &printed("pal11s").replace("BNE", "BEQ")),
        ("a.pal", "NOP\n"),
    ]);
    assert_has(&folder.run("recover good.lst").ends(0).out, "LOOP:   MOVB    (R1)+,R0\n");
    folder.run("recover bad.lst -o bad.pal").ends(1).says("bad.lst:");
    assert_has(&folder.text("bad.pal"), "BEQ");
    folder.run("recover a.pal -o good.lst").ends(1).says("is not a listing");
    folder.run("recover good.lst -o good.lst").ends(2);
    assert_eq!(folder.text("good.lst"), printed("pal11s"));
}

#[test]
fn a_slip_that_only_the_symbol_table_shows_is_found() {
    let source = ".PSECT CODE,RO\nGO:: CALL OTHER\n.WORD 1\n.WORD 2";
    let listing = assemble_with(source, |it| {
        macro11(it);
        it.listing_format = ListingFormat::Macro11;
    });
    let listing = listing.listing().unwrap();
    assert_eq!(said(&recover(listing.as_bytes()), Severity::Error), [""; 0]);
    for (right, slip, message) in [
        ("GO::", "GO: ", "2: the symbol table has `GO` as a global"),
        ("CALL OTHER", "CALL OTHEP", "2: the external `OTHER` is in the symbol table"),
        ("CODE,RO", "C0DE,RO", "the section `CODE` is in the table, but not in the source"),
        ("CODE,RO", "CODE,RW", "the listing has this section as RO"),
    ] {
        let damaged = listing.replacen(right, slip, 1);
        assert_has(&said(&recover(damaged.as_bytes()), Severity::Error).join("\n"), message);
    }
}

#[test]
fn a_listing_that_stops_before_its_end_is_an_error() {
    let listing = assemble("NOP\nNOP\nHALT").listing().unwrap();
    let cut = &listing[..listing.find("NOP\n").unwrap() + 4];
    assert_has(&said(&recover(cut.as_bytes()), Severity::Error)[0], "stops here, with no `.END`");
}

#[test]
fn other_layouts_and_hidden_macros_come_back_with_no_error() {
    for name in [
        "address-colon",
        "short-address",
        "hidden-macro-body",
        "library-expansion",
        "label-on-rept",
        "title-like-digits",
        "double-spaced",
        "joined-numbers",
        "macy11",
    ] {
        let folder = Folder::new(&[]);
        folder.write("a.lst", fixture(&format!("listings/{name}.lst")));
        let ran = folder.run("recover a.lst --message-format short");
        assert!(ran.status == 0 && !ran.out.is_empty(), "{name}: {ran:?}");
    }
    Folder::new(&[("a.lst", "1 .LIST HEX\n2 0000 00A0 NOP\n")])
        .run("recover a.lst")
        .ends(1)
        .says("`.LIST HEX`");
}

#[test]
fn fix_mends_what_the_octal_proves_and_nothing_else() {
    let folder = Folder::new(&[(
        "b.lst",
        "1 000000 000010 A: . WORD l0 ;ten\n2 000002 012701 000005 MOV #1,R1\n3 000006 000774 BR A\n4 000001 . END\n",
    )]);
    folder.write("a.lst", fixture("listings/ro-for-r0.slips"));
    let ran =
        folder.run("recover a.lst --fix").ends(0).says("corrected `MOV RO,R1` to `MOV R0,R1`");
    assert_eq!(ran.out.matches("R0").count(), 3);
    let ran = folder.run("recover b.lst --fix").ends(1).says("000005");
    ["A: .WORD 10 ;ten", "MOV #1,R1", ".END"].iter().for_each(|text| assert_has(&ran.out, text));
}

#[test]
fn fix_restores_the_dot_of_a_directive() {
    let listing = "1 000000    110    -ASCII /H/\n2 000001    015    BYTE 15\n\
        3 000002 000007    »WORD 7\n4        000001    .-END\n";
    let ran = Folder::new(&[("a.lst", listing)]).run("recover a.lst --fix").ends(0);
    [".ASCII /H/", ".BYTE 15", ".WORD 7", ".END"]
        .iter()
        .for_each(|text| assert_has(&ran.out, text));
}

#[test]
fn a_hidden_macro_may_nest_have_a_labels_name_and_hide_its_code() {
    let listing = |word: &str| {
        format!(
            "       1                                \t.include \"m.mac\"
       1                                \t.macro\tsay
       4                                \t.macro\tgo
       7                                \t.macro\tpad
      10                                ; the end of m.mac
       2 000000                         start:\tsay
       1 000000                         again:\tgo
       1 000000 004767  000006          \tjsr\tpc,say
       3 000004                         \tpad
       4 000010 {word}                  \tbr\tagain
       5 000012 000207                  say:\trts\tpc
       6                                \t.end\n"
        )
    };
    let recovered = recover(listing("000773").as_bytes());
    assert_eq!(said(&recovered, Severity::Error), [""; 0]);
    assert_has(
        &said(&recovered, Severity::Warning).concat(),
        "calls of `pad` could not be checked",
    );
    let source = String::from_utf8(recovered.source.unwrap()).unwrap();
    assert_eq!(
        code(&format!(".MACRO PAD\nNOP\nNOP\n.ENDM\n{source}")),
        [0o4767, 6, 0o240, 0o240, 0o773, 0o207]
    );
    let [slip] = &said(&recover(listing("000774").as_bytes()), Severity::Error)[..] else {
        panic!()
    };
    assert!(slip.starts_with("10: "), "{slip}");
}

#[test]
fn each_of_many_slips_is_reported_on_its_own_line() {
    let routine = |n: usize| {
        format!("A{n}Z: MOV #A{n}Z,%1\nINC B{n}X\nB{n}X: DEC %1\nBNE A{n}Z\nBEQ A{n}Z\n")
    };
    let source: String = (100..160).map(routine).collect();
    let listing = assemble(&(source + ".END\n")).listing().unwrap().to_owned();
    let (mut lines, mut damaged): (Vec<_>, Vec<_>) =
        (listing.lines().map(String::from).collect(), Vec::new());
    for n in 100..160 {
        let (old, new) = match n % 4 {
            0 => (format!("A{n}Z:"), format!("A{n}Y:")),
            1 => (format!("B{n}X: DEC %1"), format!("B{n}X: DEC 41")),
            2 => (format!("INC B{n}X"), format!("IMC B{n}X")),
            _ => continue,
        };
        let at = lines.iter().position(|line| line.contains(&old)).unwrap();
        lines[at] = lines[at].replace(&old, &new);
        damaged.push((at + 1).to_string());
    }
    let errors = said(&recover(lines.join("\n").as_bytes()), Severity::Error);
    assert_eq!(Vec::from_iter(errors.iter().map(|it| it.split(':').next().unwrap())), damaged);
}

#[test]
fn a_letter_in_an_address_does_not_make_its_line_the_symbol_table() {
    let listing = "  000000 000240 L00005: NOP\n  I00002 000776         BR L00005\n  000004 000000         HALT\n         000001         .END\n";
    assert_has(&String::from_utf8(recover(listing.as_bytes()).source.unwrap()).unwrap(), "HALT");
}

#[test]
fn fix_mends_a_registers_definition_but_not_a_name_that_may_be_right() {
    let listing = "         000000 RO=%0\n         000001 R1=%1\n  000000 010001 CHI:    MOV RO,Rl1\n  000002 005000         CLR R0\n  000004 000775         BR CH1\n         000001         - END\n";
    let ran = Folder::new(&[("a.lst", listing)]).run("recover a.lst --fix").ends(1);
    ["R0=%0", "MOV R0,R1", "CLR R0", "BR CH1", ".END"]
        .iter()
        .for_each(|text| assert_has(&ran.out, text));
}

#[test]
fn the_heading_and_the_section_numbers_of_a_later_macro11_are_no_source() {
    let listing = "BOOT  macro11 0.9  Monday 01-Sep-2025 08:05\n\n      1 000000     000                  \t.asect\n      2 000000  000240                  \tnop\n      3 000002  000240                  \tnop\n      4                                 \t.end\n";
    assert_eq!(said(&recover(listing.as_bytes()), Severity::Error), [""; 0]);
}
