//! `lsp`, as an editor uses it. Lines and columns count from 0, as in the protocol.

use serde_json::{Value, json};

use crate::lsp_client::{Client, uri};
use crate::support::*;

const MAIN: &str = "\t.TITLE\tMAIN
\t.INCLUDE /defs.mac/
\t.MCALL\tPUT
START:\tMOV\t#COUNTER,R0\t; begin here
1$:\tCALL\tPRINT
\tSOB\tR0,1$
\tPUT\tSIZE
NEXT:\tNOP
1$:\tBR\t1$
\t.IF DF DEBUG
\tCLR\tCOUNTER
\t.ENDC
\t.PSECT\tDATA
; How many so far.
COUNTER: .WORD\t0\t; up to SIZE
\t.END\tSTART
";

/// MAIN's code is at 1000, PRINT at 1022 and the data at 1030.
const PROJECT: [(&str, &str); 5] = [
    (
        "pal11r.args",
        "--dialect macro11 --macro-library lib.sml # the macros\nmain.mac sub/print.mac\n",
    ),
    ("main.mac", MAIN),
    ("defs.mac", "SIZE = 20\t; words\n"),
    ("lib.sml", ".MACRO PUT X\n\tMOV #X,R1\n.ENDM\n"),
    (
        "sub/print.mac",
        "\t.INCLUDE ?../defs.mac?\nPRINT::\tMOV #SIZE,R2\t; prints\nNEXT:\tRETURN\n\t.END\n",
    ),
];

struct Editor {
    client: Client,
    folder: Folder,
}

impl Editor {
    /// The first source is opened.
    fn new(files: &[(&str, &str)]) -> Self {
        let client = Client::start(env!("CARGO_BIN_EXE_pal11r").as_ref());
        let mut editor = Self { client, folder: Folder::new(files) };
        editor.open(files.iter().find(|(name, _)| *name != "pal11r.args").unwrap().0);
        editor
    }

    fn open(&mut self, name: &str) {
        self.client.open(&self.folder.path(name), &self.folder.text(name));
    }

    fn edit(&mut self, name: &str, line: usize, columns: [usize; 2], text: &str) {
        self.client.edit(&self.folder.path(name), line, columns, text);
    }

    fn ask(
        &mut self,
        method: &str,
        (name, line, column): (&str, usize, usize),
        mut more: Value,
    ) -> Value {
        let position = json!({ "line": line, "character": column });
        more["textDocument"] = json!({ "uri": uri(&self.folder.path(name)) });
        more["range"] = json!({ "start": position, "end": { "line": 99, "character": 0 } });
        more["position"] = position;
        let mut response = self.client.request(&format!("textDocument/{method}"), more);
        if response["error"].is_null() {
            response["result"].take()
        } else {
            response["error"]["message"].take()
        }
    }

    fn hover(&mut self, at: (&str, usize, usize)) -> String {
        self.ask("hover", at, json!({}))["contents"]["value"].as_str().unwrap_or_default().into()
    }

    fn definition(&mut self, at: (&str, usize, usize)) -> String {
        places(&self.ask("definition", at, json!({})))
    }

    fn references(&mut self, at: (&str, usize, usize)) -> String {
        places(&self.ask("references", at, json!({ "context": { "includeDeclaration": true } })))
    }

    /// The places that change, or the reason why none does.
    fn rename(&mut self, at: (&str, usize, usize), name: &str) -> String {
        let answer = self.ask("rename", at, json!({ "newName": name }));
        let Some(changes) = answer["changes"].as_object() else {
            return answer.as_str().unwrap().into();
        };
        let edits = changes.iter().flat_map(|(uri, edits)| {
            edits
                .as_array()
                .unwrap()
                .iter()
                .map(move |edit| json!({ "uri": uri, "range": edit["range"] }))
        });
        places(&edits.collect())
    }

    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.client.request("workspace/symbol", json!({ "query": "?" }));
        let wanted = uri(&self.folder.path(name));
        let last = self.client.published.iter().rfind(|report| report["uri"] == wanted);
        last.map(|report| report["diagnostics"].as_array().unwrap().clone()).unwrap_or_default()
    }

    fn messages(&mut self, name: &str) -> String {
        let line =
            |it: &Value| format!("{} {}\n", span(&it["range"]), it["message"].as_str().unwrap());
        self.diagnostics(name).iter().map(line).collect()
    }
}

fn span(range: &Value) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}

