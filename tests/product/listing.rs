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
