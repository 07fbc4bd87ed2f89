//! Chapter 9's command strings. The manual's own are conformance cases.

use crate::support::*;

const SOURCE: &str = "A: 1\n.END\n";

#[test]
fn extensions_follow_the_case_of_the_name_and_inputs_are_found_in_either() {
    let folder = Folder::new(&[("src.pal", SOURCE)]);
    folder.run("dos BIN,lst,SYM.TXT<SRC").ends(0);
    folder.run("dos ,,plain.<dk1:Src.Pal[1,1]").ends(0);
    assert_eq!(folder.names(), ["BIN.OBJ", "SYM.TXT", "lst.lst", "plain", "src.pal"]);
}

#[test]
fn null_fields_make_nothing() {
    let folder = Folder::new(&[("A.PAL", SOURCE)]);
    assert_eq!(folder.run("dos <,A").ends(0).out, "");
    assert_eq!(folder.run("dos ,,KB:<A").ends(0).out, " A        000000R      .      = 000002R\n");
    assert_eq!(folder.names(), ["A.PAL"]);
}

#[test]
fn devices_can_be_mapped() {
    let folder = Folder::new(&[("one/A.PAL", "X=1\n"), ("rest/B.PAL", "X\n.END\n")]);
    folder
        .run("dos DT2:O,LP:,LP:<DT1:A,DT:B --device DT1=one --device dt:=rest --device LP=printed")
        .ends(0);
    assert!(folder.path("rest/O.OBJ").exists());
    assert_has(&folder.text("printed"), ".END\n\x0c X      = 000001");
    assert_has(
        &finish(&mut folder.command("dos ,LP:<KB:"), SOURCE).ends(0).out,
        "000000 000001 A: 1",
    );
}

#[test]
fn a_first_pass_source_is_not_listed_but_its_errors_are_reported() {
    let folder = Folder::new(&[("P.PAL", "N=5\n"), ("BAD.PAL", "N=9\n"), ("M.PAL", "N\n.END\n")]);
    let listing = folder.run("dos ,LP:<P/PA:1,M").ends(0).out;
    assert!(listing.contains("000000 000005 N") && !listing.contains("N=5"), "{listing}");
    assert_has(&folder.run("dos ,LP:<P/PA:2,M").ends(0).out, "N=5");
    folder.run("dos O<BAD/PASS:1,M").ends(1).says("BAD.PAL:1:3");
}

#[test]
fn the_prompt_goes_on_after_a_bad_command() {
    let folder = Folder::new(&[("A.PAL", SOURCE)]);
    let ran = finish(&mut folder.command("dos"), "X<A\r\n\nbad\nY<A").ends(2).says("<command>:3:4");
    assert_eq!(ran.out, "#####\n");
    assert_eq!(folder.names(), ["A.PAL", "X.OBJ", "Y.OBJ"]);
}

#[test]
fn a_bad_string_is_pointed_at() {
    let folder = Folder::new(&[("A.PAL", SOURCE)]);
    for (command, column, cause) in [
        ("O,A", 4, "`<` and a source are missing"),
        ("O<", 3, "a source is missing"),
        ("O<A<B", 4, "only one `<`"),
        ("A,B,C,D<A", 7, "only three outputs"),
        ("O<A/FAST", 4, "unknown switch /FAST"),
        ("O<A/PASS", 4, "/PASS needs a number"),
        ("O<A/PA:9", 4, "from 1 to 3"),
        ("O<PR:/TA:0", 6, "/TAPES needs a number"),
        ("O<A/PA:1/PA:1", 9, "given twice"),
        ("O/TA:2<A", 1, "/TAPES belongs on a source"),
        ("O/37:1<A", 2, "/37 takes no value"),
        ("O<A[1,9]", 4, "a UIC"),
        ("O<A*", 4, "unexpected `*`"),
        (".OBJ<A", 1, "needs a name"),
        ("DT1:<A", 1, "needs a file's name"),
        ("O<ZZ:A", 3, "unknown device ZZ:"),
        ("PR:<A", 1, "cannot be written"),
        ("O<LP:", 3, "cannot be read"),
        ("PP:<A", 1, "--device PP=PATH"),
        ("O<PR:,PR:", 7, "cannot both be on PR:"),
    ] {
        let ran = folder.run(&format!("dos {command} --device PR=A.PAL --message-format short"));
        ran.ends(2).says(&format!("<command>:1:{column}: error: ")).says(cause);
    }
    folder.run("dos O<NONE").ends(2).says("cannot read NONE.PAL");
    folder.run("dos A.PAL<A").ends(2).says("also an input");
    assert_eq!(folder.names(), ["A.PAL"]);
}

#[test]
fn what_pass_2_would_lose_is_reported() {
    let folder = Folder::new(&[("F.PAL", SOURCE), ("CODE.PAL", "NOP\n"), ("M.PAL", ".END\n")]);
    folder.run("dos B<F/PASS:1").ends(2).says("pass 2 would have nothing");
    folder.run("dos B<F/PASS:1,M").ends(1).says("this ends pass 1");
    assert!(!folder.path("B.OBJ").exists());
    folder.run("dos B<CODE/PASS:1,M").ends(0).says("this is not stored");
}
