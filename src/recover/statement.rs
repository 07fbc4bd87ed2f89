//! The label, operator and comment of a line of source, before its dialect is known.

use crate::isa::{Action, Dialect, Isa, Language, Permanent};
use crate::radix50::NAME_LENGTH;

/// The labels of a statement with their colons, its operator, and the rest.
pub fn split(source: &str) -> (&str, &str, &str) {
    let is_letter = |c: char| c.is_ascii_alphanumeric() || ".$_".contains(c);
    let mut start = 0;
    loop {
        let statement = source[start..].trim_start();
        let (name, rest) =
            statement.split_at(statement.find(|c| !is_letter(c)).unwrap_or(statement.len()));
        let after_colons = rest.trim_start().trim_start_matches(':');
        if name.is_empty() || after_colons.len() == rest.trim_start().len() {
            return (&source[..start], name, rest);
        }
        start = source.len() - after_colons.len();
    }
}

/// What the operator of `source` is in MACRO-11, which has all of PAL-11R's.
pub fn operator(source: &str) -> Option<Permanent> {
    let (_, name, rest) = split(source);
    let name = &name[..name.len().min(NAME_LENGTH)];
    language().lookup_text(name).filter(|_| !rest.trim_start().starts_with('='))
}

pub fn directive(source: &str) -> Option<Action> {
    match operator(source)? {
        Permanent::Directive(id) => Some(id.get().action),
        Permanent::Instruction(_) => None,
    }
}

/// The name that `source` assigns a value to.
pub fn assigned(source: &str) -> Option<&str> {
    let (_, name, rest) = split(source);
    (!name.is_empty() && rest.trim_start().starts_with('=')).then_some(name)
}

/// `source` without its comment.
pub fn without_comment(source: &str) -> &str {
    if !source.contains(';') {
        return source;
    }
    crate::model::without_comment(source, &mut crate::syntax::Syntax::new(language(), true, 0))
}

fn language() -> Language {
    Language::new(Dialect::macro11().unwrap_or_default(), Isa::all())
}
