//! Placing sections, resolving globals and applying fix-ups.

use pal11r::{Linked, Placement};

use crate::support::*;

#[track_caller]
fn error(linked: &Linked, parts: &[&str]) {
    let messages: Vec<_> = linked.diagnostics().iter().map(ToString::to_string).collect();
    assert!(linked.diagnostics().has_errors() && messages.len() == 1, "{messages:?}");
    parts.iter().for_each(|part| assert_has(&messages[0], part));
}

#[test]
fn a_byte_fix_up_never_touches_its_neighbour() {
    for (value, byte) in [("-5", 0o373), ("-200", 0o200), ("-400", 0), ("377", 0o377), ("0", 0)] {
        let linked =
            link(&[".GLOBL F\n.BYTE F,0,1,F\nTRAP F\nEMT F-1+1", &format!(".GLOBL F\nF={value}")]);
        assert!(!linked.diagnostics().has_errors());
        assert_eq!(words(linked.image()), [byte, byte << 8 | 1, 0o104400 | byte, 0o104000 | byte]);
    }
    assert_eq!(
        words(link(&[".GLOBL F\nEMT F-1\n.BYTE F-3,0", ".GLOBL F\nF=2"]).image()),
        [0o104001, 0o377]
    );
}

#[test]
fn errors_name_the_symbol_and_the_modules() {
    for value in ["400", "-401"] {
        let linked = link(&[
            ".TITLE USER\n.GLOBL F\n.BYTE F",
            &format!(".TITLE OWNER\n.GLOBL F\nF={value}"),
        ]);
        error(&linked, &["global F", "USER", "OWNER", "cannot hold"]);
    }
    error(
        &link(&[".TITLE A\n.GLOBL X\nX\nX", ".TITLE B\n.GLOBL X"]),
        &["X is undefined", "module A (t.pal), module B"],
    );
    error(
        &link(&[".TITLE A\n.GLOBL X\nX:", ".TITLE B\n.GLOBL X\nX=1"]),
        &["X is defined twice", "module A", "module B"],
    );
    error(
        &link(&[".=.+100000", ".TITLE B\n.CSECT BIG\n.=.+77000\n0"]),
        &["64 KB", "section BIG of module B"],
    );
}

#[test]
fn a_program_may_end_at_the_very_top() {
    let linked = link(&[".=.+176776\n5"]);
    assert!(!linked.diagnostics().has_errors());
    assert_eq!(linked.image().word(0o177776), Some(5));
}

#[test]
fn named_sections_overlay_and_take_the_largest_size() {
    let linked = link(&[
        ".WORD A,B\n.CSECT ONE\nA: 1\n.CSECT TWO\nB: .LIMIT",
        ".WORD C\n.BYTE 7\n.CSECT ONE\n.=.+2\nC: .BYTE 2,0,3",
    ]);
    let at = |address| linked.image().word(address).unwrap();
    assert_eq!([0o1000, 0o1002, 0o1004].map(at), [0o1010, 0o1016, 0o1012]);
    assert_eq!([0o1010, 0o1012, 0o1016, 0o1020].map(at), [1, 2, 0o1000, 0o1022]);
    assert_has(&linked.map(), "<ONE   >        001010  000005\n");
}

#[test]
fn a_top_is_the_first_free_address() {
    let objects = [clean(&assemble(".LIMIT\n.BYTE 1"))];
    let linked = pal11r::link(&objects, Placement::Top(0o37460));
    assert_eq!(
        [0o37452, 0o37454].map(|address| linked.image().word(address)),
        [Some(0o37452), Some(0o37460)]
    );
    error(&pal11r::link(&objects, Placement::Top(4)), &["do not fit below its top"]);
    error(&pal11r::link(&objects, Placement::Bottom(1)), &["odd"]);
}

/// As LINK-11S does.
#[test]
fn the_first_even_transfer_address_wins() {
    assert_eq!(
        link(&["0", "A: .BYTE 1,2\n.END A+1", "B: 0\n.END B", "C: 0\n.END C"]).image().start(),
        Some(0o1004)
    );
    assert_eq!(link(&["0"]).image().start(), None);
}

#[test]
fn absolute_code_inside_the_relocatable_program_earns_a_warning() {
    let linked = link(&["0,0\n.ASECT\n.=776\n1,2"]);
    assert!(!linked.diagnostics().has_errors());
    assert_has(&linked.diagnostics().iter().next().unwrap().message, "absolute address 001000");
}

#[test]
fn two_modules_at_one_absolute_address_earn_a_warning() {
    let linked =
        link(&[".TITLE A\n.ASECT\n.=100\n1,2\n.=100\n3", ".TITLE B\n.ASECT\n.=103\n.BYTE 4"]);
    let messages: Vec<_> = linked.diagnostics().iter().map(ToString::to_string).collect();
    assert_eq!(
        messages,
        [
            "warning: module B (t.pal) loads absolute address 000103, over what module A (t.pal) put there"
        ]
    );
}
