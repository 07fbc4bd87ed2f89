//! The load formats, each read by something that is not ours where such a reader exists.

use crate::support::*;

/// Has a gap, a lone high byte and a lone low byte.
const PROGRAM: &str = "GO: MOV #123,%1\nHALT\n.=.+3\n.BYTE 7,5\n.END GO\n";

fn built(arguments: &str) -> Folder {
    let folder = Folder::new(&[("a.pal", PROGRAM)]);
    folder.run(&format!("build a.pal {arguments}")).ends(0);
    folder
}

const RAW: [u8; 11] = [0o301, 0o25, 0o123, 0, 0, 0, 0, 0, 0, 7, 5];

#[test]
fn raw_bytes_start_at_the_lowest_address() {
    assert_eq!(built("-o a.bin").read("a.bin"), RAW);
    assert_eq!(built("-o A.BIN").read("A.BIN"), RAW);
    assert_eq!(built("--format bin").read("a.bin"), RAW);
    assert_eq!(built("--format bin -o a.lda").read("a.lda"), RAW);
}

#[test]
fn odt_keystrokes() {
    let expected = "001000/012701\n000123\n000000\r001010/003400\n000005\r001000G";
    assert_eq!(built("-o a.odt").text("a.odt"), expected);
}

#[test]
fn simh_loads_the_tape_and_the_script() {
    if has_simh() {
        for (file, start) in [("a.lda", "load a.lda\ngo"), ("a.simh", "do a.simh")] {
            let script =
                format!("deposit 1006-1012 177777\n{start}\nexamine r1\nexamine 1006-1012");
            let printed = built(&format!("-o {file}")).simh(&script);
            for part in
                ["PC: 001006", "R1:\t000123", "1006:\t177777", "1010:\t003777", "1012:\t177405"]
            {
                assert_has(&printed, part);
            }
        }
    }
}

#[test]
fn objcopy_reads_the_intel_hex() {
    let folder = built("-o a.hex");
    assert_has(&folder.text("a.hex"), ":0400000300000200F7\n:00000001FF\n");
    if has_program("objcopy", "binutils") {
        finish(&mut folder.program("objcopy", "-I ihex -O binary a.hex a.raw"), "").ends(0);
        assert_eq!(folder.read("a.raw"), RAW);
    }
}

#[test]
fn a_script_sets_the_processor_that_was_asked_for() {
    let folder = Folder::new(&[("a.pal", "GO: MOV #400,%6\nFADD %6\nHALT\n.END GO")]);
    folder.run("build a.pal --isa 11/40 -o f.simh").ends(0);
    assert!(folder.text("f.simh").starts_with("set cpu 11/40\nset cpu fis\n"));
    if has_simh() {
        assert_has(&folder.simh("do f.simh"), "PC: 001010");
    }
    assert!(built("-o a.simh").text("a.simh").starts_with("deposit"));
}

#[test]
fn what_a_format_cannot_carry_is_said() {
    let folder = Folder::new(&[("a.pal", "BUF: .=.+100\nGO: HALT\n.END GO"), ("b.pal", PROGRAM)]);
    folder.run("build a.pal -o a.bin").ends(0).says("starts at 001100");
    assert_eq!(folder.run("build b.pal -o a.bin --bottom 173000").ends(0).err, "");
    for form in ["simh", "odt"] {
        folder
            .run(&format!("build b.pal --format {form} --bottom 157776"))
            .ends(0)
            .says("cannot load 160000");
    }
}
