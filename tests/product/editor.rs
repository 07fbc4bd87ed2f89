//! What an editor asks, without the protocol or a disk. In a source, `|` ends a line and `$0` is the cursor.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use pal11r::editor::{
    self, Cursor, Fault, Host, Node, Place, Read, Settings, Span, Stamp, Workspace,
};

use crate::support::assert_has;

const FOLDER: &str = "/project";

struct Files(BTreeMap<PathBuf, Vec<u8>>);

impl Host for Files {
    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.0.get(path).map(|bytes| (SystemTime::UNIX_EPOCH, bytes.len() as u64))
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Fault> {
        self.0.get(path).cloned().ok_or_else(|| Fault::new("no such file".into()))
    }

    fn list(&self, _: &Path) -> Vec<PathBuf> {
        self.0.keys().cloned().collect()
    }

    fn find(&self, name: &str, _: &str, _: &[PathBuf]) -> io::Result<Option<PathBuf>> {
        Ok(Some(Path::new(FOLDER).join(name)).filter(|path| self.0.contains_key(path)))
    }

    fn settings(&self, _: &Path, _: Read<'_>) -> Settings {
        unreachable!("these projects have no argument file")
    }
}

struct Editor {
    workspace: Workspace,
    path: PathBuf,
    point: Span,
}

/// An editor on `source` as the MACRO-11 file `a.mac`, beside `others` that are closed.
fn open_beside(source: &str, others: &[(&str, &[u8])]) -> Editor {
    let text = source.replace('|', "\n") + "\n.PSECT\n.END\n";
    let before = text.split("$0").next().unwrap();
    let point = Span::at(before.split('\n').count(), before.rsplit('\n').next().unwrap().len());
    let (path, text) = (Path::new(FOLDER).join("a.mac"), text.replace("$0", ""));
    let others = others.iter().map(|(name, bytes)| (Path::new(FOLDER).join(name), bytes.to_vec()));
    let files = others.chain([(path.clone(), text.clone().into())]).collect();
    let mut workspace = Workspace::new(Arc::new(Files(files)));
    workspace.documents.open(path.clone(), 1, text);
    workspace.update();
    Editor { workspace, path, point }
}

fn open(source: &str) -> Editor {
    open_beside(source, &[])
}

impl Editor {
    fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.workspace, &self.path, self.point.clone()).unwrap()
    }

    fn hover(&self) -> String {
        editor::hover(&self.cursor()).unwrap_or_default()
    }

    fn completions(&self) -> Vec<String> {
        let (_, completions) = editor::completions(self.cursor().view, &self.point);
        completions.into_iter().map(|completion| completion.name).collect()
    }

    /// The places that change, or the reason why none does.
    fn rename(&self, name: &str) -> String {
        match editor::rename(&self.workspace, &self.cursor(), name) {
            Ok(renaming) => places(renaming.places),
            Err(reason) => reason,
        }
    }
}

/// Each place as its line, from 1, and its column, from 0.
fn places<'a>(places: impl IntoIterator<Item = Place<'a>>) -> String {
    let place = |Place { span, .. }| format!("{}:{}", span.line, span.range.start);
    places.into_iter().map(place).collect::<Vec<_>>().join(" ")
}

#[test]
fn local_blocks_are_the_assemblers() {
    assert_eq!(open("A: NOP|1$: BR 1$|.PSECT X|2$: BR $02$").rename("1$"), "4:0 4:7");
    assert_has(&open("A: NOP|1$: BR 1$|2$: BR $02$").rename("1$"), "collide");
    let offers_it = |source| open(source).completions().contains(&"1$".into());
    assert!(offers_it(".ENABL LSB|A: NOP|1$: NOP|B: BR $0"));
    assert!(!offers_it("A: NOP|1$: NOP|B: BR $0"));
    assert_eq!(
        places(editor::definitions(&open("A: NOP|1$: NOP|B: BR $01$|1$: NOP").cursor())),
        "4:0"
    );
}

#[test]
fn parameters_and_comments_are_the_assemblers() {
    assert_has(&open("Y=5|.MACRO M A=<1,$0Y>|.ENDM").hover(), "`Y` = 000005");
    assert_has(&open(".MACRO M A=<;>,B ;note|.ENDM|$0M").hover(), "M A=<;>,B\n");
    assert_eq!(open("A=1|.REM %|$0A|%").hover(), "");
    assert_eq!(open("A=1 ; $0").completions(), [""; 0]);
}

