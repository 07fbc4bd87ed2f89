//! What users stored with the first release. Commit 6e2a104 made these of `examples/modules`.

use pal11r::{Format, Image, Object, Placement};

use crate::support::*;

#[test]
fn its_objects_still_link_and_its_tape_still_loads() {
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
