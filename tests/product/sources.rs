//! Files as people really bring them.

use pal11r::Source;

use crate::support::*;

const CLEAN: &str = "A:\tMOV\t#A,%0\t;FIRST\n\t.ASCII\t/Hi/\n\tBR\tA\n\t.END\tA\n";

#[track_caller]
fn same(bytes: impl Into<Vec<u8>>) {
    let assembly = assemble_bytes(bytes);
    assert_eq!(messages(&assembly), [""; 0]);
    assert_eq!(words(&image(&assembly)), [0o12700, 0o1000, 0o64510, 0o774]);
    assert_eq!(assembly.object(), assemble_bytes(CLEAN).object());
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The clean source with its comment replaced.
fn with_comment(comment: &[u8]) -> Vec<u8> {
    let (before, after) = CLEAN.split_once("FIRST").unwrap();
    [before.as_bytes(), comment, after.as_bytes()].concat()
}

fn punch(text: &str, parity: fn(u8) -> bool) -> Vec<u8> {
    let frames = text.replace('\n', "\r\n").replace('\t', "\t\x7f").into_bytes();
    frames.into_iter().map(|byte| byte | u8::from(byte != 0 && parity(byte)) << 7).collect()
}

const EVEN: fn(u8) -> bool = |byte| byte.count_ones() % 2 == 1;
const PARITIES: [fn(u8) -> bool; 4] =
    [EVEN, |byte| byte.count_ones() % 2 == 0, |_| true, |_| false];

#[test]
fn line_ends_and_spacing() {
    for end in ["\n", "\r\n", "\r", "\r\r\n", "\x0c", "\n\x0c", "\r\x0c\r\n", "  \n\n"] {
        same(CLEAN.replace('\n', end));
        same(CLEAN.trim_end().replace('\n', end));
    }
    same(CLEAN.replacen('\n', "\r", 1).replacen('\n', "\r\n", 1));
    same(CLEAN.replace('\t', "    "));
    same(CLEAN.to_lowercase().replace("hi", "Hi"));
    same(format!("{CLEAN}\x1a\x1a"));
    same(format!("{}\x1a", CLEAN.trim_end()));
}

#[test]
fn unicode() {
    let commented = CLEAN.replace("FIRST", "объём, 一番 🙂").replace('\n', "\r\n");
    for text in [format!("\u{feff}{commented}"), commented, CLEAN.to_owned()] {
        same(utf16(&text, u16::to_le_bytes));
        same(utf16(&text, u16::to_be_bytes));
        same(text);
    }
}

#[test]
fn comments_in_a_code_page_or_of_any_length() {
    same(with_comment(b"\xd0\xd2\xc9\xd7\xc5\xd4"));
    // With bit 7 stripped, these would be line ends, a form feed and a null.
    same(with_comment(b"\x8a NOP \x8d NOP \x8c\x80 \x93it\x94"));
    same(with_comment(&b"\xc5".repeat(50_000)));
    same(with_comment(&b"x,'\xc3\xa9".repeat(50_000)));
}

#[test]
fn tapes() {
    let reels = CLEAN.replacen('\n', "\n\t.EOT\n\x0c\0\0\0\0", 1);
    for parity in PARITIES {
        for trailer in [&b""[..], b"\x95", b"\0\0\xaaU\xaa\r&\x0c5\0\0"] {
            same([&[0; 99], &punch(&reels, parity)[..], trailer].concat());
        }
    }
}

#[test]
fn a_punched_pattern_after_the_last_reel_is_not_source() {
    for parity in PARITIES {
        for trailer in [&b"\0\0\xaaU\xaa\x15:?.\xfe\xff"[..], b"\x0c\xaaU\xaa\r&\x0c5", b"U:"] {
            let reel = [&punch("\t.WORD\t1\n\t.EOT\n", parity), trailer].concat();
            let assembly = pal11r::assemble(
                &[Source::new("1", reel), Source::new("2", "2\n.END")],
                &options(|_| {}),
            );
            assert_eq!((words(&image(&assembly)), messages(&assembly).len()), (vec![1, 2], 0));
        }
    }
    // A statement there is still a statement.
    assert_eq!(words(&image(&assemble_bytes("\0\0.EOT\nA: .WORD 5"))), [5]);
    assert_eq!(words(&image(&assemble_bytes(".EOT\n5"))), [5]);
}

#[test]
fn a_frame_with_the_wrong_parity_is_pointed_out() {
    let mut tape = punch(CLEAN, EVEN);
    let at = tape.iter().position(|byte| byte & 0x7f == b'i').unwrap();
    tape[at] ^= 1;
    assert_has(
        &only(&assemble_bytes(tape)).to_string(),
        "t.pal:2:11: warning: this character has the wrong parity",
    );
}

#[test]
fn the_encoding_can_be_forced() {
    let read = |bytes: &[u8], name: &str| {
        pal11r::assemble(
            &[Source::with_encoding("t.pal", bytes, name.parse().unwrap())],
            &options(|_| {}),
        )
    };
    assert_eq!(words(&image(&read(b"N\xcfP\n.END\n", "tape"))), [0o240]);
    assert_has(&only(&read(b".ASCII /\xd6/\n.END\n", "koi8-r")).message, "`ж`");
    assert!("ebcdic".parse::<pal11r::Encoding>().is_err());
}

#[test]
fn a_character_beyond_ascii_is_shown_and_never_stripped() {
    for (line, column, shown) in [
        (&b"N\xcfP"[..], 2, "`Ï` (U+00CF)"),
        (b".ASCII /caf\xe9/", 12, "`é`"),
        (b"MOV #\x91A,%0", 6, "a curly quote"),
        (".ASCII /é/".as_bytes(), 9, "`é`"),
        (".RAD50 /Aé/".as_bytes(), 10, "`é`"),
        (".WORD \"Aé".as_bytes(), 9, "`é`"),
        (".ASCII “AB”".as_bytes(), 8, "a curly quote"),
        ("MOV\u{a0}%0,%1".as_bytes(), 4, "a no-break space"),
        ("\u{a0}NOP".as_bytes(), 1, "a no-break space"),
        ("CLR –(1)".as_bytes(), 5, "a typographic dash"),
    ] {
        let message = only(&assemble_bytes([line, b"\n\t.END\n"].concat())).to_string();
        assert_has(&message, &format!("t.pal:1:{column}: error[I]"));
        assert_has(&message, shown);
    }
}

#[test]
fn lines_and_columns_are_an_editors() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "\u{feff};é\n\x0c\n\n;ü\x0c\tCLR\tNIL\n.END\n".replace('\n', end);
        for bytes in [utf16(&text, u16::to_le_bytes), text.into_bytes()] {
            assert_has(&only(&assemble_bytes(bytes)).to_string(), "t.pal:4:9: ");
        }
    }
}