fn places(locations: &Value) -> String {
    let place = |it: &Value| {
        format!(
            "{} {}",
            it["uri"].as_str().unwrap().rsplit('/').next().unwrap(),
            span(&it["range"])
        )
    };
    locations.as_array().into_iter().flatten().map(place).collect::<Vec<_>>().join(", ")
}

fn each<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|it| it[key].as_str().unwrap()).collect()
}

#[test]
fn diagnostics_follow_unsaved_text_and_a_misspelt_global_has_a_quick_fix() {
    let mut editor = Editor::new(&PROJECT);
    assert_eq!(editor.messages("main.mac"), "");
    editor.edit("main.mac", 4, [9, 14], "prnit");
    let messages = editor.messages("main.mac");
    assert!(messages.starts_with("4:9-14 global PRNIT is undefined"), "{messages}");
    assert_has(&messages, "help: did you mean `PRINT`?");
    let fixes =
        editor.ask("codeAction", ("main.mac", 4, 0), json!({ "context": { "diagnostics": [] } }));
    let edit = &fixes[0]["edit"]["changes"][uri(&editor.folder.path("main.mac"))][0];
    assert_eq!((span(&edit["range"]), &edit["newText"]), ("4:9-14".into(), &json!("print")));
    editor.edit("main.mac", 4, [9, 14], "PRINT");
    assert_eq!(editor.messages("main.mac"), "");

    // An edit in one module breaks another, and closing it without saving mends that.
    editor.open("sub/print.mac");
    editor.edit("sub/print.mac", 1, [6, 7], "");
    assert_has(&editor.messages("main.mac"), "does not declare it global");
    let closed = json!({ "textDocument": { "uri": uri(&editor.folder.path("sub/print.mac")) } });
    editor.client.notify("textDocument/didClose", closed);
    assert_eq!(editor.messages("main.mac"), "");
}

#[test]
fn a_fault_in_a_macro_comes_with_its_calls() {
    let mut editor =
        Editor::new(&[("a.mac", ".MACRO IN\nBR .+3\n.ENDM\n.MACRO OUT\nIN\n.ENDM\nOUT\n.END\n")]);
    let [fault] = &editor.diagnostics("a.mac")[..] else { panic!() };
    assert_eq!((span(&fault["range"]), &fault["code"]), ("1:3-6".into(), &json!("A")));
    assert_eq!(
        each(&fault["relatedInformation"], "message"),
        ["in this call of `IN`", "in this call of `OUT`"]
    );

    let mut editor = Editor::new(&[
        PROJECT[1],
        PROJECT[0],
        PROJECT[2],
        PROJECT[4],
        ("lib.sml", ".MACRO PUT X\nBR .+3\n.ENDM\n"),
    ]);
    assert!(
        editor.messages("main.mac").starts_with("6:1-4 "),
        "a library is not open, so the call is marked"
    );
}

#[test]
fn hover_shows_values_code_the_spec_and_expansions() {
    let mut editor = Editor::new(&PROJECT);
    for (line, column, parts) in [
        (
            3,
            14,
            &[
                "`COUNTE` = 001030 (536.)",
                "offset 000000 in section `DATA`",
                "; How many so far.\n; up to SIZE",
            ][..],
        ),
        (4, 10, &["`PRINT` = 001022 (530.)", "; prints"]),
        (6, 6, &["`SIZE` = 000020 (16.)", "absolute", "; words"]),
        (3, 8, &["`MOV A,A`: Move", "opcode 010000", "001000: 012700 001030"]),
        (5, 2, &["`SOB ER,E`", "--isa extended", "001010: 077003"]),
        (14, 11, &["`.WORD [E],...`: Store words"]),
        (6, 2, &[".MACRO PUT X", "001012: 012701 000020", "MOV #SIZE,R1"]),
    ] {
        let text = editor.hover(("main.mac", line, column));
        parts.iter().for_each(|part| assert_has(&text, part));
    }
    assert_eq!(editor.hover(("main.mac", 3, 28)), "");
}

