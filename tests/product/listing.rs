//! The listing's pages, and the cross reference.

use pal11r::Source;

use crate::support::*;

#[test]
fn a_page_holds_56_lines_or_ends_at_a_form_feed() {
    let listing =
        assemble(&format!(".TITLE DEMO\n{}\x0c\nHALT", "NOP\n".repeat(60))).listing().unwrap();
    let pages: Vec<Vec<&str>> =
        listing.split("\n\x0c").map(|page| page.lines().collect()).collect();
    assert_eq!(pages.iter().map(|page| page.len() - 2).collect::<Vec<_>>(), [56, 5, 2]);
    assert_eq!(
        pages[2],
        ["DEMO                    PAGE    003", "", "  000170 000000 HALT", "         000001 .END"]
    );
}

#[test]
fn the_text_is_kept_whole_and_in_its_own_case() {
    let line = format!("\tnop\t; {}", "Ж".repeat(200));
    assert_has(&assemble(&line).listing().unwrap(), &format!("  000000 000240 {line}\n"));
}

#[test]
fn flags_past_the_second_go_on_the_next_row() {
    let listing = assemble(".BYTE 1\nMOV 89(10),NIL").listing().unwrap();
    assert_has(&listing, "RB000002 016067'MOV 89(10),NIL\nNU       000131\n");
}

#[test]
fn the_symbol_table_has_final_values() {
    assert_eq!(
        assemble("Y=Z\nZ=1").symbol_table(),
        " Y      = 000001       Z      = 000001       .      = 000000R\n"
    );
}

#[test]
fn the_cross_reference_gives_definitions_and_uses() {
    let sources = [
        Source::new("a.pal", "N=2\nGO: CLR N\n"),
        Source::new("b.pal", "BR GO\nN=N+N\n.WORD NIL,MOV\n.END GO\n"),
    ];
    let listing =
        pal11r::assemble(&sources, &options(|o| o.cross_reference = true)).listing().unwrap();
    let rows: Vec<_> =
        listing.lines().skip_while(|line| !line.starts_with("CROSS REFERENCE")).skip(2).collect();
    assert_eq!(
        rows,
        ["GO      a.pal:2# b.pal:1 4", "N       a.pal:1# 2 b.pal:2 2#", "NIL     b.pal:3"]
    );
}

fn in_macro11_format(text: &str) -> Vec<String> {
    let assembly = assemble_with(text, |options| {
        macro11(options);
        options.listing_format = pal11r::ListingFormat::Macro11;
    });
    assembly.listing().unwrap().lines().map(|line| line.trim_end().to_owned()).collect()
}

/// These rows are macro11's.
#[test]
fn the_macro11_format_has_that_assemblers_columns() {
    let source = "X=5\nS:\tMOV #S,EXT\n.MACRO M A\n.BYTE A,2,3,4\n.ENDM\n\tM 1\n.IF EQ X\n.ENDC\n.BLKW 2\n.PSECT P\n.REPT 2\n.WORD S*2\n.ENDR";
    let expected = [
        "       1        000005                  X=5",
        "       2 000000 012767  000000' 000000G S:\tMOV #S,EXT",
        "       3                                .MACRO M A",
        "       4                                .BYTE A,2,3,4",
        "       5                                .ENDM",
        "       6 000006                         \tM 1",
        "       1 000006    001     002     003  .BYTE 1,2,3,4",
        "         000011    004",
        "       7        000005                  .IF EQ X",
        "       8                                .ENDC",
        "       9        000012                  .BLKW 2",
        "      10 000000                         .PSECT P",
        "      11        000002                  .REPT 2",
        "      12                                .WORD S*2",
        "      13                                .ENDR",
        "       1 000000 000000C                 .WORD S*2",
        "       1 000002 000000C                 .WORD S*2",
        "      14                                .END",
    ];
    let listing = in_macro11_format(source);
    assert_eq!(listing[..expected.len()], expected);
    for line in
        ["Symbol table", "P       000004    002   (RW,I,LCL,REL,CON)", "Errors detected:  0"]
    {
        assert!(listing.contains(&line.to_owned()), "{line}");
    }
}

#[test]
fn the_macro11_format_obeys_the_listing_controls() {
    let second = |control: &str| {
        in_macro11_format(&format!(".NLIST {control}\nA: 1,2,3,';  ;c"))[1..3].join("|")
    };
    // As in macro11, since loaders take the program from this listing.
    assert!(second("BEX").ends_with(";c|         000006 000073"));
    assert_has(
        &in_macro11_format(".NLIST ME\n.MACRO M\n.WORD 5\n.ENDM\nM").join("|"),
        "000000 000005",
    );
    assert!(second("COM").ends_with("000003  A: 1,2,3,';|         000006 000073"));
    assert!(second("SEQ,LOC,SRC").starts_with("                000001  000002  000003|"));
    let listing = in_macro11_format(".NLIST SYM\n.SBTTL The start\nA: BR .+3").join("\n");
    assert_has(&listing, "t.pal:3: ***ERROR A\n");
    assert_has(&listing, "Table of contents\n\nt.pal:2\tThe start\n\nErrors detected:  1");
    assert!(!listing.contains("Program sections"));
}

#[test]
fn a_macro_call_shows_its_address() {
    assert_has(&mac(".MACRO M\nNOP\n.ENDM\nNOP\nM").listing().unwrap(), "\n  000002        M\n");
}
