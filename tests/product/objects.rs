//! Object files: ours, DEC's, foreign ones and damaged ones.

use std::fs;

use pal11r::{Image, Object, Placement};

use crate::invariants::frame;
use crate::support::*;

const ABS: [u16; 2] = [0o127401, 0o7624];
const X: u16 = 24 * 1600;

fn records(payloads: &[&[u16]]) -> Vec<u8> {
    frame(
        payloads
            .iter()
            .map(|words| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>()),
    )
}

/// A GSD entry's flag and type bytes, or an RLD entry's command and offset.
const fn pair(low: u16, high: u16) -> u16 {
    high << 8 | low
}

#[test]
fn the_records_are_exactly_those_of_the_format() {
    let source =
        ".TITLE A\n.GLOBL X\nL: .WORD L,X,X+2\nCLR 100\n.CSECT B\nCLR L\n.WORD L+2\n.END L";
    let (a, b) = (1600, 3200);
    #[rustfmt::skip]
    let expected = records(&[
        &[1, a, 0, 0, 0, ABS[0], ABS[1], pair(0o10, 1), 0, X, 0, pair(0o100, 4), 0,
          0, 0, pair(0o50, 1), 0o12, b, 0, pair(0o50, 1), 6, 0, 0, pair(0o150, 3), 0],
        &[2],
        &[4, 7, 0, 0, 0],
        &[3, 0, 0, 0, 2, 0o5067, 0o100],
        &[4, pair(1, 4), 0, pair(2, 6), X, 0, pair(5, 8), X, 0, 2, pair(3, 12), 0o100],
        &[4, 7, b, 0, 0],
        &[3, 0, 0o5067, 0, 2],
        &[4, pair(0o14, 6), 0, 0, pair(0o15, 8), 0, 0, 2],
        &[6],
    ]);
    assert_eq!(clean(&assemble(source)).to_bytes(), expected);
}

#[test]
fn no_payload_is_longer_than_decs() {
    let bytes =
        clean(&assemble(&format!(".GLOBL X\n{}", ".BYTE X+1,X+2\n.LIMIT\nX+1,0,0\n".repeat(99))))
            .to_bytes();
    assert!(payload_spans(&bytes).iter().all(|payload| payload.len() <= 50));
}

#[test]
fn objects_from_pal_11s_link_to_the_image_from_link_11s() {
    let read = |path: &str| fs::read(root().join(path)).unwrap();
    let file =
        [read("tests/fixtures/pal11s-main.obj"), read("tests/fixtures/pal11s-work.obj")].concat();
    let objects = Object::read("both.obj", &file).unwrap();
    assert_eq!(objects.iter().map(Object::name).collect::<Vec<_>>(), ["MAIN", "WORK"]);
    let expected = Image::from_tape(&read("conformance/dec/globals/linked.lda")).unwrap();
    assert_eq!(pal11r::link(&objects, Placement::default()).image(), &expected);
}

/// PAL-11S writes this when its buffer fills, and LINK-11S then loses the high limit.
#[test]
fn limits_may_be_split_between_two_text_records() {
    let start: [&[u16]; 5] =
        [&[1, 0, 0, pair(0o50, 1), 8], &[2], &[4, 7, 0, 0, 0], &[3, 0, 5, 0], &[4, pair(0o11, 6)]];
    let read = |rest: &[&[u16]]| Object::read("x", &[records(&start), records(rest)].concat());
    let objects = read(&[&[3, 4, 0, 6], &[6]]).unwrap();
    assert_eq!(words(pal11r::link(&objects, Placement::default()).image()), [5, 0o1000, 0o1010, 6]);
    assert_has(&read(&[&[6]]).unwrap_err().cause, "between the two words");
    assert_has(&read(&[&[3, 6, 0], &[6]]).unwrap_err().cause, "between the two words");
}