#[test]
fn definitions_and_references_cross_files_and_respect_blocks_and_modules() {
    let mut editor = Editor::new(&PROJECT);
    for (line, column, place) in [
        (4, 10, "print.mac 1:0-5"),
        (6, 6, "defs.mac 0:0-4"),
        (6, 1, "lib.sml 0:7-10"),
        (5, 9, "main.mac 4:0-2"),
        (8, 7, "main.mac 8:0-2"),
        (10, 6, "main.mac 14:0-7"),
        (1, 13, "defs.mac 0:0-0"),
    ] {
        assert_eq!(editor.definition(("main.mac", line, column)), place);
    }
    for (line, column, places) in [
        (4, 0, "main.mac 4:0-2, main.mac 5:8-10"),
        (7, 0, "main.mac 7:0-4"),
        (4, 10, "main.mac 4:9-14, print.mac 1:0-5"),
        (6, 6, "defs.mac 0:0-4, main.mac 6:5-9, print.mac 1:13-17"),
        (14, 0, "main.mac 3:12-19, main.mac 10:5-12, main.mac 14:0-7"),
        (6, 1, "lib.sml 0:7-10, main.mac 2:8-11, main.mac 6:1-4"),
    ] {
        assert_eq!(editor.references(("main.mac", line, column)), places);
    }
}

#[test]
fn rename_changes_every_place_or_says_why_not() {
    let mut editor = Editor::new(&PROJECT);
    for (line, column, name, outcome) in [
        (14, 0, "TOTAL", "main.mac 3:12-19, main.mac 10:5-12, main.mac 14:0-7"),
        (14, 0, "COUNTERS", "main.mac 3:12-19"),
        (4, 10, "SHOW", "main.mac 4:9-14, print.mac 1:0-5"),
        (6, 1, "STORE", "lib.sml 0:7-10, main.mac 2:8-11, main.mac 6:1-4"),
        (8, 0, "2$", "main.mac 8:0-2, main.mac 8:7-9"),
        (3, 0, "COUNTED", "only the first six characters count"),
        (3, 0, "DEBUG", "would collide with `DEBUG`"),
        (4, 10, "START", "would collide with `START`"),
        (3, 0, "mov", "permanent symbol"),
        (3, 0, "SP", "register"),
        (3, 0, "A B", "is not a name"),
        (3, 0, "1$", "digit"),
        (3, 8, "X", "only a symbol or a macro"),
    ] {
        assert_has(&editor.rename(("main.mac", line, column), name), outcome);
    }
    let source =
        "\t.GLOBL LONGNAME\nLONGNA: .WORD LONGNAME2\n\t.IFDF LONGNA\n\t.ENDC\n\t.END LONGNA\n";
    let places = Editor::new(&[("a.pal", source)]).rename(("a.pal", 1, 0), "B");
    assert_eq!(places, "a.pal 0:8-16, a.pal 1:0-6, a.pal 1:14-23, a.pal 2:7-13, a.pal 4:6-12");
}

#[test]
fn rename_covers_a_file_that_only_pass_1_includes_and_spares_unused_library_macros() {
    let module = ".IIF NDF LIMIT, .INCLUDE /defs.mac/\n.WORD LIMIT\n.MCALL USED\n.END\n";
    let mut editor = Editor::new(&[
        ("pal11r.args", "--dialect macro11 --macro-library lib.sml a.mac b.mac"),
        ("a.mac", module),
        ("b.mac", module),
        ("defs.mac", "LIMIT=1\n"),
        ("lib.sml", ".MACRO USED\n.ENDM\n.MACRO OTHER\nLIMIT=2\n.ENDM\n"),
    ]);
    assert_eq!(
        editor.rename(("a.mac", 1, 7), "MOST"),
        "a.mac 0:9-14, a.mac 1:6-11, b.mac 0:9-14, b.mac 1:6-11, defs.mac 0:0-5"
    );
}