#[test]
fn hover_explains_a_mode_and_shows_data_and_only_a_macros_code() {
    assert_has(&open("MOV R0,-($0SP)").hover(), "`-(ER)` is the autodecrement mode");
    assert_has(&open("TSTB $0T|T: .ASCII /HI/").hover(), "holds `001004: 110 111`, which is `HI`");
    let expansion = open(".MACRO M|.IF EQ 0|\t\t\tNOP|.ENDC|.ENDM|$0M").hover();
    assert_has(&expansion, "000240                  NOP");
    assert!(!expansion.contains(".IF"), "{expansion}");
}

#[test]
fn a_signature_marks_the_operand_at_the_cursor() {
    for (source, label, operand) in [
        (".MACRO M A,B=<1,2>,C|.ENDM|M <X,Y>,$0", "M A,B,C", "B"),
        (".BLKW $0", ".BLKW [E]", "[E]"),
    ] {
        let editor = open(source);
        let signature = editor::signature(editor.cursor().view, &editor.point).unwrap();
        assert_eq!(signature.label, label);
        assert_eq!(&label[signature.operands[signature.active].clone()], operand);
    }
}

#[test]
fn occurrences_leave_out_comments_and_text() {
    let editor = open("A: BR $0A|BR A ;A|.ASCII /A/");
    let found = editor::occurrences(&editor.cursor());
    assert_eq!(places(found.iter().map(|occurrence| occurrence.place())), "1:0 1:6 2:3");
}

#[test]
fn the_outline_has_routines_under_subtitles() {
    let editor = open("$0.SBTTL One|A: NOP|NOP|; Next|B: NOP|.SBTTL Two|C: 0");
    let outline = editor::structure(editor.cursor().view);
    let names = |nodes: &[Node]| nodes.iter().map(|node| node.name.clone()).collect::<Vec<_>>();
    assert_eq!([names(&outline), names(&outline[0].children)], [["One", "Two"], ["A", "B"]]);
    assert_eq!(outline[0].children[0].last_line, 3);
}

#[test]
fn rename_knows_what_a_macro_does_with_a_name() {
    let macros = ".MACRO M N|.WORD TEXT'N|.ENDM|.MACRO T X|.WORD X|.ASCII /X/|.ENDM|M 1|T AB";
    let rename = |labels: &str| open(&format!("{macros}|{labels}")).rename("CD");
    assert_has(&rename("$0TEXT1: 0|AB: 0"), "a macro builds `TEXT1` from pieces");
    assert_has(&rename("TEXT1: 0|$0AB: 0"), "would change the code");
    assert_eq!(rename("TEXT1: 0|AB: 0|$0X: 0"), "12:0", "a parameter is another name");
}

#[test]
fn rename_refuses_where_it_cannot_be_sure() {
    for (source, others, outcome) in [
        (".MACRO M X|.NCHR N,X|.WORD X|.BLKW N|.ENDM|M A|NOP", &[][..], "would change the code"),
        (".MACRO T X|.WORD X|.ASCII /X/|.ENDM|.WORD 9|T A", &[], "would change the code"),
        (".MACRO LOG X|.IF DF DEBUG|INC X|.ENDC|.ENDM|LOG A", &[], "may under another condition"),
        (".MACRO SAY X|.ASCII /X/|.ENDM|.IF DF DEBUG|SAY A|.ENDC", &[], "may be text there"),
        (".MACRO SAY X|.ASCII /X/|.ENDM|SAY A", &[], "1:0"),
        (
            ".IF DF DEBUG|.INCLUDE /b.inc/|.ENDC",
            &[("b.inc", &b"INC A\n"[..])],
            "only under another condition",
        ),
        (".INCLUDE /b.inc/", &[], "cannot be found"),
        (".MACRO M NEW|INC A|.ENDM", &[], "collide with the parameter"),
        (".GLOBL A", &[("b.mac", b"INC A\n.END\n")], "b.mac uses `A` too"),
        (
            ".INCLUDE /b.inc/",
            &[("b.inc", b"INC A ;\xf0\xd2\xc9\xd7\xc5\xd4\n")],
            "in its own encoding",
        ),
    ] {
        assert_has(&open_beside(&format!("$0A: .BLKW 1|{source}"), others).rename("NEW"), outcome);
    }
}
