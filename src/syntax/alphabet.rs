//! Which characters a rule cannot tell apart, and the runs that they make.

use super::grammar::Rule;

pub type Class = u8;

/// How many classes there may be.
pub const CLASSES: usize = 32;

/// A character that counts as itself, so that a text with it has no outline.
pub const LITERAL: Class = 0;
/// The place after the last character.
pub const END: Class = 1;
/// Any character after a quote.
pub const QUOTED: Class = 2;
const BLANK: Class = 3;
const LETTER: Class = 4;
const DIGIT: Class = 5;
const POINT: Class = 6;
const DOLLAR: Class = 7;
const FIRST_MARK: Class = 8;

/// The class of each byte.
pub struct Alphabet([Class; 256]);

static OPERANDS: Alphabet = Alphabet::of_words(br#",;<>_:=+-*/&!%#@()?\'""#);
static WORDS: Alphabet = Alphabet::of_words(br",;<>_:=+-*/&!%#@()?\");
static FIELDS: Alphabet = Alphabet::of_lists(br#",;'""#, b"^");
static LISTS: Alphabet = Alphabet::of_lists(b",;<>", br"^\");

impl Alphabet {
    /// A rule that has one looks at most one character past its end. Tests hold it to both.
    #[inline]
    pub fn of(rule: Rule) -> Option<&'static Self> {
        match rule {
            Rule::head | Rule::later_head | Rule::operand | Rule::later_operand => Some(&OPERANDS),
            Rule::field | Rule::later_field => Some(&FIELDS),
            Rule::arguments
            | Rule::names
            | Rule::symbol_and_value
            | Rule::condition
            | Rule::then_formula => Some(&WORDS),
            Rule::positional
            | Rule::items
            | Rule::then_nothing
            | Rule::then_one_value
            | Rule::then_two_values => Some(&LISTS),
            _ => None,
        }
    }

    /// For rules that read names and numbers, and tell the `marks` apart.
    const fn of_words(marks: &[u8]) -> Self {
        (Self([LITERAL; 256]).with(b" \t", BLANK).with(b".", POINT).with(b"$", DOLLAR))
            .with_range(b'A', b'Z', LETTER)
            .with_range(b'a', b'z', LETTER)
            .with_range(b'0', b'9', DIGIT)
            .with_marks(marks)
    }

    /// For rules that only cut text, at blanks and at the `marks`.
    const fn of_lists(marks: &[u8], literals: &[u8]) -> Self {
        (Self([LITERAL; 256]).with(b" \t", BLANK).with_range(b'!', b'~', LETTER))
            .with(literals, LITERAL)
            .with_marks(marks)
    }

    const fn with(self, bytes: &[u8], class: Class) -> Self {
        match *bytes {
            [] => self,
            [byte, ref rest @ ..] => self.with_range(byte, byte, class).with(rest, class),
        }
    }

    const fn with_range(mut self, mut first: u8, last: u8, class: Class) -> Self {
        while first <= last {
            self.0[first as usize] = class;
            first += 1;
        }
        self
    }

    /// Each is a class of its own.
    const fn with_marks(self, marks: &[u8]) -> Self {
        match *marks {
            [] => self,
            [mark, ref rest @ ..] => {
                self.with(&[mark], FIRST_MARK + rest.len() as u8).with_marks(rest)
            }
        }
    }

    #[inline]
    pub fn class(&self, byte: u8) -> Class {
        self.0[usize::from(byte)]
    }

    /// Where each run of `text` starts, and its class. The last is [`END`].
    pub fn runs(&self, text: &str) -> impl Iterator<Item = (usize, Class)> {
        let (mut last, mut quoted) = (END, 0);
        let runs = text.bytes().enumerate().filter_map(move |(at, byte)| {
            let class = self.class(byte);
            (last, quoted) = match byte {
                _ if continuations(last).contains(&class) => return None,
                _ if quoted > 0 && class != LITERAL => (QUOTED, quoted - 1),
                b'\'' if class >= FIRST_MARK => (class, 1),
                b'"' if class >= FIRST_MARK => (class, 2),
                _ => (class, 0),
            };
            Some((at, last))
        });
        runs.chain([(text.len(), END)])
    }
}

/// The classes that carry on a run that starts with `class`.
pub fn continuations(class: Class) -> &'static [Class] {
    match class {
        BLANK => &[BLANK],
        DIGIT => &[DIGIT],
        LETTER => &[LETTER, DIGIT, POINT, DOLLAR],
        _ => &[],
    }
}
