//! Where the linker puts MACRO-11's sections. The expected addresses are those of RT-11's LINK.

use pal11r::{Format, LinkOptions, Linked, Object, Placement};

use crate::invariants::frame;
use crate::support::*;

/// Each module goes through its object file.
fn linked(modules: &[&str], change: impl FnOnce(&mut LinkOptions)) -> Linked {
    let object = |text: &&str| Object::read("t.obj", &clean(&mac(text)).to_bytes()).unwrap();
    let mut options = LinkOptions::default();
    change(&mut options);
    pal11r::link_with(&modules.iter().flat_map(object).collect::<Vec<_>>(), &options)
}

fn said(linked: &Linked) -> String {
    linked.diagnostics().iter().map(|message| format!("{message}\n")).collect()
}

#[test]
fn code_moves_above_what_the_absolute_section_reserves_or_stores() {
    let program = linked(&[".ASECT\n.=1000\nN: .BLKW 4\n.PSECT\nS: CLR N"], |_| {});
    assert_eq!([0o1010, 0o1012].map(|at| program.image().word(at)), [Some(0o5067), Some(0o177764)]);
    assert_has(&said(&program), "note: the relocatable program starts at 001010");

    let rom = linked(&[".ASECT\n.=120000\n1,2,3", "4"], |options| {
        options.placement = Some(Placement::Bottom(0o120000));
    });
    assert_eq!(rom.image().word(0o120006), Some(4));
}

#[test]
fn code_that_collides_with_nothing_stays() {
    let program = linked(&[".ASECT\n.=2000\n.BLKW 10\n.=3000\n1\n.PSECT\nA: A"], |_| {});
    assert_eq!((words(program.image()), said(&program)), (vec![0o1000], String::new()));
}

#[test]
fn pal11r_modules_stay_at_a_bottom_that_is_given() {
    let folder = Folder::new(&[("a.pal", ".ASECT\n.=1000\n.=.+10\n.CSECT\n5\n.END\n")]);
    folder.run("build a.pal --bottom 1000").ends(0).says("it fits with --bottom 1010");
    folder.run("build a.pal").ends(0).says("starts at 001010");
}

#[test]
fn the_parts_of_an_absolute_section_follow_each_other() {
    let first = ".PSECT V,ABS,CON\nA:: .BLKW 2\n.PSECT\n.WORD A,B";
    let second = ".PSECT V,ABS,CON\nB:: .BLKW 3\nC: .BLKW\n.PSECT\n.WORD B,C\nMOV C,R0";
    assert_eq!(words(linked(&[first, second], |_| {}).image()), [0, 4, 4, 0o12, 0o16700, 0o176776]);
}

#[test]
fn words_in_a_section_of_offsets_spare_the_header_of_a_save_image() {
    let text = ".PSECT REC,ABS\n.WORD 1,2,3,4\n.PSECT\nNOP";
    let save = linked(&[text], |options| options.format = Format::Sav);
    assert_eq!(save.image().word(0), None);
    assert_has(&said(&save), "section REC, which are left out");
    assert_has(&said(&linked(&[text], |_| {})), "over the vectors");
}

#[test]
fn a_relocated_word_at_an_odd_address_is_an_error() {
    let program = linked(&[".PSECT D,D\n.BYTE 1", ".PSECT D,D\nA: .WORD A"], |_| {});
    assert_has(
        &said(&program),
        "error: module .MAIN. (t.obj) has a relocated word at the odd address 001001",
    );
}

/// Like one of FORTRAN's, the first object declares only section A, of four bytes.
#[test]
fn the_unnamed_section_goes_where_it_is_first_met() {
    let directory = vec![1, 0, 0o100, 6, 0, 0, 0o40, 5, 4, 0];
    let first = Object::read("f.obj", &frame([directory, vec![2, 0], vec![6, 0]])).unwrap();
    let objects = [first, vec![clean(&mac("HERE: .WORD HERE"))]].concat();
    assert_eq!(pal11r::link(&objects, Placement::default()).image().word(0o1004), Some(0o1004));
}
