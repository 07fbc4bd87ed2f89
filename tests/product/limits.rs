//! At each limit all is well; past it there is one clear refusal.

use pal11r::{MAX_SOURCE_BYTES, Severity};

use crate::support::*;

#[test]
fn source_size() {
    let source = |size: usize| format!(".END ;{}", "x".repeat(size - 6));
    assert_eq!(flags(&assemble_bytes(source(MAX_SOURCE_BYTES))), "");
    assert_has(&only(&assemble_bytes(source(20_000_000))).message, "at most 16 MiB");
    if cfg!(unix) {
        Folder::new(&[]).run("asm /dev/zero").ends(1).says("too large");
    }
}

#[test]
fn line_length() {
    let line = |length: usize| format!("{:>length$}\n2", "1");
    assert_eq!(words(&image(&assemble(&line(4096)))), [1, 2]);
    for text in [line(4097), ",".repeat(1_000_000), format!(".ASCII /;{}/", "A".repeat(5000))] {
        assert_eq!(
            only(&assemble(&text)).to_string(),
            "t.pal:1:4097: error[L]: the line has more than 4096 characters before its comment"
        );
    }
}

#[test]
fn conditional_depth() {
    let nested =
        |depth: usize| format!("{}1\n{}", ".IFZ 0\n".repeat(depth), ".ENDC\n".repeat(depth));
    assert_eq!(words(&image(&assemble(&nested(127)))), [1]);
    for text in [nested(128), ".IFZ 0\n".repeat(100_000), ".IFZ 1\n".repeat(100_000)] {
        assert_eq!(
            only(&assemble(&text)).to_string(),
            "t.pal:128:1: error[Q]: conditionals nest at most 127 deep"
        );
    }
}

#[test]
fn named_sections() {
    let sections = |count: u16| {
        (0..count).map(|number| format!(".CSECT S{number}\n{number}.\n")).collect::<String>()
    };
    assert_eq!(words(&image(&assemble(&sections(254)))), Vec::from_iter(0..254));
    assert_has(
        &only(&assemble(&sections(300))).to_string(),
        "t.pal:509:8: error[Q]: a module has at most 254",
    );
}

#[test]
fn the_location_counter() {
    for text in [
        ".=177776\n1\nLAST:",
        ".=177770\n.=.+10",
        ".=150000\n.=.-140000",
        ".=150000\n.=.+77&7700",
        ".=10\nBACK=-2\n.=.+BACK",
        ".=177776\n1\n.=0\n2",
    ] {
        assert_eq!(flags(&assemble_with(text, |o| o.asect = true)), "", "{text}");
    }
    for text in [
        ".=177776\n1,2",
        ".=177776\nCLR 2\nL:",
        ".=177776\n.LIMIT",
        ".=177770\n.=.+12",
        ".CSECT\n.=.+100000\n.=.+100000",
    ] {
        assert_has(&only(&assemble_with(text, |o| o.asect = true)).message, "runs past 177777");
    }
}

#[test]
fn messages_past_a_hundred_are_counted() {
    let source: String = (0..200_000).map(|number| format!("X=N{number:05X}\n")).collect();
    let assembly = assemble(&source);
    let diagnostics = assembly.diagnostics();
    assert_eq!((diagnostics.iter().count(), diagnostics.count(Severity::Error)), (100, 200_000));
    Folder::new(&[("a.pal", &source)])
        .run("asm a.pal")
        .ends(1)
        .says("199900 more not shown (errors in all: 200000;");
}

#[test]
fn a_binary_is_not_source() {
    let noise: Vec<u8> =
        (0..100_000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    for bytes in [noise, clean(&assemble("A: MOV #A,%0")).to_bytes()] {
        assert_eq!(
            only(&assemble_bytes(bytes)).message,
            "t.pal is not source text: it holds binary data"
        );
    }
    assert_eq!(words(&image(&assemble(&format!(".ASCII /{}/", "\x07".repeat(20))))), [0o3407; 10]);
}

#[test]
fn the_hundred_messages_are_the_first_in_the_source() {
    let assembly = assemble(&format!(".WORD NIL\n{}", "A:\n".repeat(121)));
    let lines = assembly.diagnostics().iter().map(|error| error.location.as_ref().unwrap().line);
    assert!(lines.eq([1].into_iter().chain(3..102)));
    assert_eq!(assembly.diagnostics().omitted(), 21);
}
