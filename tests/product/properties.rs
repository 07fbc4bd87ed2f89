//! Properties, on seeded random input.

use pal11r::{Dialect, Format, Image, Isa, Placement};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::invariants::{self, frame};
use crate::support::*;

fn soup(words: &'static str, most: usize) -> impl Strategy<Value = String> {
    vec(select(words.split('|').collect::<Vec<_>>()), 0..most).prop_map(|words| words.concat())
}

const SOURCE_WORDS: &str = "\n|\n|\n|\n| |\t|,|:|=|;|A|B|A:|B=|.|.=|%|#|@|(|)|+|-|&|!|'|\"|/|1|8|377|177776|\x0c|\r|\0|é|?|\
    LONGNAME|MOV |BR |EMT |JSR |SOB |.WORD |.BYTE |.ASCII |.RAD50 |.GLOBL |.CSECT |.ASECT|.LIMIT|.EVEN|.IFZ |.IFDF |\
    .ENDC|.EOT|.END |.TITLE ";

const MACRO11_WORDS: &str = "\n|\n|\n|\n|\n|\n| |,|:|::|==|;|A|B|A:|A |B=|C|1$|1$:|.|#|(|)|-|*|/|<|>|^|^C|^F|^R|^D|\\|'|?|_|1|2|9.5E|é|\
    MOV |LDF |.WORD |.BYTE |.ASCIZ |.FLT4 |.BLKW |.PSECT |ABS|.SAVE|.RESTORE|.RADIX |.ENABL |LSB|MCL|.LIST |ME|\
    .IF |.IIF |EQ |DF |IDN |.IFF|.ENDC|.MACRO A |.ENDM|.MEXIT|.NARG |.NCHR |.NTYPE |.REPT |.IRP B,|.IRPC B,|\
    .MCALL |.INCLUDE /B/|.REM |.PRINT |.END ";

/// Statements of a valid module, each with how far every one of its words moves with the bottom.
const RELOCATIONS: [(&str, &[i16]); 9] = [
    ("MOV #HERE,THERE", &[0, 1, 0]),
    ("CLR 100", &[0, -1]),
    ("ADD @#THERE,@HERE", &[0, 1, 0]),
    ("JSR %7,OUTER", &[0, 0]),
    ("MOV OUTER+2(1),SMALL", &[0, 1, -1]),
    (".WORD .,.-HERE,SMALL,THERE", &[1, 0, 0, 1]),
    (".BYTE SMALL,1", &[0]),
    ("TRAP SMALL", &[0]),
    (".LIMIT", &[1, 1]),
];

fn module(statements: &[(&str, &[i16])]) -> pal11r::Object {
    let body: Vec<_> = statements.iter().map(|&(text, _)| text).collect();
    clean(&assemble(&format!(".GLOBL OUTER,SMALL\nHERE:\n{}\n.CSECT S\nTHERE:", body.join("\n"))))
}

