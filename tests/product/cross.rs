//! The dialect `macro11-cross`. Unless a test says otherwise, the expected words are macro11's.

use pal11r::{Assembly, Remedy};

use crate::support::*;

fn cross(text: &str) -> Assembly {
    assemble_with(text, |options| options.dialect = "macro11-cross".parse().unwrap())
}

#[track_caller]
fn cross_code(text: &str) -> Vec<u16> {
    words(&image(&cross(text)))
}

#[test]
fn arithmetic_is_unsigned_and_wide() {
    assert_eq!(
        cross_code(".WORD 157776-1000/2,-7/2,400*400/400,200000-2"),
        [0o67377, 0o177774, 0o400, 0o177776]
    );
    assert_eq!(cross_code("B=400*400\n.WORD B/2"), [0o100000]);
    assert_eq!(cross_code("A=3\n.WORD 1_3,100_-2,A_A,<A>_1"), [0o10, 0o20, 0o30, 6]);
    assert_eq!(cross_code("A: .WORD A_1,~5"), [0o2000, 0o177772]);
}

#[test]
fn the_forms_that_dec_lacks() {
    assert_eq!(cross_code("TRAP #5\n1$=4\n.WORD 1$\n0$: BR 0$"), [0o104405, 4, 0o777]);
    assert_eq!(cross_code("MOVCI 1,2,3\nMOVCI\n.BYTE 401\n.EVEN"), [0o76130, 1, 2, 3, 0o76130]);
    for (text, flag) in [
        (".WORD 1_", "A"),
        (".WORD ~", "A"),
        ("TRAP #", "A"),
        ("MOVCI 1", "A"),
        (".WORD 1/0", "A"),
        (".BYTE 401", "w"),
    ] {
        assert_eq!(flags(&cross(text)), flag, "{text}");
    }
}

#[test]
fn files_need_no_delimiters_and_globals_may_start_with_an_underscore() {
    let folder = Folder::new(&[
        ("a.mac", ".INCLUDE inc/d.mac ;x\n.WORD _go\n"),
        ("inc/d.mac", ".WORD 7\n"),
        ("b.mac", "_go::\n"),
    ]);
    assert_eq!(
        folder.run("build --dialect macro11-cross --long-names a.mac b.mac -o a.bin").ends(0).err,
        ""
    );
    assert_eq!(folder.read("a.bin"), [7, 0, 4, 2]);
}

#[test]
fn macro11_refuses_those_forms_and_names_the_dialect() {
    for text in ["TRAP #5", ".WORD ~5", "0$: NOP", "1$=4", ".INCLUDE defs.mac"] {
        assert_eq!(
            only(&mac(text)).remedy,
            Some(Remedy::Dialect("macro11-cross".parse().unwrap())),
            "{text}"
        );
    }
}

/// The words are MACRO V5's.
#[test]
fn macro11_warns_of_an_address_that_is_divided_as_a_negative_number() {
    let assembly = mac(".WORD 157776-1000/2");
    assert_eq!(words(&image(&assembly)), [0o167377]);
    assert_has(&only(&assembly).message, "167377 and not 067377");
    for quiet in [
        ".WORD -2000/2",
        ".WORD 177770/2",
        ".WORD 140000/100&1777",
        ".BYTE 140000/400",
        ".WORD 77776/2",
    ] {
        assert_eq!(flags(&mac(quiet)), "", "{quiet}");
    }
}
