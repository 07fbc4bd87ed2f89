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

/// The words at 40 and 42 then look like a record's header, and one value makes its checksum right.
#[test]
fn a_save_image_with_no_start_is_not_taken_for_a_tape() {
    for byte in 0..=255 {
        let image = pal11r::Image::from_raw(&[byte, 0], 0o1000, None).unwrap();
        assert_eq!(pal11r::Image::read(&image.to_bytes(pal11r::Format::Sav)).unwrap().0, image);
    }
}
