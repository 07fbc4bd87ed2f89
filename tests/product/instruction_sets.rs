//! Choosing the later instructions, and their limits.

use std::collections::HashSet;

use pal11r::{Image, Isa};

use crate::support::*;

fn with(isa: &str, text: &str) -> pal11r::Assembly {
    assemble_with(text, |options| options.isa = isa.parse().unwrap())
}

#[test]
fn by_default_later_mnemonics_are_free_for_other_uses() {
    assert_eq!(words(&image(&assemble("DIV=177300\nASH=DIV+16\nDIV\nASH"))), [0o177300, 0o177316]);
}

#[test]
fn a_model_stands_for_its_sets() {
    assert_eq!(flags(&with("11/40", "L: MUL %1,%2\nFADD %6\nSOB %1,L")), "");
    assert_eq!(flags(&with("PDP-11/45", "SPL 7\nSETD\nFADD %6")), "U");
    assert_eq!(flags(&with("20,EIS", "BPT\nMUL %1,%2\nSXT %1")), "U");
    assert_has(
        &"eis,nonesuch".parse::<Isa>().unwrap_err().to_string(),
        "`nonesuch` is no instruction set",
    );
    let processor =
        |isa: &str| isa.parse::<Isa>().unwrap().processor().map(|processor| processor.name());
    assert_eq!(
        ["bpt", "fis", "11/73", "fis,fp11"].map(processor),
        [Some("11/20"), Some("11/40"), Some("11/73"), None]
    );
}

#[test]
fn fields_are_checked_at_both_ends() {
    for (good, word, bad, flag) in [
        ("SOB %1,.+2", 0o77100, "SOB %1,.+4", "A"),
        ("SOB %1,.-174", 0o77177, "SOB %1,.-176", "A"),
        ("SPL 7", 0o237, "SPL 10", "T"),
        ("SPL 0", 0o230, "SPL", "Q"),
        ("MARK 77", 0o6477, "MARK 100", "T"),
        ("MARK 0", 0o6400, ".GLOBL E\nMARK E", "A"),
        ("LDF %5,%3", 0o172705, "LDF %5,%4", "R"),
        ("STD %3,%5", 0o174305, "STD %3,%6", "R"),
        ("CLRF (7)", 0o170417, "CLRF %7", "R"),
        ("STCFI %0,%7", 0o175407, "STCFI %4,%7", "R"),
    ] {
        assert_eq!(words(&image(&with("all", good))), [word], "{good}");
        assert_eq!(flags(&with("all", bad)), flag, "{bad}");
    }
}

/// The statement that the disassembler makes of each word, if that is an instruction.
fn statements(words: &[u16], isa: Isa) -> Vec<Option<String>> {
    let statement = |&word: &u16| {
        let image =
            Image::from_raw([word, 0, 0].map(u16::to_le_bytes).as_flattened(), 0o1000, None)
                .unwrap();
        let source = pal11r::disassemble(&image, isa);
        let line = source.lines().find(|line| line.contains(";001000")).unwrap();
        Some(line[8..40].trim().to_owned()).filter(|statement| !statement.starts_with(".WORD"))
    };
    words.iter().map(statement).collect()
}

/// Every word below 1000, and one word for each value of the upper ten bits.
fn sample() -> Vec<u16> {
    (0..0o1000)
        .chain(0o75000..0o75100)
        .chain(0o170000..0o170100)
        .chain((0o1012..=u16::MAX).step_by(0o100))
        .collect()
}

fn mnemonic(statement: &str) -> &str {
    statement.split_whitespace().next().unwrap()
}

#[test]
fn simh_knows_each_encoding_by_the_same_name() {
    if !has_simh() {
        return;
    }
    let script: String =
        sample().iter().map(|word| format!("deposit 1000 {word:o}\nexamine -m 1000\n")).collect();
    let printed = Folder::new(&[]).simh(&script);
    let theirs: Vec<_> = printed.lines().filter_map(|line| line.strip_prefix("1000:\t")).collect();
    assert_eq!(theirs.len(), sample().len());
    for (ours, theirs) in
        statements(&sample(), "11/73,fis".parse().unwrap()).into_iter().zip(theirs)
    {
        // SIMH has no name for CNZ, and writes the two instructions that it combines.
        if let Some(ours) = ours.filter(|ours| ours != "CNZ") {
            // These two are one encoding, and SIMH prefers the other name.
            assert_eq!(mnemonic(&ours).replace("LDCDF", "LDCFD"), mnemonic(theirs));
        }
    }
}

#[test]
fn simh_agrees_on_which_processor_has_which_set() {
    if !has_simh() {
        return;
    }
    let base: HashSet<_> = statements(&sample(), Isa::default()).into_iter().collect();
    let models = "03 04 05 20 23 24 34 40 44 45 53 60 70 73 83 84 93 94".split(' ');
    let all = statements(&sample(), "11/73,fis".parse().unwrap());
    let mut seen = HashSet::new();
    // CSM traps unless memory management has been set up for it.
    let later = |(_, statement): &(u16, Option<String>)| {
        statement
            .as_ref()
            .is_some_and(|text| mnemonic(text) != "CSM" && seen.insert(mnemonic(text).to_owned()))
            && !base.contains(statement)
    };
    let words: Vec<u16> =
        sample().into_iter().zip(all).filter(later).map(|(word, _)| word).collect();
    assert!(words.len() > 40);
    for isa in models.map(|model| model.parse::<Isa>().unwrap()) {
        let processor = isa.processor().unwrap();
        let mut script: String =
            processor.simh_settings().iter().map(|word| format!("set cpu {word}\n")).collect();
        for word in &words {
            // An instruction that the processor lacks traps through 10, here to a halt at 4444.
            script += &format!(
                "deposit 0-5000 0\ndeposit 10 4444\ndeposit r0,r1,r2,sp 3000\ndeposit 1000 {word:o}\nrun 1000\n"
            );
        }
        let printed = Folder::new(&[]).simh(&script);
        let has: Vec<_> = printed
            .lines()
            .filter(|line| line.contains(", PC: "))
            .map(|line| !line.contains("004446"))
            .collect();
        let ours: Vec<_> = statements(&words, isa).iter().map(Option::is_some).collect();
        let differing: Vec<_> = (0..words.len())
            .filter(|&i| has[i] != ours[i])
            .map(|i| format!("{:o}", words[i]))
            .collect();
        assert_eq!(differing, [""; 0], "{}", processor.name());
    }
}
