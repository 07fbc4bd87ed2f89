//! From images back to source.

use pal11r::{Image, Isa};

use crate::invariants;
use crate::support::*;

/// The statements, without comments and register definitions.
fn source(image: &Image, isa: &str) -> String {
    let text = pal11r::disassemble(image, isa.parse().unwrap());
    let code =
        text.lines().map(|line| line.split(';').next().unwrap()).filter(|line| !line.contains('%'));
    code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn targets_inside_get_labels_and_the_rest_is_data() {
    let program = "GO: MOV N,@#177566\nBCC GO+2\nTSTB @#B\nJMP %1\n70001\nN: 7\n.BYTE 1\n.=.+2\nB: .BYTE 2\n.END GO";
    let image = image(&assemble(program));
    assert_eq!(
        source(&image, "bpt"),
        ".ASECT .=1000 L01000: MOV L01020,@#177566 BCC L01000+2 TSTB @#L01025 .WORD 101 .WORD 70001 \
         L01020: .WORD 7 .BYTE 1 .=1025 L01025: .BYTE 2 .END L01000"
    );
    assert_has(&source(&image, "eis"), "MUL R1,R0");
}

#[test]
fn an_instruction_never_hides_the_start_or_spans_a_gap() {
    let image = image(&assemble(".ASECT\n.=177770\n12700\nGO: NOP\n5067\n.END GO"));
    assert_eq!(
        source(&image, "bpt"),
        ".ASECT .=177770 .WORD 12700 H77772: NOP .WORD 5067 .END H77772"
    );
}

#[test]
fn every_first_word_survives_the_round_trip_in_every_set() {
    let sets = Isa::all().sets().map(|set| set.parse().unwrap());
    let all: Vec<u16> = (0..=u16::MAX).collect();
    for isa in sets.chain([Isa::default(), Isa::all()]) {
        for firsts in all.chunks(8192) {
            // The two words after each are whole instructions, so the next is decoded in step.
            let bytes: Vec<u8> = firsts
                .iter()
                .flat_map(|&first| [first, 0o5001, 0o10102])
                .flat_map(u16::to_le_bytes)
                .collect();
            invariants::image(
                &Image::from_raw(&bytes, 0o1000, None).unwrap(),
                isa,
                &Default::default(),
            );
        }
    }
}

#[test]
fn the_command_takes_a_tape_or_a_raw_image() {
    let folder = Folder::new(&[("a.pal", "GO: SOB %1,GO\n.END GO\n")]);
    folder.run("build a.pal --isa extended").ends(0);
    folder.run("dis a.lda --isa all -o b.pal").ends(0);
    assert_has(&folder.text("b.pal"), "; Assemble with --isa extended\n");
    folder.run("build b.pal --isa extended").ends(0);
    assert_eq!(folder.read("b.lda"), folder.read("a.lda"));

    folder.write("a.bin", 0o77101u16.to_le_bytes());
    assert_eq!(
        folder.run("dis a.bin --origin 1000 --start 1000 --isa all").out,
        folder.text("b.pal")
    );
    folder.run("dis a.bin --origin 177777").ends(1).says("past address 177777");
    folder.run("dis a.bin").ends(1).says("--origin");
}

#[test]
fn marked_ranges_are_words_and_strings() {
    let source = "GO: MOV A+2,%0\n.WORD 12700,5\nA: .ASCII |a/b; c|\n.BYTE 15,'d\nNOP\n.END GO\n";
    let folder = Folder::new(&[("a.pal", source)]);
    folder.run("build a.pal").ends(0);
    let text =
        folder.run("dis a.lda --data 1006:1010 --text 1010:1016 --text 1016:1020").ends(0).out;
    let statements = text.lines().filter_map(|line| {
        Some(line.rsplit_once(';')?.0.split_whitespace().collect::<Vec<_>>().join(" "))
    });
    assert_eq!(
        statements.collect::<Vec<_>>(),
        [
            "L01000: MOV L01012,R0",
            ".WORD 12700",
            ".WORD 5",
            ".ASCII \"a/\"",
            "L01012: .ASCII /b; c/",
            ".BYTE 15",
            ".ASCII /d/",
            "NOP"
        ]
    );
    folder.run("dis a.lda --data 0:10").ends(0).says("no byte from 000000 to 000007");
}
