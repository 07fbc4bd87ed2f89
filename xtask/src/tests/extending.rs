//! Follows `docs/extending.md` in a copy of the package.

use std::fs;
use std::process::Command;

use crate::generate;
use crate::package::{Package, Profile, root};

/// The first code block of this kind in the how-to.
fn block(kind: &str) -> String {
    let page = fs::read_to_string(root().join("docs/extending.md")).unwrap();
    let (_, rest) = page.split_once(&format!("```{kind}\n")).unwrap();
    rest.split_once("```").unwrap().0.to_owned()
}

#[test]
fn the_worked_example_adds_a_set() {
    let package = Package::copy("extending").unwrap();
    package.build(Profile::Debug).unwrap();
    generate::check(&package.root).unwrap();

    // A bad file stops the build itself.
    let spec = package.root.join("spec/lab.toml");
    fs::write(&spec, "[instruction]\nNEW = { opcode = 0o10, class = \"nonesuch\" }\n").unwrap();
    let failure = package.build(Profile::Debug).unwrap_err().to_string();
    assert!(
        failure.contains("spec/lab.toml:2: `NEW` has the unknown class `nonesuch`"),
        "{failure}"
    );

    // These two take a name and an encoding of the commercial set.
    let clashes = "MOVC = { opcode = 0o11, class = 'operate' }\nMINE = { opcode = 0o076031, class = 'operate' }\n";
    fs::write(&spec, block("toml") + clashes).unwrap();
    // A user's own dialect, as it was written for commit 3c6b768.
    let fixtures = root().join("tests/fixtures/version-2");
    fs::copy(fixtures.join("dialect.toml"), package.root.join("spec/dialect/mine.toml")).unwrap();
    let program = package.build(Profile::Debug).unwrap();
    let pal11r = |arguments: &str| {
        let output = Command::new(&program)
            .args(arguments.split(' '))
            .current_dir(&package.root)
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };

    fs::copy(root().join("examples/squares.mac"), package.root.join("squares.mac")).unwrap();
    assert_eq!(pal11r("build squares.mac --dialect mine").0, Some(0));
    assert_eq!(
        fs::read(package.root.join("squares.lda")).unwrap(),
        fs::read(fixtures.join("squares.lda")).unwrap()
    );

    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let listing = block("text");
    let source: String =
        listing.lines().flat_map(|line| [line.get(16..).unwrap_or(""), "\n"]).collect();
    fs::write(package.root.join("lab.pal"), source).unwrap();

    assert_eq!(pal11r("build lab.pal").0, Some(1), "the set must be off by default");
    let (status, made) = pal11r("build lab.pal --isa lab -l -");
    assert_eq!(status, Some(0));
    assert!(words(&made).ends_with(&words(&listing)), "{made}");
    let (_, disassembly) = pal11r("dis lab.lda --isa lab");
    for statement in ["REV (R1)+", "SETBIT 17,R2", "RTS PC"] {
        assert!(words(&disassembly).contains(statement), "{disassembly}");
    }

    fs::write(package.root.join("clash.pal"), "MOVC\n76030,76031\n.END\n").unwrap();
    for (isa, opcode) in [("cis", "076030"), ("lab", "000011"), ("all", "000011")] {
        let (_, listing) = pal11r(&format!("build clash.pal --isa {isa} -l -"));
        assert!(words(&listing).contains(&format!("{opcode} MOVC")), "{listing}");
    }
    let disassembly = words(&pal11r("dis clash.lda --isa all").1);
    assert!(disassembly.contains("MOVC ;001000 000011 .WORD 76030 ;001002 MINE"), "{disassembly}");

    assert!(
        generate::check(&package.root)
            .unwrap_err()
            .to_string()
            .contains("docs/reference.md is stale")
    );
    generate::write(&package.root).unwrap();
    assert!(
        fs::read_to_string(package.root.join("docs/reference.md"))
            .unwrap()
            .contains("`SETBIT E,ER`")
    );
}
