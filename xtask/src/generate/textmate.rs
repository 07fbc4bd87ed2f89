//! The TextMate grammar, with which VS Code colours a source before the language server answers.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::generator::Spec;
use crate::generator::actions::{Action, OperandSyntax};

/// A character of a name.
const LETTER: &str = "[A-Za-z0-9.$_]";

pub fn grammar(spec: &Spec) -> String {
    let directives = |is_wanted: fn(Action, OperandSyntax) -> bool| {
        let rows = spec
            .directives
            .iter()
            .filter(|row| is_wanted(row.value.action, row.value.form().syntax));
        any_of(rows.map(|row| &row.name))
    };
    let headings =
        directives(|action, _| matches!(action, Action::Title | Action::Subtitle | Action::Remark));
    let texts =
        directives(|_, syntax| matches!(syntax, OperandSyntax::Text | OperandSyntax::Pieces));
    let directive = json!({ "name": "keyword.control.directive.pal11r" });
    let (comment, code) = (rule("comment.line.semicolon", ";.*"), json!([{ "include": "$self" }]));
    let patterns = json!([
        comment,
        rule("entity.name.function", &format!(r"{LETTER}+(?=\s*:)")),
        rule("variable.other.constant", &format!(r"{LETTER}+(?=\s*=)")),
        {
            "match": format!(r"{headings}\s*([^;]*)"),
            "captures": { "1": directive, "2": { "name": "string.unquoted.pal11r" } },
        },
        {
            "begin": texts,
            "beginCaptures": { "1": directive },
            "end": "$",
            "patterns": [
                comment,
                { "begin": "<", "end": ">|$", "patterns": code },
                rule("string.quoted.other", r"(\S).*?(\1|$)"),
            ],
        },
        rule("keyword.control.directive", &directives(|_, _| true)),
        rule("keyword.other.instruction", &any_of(spec.instructions.iter().chain(&spec.extras).map(|row| &row.name))),
        rule("variable.language.register", &any_of(spec.registers.iter().map(|row| &row.name))),
        rule("variable.other", &format!(r"[0-9]+\$|[A-Za-z.$_]{LETTER}*")),
        rule("constant.numeric", r"(?i)(\^[BOD])?[0-9]+(\.[0-9]*)?|\^X[0-9A-F]+"),
        rule("string.quoted.single", "'."),
        rule("string.quoted.double", "\".."),
    ]);
    let grammar = json!({
        "comment": "Generated from spec/ by `cargo xtask gen`. Do not edit.",
        "scopeName": "source.pal11r",
        "patterns": patterns,
    });
    format!("{grammar:#}\n")
}

fn rule(scope: &str, pattern: &str) -> Value {
    json!({ "name": format!("{scope}.pal11r"), "match": pattern })
}

/// A pattern for any of `names` as a whole word, in either case.
fn any_of<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let names: BTreeSet<_> =
        names.map(|name| name.replace('.', r"\.").replace('$', r"\$")).collect();
    format!("(?i)({})(?!{LETTER})", Vec::from_iter(names).join("|"))
}
