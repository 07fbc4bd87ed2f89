//! Object libraries. The fixtures are from the librarians and linkers of DOS and of RT-11.

use pal11r::{Image, Input, Library};

use crate::support::*;

const MEMBERS: &str = "early.obj unused.obj back.obj fwd.obj late.obj";

fn samples() -> Folder {
    let folder = Folder::new(&[]);
    for name in MEMBERS.split(' ').chain(["main.obj", "util.lib"]) {
        folder.write(name, fixture(&format!("dos/{name}")));
    }
    folder.write("rt.obj", fixture("rt11/util.obj"));
    folder
}

fn modules(map: &str) -> Vec<&str> {
    map.lines().filter_map(|line| line.strip_prefix("MODULE")?.split_whitespace().next()).collect()
}

#[test]
fn a_library_has_the_bytes_that_libr_writes() {
    let folder = samples();
    assert_eq!(folder.run(&format!("lib {MEMBERS} -o new.lib")).ends(0).err, "");
    assert_eq!(folder.read("new.lib"), fixture("dos/util.lib"));
    folder.run("lib util.lib -o copy.lib").ends(0);
    assert_eq!(folder.read("copy.lib"), fixture("dos/util.lib"));
    folder
        .run("lib util.lib late.obj -o x.lib")
        .ends(0)
        .says("global LATE is defined in module LATE (util.lib) and in");
    assert_has(
        &folder.run("dump util.lib").ends(0).out,
        "module BACK\n  defines BACK\n  needs EARLY\n",
    );
}

#[test]
fn the_search_is_that_of_dos_with_the_library_named_again() {
    let folder = samples();
    let map = folder.run("link main.obj util.lib --bottom 40000 -o a.lda -m -").ends(0).out;
    assert_eq!(modules(&map), ["MAIN", "BACK", "FWD", "LATE", "EARLY"]);
    assert_has(&map, "MODULE  BACK    FROM util.lib");
    let [made, expected] =
        [folder.read("a.lda"), fixture("dos/twice.lda")].map(|file| Image::read(&file).unwrap().0);
    assert_eq!(made, expected);
}

#[test]
fn order_does_not_matter_and_an_object_beats_a_member() {
    let folder = samples();
    folder.write("own.pal", ".TITLE OWN\n.GLOBL BACK\nBACK: HALT\n.END\n");
    let map = folder.run("build util.lib main.obj util.lib own.pal -m -").ends(0).out;
    assert_eq!(modules(&map), ["MAIN", "FWD", "LATE", "OWN"]);
    let map = folder.run("link util.lib main.obj -m -").ends(0).out;
    assert_eq!(modules(&map), ["MAIN", "BACK", "FWD", "LATE", "EARLY"]);
    folder.run("link util.lib").ends(1).says("nothing to link");
}

#[test]
fn a_weak_reference_takes_no_member() {
    let folder = samples();
    folder.write("w.mac", ".WEAK LATE\n.WORD LATE\n.END\n");
    assert_eq!(
        modules(&folder.run("build --dialect macro11 w.mac util.lib -m -").ends(0).out),
        [".MAIN."]
    );
}

#[test]
fn a_library_of_rt11_gives_its_linkers_image() {
    let folder = samples();
    folder.run("link main.obj rt.obj -o main.sav").ends(0);
    assert_eq!(folder.read("main.sav"), fixture("rt11/main.sav"));
}

#[test]
fn a_damaged_member_of_rt11s_library_matters_only_if_it_is_needed() {
    let (folder, sound) = (samples(), fixture("rt11/util.obj"));
    let damaged = |member: &str, at: usize| {
        let object = fixture(&format!("dos/{member}.obj"));
        let start = sound.windows(12).position(|bytes| bytes == &object[..12]).unwrap();
        let mut file = sound.clone();
        file[start + at] ^= 0o100;
        folder.write("rt.obj", file);
        folder.run("link main.obj rt.obj")
    };
    assert_eq!(damaged("unused", 0).ends(0).err, "");
    folder.run("lib rt.obj").ends(1).says("not usable");
    damaged("late", 0).ends(1).says("a module of rt.obj is not usable: at byte");
    damaged("late", 6).ends(0).says("has a wrong checksum at byte");
}

