//! Load files for DOS, RT-11 and the bootstrap loader, and telling them apart.

use pal11r::{Format, Image};

use crate::support::*;

const PROGRAM: &str = "GO: MOV #GO,%1\nHALT\n.END GO\n";

#[test]
fn a_load_module_is_the_one_that_ran_under_dos() {
    let folder = Folder::new(&[]);
    folder.write("hello.pal", fixture("dos/hello.pal"));
    assert_eq!(folder.run("build hello.pal --format dos").ends(0).err, "");
    assert_eq!(folder.read("hello.lda"), fixture("dos/by-hand.lda"));
    let [ours, links] = [folder.read("hello.lda"), fixture("dos/hello.lda")]
        .map(|file| Image::read(&file).unwrap().0);
    assert_eq!((ours.start(), &ours), (Some(0o157366), &links));
    folder.run("build hello.pal --format dos --bottom 1000").ends(0).says("its monitor needs");
}

#[test]
fn the_example_for_dos_builds_against_the_top() {
    let folder = Folder::new(&[]);
    let ran =
        finish(folder.command("build --format dos -m -").arg(root().join("examples/dos.pal")), "");
    assert_has(&ran.ends(0).out, "HIGH LIMIT: 157460");
}

#[test]
fn a_save_image_goes_above_the_absolute_section() {
    let folder = Folder::new(&[("a.pal", &format!(".ASECT\n.=2000\n.WORD 7\n.CSECT\n{PROGRAM}"))]);
    folder.run("build a.pal -o a.sav").ends(0);
    let file = folder.read("a.sav");
    let word = |at: usize| u16::from_le_bytes([file[at], file[at + 1]]);
    assert_eq!([0o40, 0o42, 0o50, 0o2000, 0o2004].map(word), [0o2002, 0o2002, 0o2006, 7, 0o2002]);
    assert_eq!((file.len(), file[0o360]), (3 * 512, 0b1010_0000));
    folder.write("b.pal", ".ASECT\n.=360\nGO: HALT\n.END GO\n");
    folder.run("build b.pal --format sav").ends(0).says("000360 clashes with the map of blocks");
}

#[test]
fn convert_and_dis_tell_the_formats_apart_by_content() {
    let folder = Folder::new(&[("a.pal", PROGRAM)]);
    folder.run("build a.pal --bottom 40000").ends(0);
    for format in ["lda", "ihex", "dos", "sav"] {
        folder.run(&format!("convert a.lda --format {format} -o file")).ends(0);
        folder.run("convert file -o back.lda").ends(0);
        assert_eq!(folder.read("back.lda"), folder.read("a.lda"), "{format}");
        assert_has(&folder.run("dis file").ends(0).out, "MOV     #40000,R1");
    }
    folder.run("convert a.lda -o a.bin").ends(0).says("starts at 040000");
    folder.run("convert a.bin -o b.lda").ends(1).says("--origin");
    folder.run("convert a.bin --origin 40000 --start 40000 -o b.lda").ends(0);
    assert_eq!(folder.read("b.lda"), folder.read("a.lda"));
    folder.run("convert a.lda -o a.lda").ends(2);
    folder.run("convert a.lda").ends(2);
}

/// The tape stores two words below the loader, and has its branch go back 15 words to them.
const BOOTSTRAP: [u8; 17] = [
    0, 0o351, 0o351, 0o351, 0o337, 0o240, 0, 0, 0, 0o301, 0o35, 0o26, 0, 0o302, 0o25, 0o373, 0o361,
];

#[test]
fn a_bootstrap_tape_loads_below_its_loader() {
    let (image, _) = Image::read(&BOOTSTRAP).unwrap();
    assert_eq!(image, Image::from_raw(&[0o240, 0, 0, 0], 0o157740, Some(0o157740)).unwrap());
}

#[test]
fn a_damaged_file_is_refused_with_its_place_and_cause() {
    let image = image(&assemble(PROGRAM));
    let [hex, dos, sav] =
        [Format::Ihex, Format::Dos, Format::Sav].map(|format| image.to_bytes(format));
    let changed =
        |file: &[u8], at: usize, byte: u8| [&file[..at], &[byte], &file[at + 1..]].concat();
    for (file, cause) in [
        (changed(&hex, 10, b'7'), "line 1: invalid checksum"),
        (changed(&hex, 0, b';'), "line 1: "),
        (changed(&hex, 30, b'Z'), "line 2: "),
        (hex[..hex.len() - 12].to_vec(), "no end record"),
        ([&hex[..], &hex].concat(), "line 4: this follows the end record"),
        (
            b":020000040001F9\n:0100000000FF\n:00000001FF\n".to_vec(),
            "line 2: the record loads past",
        ),
        (changed(&dos, 10, 7), "at byte 0: the record's checksum is wrong"),
        (changed(&dos, 36, 7), "at byte 28: the record's checksum is wrong"),
        (sav[..700].to_vec(), "at byte 700: the file is cut short: it lacks the block at 001000"),
        (BOOTSTRAP[..16].to_vec(), "at byte 16: the bootstrap tape is cut short"),
        (changed(&BOOTSTRAP, 10, 0), "at byte 9: the bootstrap loader's own words"),
    ] {
        assert_has(&Image::read(&file).unwrap_err().to_string(), cause);
    }
}
