//! Load tapes as DEC's loader takes them.

use pal11r::Image;

use crate::invariants::frame;
use crate::support::*;

fn data(address: u16, word: u16) -> Vec<u8> {
    frame([[address.to_le_bytes(), word.to_le_bytes()].concat()])
}

fn end(address: u16) -> Vec<u8> {
    frame([address.to_le_bytes()])
}

#[track_caller]
fn read(parts: &[&[u8]]) -> (Vec<u16>, Option<u16>, String) {
    let (image, warnings) = Image::read(&parts.concat()).unwrap();
    (words(&image), image.start(), warnings.iter().map(ToString::to_string).collect())
}

#[test]
fn junk_around_the_records_is_skipped() {
    let (one, two, end) = (data(0o1000, 1), data(0o1002, 2), end(0o1000));
    for junk in
        [&b"\xff\xff\xff"[..], b"\0\0\x7e\x09\x09\x7e\0\x01\x7f\x01\x01\x3e\0", b"TITLE\r\n"]
    {
        let read = read(&[junk, &one, b"\r\n", &two, b"\xff\0", &end, junk, b"\x01<"]);
        assert_eq!(read, (vec![1, 2], Some(0o1000), String::new()));
    }
    assert_has(&read(&[&one, b"JUNK", &two, &end]).2, "at byte 9: 4 bytes between two records");
}

#[test]
fn the_end_record_may_lack_its_checksum() {
    for trailer in [&[][..], &[0; 40]] {
        let (words, start, warning) = read(&[&data(0o1000, 1), &end(0o1000)[..6], trailer]);
        assert_eq!((words, start), (vec![1], Some(0o1000)));
        assert_has(&warning, "no checksum");
    }
}

#[test]
fn a_second_program_is_loaded_over_the_first() {
    let (words, start, warning) = read(&[
        &data(0o1000, 1),
        &data(0o1002, 2),
        &end(0o400),
        &[0; 9],
        &data(0o1002, 3),
        &end(0o1002),
    ]);
    assert_eq!((words, start), (vec![1, 3], Some(0o1002)));
    assert_has(&warning, "2 parts");
    let cut = [data(0o1000, 1), end(0o400), data(0o1002, 3)].concat();
    assert_has(&Image::read(&cut).unwrap_err().cause, "cut short");
}

#[test]
fn a_bad_checksum_is_an_error_that_an_origin_cannot_mend() {
    let folder = Folder::new(&[]);
    for at in [8, 15] {
        let mut tape = [data(0o1000, 1), end(0o1000)].concat();
        tape[at] = 0;
        folder.write("a.lda", tape);
        assert!(
            !folder.run("dis a.lda").ends(1).says("checksum is wrong").err.contains("--origin")
        );
    }
}
