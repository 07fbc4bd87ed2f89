//! Files for ROM programmers.

use crate::support::*;

const PROGRAM: &str = ".ASECT\n.=140002\nGO: .WORD 1002,2004\n.=.+2\n.BYTE 7\n.END GO\n";

/// The bytes of a HEX file, each with its address.
fn cells(hex: &str) -> Vec<(u16, u8)> {
    let records = ihex::Reader::new(hex).flat_map(|record| match record.unwrap() {
        ihex::Record::Data { offset, value } => (offset..).zip(value).collect(),
        _ => Vec::new(),
    });
    records.collect()
}

#[test]
fn a_range_a_fill_and_a_lane_shape_the_file() {
    let folder = Folder::new(&[("a.pal", PROGRAM)]);
    let bin = |options: &str| {
        folder.run(&format!("build a.pal -o a.bin {options}")).ends(0);
        folder.read("a.bin")
    };
    assert_eq!(
        bin("--range 140000:140014 --fill 377"),
        [255, 255, 2, 2, 4, 4, 255, 255, 7, 255, 255, 255]
    );
    assert_eq!(bin("--range 140000:140014 --lane low"), [0, 2, 4, 0, 7, 0]);
    assert_eq!(bin("--lane high --fill 1"), [2, 4, 1, 1]);
    let hex = |options: &str| {
        cells(&folder.run(&format!("build a.pal --format ihex -o - {options}")).ends(0).out)
    };
    assert_eq!(hex("--range 140000:200000 --lane low"), [(1, 2), (2, 4), (4, 7)]);
    assert_eq!(hex("--range 140002:140012 --lane high --fill 1"), [(0, 2), (1, 4), (2, 1), (3, 1)]);
    assert_eq!(hex("--fill 1")[3..5], [(0o140005, 4), (0o140006, 1)]);
}

#[test]
fn what_does_not_fit_is_refused() {
    let folder = Folder::new(&[("a.pal", PROGRAM), ("a.bin", "old")]);
    let build = |options: &str| folder.run(&format!("build a.pal -o a.bin {options}"));
    build("--range 140000:140010").ends(1).says("the byte at 140010 is outside the ROM");
    build("--format m9312").ends(1).says("the byte at 140002 is outside the ROM");
    for options in [
        "--range 2:2",
        "--range 1",
        "--range 0:200001",
        "--range 1:4 --lane low",
        "--fill 400",
        "--lane both",
        "--fill 0 --format lda",
    ] {
        build(options).ends(2);
    }
    assert_eq!(folder.text("a.bin"), "old");
}

fn check_word(bytes: impl Iterator<Item = u8>) -> u16 {
    bytes.fold(0, |sum, byte| {
        (0..8).fold(sum ^ u16::from(byte), |sum, _| (sum >> 1) ^ ((sum & 1) * 0o120001))
    })
}

#[test]
fn a_prom_for_the_m9312_has_crossed_and_inverted_bits_and_a_check_word() {
    for (origin, size, count, unchecked) in
        [(0o173000, 128, 512, 0o24..0o26), (0o165000, 512, 1024, 0..0)]
    {
        let folder = Folder::new(&[(
            "a.pal",
            &format!(".ASECT\n.={origin:o}\n.WORD 1,177376\n.=.+20\n.WORD 5\n.END\n"),
        )]);
        folder.run("build a.pal --format m9312").ends(0);
        let prom: Vec<_> = cells(&folder.text("a.hex")).into_iter().map(|(_, cell)| cell).collect();
        assert_eq!(
            (prom.len(), &prom[..12]),
            (count, &[0, 0, 0xd, 1, 0xe, 0xf, 2, 0xe, 0, 0, 0xc, 1][..])
        );

        folder.run("convert a.hex -o a.bin").ends(0).says(&format!("starts at {origin:06o}"));
        let rom = folder.read("a.bin");
        let sum = check_word((0..size - 2).filter(|at| !unchecked.contains(at)).map(|at| rom[at]));
        assert_eq!(
            (&rom[..4], rom[0o24], &rom[size - 2..]),
            (&[1, 0, 0xfe, 0xfe][..], 5, &sum.to_le_bytes()[..])
        );
    }
}

#[test]
fn a_check_word_that_the_source_gives_is_kept() {
    let folder = Folder::new(&[("a.pal", ".=.+176\n.WORD 5\n.END\n")]);
    folder
        .run("build a.pal --format m9312")
        .ends(0)
        .says("check word is 000005, but should be 000000");
    assert_has(&folder.run("dis a.hex").ends(0).out, ";173176 000005");
}

#[test]
fn a_hex_file_may_have_a_mark_an_empty_last_record_or_a_start_in_its_end_record() {
    for (text, start) in [
        ("\u{feff}:02020000A0005C\n:00000001FF\n", None),
        (":02020000A0005C\n:0000000000\n", None),
        (":02020000A0005C\n:00020001FD\n", Some(0o1000)),
    ] {
        let (image, _) = pal11r::Image::read(text.as_bytes()).unwrap();
        assert_eq!((words(&image), image.start()), (vec![0o240], start), "{text}");
    }
}

#[test]
fn a_prom_is_read_whatever_its_spare_bits_hold() {
    let folder = Folder::new(&[("a.pal", "NOP\nHALT\n.END\n")]);
    folder.run("build a.pal --format m9312 -o a.hex").ends(0);
    let dump: Vec<u8> = cells(&folder.text("a.hex")).iter().map(|(_, cell)| cell | 0xf0).collect();
    folder.write("dump.bin", dump);
    folder.run("convert dump.bin --origin 0 -o dump.hex").ends(0);
    for input in ["dump.hex", "dump.bin --from m9312"] {
        assert_has(&folder.run(&format!("dis {input}")).ends(0).out, ";173000 000240");
    }
    assert_has(&folder.run("dis dump.hex --from ihex").ends(0).out, ".=0\n");
}
