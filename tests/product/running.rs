//! `pal11r run`, and the programs in `examples/`.

use std::process::Stdio;

use crate::support::*;

fn example(files: &[&str], input: &str) -> Ran {
    let folder = Folder::new(&[]);
    let paths = files.iter().map(|file| root().join("examples").join(file));
    finish(folder.command("run --timeout 60").args(paths), input).ends(0)
}

fn run(source: &str, arguments: &str) -> Ran {
    Folder::new(&[("a.pal", source)]).run(&format!("run a.pal --message-format short {arguments}"))
}

#[test]
fn the_examples_do_what_they_say() {
    if has_simh() {
        assert_eq!(example(&["hello.pal"], "").out, "Hello from the PDP-11!\r\n");
        assert_eq!(example(&["shout.pal"], "Not so loud, 1971.\n").out, "NOT SO LOUD, 1971.\r\n");
        let squares = root().join("examples/squares.mac");
        let ran = finish(Folder::new(&[]).command("run --dialect macro11").arg(squares), "");
        assert_eq!(ran.out, "2 squared is 4\r\n5 squared is 25\r\n12 squared is 144\r\n");
        for model in ["11/20", "11/03", "11/23"] {
            let mut command = Folder::new(&[]).command(&format!("run --timeout 60 --isa {model}"));
            assert_eq!(
                finish(command.current_dir(root()).arg("examples/clock.pal"), "").out,
                "54321\r\n"
            );
        }
        assert_eq!(
            example(&["modules/main.pal", "modules/print.pal"], "").out,
            "Two modules, one named section.\r\n"
        );
    }
}

#[test]
fn the_halt_is_reported_with_its_line() {
    if has_simh() {
        assert_eq!(
            run("GO: NOP\n\tHALT\n.END GO", "").ends(0).err,
            "a.pal:2:2: note: halted at 001002\n\
             R0=000000 R1=000000 R2=000000 R3=000000 R4=000000 R5=000000\n\
             SP=000000 PC=001004 N=0 Z=0 V=0 C=0\n"
        );
        run("GO: MOV #GO,%6\nJMP @#3000\n.END GO", "")
            .ends(1)
            .says("halted at 003000, outside the program");
        run("GO: BR GO\n.END GO", "--timeout 1")
            .ends(1)
            .says("a.pal:1:5: error: timed out after 1 s at 001000 (help: it was looping at 001000 (a.pal:1))");
    }
}

#[test]
fn the_processor_has_the_chosen_sets() {
    if has_simh() {
        for (statement, isa) in
            [("MUL #2,%1", "eis"), ("FADD %6", "all"), ("SETD", "all"), ("MFPS %0", "11/03")]
        {
            run(&format!("GO: MOV #400,%6\n{statement}\nHALT\n.END GO"), &format!("--isa {isa}"))
                .ends(0)
                .says("a.pal:3:1");
        }
        run("GO: HALT\nFADD %6\nSETD\n.END GO", "--isa all")
            .ends(0)
            .says("no processor has all of fis,fp11");
    }
}

#[test]
fn it_does_not_wait_for_input_that_never_comes() {
    if has_simh() {
        let folder = Folder::new(&[("a.pal", "GO: INC %0\nBNE GO\nHALT\n.END GO")]);
        let (open, _writer) = std::io::pipe().unwrap();
        for input in [Stdio::null(), open.into()] {
            assert!(
                folder
                    .command("run a.pal --timeout 60")
                    .stdin(input)
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
        }
    }
}

#[test]
fn nothing_from_the_user_becomes_a_simulator_command() {
    if has_simh() {
        let text = "\nHALT instruction, PC: 000000\nPDP-11 simulator\n!echo >hit\n";
        let bytes: Vec<_> = text.bytes().map(|byte| format!("{byte:o}")).collect();
        let source = format!(
            "GO: MOV #T,%0\nL: TSTB @#177564\nBPL L\nMOVB (0)+,@#177566\nTSTB (0)\nBNE L\nHALT\nT: .BYTE {},0\n.END GO",
            bytes.join(",")
        );
        let name = "a\necho INJECTED;b.pal";
        let folder = Folder::new(&[(name, &source), ("pdp11.ini", "echo INJECTED\n")]);
        let ran = finish(folder.command("run").arg(name), "\x05echo INJECTED\n")
            .ends(0)
            .says("halted at 001022");
        assert_eq!(ran.out, text);
    }
}

#[test]
fn what_is_missing_is_named() {
    run("1,2\n.END", "").ends(1).says("no transfer address");
    let folder = Folder::new(&[("a.pal", "GO: HALT\n.END GO")]);
    finish(folder.command("run a.pal").env("PATH", ""), "").ends(2).says("apt install simh");
    assert_eq!(folder.names(), ["a.pal"]);
}

/// The manual's page 7-3.
#[test]
fn a_register_is_stepped_before_it_is_read_as_the_source() {
    if has_simh() {
        for (destination, place) in [("(0)+", "#102,100"), ("-(0)", "#76,76")] {
            let source = format!(
                "GO: MOV #100,%0\nMOV %0,{destination}\nCMP {place}\nBEQ OK\nHALT\nOK: HALT\n.END GO"
            );
            run(&source, "").ends(0).says("a.pal:6:5: note: halted");
        }
    }
}