/// A term of MACRO-11, with its value.
fn nested_expression() -> impl Strategy<Value = (String, i16)> {
    let number = (any::<i16>(), 0..4usize).prop_map(|(n, radix)| {
        let all =
            [format!("{n:o}"), format!("{}.", n as u16), format!("^B{n:b}"), format!("^X0{n:X}")];
        (all[radix].clone(), n)
    });
    number.prop_recursive(4, 16, 2, |term| {
        (term.clone(), term, 0..7).prop_map(|((a, x), (b, y), operator)| match operator {
            0 => (format!("<{a}+{b}>"), x.wrapping_add(y)),
            1 => (format!("<{a} - {b}>"), x.wrapping_sub(y)),
            2 => (format!("<{a}*{b}>"), x.wrapping_mul(y)),
            3 if y != 0 => (format!("<{a}/{b}>"), x.wrapping_div(y)),
            4 => (format!("<{a}!{b}&{a}+{b}>"), ((x | y) & x).wrapping_add(y)),
            5 => (format!("^C{a}"), !x),
            _ => (format!("-{a}"), x.wrapping_neg()),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1971),
        failure_persistence: None,
        ..ProptestConfig::with_cases(500)
    })]

    #[test]
    fn no_bytes_upset_the_assembler(
        switches: u8,
        bytes in vec(any::<u8>(), 0..300),
        text in soup(SOURCE_WORDS, 80),
        later in soup(MACRO11_WORDS, 80),
    ) {
        for dialect in [Dialect::default(), invariants::macro11()] {
            for source in [&bytes, text.as_bytes(), later.as_bytes()] {
                invariants::source(dialect, switches, source);
            }
        }
    }

    #[test]
    fn no_bytes_upset_the_readers(bytes in vec(any::<u8>(), 0..100), small in vec(0..12u8, 0..60)) {
        for file in [bytes, frame(invariants::payloads(&small))] {
            invariants::object(&file);
            invariants::load_file(&file);
            invariants::macros(&file);
        }
    }

    #[test]
    fn no_change_to_an_object_upsets_the_linker(
        changes in vec(any::<(prop::sample::Index, u8)>(), 0..4),
        is_macro11: bool,
    ) {
        let text = ".WEAK W\n.IDENT /V/\nA:: MOV A*2,W-X\n.PSECT P,D\n.BYTE ^CA/3&1";
        let later = || clean(&assemble_with(text, |options| options.dialect = invariants::macro11()));
        let mut file = if is_macro11 { later() } else { module(&RELOCATIONS) }.to_bytes();
        let spans = payload_spans(&file);
        for (index, byte) in changes {
            *index.get_mut(&mut file) = byte;
        }
        invariants::object(&frame(spans.into_iter().map(|span| &file[span])));
    }

    #[test]
    fn no_change_to_a_library_or_a_load_file_upsets_its_reader(
        name in select(vec!["dos/util.lib", "rt11/util.obj", "dos/hello.lda", "rt11/main.sav"]),
        changes in vec(any::<(prop::sample::Index, u8)>(), 0..4),
    ) {
        let mut file = fixture(name);
        for (index, byte) in changes {
            *index.get_mut(&mut file) = byte;
        }
        invariants::object(&file);
        invariants::load_file(&file);
    }

    #[test]
    fn no_text_upsets_the_command_parser(
        any: String,
        likely in soup("A|DT1:|,|<|.|[|]|1|/|PA|TAPES|37|:| |#|é", 16),
    ) {
        for text in [any, likely] {
            match text.parse::<pal11r::dos::Command>() {
                Ok(command) => prop_assert!(!command.sources.is_empty()),
                Err(fault) => prop_assert!(text.get(fault.span).is_some()),
            }
        }
    }

    #[test]
    fn any_image_survives_the_load_files_and_the_disassembler(
        runs in vec((prop_oneof![0..64u16, 65400..65496u16, 0..65496u16], vec(any::<u8>(), 1..=40)), 0..6),
        start in prop_oneof![0..64u16, any::<u16>()],
        isa in select(vec![Isa::default(), Isa::all()]),
        ranges in vec((prop_oneof![0..64u16, 65400..65535u16], 0..50u16), 4),
    ) {
        let (mut marks, ranges) = (pal11r::Marks::default(), ranges.into_iter().map(|(low, size)| low..=low.saturating_add(size)));
        (marks.data, marks.text) = (ranges.clone().take(2).collect(), ranges.skip(2).collect());
        let records = runs.into_iter().chain([(start, Vec::new())]);
        let tape = frame(records.map(|(address, bytes)| [&address.to_le_bytes(), &bytes[..]].concat()));
        invariants::image(&Image::from_tape(&tape).unwrap(), isa, &marks);
    }

    #[test]
    fn raw_and_hex_files_read_back(bytes in vec(any::<u8>(), 1..99), origin in 0..65000u16) {
        let image = Image::from_raw(&bytes, origin, None).unwrap();
        prop_assert_eq!(&image.to_bytes(Format::Bin), &bytes);
        let hex = String::from_utf8(image.to_bytes(Format::Ihex)).unwrap();
        let read = ihex::Reader::new(&hex).flat_map(|record| match record.unwrap() {
            ihex::Record::Data { offset, value } => (offset..).zip(value).collect(),
            _ => Vec::new(),
        });
        prop_assert!(read.eq((origin..).zip(bytes)));
    }

    #[test]
    fn expressions_agree_with_a_model(
        terms in vec((select(vec!['+', '-', '&', '!']), any::<u16>(), 0..4u8), 1..9),
    ) {
        let (mut definitions, mut expression, mut expected) = (String::new(), String::new(), 0i64);
        for (index, (operator, number, spelling)) in terms.into_iter().enumerate() {
            definitions += &format!("S{index}={number:o}\n");
            let letter = b'!' + (number % 90) as u8;
            let (term, value) = match spelling {
                0 => (format!("{number:o}"), number),
                1 => (format!(" {number}. "), number),
                2 => (format!("S{index}"), number),
                _ => (format!("'{}", char::from(letter)), letter.into()),
            };
            expression += &format!("{operator}{term}");
            expected = match (operator, i64::from(value)) {
                ('+', value) => expected + value,
                ('-', value) => expected - value,
                ('&', value) => expected & value,
                (_, value) => expected | value,
            };
        }
        let made = words(&image(&assemble(&format!(".WORD {expression}\n{definitions}"))));
        prop_assert_eq!(made, [expected.rem_euclid(65536) as u16]);
    }

    #[test]
    fn nested_expressions_agree_with_a_model((text, expected) in nested_expression()) {
        let assembly = assemble_with(&format!(".WORD {text}"), |options| options.dialect = invariants::macro11());
        prop_assert_eq!(words(&image(&assembly)), [expected.cast_unsigned()]);
    }

    #[test]
    fn only_relocated_words_move_with_the_bottom(
        statements in vec(select(&RELOCATIONS[..]), 1..40),
        step in 1..20_000u16,
    ) {
        let objects = [module(&statements), clean(&assemble(".GLOBL OUTER,SMALL\nSMALL=7\nOUTER:"))];
        invariants::object(&objects[0].to_bytes());
        let [low, high] = [0, 2 * step].map(|bottom| pal11r::link(&objects, Placement::Bottom(bottom)));
        for (address, &moves) in (0..).step_by(2).zip(statements.iter().flat_map(|&(_, words)| words)) {
            let shift = (2 * step).wrapping_mul(moves as u16);
            let expected = low.image().word(address).unwrap().wrapping_add(shift);
            prop_assert_eq!(high.image().word(address + 2 * step), Some(expected));
        }
    }
}