#[test]
fn completion_symbols_folds_colours_and_hints() {
    let (mut editor, top) = (Editor::new(&PROJECT), ("main.mac", 0, 0));
    let operators = editor.ask("completion", ("main.mac", 7, 7), json!({}));
    let operands = editor.ask("completion", ("main.mac", 5, 8), json!({}));
    let has =
        |list: &Value, names: [&str; 5]| names.map(|name| each(list, "label").contains(&name));
    assert_eq!(
        has(&operators, ["NOP", ".WORD", "PUT", "START", "R0"]),
        [true, true, true, false, false]
    );
    assert_eq!(
        has(&operands, ["COUNTER", "PRINT", "1$", "R0", "NOP"]),
        [true, true, true, true, false]
    );
    assert_eq!(editor.ask("completion", ("main.mac", 3, 30), json!({})), json!([]));

    assert_eq!(
        each(&editor.ask("documentSymbol", top, json!({})), "name"),
        ["START", "NEXT", "COUNTER"]
    );
    let found = editor.client.request("workspace/symbol", json!({ "query": "siz" }));
    assert_eq!(each(&found["result"], "name"), ["SIZE"]);
    assert_eq!(each(&editor.ask("foldingRange", top, json!({})), "kind"), ["region"; 4]);
    let hints = editor.ask("inlayHint", ("main.mac", 5, 0), json!({}));
    assert_eq!(
        each(&hints, "label")
            .iter()
            .map(|label| label.trim())
            .filter(|label| !label.is_empty())
            .collect::<Vec<_>>(),
        [
            "001010: 077003",
            "001012: 012701 000020",
            "001016: 000240",
            "001020: 000777",
            "001030: 000000"
        ]
    );

    let data: Vec<u32> =
        serde_json::from_value(editor.ask("semanticTokens/full", top, json!({}))["data"].take())
            .unwrap();
    let mut line = 0;
    let tokens = data.as_chunks().0.iter().map(|&[down, _, length, kind, modifiers]| {
        line += down;
        (line, [length, kind, modifiers])
    });
    let tokens: Vec<_> = tokens.collect();
    let on = |line| tokens.iter().filter(|it| it.0 == line).map(|it| it.1).collect::<Vec<_>>();
    assert_eq!(on(3), [[5, 3, 0], [3, 1, 0], [7, 3, 0], [2, 8, 0], [12, 0, 0]]);
    assert_eq!(on(10), [[12, 0, 1]]);
}

#[test]
fn without_a_project_a_file_gets_the_options_and_the_module_that_it_needs() {
    let mut editor = Editor::new(&[("a.pal", ".GLOBL OTHER\nMUL OTHER,R0\n.END\n")]);
    assert_eq!(editor.messages("a.pal"), "");
    let mut editor = Editor::new(&[("a.mac", ".MACRO M\n.ENDM\nGO: JMP OG\n.END\n")]);
    let [doubt] = &editor.diagnostics("a.mac")[..] else { panic!() };
    assert_eq!((span(&doubt["range"]), &doubt["severity"]), ("2:8-10".into(), &json!(2)));

    let mut editor = Editor::new(&[
        ("inc/part.mac", ".WORD BASE+1\n"),
        ("top.mac", "BASE=4\n.INCLUDE \"inc/part.mac\"\n.END\n"),
    ]);
    assert_eq!(editor.messages("inc/part.mac"), "");
    assert_has(&editor.hover(("inc/part.mac", 0, 1)), "001000: 000005");
    assert_eq!(editor.definition(("inc/part.mac", 0, 7)), "top.mac 0:0-4");
}

#[test]
fn positions_count_utf16_through_tabs_returns_and_form_feeds() {
    let source = "\u{feff}A:\tNOP ;\u{1f600}\r\n; \u{1f600}\u{e9}\x0cB:\tJMP\tC\r\rC:\t.WORD\0 B,D\r\n.END\r\n";
    let mut editor = Editor::new(&[("a b.pal", source)]);
    assert_eq!(editor.references(("a b.pal", 1, 6)), "a%20b.pal 1:6-7, a%20b.pal 3:10-11");
    assert_eq!(editor.definition(("a b.pal", 1, 13)), "a%20b.pal 3:0-1");
    assert!(editor.messages("a b.pal").starts_with("3:12-13 "));
    editor.edit("a b.pal", 1, [13, 14], "Q");
    assert!(editor.messages("a b.pal").starts_with("1:13-14 "));
}

#[test]
fn text_in_a_one_byte_encoding_keeps_its_bytes() {
    let mut editor = Editor::new(&[("pal11r.args", "--dialect macro11 a.mac"), ("b.mac", "")]);
    editor.folder.write("a.mac", b".ASCII /\xe4\xe1/\n.END\n");
    editor.client.open(&editor.folder.path("a.mac"), ".ASCII /\u{414}\u{410}/\n.END\n");
    assert_has(&editor.hover(("a.mac", 0, 1)), "001000: 344 341");
}

