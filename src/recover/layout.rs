//! Which kind of listing this is, and where its columns are.

use super::octal::{BYTE, Octal, WORD};

const TAB: usize = 8;

/// How far a column may drift, for the listing still to count as having columns.
const DRIFT: usize = 3;

pub struct Layout {
    /// The listing's lines have numbers, as those of MACRO-11 and macro11 do.
    pub is_numbered: bool,
    /// A row holds three words, not one.
    pub is_wide: bool,
    /// The usual columns of a row's first word and of the source. `None` if the rows keep to no columns.
    pub columns: Option<(usize, usize)>,
}

/// The column, from 0, that follows `text`.
pub fn column_after(text: &str) -> usize {
    text.chars().fold(
        0,
        |column, character| if character == '\t' { column / TAB * TAB + TAB } else { column + 1 },
    )
}

/// What one plain row of code shows of the layout.
struct Sample {
    is_numbered: bool,
    word_column: usize,
    /// The source's column, and how many words come before it.
    source: Option<(usize, usize)>,
}

impl Layout {
    /// In a listing for a terminal, DOS's MACRO sets the line numbers at the margin, and cuts the addresses short.
    pub fn is_cramped(&self) -> bool {
        self.columns.is_some_and(|(word, _)| word < TAB + DRIFT)
    }
    /// `None` if no line has an address and a word.
    pub fn of(lines: &[&str]) -> Option<Self> {
        let samples: Vec<_> = lines.iter().filter_map(|line| sample(line)).collect();
        let median = |mut values: Vec<usize>| {
            values.sort_unstable();
            values.get(values.len() / 2).copied()
        };
        let word = median(samples.iter().map(|it| it.word_column).collect())?;
        let sources: Vec<_> = samples.iter().filter_map(|it| it.source).collect();
        let nearest =
            sources.iter().map(|&(column, _)| column).filter(|&column| column > word + WORD);
        let is_wide = sources.iter().filter(|&&(_, words)| words > 1).count() * 20 > sources.len()
            || nearest.min().is_some_and(|column| column + DRIFT >= word + 3 * TAB);
        let source = match (is_wide, word % TAB) {
            (true, _) => word + 3 * TAB,
            (false, 0) => word + TAB,
            (false, _) => word + WORD + 1,
        };
        let is_most = |count: usize, all: usize| count * 10 >= all * 9;
        let is_aligned = is_most(
            samples.iter().filter(|it| it.word_column.abs_diff(word) <= DRIFT).count(),
            samples.len(),
        ) && is_most(
            sources.iter().filter(|&&(column, _)| column + DRIFT >= source).count(),
            sources.len(),
        ) && word > TAB;
        Some(Self {
            is_numbered: samples.iter().filter(|it| it.is_numbered).count() * 8 > sources.len(),
            is_wide,
            columns: is_aligned.then_some((word, source)),
        })
    }
}

fn sample(line: &str) -> Option<Sample> {
    let (mut numbers, mut at) = (Vec::new(), 0);
    let source = loop {
        let rest = line[at..].trim_start();
        at = line.len() - rest.len();
        let length = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
        let digits =
            if length > WORD && rest[WORD..].starts_with(['G', 'C']) { WORD } else { length };
        let is_line_number = numbers.is_empty() && rest[..length].parse::<u16>().is_ok();
        if !is_line_number && Octal::read(&rest[..digits], 0, 0).is_none()
            || rest[digits..].starts_with(['$', ':', '='])
        {
            break Some(at).filter(|_| !rest.is_empty());
        }
        numbers.push((at, &rest[..digits]));
        at += digits + usize::from(rest[digits..].starts_with(['\'', 'G', 'C']));
    };
    let is_numbered =
        numbers.len() > 2 && numbers[0].1.len() < WORD && !numbers[0].1.starts_with(['0', 'O']);
    let [(_, address), (word_at, word), ref more @ ..] = numbers[usize::from(is_numbered)..] else {
        return None;
    };
    let is_code = (address.len() == WORD || is_numbered && address.len() > BYTE)
        && [WORD, BYTE].contains(&word.len());
    is_code.then(|| Sample {
        is_numbered,
        word_column: column_after(&line[..word_at]).saturating_sub(WORD - word.len()),
        source: source
            .filter(|&at| {
                !line[at..].starts_with([';', ',', '+', '-', '.', '!', '&'])
                    || line[..at].ends_with([' ', '\t', '\'']) && line[at..].starts_with('.')
            })
            .map(|at| (column_after(&line[..at]), 1 + more.len())),
    })
}
