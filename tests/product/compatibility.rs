//! What users stored with earlier releases. Commit 6e2a104 made the files of `version-1` from
//! `examples/modules`, commit 3c6b768 those of `version-2`, and commit d21365d those of `version-3`.

use pal11r::{Format, Image, Object, Placement};

use crate::support::*;

#[test]
fn version_1_objects_still_link_and_its_tape_still_loads() {
    let [main, print, tape] =
        ["main.obj", "print.obj", "program.lda"].map(|name| fixture(&format!("version-1/{name}")));
    let objects = [&main, &print].map(|bytes| Object::read("old", bytes).unwrap()).concat();
    let linked = pal11r::link(&objects, Placement::default());
    assert_eq!((linked.diagnostics().iter().count(), objects[0].to_bytes()), (0, main));
    assert_eq!(linked.image().to_bytes(Format::Lda), tape);
    assert_eq!(&Image::read(&tape).unwrap().0, linked.image());
    if has_simh() {
        let folder = Folder::new(&[]);
        folder.write("program.lda", tape);
        assert_eq!(
            folder.run("run program.lda").ends(0).out,
            "Two modules, one named section.\r\n"
        );
    }
}

/// `main.obj` is the `main.pal` of version 1, and the library has its `print.pal`.
#[test]
fn version_2_libraries_objects_and_load_files_still_work() {
    let folder = Folder::new(&[]);
    for name in [
        "main.obj",
        "util.lib",
        "program.sav",
        "program.dos",
        "squares.obj",
        "squares.lda",
        "rom.hex",
    ] {
        folder.write(name, fixture(&format!("version-2/{name}")));
    }
    for (command, old) in [
        ("link main.obj util.lib --format sav", "program.sav"),
        ("link main.obj util.lib --format dos", "program.dos"),
        ("link squares.obj", "squares.lda"),
        ("lib util.lib", "util.lib"),
        ("convert program.sav --format sav", "program.sav"),
        ("convert program.dos --format dos", "program.dos"),
        ("convert rom.hex --format m9312", "rom.hex"),
    ] {
        assert_eq!(folder.run(&format!("{command} -o new")).ends(0).err, "", "{command}");
        assert_eq!(folder.read("new"), folder.read(old), "{command}");
    }
    if has_simh() {
        for program in ["program.sav", "program.dos"] {
            assert_eq!(
                folder.run(&format!("run {program}")).ends(0).out,
                "Two modules, one named section.\r\n"
            );
        }
    }
}

#[test]
fn version_3_libraries_overlays_argument_files_and_hints_still_work() {
    let folder = Folder::new(&[]);
    for name in "root.mac part.mac handler.mac macros.mlb util.obj project.args program.bk program.hints overlaid.sav".split(' ') {
        folder.write(name, fixture(&format!("version-3/{name}")));
    }
    let overlaid = "build --dialect macro11 --macro-library macros.mlb root.mac handler.mac --overlay 1:part.mac --format sav";
    for (command, old) in [
        ("build @project.args", "program.bk"),
        (overlaid, "overlaid.sav"),
        ("lib util.obj --format rt11", "util.obj"),
        ("convert program.bk --format bk", "program.bk"),
        ("convert overlaid.sav --format sav", "overlaid.sav"),
    ] {
        assert_eq!(folder.run(&format!("{command} -o new")).ends(0).err, "", "{command}");
        assert_eq!(folder.read("new"), folder.read(old), "{command}");
    }
    let source = folder.run("dis program.bk --follow --hints program.hints").ends(0).out;
    ["; Adds one to R1", "PART:   INC     R1"].iter().for_each(|text| assert_has(&source, text));
}
