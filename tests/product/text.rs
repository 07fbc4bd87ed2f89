//! Text beyond ASCII.

use crate::support::*;

/// The bytes of a MACRO-11 source that stores `text` twice, as a string and as a character constant.
fn stored(text: &[u8], options: &str) -> Result<Vec<u8>, String> {
    let folder = Folder::new(&[]);
    folder.write("a.mac", [b"\t.ASCII /", text, b"/\n\t.BYTE '", text, b"\n\t.END\n"].concat());
    let ran = folder.run(&format!("build a.mac -o a.bin {options}"));
    if ran.status == 0 { Ok(folder.read("a.bin")) } else { Err(ran.err) }
}

#[test]
fn a_file_in_a_one_byte_encoding_gives_its_own_bytes() {
    for byte in [0o366, 0o201, 0o235] {
        for options in ["--dialect macro11", "--dialect macro11 --encoding koi8-r"] {
            assert_eq!(stored(&[byte], options), Ok(vec![byte; 2]), "{byte:o} {options}");
        }
    }
    assert_has(&stored(&[0o366], "").unwrap_err(), "--charset");
}

/// The letter is 366 in KOI8-R, 166 in KOI-7 and 206 in code page 866.
#[test]
fn a_character_set_converts_from_any_encoding() {
    for (options, byte) in [
        ("--charset koi8-r", 0o366),
        ("--charset koi7 --dialect macro11", 0o166),
        ("--charset cp866", 0o206),
    ] {
        assert_eq!(stored("Ж".as_bytes(), options), Ok(vec![byte; 2]));
        assert_eq!(stored(&[0o206], &format!("{options} --encoding cp866")), Ok(vec![byte; 2]));
    }
}

#[test]
fn a_character_that_does_not_fit_is_an_error_that_names_the_option() {
    for (text, options) in
        [("Ж", "--dialect macro11"), ("Ж", "--charset latin1"), ("Ё", "--charset koi7")]
    {
        let said = stored(text.as_bytes(), options).unwrap_err();
        assert_eq!(
            (said.matches("error[I]").count(), said.matches("--charset").count()),
            (2, 2),
            "{said}"
        );
    }
    assert_has(&stored(b"A", "--charset utf-8").unwrap_err(), "no character set of one byte");
}
