//! A bad dialect is refused with its file, its line and the cause.

use crate::generator::actions::{MANY, OperandSyntax};
use crate::generator::{self, Spec, SpecFile};
use crate::package::root;

const HEAD: &str = "summary = ''\ngrammar = 'pal11r'\nextends = 'pal11r'\n";

fn files() -> Vec<SpecFile> {
    generator::read_folder(&root().join("spec")).unwrap()
}

fn load(text: &str) -> Result<Spec, String> {
    let new = SpecFile::in_folder("dialect/new", text.into());
    Spec::load(&[files(), vec![new]].concat()).map_err(|error| error.to_string())
}

#[track_caller]
fn refused(text: &str, line: usize, cause: &str) {
    let message = load(text).err().expect("the dialect was accepted");
    let place = format!("spec/dialect/new.toml:{line}: ");
    assert!(message.starts_with(&place) && message.contains(cause), "{message}");
}

#[test]
fn the_head() {
    refused(&HEAD.replace("grammar = 'pal11r'", "grammar = 'as'"), 2, "unknown variant `as`");
    refused(&HEAD.replace("extends = 'pal11r'", "extends = 'x'"), 3, "no dialect `x`");
    refused(&HEAD.replace("extends = 'pal11r'", ""), 1, "`extends` is missing");
    refused(&format!("{HEAD}colour = 1"), 4, "unknown field `colour`");
}

#[test]
fn directives() {
    for (row, cause) in [
        ("'.DW' = { action = 'double' }", "unknown variant `double`"),
        ("'.DW' = { action = 'word', operands = '/text/' }", "cannot have the operands \"/text/\""),
        ("'.D_W' = { action = 'even' }", "Radix-50 cannot hold"),
        ("'.ALIGNS' = { action = 'even' }", "same first six characters as `.ALIGN`"),
    ] {
        refused(&format!("{HEAD}[directive]\n'.ALIGN' = {{ action = 'even' }}\n{row}"), 6, cause);
    }
}

#[test]
fn a_dialect_replaces_what_it_inherits_and_leaves_the_default_alone() {
    let spec = load(&format!("{HEAD}[directive]\n'.WORD' = {{ action = 'word', operands = 'E' }}"))
        .unwrap();
    let most = |dialect| {
        let rows = spec.directives_of(dialect).filter(|row| row.name == ".WORD");
        rows.map(|row| row.value.form().most).collect::<Vec<_>>()
    };
    assert_eq!([most(&spec.dialects[0]), most(spec.dialects.last().unwrap())], [[MANY], [1]]);
}

#[test]
fn in_the_base_file_the_operands_may_be_any_text() {
    let mut files = files();
    let row = "[directive]\n'.STR' = { action = 'ascii', operands = 'a string' }\n";
    files[0].text = files[0].text.replace("[directive]\n", row);
    assert_eq!(Spec::load(&files).unwrap().directives[0].value.form().syntax, OperandSyntax::Text);
}

#[test]
fn the_other_tables() {
    for (text, line, cause) in [
        ("without = ['NOPE']", 4, "`NOPE` is no instruction"),
        ("registers = ['AC0']", 4, "`AC0` is not in [register]"),
        ("[condition]\nODD = 'odd'", 5, "unknown variant `odd`"),
        ("[option]\nX = { switch = 'x' }", 5, "unknown variant `x`"),
        ("[instruction]\nGO = { opcode = 0o101, class = 'unary' }", 5, "GO"),
    ] {
        refused(&format!("{HEAD}{text}"), line, cause);
    }
}