#[test]
fn foreign_objects_are_refused_by_name() {
    let start: [&[u16]; 4] = [&[1, 0, 0, pair(0o50, 1), 2], &[2], &[4, 7, 0, 0, 0], &[3, 0, 0]];
    let after = |payload: &[u16]| [records(&start), records(&[payload, &[6]])].concat();
    for (file, name) in [
        (vec![10, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0], "no end record"),
        (records(&[&[1, X, 0, pair(0, 7), 0]]), "mapped array"),
        (records(&[&[1, 0, 0, pair(0o100, 4), 0]]), "has no name"),
        (records(&[&[7, 0]]), "library"),
        (records(&[&[0o1000, 0], &[1]]), "load tape"),
        (after(&[4, pair(0o17, 4)]), "middle of an entry"),
        (after(&[4, pair(1, 5), 0]), "outside its text record"),
        (after(&[4, pair(1, 4), 0, pair(1, 4), 0]), "overlaps"),
        (after(&[4, pair(2, 4), X, 0]), "not in the GSD"),
        (after(&[3, 0o177776, 0, 0]), "past address 177777"),
        (vec![0; 9], "no object module"),
    ] {
        assert_has(&Object::read("x", &file).unwrap_err().cause, name);
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let assembly = assemble("A: MOV #A,100\n.END A");
    type Reader = fn(&[u8]) -> Option<pal11r::FormatError>;
    let files: [(Vec<u8>, Reader); 2] = [
        (clean(&assembly).to_bytes(), |bytes| Object::read("x", bytes).err()),
        (image(&assembly).to_bytes(pal11r::Format::Lda), |bytes| Image::from_tape(bytes).err()),
    ];
    for (file, read) in files {
        for at in 0..file.len() {
            // A tape may lack its very last checksum.
            assert!(read(&file[..at]).map_or(at == file.len() - 1, |fault| fault.offset <= at));
            for bit in 0..8 {
                let mut damaged = file.clone();
                damaged[at] ^= 1 << bit;
                assert!(read(&damaged).is_some(), "byte {at}, bit {bit}");
            }
        }
    }
}

#[test]
fn the_commands_give_the_offset_and_status_1() {
    let folder = Folder::new(&[("a.pal", ".GLOBL A\nA: CLR 100\n.END A\n")]);
    folder.run("asm a.pal").ends(0);
    let dump = folder.run("dump a.obj").ends(0).out;
    for part in [
        "global A, relocatable, value 000000",
        "000000: 005067 000100",
        "word at 000002",
        "end of module",
    ] {
        assert_has(&dump, part);
    }
    // The first record is a header, a type word, five entries and a checksum.
    folder.write("cut.obj", &folder.read("a.obj")[..50]);
    folder
        .run("link cut.obj")
        .ends(1)
        .says("cut.obj is not a usable object: at byte 47: the file is cut short");
    assert_has(&folder.run("dump cut.obj").ends(1).says("at byte 47").out, "global A");
    folder.run("dis cut.obj").ends(1).says("at byte 47");
    folder.run("dis a.obj").ends(1).says("is an object");
}

/// PAL-11S writes these, and LINK-11S links them.
#[test]
fn limits_may_follow_their_record_and_text_may_pass_its_section() {
    let link = |size: u16, rest: &[&[u16]]| {
        let start = records(&[&[1, 0, 0, pair(0o50, 1), size], &[2], &[4, 7, 0, 0, 0]]);
        let objects = Object::read("x", &[start, records(rest), records(&[&[6]])].concat());
        pal11r::link(&objects.unwrap(), Placement::default())
    };
    let linked = link(6, &[&[3, 0, 5], &[4, pair(0o11, 6)], &[3, 2, 0, 0]]);
    assert_eq!(words(linked.image()), [5, 0o1000, 0o1006]);
    let linked = link(2, &[&[3, 0, 1, 2]]);
    assert_eq!(words(linked.image()), [1, 2]);
    assert!(!linked.diagnostics().has_errors());
    assert_has(&linked.diagnostics().iter().next().unwrap().message, "size is only 000002");
}
