//! Help for the mistakes that people really make.

use std::fmt;

use crate::diagnostic::{Diagnostic, Remedy};
use crate::isa::{self, Action, Dialect, Feature, Grammar, Isa, Language, Permanent};
use crate::radix50::Name;
use crate::spelling::nearest;
use crate::syntax::{self, BadName};

pub const UNIX_AS: &str = "this looks like source for Unix's or GNU's `as`, which is another language; \
                           no option makes pal11r read it";

/// What to do about a mistake.
pub struct Help {
    pub text: String,
    pub remedy: Option<Remedy>,
    pub replacement: Option<String>,
}

impl From<&str> for Help {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<String> for Help {
    fn from(text: String) -> Self {
        Self { text, remedy: None, replacement: None }
    }
}

impl Help {
    pub fn did_you_mean(name: impl fmt::Display) -> Self {
        Self { replacement: Some(name.to_string()), ..format!("did you mean `{name}`?").into() }
    }

    pub fn attach_to(self, diagnostic: &mut Diagnostic) {
        diagnostic.help = Some(self.text);
        (diagnostic.remedy, diagnostic.replacement) = (self.remedy, self.replacement);
    }
    pub fn or_pass(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }
}

/// Help for a form that MACRO-11's grammar has. There is none if MACRO-11's grammar is in use.
pub fn for_macro11_form(text: impl fmt::Display, language: Language) -> Option<Help> {
    (language.grammar() != Grammar::Macro11).then(|| Help {
        text: text.to_string(),
        remedy: Dialect::macro11().map(Remedy::Dialect),
        replacement: None,
    })
}

/// Help for a form that only the macro11 cross-assembler takes, which `feature` stands for.
pub fn for_cross_form(text: &str, feature: Feature, language: Language) -> Option<Help> {
    let dialect =
        Dialect::all().find(|&dialect| Language::new(dialect, Isa::default()).has(feature))?;
    let text = format!(
        "{text}, or for a source that was written for the macro11 cross-assembler, pass --dialect {dialect}"
    );
    (language.grammar() == Grammar::Macro11 && !language.has(feature))
        .then(|| Help::from(text).or_pass(Remedy::Dialect(dialect)))
}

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
pub fn for_text(text: &str, language: Language) -> Option<Help> {
    let help = format_args!(
        "`<...>` is MACRO-11; store such bytes with a `{}` of their own, or pass --dialect macro11",
        Action::Byte
    );
    for_macro11_form(help, language).filter(|_| text.starts_with('<'))
}

/// Help for a name that means nothing. `in_operator_position` says that it stands where an operator would.
pub fn for_name(
    name: Name,
    language: Language,
    defined: impl Iterator<Item = Name>,
    in_operator_position: bool,
) -> Option<Help> {
    if let Some(number) = isa::register_named(name) {
        let text =
            format!("registers are not predefined: write `{name}=%{number}`, or pass --registers");
        return Some(Help::from(text).or_pass(Remedy::Registers));
    }
    if let Some(Permanent::Directive(_)) = language.lookup(name) {
        return Some(format!("`{name}` is a directive, which has no value").into());
    }
    for_foreign_operator(name, language).filter(|_| in_operator_position).or_else(|| {
        let operator = if in_operator_position {
            language.nearest_operator(name).map(String::from)
        } else {
            None
        };
        let meant = operator.or_else(|| nearest(name, defined).map(|name| name.to_string()))?;
        Some(Help::did_you_mean(meant))
    })
}

/// Help for an operator of a set that is off, of another dialect, or of none.
pub fn for_foreign_operator(name: Name, language: Language) -> Option<Help> {
    if language.lookup(name).is_some() {
        return None;
    } else if let Some(Permanent::Instruction(id)) = language.with_all_sets().lookup(name) {
        let set = Isa::of(id.get());
        let text = format!("`{name}` is a later instruction: pass --isa {set}");
        return Some(Help::from(text).or_pass(Remedy::Isa(set)));
    }
    let absent = language.table().absent.iter().find(|(names, _)| names.contains(&name));
    absent.map(|&(_, help)| help.into()).or_else(|| {
        let (dialect, way) = Dialect::all()
            .find_map(|dialect| Some((dialect, dialect.table().instead.get(name)?)))?;
        Some(
            Help::from(format!("this is MACRO-11, not PAL-11R: {way}"))
                .or_pass(Remedy::Dialect(dialect)),
        )
    })
}

pub fn for_two_spellings(first: &str, second: &str) -> Option<String> {
    let name = Name::new(first);
    (!first.eq_ignore_ascii_case(second)).then(|| {
        format!(
            "only the first six characters count, so `{first}` and `{second}` are both `{name}`"
        )
    })
}

pub fn for_bad_name(text: &str, language: Language) -> Option<Help> {
    if syntax::bad_name(text) != BadName::LocalLabel {
        return None;
    }
    for_macro11_form(
        "local labels such as `1$` are MACRO-11; use a name that starts with a letter",
        language,
    )
    .or_else(|| {
        for_cross_form("number local labels from `1$`", Feature::LocalLabelZero, language)
            .filter(|_| text == "0$")
    })
    .or_else(|| Some("a local label is from `1$` to `65535$`".into()))
}

pub fn for_number(text: &str, language: Language) -> Help {
    for_bad_name(text, language).unwrap_or_else(|| {
        "numbers are octal, or decimal with a point; a symbol cannot start with a digit".into()
    })
}

pub fn for_stray(text: &str, language: Language) -> Help {
    let macro11_form = |text: &str| for_macro11_form(text, language);
    match text {
        "(" | ")" if language.grammar() == Grammar::Macro11 => "parentheses come in pairs and hold a register; expressions are grouped with `<` and `>`".into(),
        "(" | ")" => "parentheses come in pairs and hold a register; expressions run left to right without them".into(),
        "=" if let Some(help) = macro11_form(&format!("`NAME==value` is MACRO-11; write one `=` to a line, and `{} NAME` to export it", Action::Global)) => help,
        ":" => "a label is one symbol and a colon, at the start of its statement".into(),
        _ => "put a comma between operands, and `;` before a comment".into(),
    }
}

/// What to call such a character, and what to type instead.
fn typographic(character: char) -> Option<(&'static str, &'static str)> {
    let &(_, name, help) = TYPOGRAPHY.iter().find(|(group, ..)| group.contains(character))?;
    Some((name, help))
}

pub fn for_character(
    character: char,
    code_page_is_guessed: bool,
    language: Language,
) -> Option<Help> {
    let macro11_form = |text: &str| for_macro11_form(text, language);
    match (character, typographic(character)) {
        (_, Some((_, help))) => Some(help.into()),
        ('*' | '/', _) => macro11_form("`*` and `/` are MACRO-11 operators; PAL-11R has only + - & and !, so add, or work the value out"),
        ('<' | '>', _) => macro11_form("`<...>` is MACRO-11; PAL-11R works left to right, so reorder the terms or assign a part to a symbol"),
        ('^', _) => macro11_form("`^D`, `^B`, `^C` and the like are MACRO-11; write octal, or decimal with a point"),
        ('~', _) => for_cross_form("write `^C` for the complement", Feature::Tilde, language),
('_', _) if language.grammar() == Grammar::Macro11 => {
            Some(Help::from("a symbol is made of letters, digits, `.` and `$`, unless you pass --long-names").or_pass(Remedy::LongNames))
        }
        ('_', _) => macro11_form("a symbol is made of letters, digits, `.` and `$`; `_` needs --dialect macro11 --long-names"),
        _ if character.is_ascii() => None,
        _ if code_page_is_guessed => Some(
            "only comments and text may go beyond ASCII; the file was read as Windows-1252, so pass --encoding \
             if it is in another code page or is a tape with parity".into(),
        ),
        _ => Some("only comments and text may go beyond ASCII".into()),
}
}

/// Help for a character beyond ASCII in text, when no character set has been named.
pub fn for_text_character(character: char, code_page_is_guessed: bool) -> String {
    let charset = "name the character set to store it in with --charset, such as koi7 or cp866";
    match typographic(character) {
        Some((_, help)) => format!("{help}, or {charset}"),
        None if code_page_is_guessed => {
            format!("{charset}, and the file's own encoding with --encoding")
        }
        None => charset.into(),
    }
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
