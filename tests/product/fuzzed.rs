//! What fuzzing has found, cut down to size.

use crate::invariants::{self, frame};

#[test]
fn a_parity_fault_on_a_line_end_is_located_within_its_line() {
    invariants::source(
        pal11r::Dialect::default(),
        0,
        &[[0xb1, 0x8a].repeat(40), vec![0xb1, 0x0a, 0x8a]].concat(),
    );
}

#[test]
fn a_global_that_is_both_defined_and_external_is_written_as_it_was_read() {
    let (section, defined, external) =
        ([0, 0, 0, 0, 0o50, 1, 0, 0], [1, 0, 0, 0, 0o150, 4, 0, 0], [1, 0, 0, 0, 0o100, 4, 0, 0]);
    let directory = [&[1, 0], [section, defined, external].as_flattened()].concat();
    invariants::object(&frame([directory, vec![2, 0], vec![6, 0]]));
}

/// With no start, words 40 and 42 look like a record's header, and one value makes its checksum
/// right. With the other, word 40 looks like the leader of a bootstrap tape.
#[test]
fn a_save_image_is_not_taken_for_a_tape() {
    for (byte, start) in (0..=255).map(|byte| (byte, None)).chain([(0, Some(0o164751))]) {
        let image = pal11r::Image::from_raw(&[byte, 0], 0o1000, start).unwrap();
        assert_eq!(pal11r::Image::read(&image.to_bytes(pal11r::Format::Sav)).unwrap().0, image);
    }
}

#[test]
fn the_readers_of_hints_arguments_and_save_images_hold_their_invariants() {
    invariants::hints(b"entry 1002 A\ntable 1000:1004\n\xff\x02\x02\x01\x01\x87\x00");
    invariants::argument_file(b"a 'b c' # d\n\"e\"f");
    ["main", "overlaid"].iter().for_each(|name| {
        invariants::save_image(&crate::support::fixture(&format!("rt11/{name}.sav")))
    });
}

#[test]
fn the_debugger_and_the_reader_of_sets_answer_any_text() {
    crate::invariants::debugger(b"W\nB=1\n@2(\n<<K\nW+'\n177777(R0) == .");
    crate::invariants::set_file(b"[instruction]\nX = { opcode = 0o7100, class = 'unary' }\n#A\x0e");
}
