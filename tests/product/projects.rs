//! The options that a project of many files needs.

use crate::support::*;

#[test]
fn a_prefix_and_macro_libraries_serve_every_module() {
    let folder = Folder::new(&[
        ("defs.mac", "SIZE=5\n"),
        ("old.mac", ".MACRO M\n.WORD 1\n.ENDM\n.MACRO N\n.WORD 2\n.ENDM\n"),
        ("new.mac", ".MACRO M\n.WORD 3\n.ENDM\n"),
        ("a.mac", ".MCALL M,N\nM\nN\n.WORD SIZE\n.END\n"),
        ("b.mac", ".WORD SIZE+1\n.END\n"),
    ]);
    folder.run("lib --format macro old.mac").ends(0);
    let build = "build --dialect macro11 a.mac b.mac --prefix defs.mac --macro-library old.mlb --macro-library new.mac";
    folder.run(&format!("{build} -o a.bin")).ends(0);
    assert_eq!(folder.read("a.bin"), [3, 0, 2, 0, 5, 0, 6, 0]);
    for input in ["defs.mac", "old.mlb"] {
        folder.run(&format!("{build} -o {input}")).ends(2).says("also an input");
    }
    for command in ["asm old.mlb a.mac", "build a.mac old.mlb", "link old.mlb"] {
        folder.run(command).ends(1).says("old.mlb is a macro library").says("--macro-library");
    }
}

#[test]
fn an_argument_file_has_quotes_comments_and_other_argument_files() {
    let folder = Folder::new(&[
        ("a b.pal", ".WORD X,Y\n.END\n"),
        ("args", "\u{feff}# a comment\r\n'a b.pal' -D X=1  # another\r\n@more -o out#1.bin\r\n"),
        ("more", "-D \"Y='A\""),
        ("@real", "5\n.END\n"),
        ("open", "\n'a b.pal\n"),
        ("loop", "@loop"),
    ]);
    folder.run("build @args").ends(0);
    assert_eq!(folder.read("out#1.bin"), [1, 0, b'A', 0]);
    folder.run("build @real -o @new").ends(0);
    folder.run("build @none").ends(2).says("cannot read none");
    folder.run("build @open").ends(2).says("line 2 has a quote that is not closed");
    folder.run("build @loop").ends(2).says("without end");
    folder.run("build @args -m more").ends(2).says("also an input");
}

#[test]
fn messages_come_in_the_order_of_the_modules() {
    let folder = Folder::new(&[]);
    let names: Vec<_> = (0..20).map(|number| format!("m{number}.pal")).collect();
    for (number, name) in names.iter().enumerate() {
        folder.write(
            name,
            format!("{}NONE\n.END\n", "NOP\n".repeat(if number % 2 == 0 { 3000 } else { 0 })),
        );
    }
    let said = folder.run(&format!("build --message-format short {}", names.join(" "))).ends(1).err;
    assert!(said.lines().filter_map(|line| line.split(':').next()).eq(&names));
}

/// The addresses are those that RT-11's LINK gives with /Y and /Q.
#[test]
fn a_section_can_be_aligned_or_placed() {
    let folder =
        Folder::new(&[("a.mac", "S:: .LIMIT\n.PSECT P\nT:: .WORD .\n.PSECT Q\n.WORD .\n.END S\n")]);
    let build =
        |options: &str| folder.run(&format!("build --dialect macro11 a.mac -o a.sav {options}"));
    for (options, p, q) in [
        ("--align P=100", 0o1100, 0o1102),
        ("--place p=2000", 0o2000, 0o2002),
        ("--place Q=3000 --place P=2000", 0o2000, 0o3000),
    ] {
        build(options).ends(0);
        assert_eq!(
            [0o1002, p, q].map(|at| usize::from(word_in(&folder.read("a.sav"), at))),
            [q + 2, p, q]
        );
    }
    build("--top 4000 --align P=400 --transfer T").ends(0);
    assert_eq!(word_in(&folder.read("a.sav"), 0o40), 0o3400);
    for (options, cause) in [
        ("--align P=30", "power of 2"),
        ("--align X=100", "no module has such a section"),
        ("--place P=2001", "must be even"),
        ("--place P=500", "what comes before it ends at 001004"),
        ("--transfer NONE", "no module defines such a global"),
    ] {
        build(options).ends(1).says(cause);
    }
}

#[test]
fn a_file_for_the_bk_has_its_address_and_its_length() {
    let folder = Folder::new(&[
        ("a.pal", "GO: NOP\n.BYTE 1\n.END GO\n"),
        ("b.pal", "0\nGO: NOP\n.END GO\n"),
    ]);
    assert_eq!(folder.run("build a.pal --format bk").ends(0).err, "");
    assert_eq!(folder.read("a.bin"), [0, 2, 3, 0, 0o240, 0, 1]);
    assert_has(&folder.run("dis a.bin").ends(0).out, "L01000: NOP");
    folder.run("build b.pal --format bk").ends(0).says("starts at its first byte");
}
