//! Help for the mistakes that people really make.

use std::fmt;

use crate::isa::{self, Isa, Language, Permanent};
use crate::radix50::Name;
use crate::syntax::{self, BadName};

/// MACRO-11's directives, each group with the PAL-11R way.
const MACRO_11: [(&str, &str); 14] = [
    (".BLKW", "reserve n words with `.=.+n+n`"),
    (".BLKB", "reserve n bytes with `.=.+n`"),
    (".ASCIZ", "write `.ASCII /text/` and then `.BYTE 0`"),
    (
        ".MACRO .ENDM .MEXIT .MCALL .NARG .NCHR .NTYPE",
        "PAL-11R has no macros; write the lines out, or call a subroutine",
    ),
    (".REPT .IRP .IRPC .ENDR", "PAL-11R has no repeats; write the lines out"),
    (".PAGE", "a form feed starts a new page"),
    (".PSECT", "write `.CSECT NAME` or `.ASECT`"),
    (
        ".IF .IIF .IFEQ .IFNE .IFLT .IFGT",
        "write .IFZ, .IFNZ, .IFL, .IFLE, .IFG, .IFGE, .IFDF or .IFNDF, and .ENDC",
    ),
    (".IFF .IFT .IFTF", "close the conditional and open the opposite one"),
    (".SBTTL .IDENT .LIST .NLIST .PRINT .ERROR .REM", "make it a comment"),
    (
        ".ENABL .DSABL",
        "leave it out; --absolute-addressing does what AMA does, and --asect what ABS does",
    ),
    (".RADIX", "numbers are octal, or decimal with a point: `10.`"),
    (".FLT2 .FLT4 .ODD .PACKED", "write the data with `.WORD` or `.BYTE`"),
    (".INCLUDE", "name both files on the command line"),
];

/// Characters that come from word processors and PDF files, with what to type instead.
const TYPOGRAPHY: [(&str, &str, &str); 8] = [
    ("\u{2018}\u{2019}\u{201a}\u{201b}", "a curly quote", "type a plain `'` instead"),
    ("\u{201c}\u{201d}\u{201e}\u{201f}", "a curly quote", "type a plain `\"` instead"),
    ("\u{a0}\u{2007}\u{202f}", "a no-break space", "type a plain space instead"),
    (
        "\u{2002}\u{2003}\u{2009}\u{200a}\u{3000}",
        "a typographic space",
        "type a plain space instead",
    ),
    (
        "\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}\u{2212}",
        "a typographic dash",
        "type a plain `-` instead",
    ),
    ("\u{ad}\u{200b}\u{200c}\u{200d}\u{2060}\u{feff}", "an invisible character", "delete it"),
    ("\u{fb00}\u{fb01}\u{fb02}\u{fb03}\u{fb04}", "a ligature", "type its letters one by one"),
    ("\u{fffd}", "a byte that the file's encoding lacks", "name the right one with --encoding"),
];

/// Help for what stands where delimited text, or nothing, belongs.
pub fn for_text(text: &str) -> Option<String> {
    text.starts_with('<')
        .then(|| "`<...>` is MACRO-11; store such bytes with a `.BYTE` of their own".into())
}

/// Help for a name that means nothing. `leads` says that it stands where an operator would.
pub fn for_name(
    name: Name,
    language: Language,
    defined: impl Iterator<Item = Name>,
    leads: bool,
) -> Option<String> {
    if let Some(number) = isa::register_named(name) {
        return Some(format!(
            "registers are not predefined: write `{name}=%{number}`, or pass --registers"
        ));
    }
    if let Some(Permanent::Directive(_)) = language.lookup(name) {
        return Some(format!("`{name}` is a directive, which has no value"));
    }
    for_foreign_operator(name, language).filter(|_| leads).or_else(|| {
        let instructions = language.isa().instructions().map(|instruction| instruction.name);
        let operators = instructions.chain(language.directives().map(|directive| directive.name));
        let operators = operators.filter(|_| leads).map(Name::new);
        let nearest = nearest(name, operators).or_else(|| nearest(name, defined))?;
        Some(format!("did you mean `{nearest}`?"))
    })
}

