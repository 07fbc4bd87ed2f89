//! The source, with changes.

use super::entry::Entry;
use super::listing::Listing;
use super::statement;
use crate::isa::Action;

/// What is put in place of one entry's source, and around it.
#[derive(Clone, Default)]
pub struct Patch {
    pub before: Vec<String>,
    pub text: Option<String>,
    pub after: Vec<String>,
    /// How far to move the location counter before the entry, and after the entry.
    pub gap: i16,
    pub shift: i16,
}

/// One patch for each entry.
#[derive(Clone)]
pub struct Draft(pub Vec<Patch>);

/// Where a line of a draft comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Entry(usize),
    /// An entry, and the line's position among the lines that its patch adds after the entry.
    After(usize, usize),
    Patch,
}

impl Draft {
    /// The draft is one file, so a directive that joined several files is made a comment.
    pub fn new(listing: &Listing<'_>) -> Self {
        let patch = |entry: &Entry<'_>| {
            let text = match statement::directive(entry.source) {
                Some(Action::EndOfTape) => Some(as_comment(entry.source)),
                _ if entry.is_inlined => Some(as_comment(entry.source)),
                // A space that is a character constant is trimmed off with the line's end.
                _ if entry.source.ends_with('\'') && !entry.source.contains(';') => {
                    Some(format!("{} ", entry.source))
                }
                _ => None,
            };
            Patch { text, ..Patch::default() }
        };
        let mut patches: Vec<_> = listing.entries.iter().map(patch).collect();
        if let Some(origin) = listing.origin {
            patches[0].before =
                vec![format!("\t{}", Action::AbsoluteSection), format!(".={origin:o}")];
        }
        Self(patches)
    }

    /// The text, and where each of its lines comes from.
    pub fn text(&self, listing: &Listing<'_>) -> (String, Vec<Origin>) {
        let (mut text, mut origins) = (String::new(), Vec::new());
        let mut add = |line: &str, origin: Origin| {
            text.extend([line, "\n"]);
            origins.push(origin);
        };
        for (index, (entry, patch)) in listing.entries.iter().zip(&self.0).enumerate() {
            patch.before.iter().for_each(|line| add(line, Origin::Patch));
            moving(listing, patch.gap).iter().for_each(|line| add(line, Origin::Patch));
            add(patch.text.as_deref().unwrap_or(entry.source), Origin::Entry(index));
            patch
                .after
                .iter()
                .enumerate()
                .for_each(|(position, line)| add(line, Origin::After(index, position)));
            moving(listing, patch.shift).iter().for_each(|line| add(line, Origin::Patch));
        }
        (text, origins)
    }
}

/// The statement that moves the location counter by so many bytes.
pub fn moving(listing: &Listing<'_>, bytes: i16) -> Option<String> {
    (bytes != 0).then(|| {
        format!(".=.{}{}", if bytes < 0 { '-' } else { '+' }, listing.octal(bytes.unsigned_abs()))
    })
}

/// `source` with its labels, but with its statement as a comment.
pub fn as_comment(source: &str) -> String {
    let (labels, ..) = statement::split(source);
    format!("{labels};{}", &source[labels.len()..])
}