#[test]
fn a_punched_pattern_may_hold_line_ends_but_no_statement_is_lost() {
    let read = |reel: &[u8]| {
        let sources = [Source::new("1", reel), Source::new("2", "\t.END\r\n")];
        pal11r::assemble(&sources, &options(|_| {}))
    };
    for parity in PARITIES {
        for (end, trailer) in [
            ("\r\x0c", &b"\0\0\0*U*"[..]),
            ("\n", b"\0\0\0*U*\r\x1d\nB$"),
            ("\n\x0c", b"\0\0\x03\xff\xaaU\xaa\r\x1d\x1d\n\0\0B$\x18$B\x81"),
            ("\n", b"\0\0x\0\0:"),
        ] {
            let assembly =
                read(&[&punch(&format!("\tHALT\n\t.EOT{end}"), parity), trailer].concat());
            assert_eq!((words(&image(&assembly)), messages(&assembly)), (vec![0], vec![]));
        }
    }
    for source in ["\t5", "A:\t5", "5\r\n", ".WORD 5", "N=5\r\nN\r\n\0\0", "; \x07\r\n\t5\r\n"] {
        let assembly = read(format!("\t.EOT\r\n\0\0\0{source}").as_bytes());
        assert_eq!(
            (words(&image(&assembly)), flags(&assembly)),
            (vec![5], String::new()),
            "{source}"
        );
    }
    assert_eq!(flags(&read(b"\t.EOT\r\n\0\0\0\t2*3")), "I");
    assert_eq!(flags(&read(b"\t.EOT\r\n\0\0\0*U*\r\n\tNOP\r\n")), "I");
    assert_has(&only(&read(b"\t.EOT\r\n\0\0\x005")).message, "taken for the tape's trailer");
}

#[test]
fn a_byte_order_mark_wins_over_the_order_that_a_name_implies() {
    let bytes = utf16("\u{feff}5\n.END\n", u16::to_be_bytes);
    let source = Source::with_encoding("t.pal", bytes, "utf-16".parse().unwrap());
    assert_eq!(words(&image(&pal11r::assemble(&[source], &options(|_| {})))), [5]);
}