/// Help for an operator of a set that is off, or of MACRO-11.
pub fn for_foreign_operator(name: Name, language: Language) -> Option<String> {
    if let (None, Some(Permanent::Instruction(id))) =
        (language.lookup(name), Language::new(Isa::all()).lookup(name))
    {
        let mut set = Isa::default();
        set.include(id.get());
        return Some(format!("`{name}` is a later instruction: pass --isa {set}"));
    }
    let (_, way) = MACRO_11
        .iter()
        .find(|(names, _)| names.split(' ').any(|known| Name::new(known) == name))?;
    Some(format!("this is MACRO-11, not PAL-11R: {way}"))
}

/// The most alike of the names within a slip or two of `name`.
fn nearest(name: Name, candidates: impl Iterator<Item = Name>) -> Option<Name> {
    // Bounds the work when a program has a vast number of symbols and many mistakes.
    const MOST_CANDIDATES: usize = 20_000;
    let wanted = name.to_string();
    let slips = if wanted.len() > 4 { 2 } else { usize::from(wanted.len() > 1) };
    let scored =
        candidates.take(MOST_CANDIDATES).filter(|&candidate| candidate != name).map(|candidate| {
            let text = candidate.to_string();
            let foreign_letters = wanted.chars().filter(|&letter| !text.contains(letter)).count();
            (strsim::osa_distance(&wanted, &text), foreign_letters, candidate)
        });
    scored.filter(|&(distance, ..)| distance <= slips).min().map(|(.., candidate)| candidate)
}

pub fn for_two_spellings(first: &str, second: &str) -> Option<String> {
    let name = Name::new(first);
    (!first.eq_ignore_ascii_case(second)).then(|| {
        format!(
            "only the first six characters count, so `{first}` and `{second}` are both `{name}`"
        )
    })
}

pub const LOCAL_LABEL: &str =
    "local labels such as `1$` are MACRO-11; use a name that starts with a letter";

pub fn for_number(text: &str) -> &'static str {
    match syntax::bad_name(text) {
        BadName::LocalLabel => LOCAL_LABEL,
        _ => "numbers are octal, or decimal with a point; a symbol cannot start with a digit",
    }
}

pub fn for_stray(text: &str) -> &'static str {
    match text {
        "(" | ")" => {
            "parentheses come in pairs and hold a register; expressions run left to right without them"
        }
        "=" => "`NAME==value` is MACRO-11; write one `=` to a line, and `.GLOBL NAME` to export it",
        ":" => "a label is one symbol and a colon, at the start of its statement",
        _ => "put a comma between operands, and `;` before a comment",
    }
}

/// What to call such a character, and what to type instead.
fn typographic(character: char) -> Option<(&'static str, &'static str)> {
    let &(_, name, help) = TYPOGRAPHY.iter().find(|(group, ..)| group.contains(character))?;
    Some((name, help))
}

pub fn for_character(character: char, code_page_is_guessed: bool) -> Option<String> {
    let help = match (character, typographic(character)) {
        (_, Some((_, help))) => help,
        ('*' | '/', _) => {
            "`*` and `/` are MACRO-11 operators; PAL-11R has only + - & and !, \
             so add, or work the value out"
        }
        ('<' | '>', _) => {
            "`<...>` is MACRO-11; PAL-11R works left to right, \
             so reorder the terms or assign a part to a symbol"
        }
        ('^', _) => {
            "`^D`, `^B`, `^C` and the like are MACRO-11; write octal, or decimal with a point"
        }
        ('_', _) => "a symbol is made of letters, digits, `.` and `$`",
        _ if character.is_ascii() => return None,
        _ if code_page_is_guessed => {
            "only comments may go beyond ASCII; the file was read as Windows-1252, so pass --encoding \
             if it is in another code page or is a tape with parity"
        }
        _ => "only comments may go beyond ASCII; store other codes with `.BYTE`",
    };
    Some(help.to_owned())
}

/// Shows a character so that it can be told from its look-alikes.
pub struct Character(pub char);

impl fmt::Display for Character {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (character, code) = (self.0, u32::from(self.0));
        match typographic(character) {
            Some((name, _)) => write!(f, "`{character}` (U+{code:04X}, {name})"),
            None if character.is_control() => write!(f, "{code:03o} (a control code)"),
            None if character.is_ascii() => write!(f, "`{character}`"),
            None => write!(f, "`{character}` (U+{code:04X})"),
        }
    }
}
