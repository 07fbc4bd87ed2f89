//! Arguments and exit statuses.

use crate::support::*;

const GOOD: &str = "GO: .WORD GO\n.END GO\n";

#[test]
fn outputs_are_named_after_the_first_input() {
    let folder = Folder::new(&[("src/a.pal", GOOD)]);
    folder.run("asm src/a.pal").ends(0);
    folder.run("link a.obj -m a.map --top 2000").ends(0);
    assert_has(&folder.text("a.map"), "LOW LIMIT: 001776");
    assert_eq!(folder.names(), ["a.lda", "a.map", "a.obj", "src"]);
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::new(&[]);
    let ran =
        finish(&mut folder.command("build - -o - --format odt --bottom 400 -D N=3"), "N,.\n.END\n");
    assert_eq!(ran.ends(0).out, "000400/000003\n000402\r");
    folder.run("asm - -").ends(2).says("only once");
}

#[test]
fn errors_never_end_in_status_0() {
    let folder = Folder::new(&[
        ("bad.pal", "NIL\n.END\n"),
        ("needs.pal", ".GLOBL X\nX\n.END\n"),
        ("good.pal", GOOD),
    ]);
    folder.run("asm needs.pal").ends(0);
    for command in [
        "asm bad.pal",
        "build good.pal bad.pal",
        "build needs.pal",
        "link needs.obj",
        "run bad.pal",
    ] {
        folder.run(&format!("{command} -o out")).ends(1);
        assert!(!folder.path("out").exists(), "{command}");
        folder.run(&format!("{command} -o out --keep-going")).ends(1);
        std::fs::remove_file(folder.path("out")).unwrap();
    }
}

#[test]
fn bad_usage_is_status_2() {
    let folder = Folder::new(&[("a.pal", GOOD)]);
    for (arguments, cause) in [
        ("--bottom 1008", "octal"),
        ("--bottom 1001", "even"),
        ("--bottom 2 --top 4", "cannot be used with"),
        ("-D 1X", "NAME=EXPRESSION"),
        ("-D X=", "NAME=EXPRESSION"),
        ("--isa 11/99", "no processor"),
        ("--encoding morse", "known encoding"),
        ("--xref", "--listing"),
        ("none.pal", "cannot read none.pal"),
    ] {
        folder.run(&format!("build a.pal {arguments}")).ends(2).says(cause);
    }
    folder.run("asm a.pal -D X=NIL").ends(1).says("<command line>:1:3");
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::new(&[]);
    assert_has(&folder.run("--help").ends(0).out, "Examples:");
    assert_eq!(
        folder.run("--version").ends(0).out,
        format!("pal11r {}\n", env!("CARGO_PKG_VERSION"))
    );
    for shell in ["bash", "zsh", "fish"] {
        assert_has(&folder.run(&format!("completions {shell}")).ends(0).out, "absolute-addressing");
    }
}
