//! Which characters a rule cannot tell apart, and the runs that they make.

use super::grammar::Rule;

pub type Class = u8;

/// How many classes there may be.
pub const CLASSES: usize = 32;

/// A character that counts as itself, so that a text with it has no outline.
const LITERAL: Class = 0;
/// The place after the last character.
pub const END: Class = 1;
const BLANK: Class = 2;
const LETTER: Class = 3;
const DIGIT: Class = 4;
const POINT: Class = 5;
const DOLLAR: Class = 6;
/// A letter that makes a radix or the complement with a caret.
const PREFIX: Class = 7;
const FIRST_MARK: Class = 8;

const PREFIXES: &[u8] = b"BODXCbodxc";

/// A bit for each class.
pub type Classes = u32;

const LETTERS: Classes = 1 << LETTER | 1 << PREFIX;
const NAME_START: Classes = LETTERS | 1 << POINT | 1 << DOLLAR;
const QUOTABLE: Classes = !(1 << LITERAL | 1 << END);

/// Some characters, and the others that could stand in their place.
#[derive(Clone, Copy)]
pub struct Run {
    pub start: usize,
    pub first: Classes,
    pub further: Classes,
}

/// The class of each byte.
pub struct Alphabet([Class; 256]);

static OPERANDS: Alphabet = Alphabet::of_words(br#",;<>_:=+-*/&!%#@()?\^'""#);
static WORDS: Alphabet = Alphabet::of_words(br",;<>_:=+-*/&!%#@()?\");
static FIELDS: Alphabet = Alphabet::of_lists(br#",;^'""#, b"");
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
            | Rule::from_library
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
            .with(PREFIXES, PREFIX)
            .with_range(b'0', b'9', DIGIT)
            .with_marks(marks)
    }

    /// For rules that only cut text, at blanks and at the `marks`.
    const fn of_lists(marks: &[u8], literals: &[u8]) -> Self {
        (Self([LITERAL; 256]).with(b" \t", BLANK).with_range(b'!', b'~', LETTER))
            .with(PREFIXES, PREFIX)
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
        assert!(FIRST_MARK as usize + marks.len() <= CLASSES);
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

    /// The runs of `text` that start no later than `end`. `None` if it has no outline.
    pub fn runs(&self, text: &str, end: usize) -> Option<Vec<Run>> {
        let (mut runs, mut before) = (Vec::<Run>::with_capacity(16), Before::Nothing);
        for start in 0..=end {
            let byte = text.as_bytes().get(start).copied();
            let class = byte.map_or(END, |byte| self.class(byte));
            let (own, open) = (1 << class, runs.last().map_or(0, |run| run.further));
            let (first, further) = match (class, before) {
                (LITERAL, _) => return None,
                (END, _) | (PREFIX, Before::Caret) => (own, 0),
                // Any other character after a caret may delimit a group.
                (_, Before::Caret) => return None,
                (_, Before::Quote | Before::DoubleQuote) => (QUOTABLE, 0),
                _ if open & own != 0 => continue,
                (BLANK | DIGIT, _) => (own, own),
                // These may end a number or a local label.
                (POINT | DOLLAR, _) if open == 1 << DIGIT => (own, 0),
                (LETTER | PREFIX, _) if open == 1 << DIGIT => (LETTERS, NAME_START | 1 << DIGIT),
                (LETTER | PREFIX | POINT | DOLLAR, _) => (NAME_START, NAME_START | 1 << DIGIT),
                _ => (own, 0),
            };
            before = match (before, byte.filter(|_| class >= FIRST_MARK)) {
                (Before::DoubleQuote, _) | (Before::Nothing, Some(b'\'')) => Before::Quote,
                (Before::Nothing, Some(b'"')) => Before::DoubleQuote,
                (Before::Nothing, Some(b'^')) => Before::Caret,
                _ => Before::Nothing,
            };
            runs.push(Run { start, first, further });
        }
        Some(runs)
    }
}

/// A mark that changes what the next character means.
#[derive(Clone, Copy)]
enum Before {
    Nothing,
    Quote,
    DoubleQuote,
    Caret,
}
