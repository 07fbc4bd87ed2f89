//! Runs every case under `conformance/`, as `cargo xtask check` does.

mod runner;

use std::path::Path;

#[test]
fn every_case_matches() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("conformance");
    let report = runner::check(Path::new(env!("CARGO_BIN_EXE_pal11r")), &cases, "").unwrap();
    assert!(report.is_success(), "{report}");
}

#[test]
fn a_mismatch_is_shown_as_a_diff_and_no_case_is_a_failure() {
    let folder = tempfile::tempdir().unwrap();
    let check =
        || runner::check(Path::new(env!("CARGO_BIN_EXE_pal11r")), folder.path(), "").unwrap();
    assert!(!check().is_success());

    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("case.json", r#"{"modules": [["a.pal"]], "memory": "a.mem"}"#);
    write("a.pal", "\t.WORD\t5\n\t.END\n");
    write("a.lst", "  000000 000005         .WORD   5\n         000001         .END\n");
    write("a.mem", "001000: 000005\n");
    assert!(check().is_success(), "{}", check());

    write("a.lst", "  000000 000006         .WORD   5\n         000001         .END\n");
    write("a.mem", "001000: 000007\n");
    let report = check().to_string();
    for line in [
        "-000000 000006  | .WORD 5",
        "+000000 000005  | .WORD 5",
        "-001000: 000007",
        "0 passed, 1 failed",
    ] {
        assert!(report.contains(line), "{report}");
    }
}