#[test]
fn every_cut_and_every_flipped_bit_of_a_library_is_refused() {
    let file = fixture("dos/util.lib");
    for at in 0..file.len() {
        assert!(Input::read("x", &file[..at]).is_err(), "cut at {at}");
        let mut damaged = file.clone();
        damaged[at] ^= 0o20;
        assert!(Library::read("x", &damaged).is_err(), "byte {at}");
    }
}

/// The table's length counts the header, so a table that fills its block does not reach the next.
#[test]
fn a_table_of_entry_points_may_fill_its_block() {
    let mut file = fixture("rt11/util.obj");
    file[0o30..0o32].copy_from_slice(&512u16.to_le_bytes());
    let used = usize::from(word_in(&fixture("rt11/util.obj"), 0o30));
    file[used..512].fill(0);
    assert_eq!(pal11r::dump(&file), pal11r::dump(&fixture("rt11/util.obj")));
}

#[test]
fn a_library_for_rt11_has_the_table_and_the_modules_that_libr_writes() {
    let folder = samples();
    folder.run(&format!("lib --format rt11 {MEMBERS} -o new.obj")).ends(0);
    folder.run("lib rt.obj -o copy.obj").ends(0);
    for name in ["new.obj", "copy.obj"] {
        // The words before the entry size hold the date and the time.
        assert!(folder.read(name)[0o26..] == fixture("rt11/util.obj")[0o26..], "{name}");
    }
}

#[test]
fn rewriting_a_library_for_rt11_keeps_its_table() {
    let folder = Folder::new(&[
        ("a.mac", ".TITLE A\nONE::\nTWO::\n.END\n"),
        ("user.mac", ".WORD TWO\n.END\n"),
    ]);
    folder.run("asm --dialect macro11 a.mac").ends(0);
    folder.run("lib --format rt11 a.obj").ends(0);
    let mut file = folder.read("a.lib");
    file[0o50..0o60].fill(0);
    folder.write("a.lib", file);
    folder.run("lib a.lib a.obj --replace -o a.lib").ends(0);
    folder.run("build --dialect macro11 user.mac a.lib").ends(1).says("TWO is undefined");
    folder.run("lib a.lib --format dos -o b.lib").ends(0).says("cannot keep RT-11's table");
}

#[test]
fn a_module_can_be_replaced_or_deleted() {
    let folder = samples();
    folder.write("new.pal", ".TITLE BACK\n.GLOBL OTHER\nOTHER:\n.END\n");
    folder.run("asm new.pal").ends(0);
    folder.run("lib util.lib new.obj --replace --delete late -o util.lib").ends(0);
    let dump = folder.run("dump util.lib").ends(0).out;
    assert!(
        dump.contains("module BACK\n  defines OTHER\nmodule FWD") && !dump.contains("module LATE"),
        "{dump}"
    );
    folder.run("lib util.lib --delete NONE -o x.lib").ends(1).says("nothing of that name");
    folder.run("lib util.lib new.obj -o util.lib").ends(2).says("also an input");
}

#[test]
fn a_macro_library_has_a_sorted_directory_and_only_the_macros() {
    let folder = Folder::new(&[
        ("a.mac", "; none\n.MACRO B\n.REPT 2\n.ENDR\n.ENDM\nX=1\n.MACRO A\n.ENDM\n"),
        ("b.mac", ".MACRO B\n.ENDM\n"),
        ("open.mac", ".MACRO C\n"),
    ]);
    folder.run("lib a.mac -o a.sml").ends(0);
    let file = folder.read("a.sml");
    // As in LIBR's files: room for 200 entries, each a name, a block and a byte.
    assert_eq!([0, 0o36, 0o40].map(|at| word_in(&file, at)), [0o1001, 0o200, 0o176]);
    assert_eq!(
        [0o1000, 0o1004, 0o1006, 0o1010].map(|at| word_in(&file, at)),
        [0o3100, 3, 33, 0o6200]
    );
    assert!(
        file[0o3000..]
            .starts_with(b".MACRO B\r\n.REPT 2\r\n.ENDR\r\n.ENDM\r\n.MACRO A\r\n.ENDM\r\n\0")
    );
    folder
        .run("lib a.sml b.mac -o b.sml")
        .ends(1)
        .says("macro B is defined in a.sml(B) and again in b.mac");
    folder.run("lib a.sml open.mac -o b.sml").ends(1).says("macro C in open.mac has no `.ENDM`");
    folder.run("lib a.sml b.mac --replace --delete A -o a.sml").ends(0);
    assert_eq!(folder.run("dump a.sml").ends(0).out, "macro B\n");
}
