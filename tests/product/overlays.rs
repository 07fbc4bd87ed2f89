//! RT-11's overlays.

use crate::support::*;

/// The handler is a stand-in with the real one's sections and globals.
fn project() -> Folder {
    let folder = Folder::new(&[
        ("r.mac", "S: CALL A\n.WORD B,DAT\n.LIMIT\n.END S\n"),
        ("a.mac", "A:: CALL U\nCALL B\n.PSECT D,D\nDAT:: .WORD 5\n.PSECT SH,GBL\n.WORD 6\n.END\n"),
        ("b.mac", "B:: RETURN\n.PSECT SH,GBL\n.WORD 7\n.END\n"),
        ("c.mac", ".BLKW 400\n.WORD B\n.END\n"),
        (
            "h.mac",
            ".TITLE H\n.PSECT $OHAND,GBL\n$OVRH:: .WORD $OVDF1,$OVDF2\n.PSECT $OTABL,D,GBL,OVR\n.END\n",
        ),
        ("u.mac", ".TITLE U\nU:: NOP\n.END\n"),
        (
            "args",
            "--dialect macro11 r.mac\n--overlay 1:a.mac --overlay 1:b.mac --overlay 2:c.mac\n",
        ),
    ]);
    for command in [
        "asm --dialect macro11 h.mac",
        "asm --dialect macro11 u.mac",
        "lib --format rt11 h.obj u.obj -o l.obj",
    ] {
        folder.run(command).ends(0);
    }
    folder
}

/// RT-11's LINK made the fixture from MACRO V5's objects of the same sources.
#[test]
fn the_file_is_the_one_that_link_makes() {
    let folder = project();
    let ran = folder.run("build @args l.obj -o a.sav -m -").ends(0);
    assert!(folder.read("a.sav") == fixture("rt11/overlaid.sav"));
    for part in [
        "REGION 2  SEGMENT 3  ADDRESS 001104",
        "B       CALLED THROUGH 001036",
        "FROM l.obj  IN SEGMENT 1",
    ] {
        assert_has(&ran.out, part);
    }
}

#[test]
fn what_cannot_work_is_refused_with_the_cause() {
    let folder = project();
    folder.run("build @args u.obj -o a.sav").ends(1).says("overlay handler").says("SYSLIB.OBJ");
    folder.run("build @args l.obj -o a.lda").ends(1).says("only a .sav file");
    folder
        .run("build @args l.obj -o a.sav --transfer B")
        .ends(1)
        .says("starts in overlay segment 2");
    folder.run("build @args --overlay V1:u.obj").ends(2).says("extended memory");
    folder.run("build @args --overlay 0:u.obj").ends(2).says("from 1 up");

    folder.run("build @args l.obj --format sav -o b.mac").ends(2).says("also an input");
    assert!(!folder.path("a.sav").exists() && !folder.path("a.lda").exists());
}

#[test]
fn an_offset_from_an_entry_point_earns_a_warning() {
    let folder = project();
    folder.write("c.mac", ".WORD B+2\n.END\n");
    folder.run("build @args l.obj -o a.sav").ends(0).says("B+2, but B is code in an overlay");
}

/// The words are those that RT-11's LINK gives for `/R`.
#[test]
fn a_relocatable_program_lists_the_words_that_depend_on_its_place() {
    let folder = Folder::new(&[("a.mac", "GO: MOV #X,R0\nMOV @#X,177560\nX: .WORD X*2\n.END GO")]);
    folder.run("build a.mac --dialect macro11 -o a.rel").ends(0).says("cannot relocate");
    let file = folder.read("a.rel");
    let words = |start: usize, count: usize| {
        Vec::from_iter((0..count).map(|index| word_in(&file, start + 2 * index)))
    };
    assert_eq!(words(0o52, 5), [0o14, 0o200, 0, 0o70524, 2]);
    assert_eq!(words(0o2000, 7), [1, 0o1012, 3, 0o1012, 0o100004, 0o176546, 0o177776]);
    assert_has(&folder.run("dis a.rel").ends(0).says("relocatable program").out, "MOV");
    folder.run("convert a.rel -o a.lda").ends(0);
    folder.run("convert a.lda -o b.rel").ends(1).says("link the objects");
    folder
        .run("build a.mac --dialect macro11 -o a.rel --bottom 2000")
        .ends(1)
        .says("no other bottom");
}
