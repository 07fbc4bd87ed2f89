//! A bad spec is refused with its file, its line and the cause.

use crate::generator::{self, Spec, SpecFile};
use crate::package::root;

fn base() -> SpecFile {
    generator::read_folder(&root().join("spec")).unwrap().remove(0)
}

fn load_extra(text: &str) -> Result<Spec, String> {
    let dialect = SpecFile::in_folder("dialect/pal11r", "summary = ''\ngrammar = 'pal11r'".into());
    Spec::load(&[base(), SpecFile::in_folder("new", text.into()), dialect])
        .map_err(|error| error.to_string())
}

#[track_caller]
fn refused(text: &str, line: usize, cause: &str) {
    let message = load_extra(text).err().expect("the spec was accepted");
    assert!(
        message.starts_with(&format!("spec/new.toml:{line}: ")) && message.contains(cause),
        "{message}"
    );
}

#[track_caller]
fn row_refused(row: &str, cause: &str) {
    refused(&format!("[instruction]\n{row}\n"), 2, cause);
}

#[track_caller]
fn fields_refused(fields: &str, cause: &str) {
    refused(&format!("[class.odd]\noperands = [\n{fields}\n]\n"), 3, cause);
}

#[test]
fn duplicate_names() {
    let row = "NEW = { opcode = 0o7, class = \"operate\" }\n";
    refused(&format!("[instruction]\n{row}{row}"), 3, "duplicate name `NEW`");
    row_refused(
        "mov = { opcode = 0o7, class = \"operate\" }",
        "duplicate name `MOV`, also at spec/pal11r.toml:",
    );
    row_refused("MOVB = { opcode = 0o7, class = \"operate\" }", "duplicate name `MOVB`");
    row_refused("SU = { opcode = 0o7000, class = \"unary\", byte = true }", "duplicate name `SUB`");
    refused("\n[class.unary]\noperands = []\n", 2, "duplicate class `unary`");
}

#[test]
fn unknown_references() {
    row_refused(
        "NEW = { opcode = 0o7, class = \"ternary\" }",
        "`NEW` has the unknown class `ternary`",
    );
    row_refused("NEW = { opcode = 0o7, class = \"operate\", bite = true }", "unknown field `bite`");
    refused("\nmodels = [\"11/99\"]\n", 2, "unknown model `11/99`");
    fields_refused("{ kind = \"vector\", shift = 0 }", "unknown variant `vector`");
}

#[test]
fn opcodes() {
    row_refused(
        "NEW = { opcode = 0o7001, class = \"unary\" }",
        "bits 000001 inside an operand field of class `unary`",
    );
    row_refused("NEW = { opcode = 0o200000, class = \"operate\" }", "expected u16");
}

#[test]
fn fields() {
    let overlapping = "{ kind = \"address\", shift = 0 }, { kind = \"register\", shift = 4 }";
    fields_refused(overlapping, "fields of class `odd` overlap in bits 000060");
    fields_refused("{ kind = \"address\", shift = 11 }", "past bit 15");
    fields_refused("{ kind = \"number\", shift = 0 }", "needs `bits`");
    fields_refused("{ kind = \"number\", shift = 0, bits = 0 }", "from 1 to 15");
    fields_refused(
        "{ kind = \"register\", shift = 0, bits = 2, registers = 5 }",
        "`registers` must be from 1 to 4",
    );
    fields_refused("{ kind = \"register\", shift = 0, optional = true }", "only a number");
}

#[test]
fn names_that_radix_50_cannot_hold() {
    for name in ["MY_OP", "TOOLONG", "9LIVES", "\"A B\"", "\"\"", "\".\""] {
        row_refused(
            &format!("{name} = {{ opcode = 0o7, class = \"operate\" }}"),
            "Radix-50 cannot hold",
        );
    }
    row_refused(
        "SIXSIX = { opcode = 0o7000, class = \"unary\", byte = true }",
        "cannot hold the name `SIXSIXB`",
    );
}

#[test]
fn collisions_need_an_alias() {
    row_refused(
        "RET = { opcode = 0o207, class = \"operate\" }",
        "`RET` collides with `RTS` at spec/pal11r.toml:",
    );
    row_refused("NEW = { opcode = 0o110000, class = \"binary\" }", "`NEW` collides with `MOVB`");
    row_refused(
        "RET = { opcode = 0o7, class = \"operate\", alias = \"RTS\" }",
        "shares no encoding",
    );
    row_refused(
        "RET = { opcode = 0o207, class = \"operate\", alias = \"RTX\" }",
        "which is no instruction",
    );
    row_refused(
        "BX = { opcode = 0o103000, class = \"branch\", alias = \"BHIS\" }",
        "an alias itself",
    );
    let spec =
        load_extra("[instruction]\nRET = { opcode = 0o207, class = \"operate\", alias = \"RTS\" }")
            .unwrap();
    assert_eq!(spec.instructions.last().unwrap().name, "RET");
}

#[test]
fn what_belongs_to_the_base_file() {
    refused("[register]\nFP = 5\n", 2, "belong in spec/pal11r.toml");
    refused("[model]\nX = { simh = [\"11/20; !ls\"] }\n", 2, "`simh` takes words");
}

#[test]
fn modes() {
    for (from, to, cause) in [
        ("code = 0o20", "code = 0o21", "does not fit"),
        ("code = 0o27", "code = 0o20", "has the code of `autoincrement`"),
        ("code = 0o27, word = \"value\"", "code = 0o27", "must have `word`"),
        ("\"#E\"", "\"$E\"", "unknown syntax `$E`"),
    ] {
        let mut file = base();
        let line = 1 + file.text.lines().position(|line| line.contains(from)).unwrap();
        file.text = file.text.replace(from, to);
        let message = Spec::load(&[file]).err().unwrap().to_string();
        assert!(
            message.starts_with(&format!("spec/pal11r.toml:{line}: ")) && message.contains(cause),
            "{message}"
        );
    }
}