#[test]
fn nothing_stops_the_server_or_its_answers_for_the_rest_of_the_file() {
    let mut editor = Editor::new(&PROJECT);
    editor.client.write("nonsense\r\nContent-Length: 99999999999999999\r\n\r\n");
    for (body, code) in [
        ("{", -32700),
        ("{\"id\":7,\"method\":5}", -32600),
        ("{\"id\":8,\"method\":\"textDocument/hover\"}", -32602),
        ("{\"id\":9,\"method\":\"x\"}", -32601),
    ] {
        editor.client.send(body);
        let refusal =
            std::iter::repeat_with(|| editor.client.receive()).find(|it| !it["error"].is_null());
        assert_eq!(refusal.unwrap()["error"]["code"], code);
    }
    editor.client.notify("textDocument/didChange", json!([1]));
    editor.edit("main.mac", 999, [5, 2], "");
    assert_eq!(
        editor.hover(("main.mac", 4_000_000_000, 4_000_000_000))
            + &editor.hover(("none.mac", 0, 0)),
        ""
    );

    for typed in
        ["MOV #<", ".MACRO OPEN", ".IF", ".REPT 100000.", ".MACRO R\nR\nR\n.ENDM\nR", ".ASCII /"]
    {
        let mut editor = Editor::new(&PROJECT);
        editor.edit("main.mac", 7, [0, 0], &format!("{typed}\n"));
        let more = typed.lines().count();
        assert_ne!(editor.messages("main.mac"), "", "{typed}");
        assert_eq!(
            editor.definition(("main.mac", 10 + more, 6)),
            format!("main.mac {}:0-7", 14 + more),
            "{typed}"
        );
        assert_has(&editor.hover(("main.mac", 7 + more, 7)), "No operation");
    }

    for (name, reporter) in
        [("defs.mac", "main.mac"), ("sub/print.mac", "pal11r.args"), ("lib.sml", "pal11r.args")]
    {
        let text = editor.folder.text(name);
        std::fs::remove_file(editor.folder.path(name)).unwrap();
        editor.edit("main.mac", 0, [0, 0], "");
        assert_has(&editor.messages(reporter), name.rsplit('/').next().unwrap());
        assert_has(&editor.hover(("main.mac", 3, 1)), "001000");
        editor.folder.write(name, text);
        editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        assert_eq!(editor.messages(reporter), "");
    }
    editor.folder.write("pal11r.args", "--dialekt x main.mac");
    editor.edit("main.mac", 0, [0, 0], "");
    assert_has(&editor.messages("pal11r.args"), "--dialekt");
    assert_has(&editor.hover(("main.mac", 3, 1)), "001000");

    editor.client.request("shutdown", json!(null));
    editor.client.notify("exit", json!(null));
    assert!(editor.client.server.wait().unwrap().success());
}

#[test]
fn edits_that_arrive_during_an_analysis_are_merged() {
    let mut editor = Editor::new(&[("a.pal", &format!("X=1\n{}.END\n", "Y=X+1\n".repeat(30_000)))]);
    (0..200).for_each(|_| editor.edit("a.pal", 0, [3, 3], "+1"));
    assert_has(&editor.hover(("a.pal", 0, 0)), "(201.)");
    assert!(editor.client.published.len() < 100);
}

#[test]
fn rename_reads_closed_files_again_and_the_editor_is_asked_to_watch_them() {
    let mut editor =
        Editor::new(&[("a.mac", "FOO: .INCLUDE /b.inc/\n.END\n"), ("b.inc", "MOV #FOO,R0\n\n")]);
    let can = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    editor.client.request("initialize", json!({ "capabilities": can }));
    editor.client.notify("initialized", json!({}));
    let asked = std::iter::repeat_with(|| editor.client.receive())
        .find(|it| it["method"] == "client/registerCapability");
    assert_has(&asked.unwrap()["params"].to_string(), "/b.inc");
    editor.folder.write("b.inc", "\nMOV #FOO,R0\n");
    assert_eq!(editor.rename(("a.mac", 0, 0), "BAR"), "a.mac 0:0-3, b.inc 1:5-8");
}

#[test]
fn a_message_that_is_too_large_is_refused_and_the_server_goes_on() {
    let mut editor = Editor::new(&PROJECT);
    let answer =
        editor.client.request("workspace/symbol", json!({ "query": "x".repeat(21 << 20) }));
    assert_has(answer["error"]["message"].as_str().unwrap(), "the limit is 20 MiB");
    assert_has(&editor.hover(("main.mac", 3, 0)), "START");
    assert_has(&editor.rename(("main.mac", 3, 0), "GO"), "restart the server");
}

