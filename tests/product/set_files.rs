//! Instruction sets that are read at run time, and what the spec says that instructions do.

use std::fs;

use pal11r::Isa;

use crate::support::*;

/// The first code block of this kind in the how-to.
fn block(kind: &str) -> String {
    let page = fs::read_to_string(root().join("docs/extending.md")).unwrap();
    page.split_once(&format!("```{kind}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

fn words_of(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_worked_example_reaches_every_command_with_no_rebuild() {
    let source: String =
        block("text").lines().flat_map(|line| [line.get(16..).unwrap_or(""), "\n"]).collect();
    let folder = Folder::new(&[
        ("lab.toml", &block("toml")),
        ("lab.pal", &source),
        ("m.mac", "REV R1\nMUL R1,R2\n.END"),
    ]);
    let printed: Vec<_> =
        block("sh").lines().map(|line| folder.run(&line["pal11r ".len()..]).ends(0).out).collect();
    assert!(words_of(&printed[0]).ends_with(&words_of(&block("text"))), "{}", printed[0]);
    assert_has(&printed[1], "| 0  0  0  0  1  1  1  1  0|     E     |  reg   |");
    assert_has(&words_of(&folder.run("dis lab.lda --isa lab.toml").out), "--isa lab.toml R0");

    folder.write("lab.lst", &printed[0]);
    assert_has(&folder.run("recover lab.lst --isa lab.toml -o -").ends(0).out, "SETBIT");
    assert_eq!(
        folder.run("build m.mac --dialect macro11 --isa lab.toml -o m.bin").ends(0).status,
        0
    );
    assert_eq!(folder.read("m.bin"), [0o7101u16, 0o70201].map(u16::to_le_bytes).as_flattened());
    folder.run("build lab.pal --isa lab.toml -o lab.toml").ends(2);
    if has_simh() {
        folder
            .run("run lab.pal --isa lab.toml,11/45")
            .ends(1)
            .says("no processor has the set lab.toml, so on the 11/45")
            .says("`models`");
        assert_has(
            &finish(&mut folder.command("debug lab.lda --isa lab.toml"), "x/i .").out,
            "REV (R1)+",
        );
    }
}

#[test]
fn a_mistake_in_a_file_is_named_with_its_line() {
    for (row, status, text) in [
        ("X = { opcode = 007100, class = 'unary' }", 1, "write 0o007100"),
        ("X = { opcode = 7100, class = 'unary' }", 1, "write 0o7100"),
        (
            "X = { opcode = 10, class = 'operate' }",
            0,
            "read as decimal; for an octal number, write 0o10",
        ),
        (
            "X = { opcode = 0o7000, class = 'unary' }",
            1,
            "the nearest free range that fits class `unary` is 007100 to 007177",
        ),
        (
            "CALL = { opcode = 0o7100, class = 'unary' }",
            0,
            "--dialect macro11 has a `CALL` of its own",
        ),
        ("X = { opcode = 0o10, class = 'operate', codes = 'NZ' }", 1, "one character each"),
        ("X = { opcode = 0o10, class = 'operate'", 1, "error"),
    ] {
        let folder =
            Folder::new(&[("x.toml", &format!("[instruction]\n{row}")), ("a.pal", ".END")]);
        folder
            .run("asm a.pal --isa x.toml --message-format short")
            .ends(status)
            .says("x.toml:2:1: ")
            .says(text);
    }
    let folder = Folder::new(&[("big.toml", &"#\n".repeat(1 << 18)), ("eis.toml", "")]);
    for (file, status, text) in
        [("big", 1, "too large"), ("eis", 1, "cannot name a set"), ("none", 2, "cannot read")]
    {
        folder.run(&format!("explain MOV --isa {file}.toml")).ends(status).says(text);
    }
}

#[test]
fn the_library_takes_files_which_override_and_branch() {
    let one = b"[instruction]\nMOVC = { opcode = 0o11, class = 'operate' }\n";
    let two = b"[instruction]\nBX = { opcode = 0o107000, class = 'branch' }\n";
    let [one, two] = [("one.toml", &one[..]), ("two.toml", two)]
        .map(|(name, text)| Isa::default().with_file(name, text).unwrap().0);
    let isa = Isa::all().union(one).union(two);
    let program = image(&assemble_with("GO: BX T\nHALT\nT: MOVC\nHALT\n.END GO", |options| {
        options.isa = isa
    }));
    assert_eq!(words(&program), [0o107001, 0, 0o11, 0]);
    assert_has(&pal11r::disassemble_following(&program, isa, &Default::default()).0, "MOVC");
}

#[test]
fn explain_tells_of_instructions_and_directives() {
    let folder = Folder::new(&[]);
    for (name, text) in [
        ("mov", "V cleared, C unchanged"),
        ("MOV", "| 0  0  0  1|       src       |       dst       |"),
        ("MUL", "--isa eis"),
        (".psect", "--dialect macro11"),
        (".include", ".INCLUDE"),
    ] {
        assert_has(&folder.run(&format!("explain {name}")).ends(0).out, text);
    }
    folder.run("explain HALTT").ends(2).says("did you mean `HALT`");
}

/// Each row of the reference that promises something of a condition code runs with seeded operands, from all codes
/// clear and from all set.
#[test]
fn simh_agrees_on_each_condition_code() {
    if !has_simh() {
        return;
    }
    let (reference, mut seed, mut rows) =
        (fs::read_to_string(root().join("docs/reference.md")).unwrap(), 11u32, 0);
    let mut random = || {
        seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12345);
        [0, 0o177777, 0o100000, 0o77777, 0o200]
            .get((seed >> 28) as usize)
            .copied()
            .unwrap_or((seed >> 8) as u16)
    };
    for section in reference.split("\n## ") {
        let set = section.strip_prefix("`--isa ").and_then(|rest| rest.split('`').next());
        let Some(processor) = set.unwrap_or("11/73").parse::<Isa>().unwrap().processor() else {
            continue;
        };
        let mut script: String =
            processor.simh_settings().iter().map(|word| format!("set cpu {word}\n")).collect();
        let mut expected = Vec::new();
        for cells in section.lines().map(|line| {
            line.split('|').map(|cell| cell.trim().trim_matches('`')).collect::<Vec<_>>()
        }) {
            let [_, name, opcode, fields, _, _, codes, _] = cells[..] else { continue };
            let (Ok(opcode), 4) = (u16::from_str_radix(opcode, 8), codes.len()) else { continue };
            // Each address is (R1) or (R2), and any other field is 0.
            let word = fields.split(", ").fold(opcode, |word, mask| {
                word | if mask.starts_with("7700") {
                    0o1100
                } else if mask.split(' ').next() == Some("77") && !mask.contains("distance") {
                    0o12
                } else {
                    0
                }
            });
            rows += 1;
            for status in [0o340, 0o357].repeat(if codes == "****" { 0 } else { 12 }) {
                // The floating instruction set traps on an overflow, so it gets numbers near 1.
                let [first, second, register] = [(); 3].map(|()| random());
                let [first, second, register] = if set == Some("fis") {
                    [first & 0o100177 | 0o40200, second & 0o100177 | 0o40200, 0o3000]
                } else {
                    [first, second, register]
                };
                script += &format!(
                    "reset\ndeposit 1000 {word:o}\ndeposit 3000 {first:o}\ndeposit 3004 {second:o}\ndeposit r0 {register:o}\ndeposit r1 3000\ndeposit r2 3004\n\
                     deposit sp 700\ndeposit psw {status:o}\ndeposit pc 1000\nstep\nexamine psw\n"
                );
                expected.push((name, codes, status));
            }
        }
        let printed = Folder::new(&[]).simh(&script);
        let statuses: Vec<_> = printed
            .lines()
            .filter_map(|line| u16::from_str_radix(line.strip_prefix("PSW:\t")?.get(..6)?, 8).ok())
            .collect();
        assert_eq!(statuses.len(), expected.len());
        for ((name, codes, before), after) in expected.into_iter().zip(statuses) {
            for (code, bit) in codes.chars().zip([8, 4, 2, 1]) {
                let allowed = match code {
                    '-' => before & bit,
                    '0' => 0,
                    '1' => bit,
                    _ => after & bit,
                };
                assert_eq!(
                    after & bit,
                    allowed,
                    "{name} is said to give {codes}, and went from {before:o} to {after:o}"
                );
            }
        }
    }
    assert!(rows > 200, "{rows}");
}
