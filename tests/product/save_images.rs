//! RT-11's save images: their headers, and what only they can hold.

use crate::support::*;

const PROGRAM: &str = "GO: NOP\n.LIMIT\n.=.+3000\n.END GO\n";

/// As RT-11's LINK makes them with /B:500.
#[test]
fn the_stack_is_at_the_bottom() {
    let folder = Folder::new(&[("a.pal", "GO: NOP\n.LIMIT\n.END GO\n")]);
    folder.run("build a.pal --bottom 500 -o a.sav").ends(0);
    let file = folder.read("a.sav");
    assert_eq!([0o40, 0o42, 0o50].map(|at| word_in(&file, at)), [0o500, 0o500, 0o504]);
}

#[test]
fn a_disassembly_builds_the_same_file() {
    let folder = Folder::new(&[("a.pal", PROGRAM)]);
    for bottom in ["500", "1000", "4000"] {
        folder.run(&format!("build a.pal --bottom {bottom} -o a.sav")).ends(0);
        folder.run("dis a.sav -o b.pal").ends(0);
        folder.run("build b.pal -o b.sav").ends(0);
        assert!(folder.read("a.sav") == folder.read("b.sav"), "{bottom}");
    }
}

#[test]
fn overlays_are_kept_or_refused() {
    let folder = Folder::new(&[("a.pal", PROGRAM)]);
    folder.run("build a.pal -o a.sav").ends(0);
    let mut file = [folder.read("a.sav"), vec![7; 512]].concat();
    file[0o45] |= 2;
    folder.write("a.sav", &file);
    folder.run("convert a.sav -o b.sav").ends(0);
    assert!(folder.read("b.sav") == file);
    folder.run("convert a.sav -o b.lda").ends(1).says("the program has overlays");
    assert_has(&folder.run("dis a.sav").ends(0).out, "; ==== root-1.pal ====");
}

#[test]
fn every_warning_is_shown() {
    let folder = Folder::new(&[("a.pal", ".ASECT\n.=360\n1\n.END\n")]);
    folder.run("build a.pal -o a.sav").ends(0).says("no transfer address").says("map of blocks");
}

#[test]
fn a_name_that_promises_another_format_earns_a_warning() {
    let folder = Folder::new(&[("a.pal", PROGRAM)]);
    for name in ["x.sys", "x.TSK"] {
        folder.run(&format!("build a.pal -o {name}")).ends(0).says("paper tape").says("--format");
    }
    assert_eq!(folder.run("build a.pal -o x.sys --format sav").ends(0).err, "");
}

#[test]
fn a_bitmap_that_marks_blocks_past_the_end_is_named_as_the_fault() {
    let folder = Folder::new(&[("a.pal", "GO: HALT\n.END GO\n")]);
    folder.run("build a.pal -o a.sav").ends(0);
    let mut file = folder.read("a.sav");
    file[0o360] = 0o377;
    folder.write("a.sav", file);
    folder.run("dis a.sav").says("it lacks the block at 002000");
}