#[test]
fn signatures_highlights_the_outline_and_the_listing() {
    let mut editor = Editor::new(&[
        ("pal11r.args", "--dialect macro11 a.mac"),
        ("a.mac", ".SBTTL One\nA: BR A\nNOP\n.BLKW 1\n.END\n"),
    ]);
    let mut answer = |method, line, column| editor.ask(method, ("a.mac", line, column), json!({}));
    let signature = &answer("signatureHelp", 3, 6)["signatures"][0];
    assert_eq!(
        (&signature["label"], &signature["parameters"]),
        (&json!(".BLKW [E]"), &json!([{ "label": [6, 9] }]))
    );
    let highlights = answer("documentHighlight", 1, 0);
    assert_eq!([&highlights[0]["kind"], &highlights[1]["kind"]], [3, 2]);
    assert_eq!(each(&answer("documentSymbol", 0, 0)[0]["children"], "name"), ["A"]);
    let file = json!({ "textDocument": { "uri": uri(&editor.folder.path("a.mac")) } });
    assert_has(
        editor.client.request("pal11r/listing", file.clone())["result"].as_str().unwrap(),
        "000240",
    );
    assert_eq!(
        editor.client.request("pal11r/arguments", file)["result"]["arguments"],
        json!(["@pal11r.args"])
    );
    editor.folder.write("b.mac", "NOP\n.END\n");
    editor.open("b.mac");
    let other = json!({ "textDocument": { "uri": uri(&editor.folder.path("b.mac")) } });
    assert_has(
        &editor.client.request("pal11r/arguments", other).to_string(),
        "not among the inputs",
    );
}

#[test]
fn a_module_may_be_several_files_and_a_set_file_is_read_again_when_it_changes() {
    let set = "[instruction]\nREV = { opcode = 0o7100, class = 'unary' }\n";
    let mut editor = Editor::new(&[
        ("pal11r.args", "--isa x.toml a.pal+b.pal"),
        ("b.pal", "REV N\n.END\n"),
        ("a.pal", "N=4\n"),
        ("x.toml", set),
    ]);
    editor.folder.run("build @pal11r.args").ends(0);
    assert!(editor.folder.path("a.lda").exists());
    assert_has(&editor.hover(("b.pal", 0, 4)), "`N` = 000004");
    editor.folder.write("x.toml", set.replace("0o7100", "0o100"));
    editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    editor.hover(("b.pal", 0, 0));
    let report = editor
        .client
        .published
        .iter()
        .rfind(|report| report["uri"].as_str().unwrap().ends_with("x.toml"))
        .unwrap();
    assert_eq!(report["diagnostics"][0]["range"]["start"]["line"], 1);
}

/// Seeded: which names are renamed follows from each file's length.
#[test]
fn an_accepted_rename_never_changes_the_bytes_of_a_conformance_source() {
    let (mut folders, mut accepted) = (vec![root().join("conformance")], 0);
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let dialect = match path.extension().and_then(|extension| extension.to_str()) {
                Some("mac") => "macro11",
                Some("pal") => "pal11r",
                _ => {
                    folders.extend(path.is_dir().then_some(path));
                    continue;
                }
            };
            let Some(text) = std::fs::read_to_string(&path)
                .ok()
                .filter(|text| text.is_ascii() && text.len() % 3 == 0)
            else {
                continue;
            };
            let mut editor = Editor::new(&[
                ("pal11r.args", &format!("--dialect {dialect} a.mac -o a.lda --keep-going")),
                ("a.mac", &text),
            ]);
            let symbols = editor.ask("documentSymbol", ("a.mac", 0, 0), json!({}));
            let Some(symbol) =
                symbols.as_array().and_then(|all| all.get(text.len() % all.len().max(1)))
            else {
                continue;
            };
            let position = |at: &Value| {
                [&at["line"], &at["character"]].map(|number| number.as_u64().unwrap() as usize)
            };
            let [line, column] = position(&symbol["selectionRange"]["start"]);
            let answer = editor.ask("rename", ("a.mac", line, column), json!({ "newName": "ZQ9" }));
            let Some(edits) =
                answer["changes"].as_object().and_then(|files| files.values().next()?.as_array())
            else {
                continue;
            };
            let mut lines: Vec<_> = text.lines().map(String::from).collect();
            for edit in edits.iter().rev() {
                let ([line, start], [_, end]) =
                    (position(&edit["range"]["start"]), position(&edit["range"]["end"]));
                lines[line].replace_range(start..end, edit["newText"].as_str().unwrap());
            }
            let built =
                || (editor.folder.run("build @pal11r.args").status, editor.folder.read("a.lda"));
            let before = built();
            editor.folder.write("a.mac", lines.join("\n") + "\n");
            assert_eq!(built(), before, "{}", path.display());
            accepted += 1;
        }
    }
    assert!(accepted > 30, "{accepted}");
}
