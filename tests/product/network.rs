//! `load` over a connection, to servers that the tests start on this machine.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::thread;

use crate::support::*;
use crate::terminals::Terminal;

/// It has every byte value, and prints OK if they add up.
fn source() -> String {
    let bytes: String = (0..256)
        .chain([0o15, 0o12, 0o15, 0, 0o377, 0o377])
        .map(|byte| format!(".BYTE {byte:o}\n"))
        .collect();
    format!(
        "GO: MOV #T,%1\nCLR %0\nL: MOVB (1)+,%2\nADD %2,%0\nCMP %1,#E\nBNE L\nCMP %0,#-128.+36.-2\nBNE .\nMOVB #'O,@#177566\nW: TSTB @#177564\nBPL W\nMOVB #'K,@#177566\nBR .\nT:\n{bytes}E:\n.END"
    )
}

fn listener() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

/// SIMH polls its own keyboard while it waits for a client, and a pipe would block it.
struct Simulator {
    process: Child,
    _keyboard: Terminal,
}

impl Drop for Simulator {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

/// SIMH with the tests' console, on its own telnet port.
fn telnet_console(folder: &Folder, console: &str) -> (Simulator, u16) {
    folder.write("console.pal", fixture("console.pal"));
    folder.run(&format!("build console.pal --registers {console} -o console.lda")).ends(0);
    let port = listener().1;
    folder.write("m.ini", format!("set cpu 11/20\nset cpu 32k\nset tti 8b\nset tto 8b\nd tti time 500\nset console telnet={port}\nload console.lda\n! touch ready\nd psw 340\ngo\nquit\n"));
    let keyboard = Terminal::new();
    let process = folder
        .program("pdp11", "-q m.ini")
        .stdin(keyboard.near_end.try_clone().unwrap())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| folder.path("ready").exists());
    (Simulator { process, _keyboard: keyboard }, port)
}

#[test]
fn a_program_goes_through_the_telnet_console_of_simh() {
    if has_simh() {
        let _turn = crate::machine::turn();
        let folder = Folder::new(&[("a.pal", &source())]);
        let (_simulator, port) = telnet_console(&folder, crate::machine::BOARD);
        assert_eq!(
            folder
                .run(&format!(
                    "load a.pal --start GO --baud 115200 --port telnet://127.0.0.1:{port}"
                ))
                .ends(0)
                .out,
            "OK"
        );
    }
}

#[test]
fn a_program_that_fills_its_bank_has_the_loader_put_in_the_next() {
    if has_simh() {
        let _turn = crate::machine::turn();
        let full = format!(".ASECT\n.=320\n{}{}", "1,2,3,4,5,6,7,0\n".repeat(460), source());
        for (console, option) in
            [(crate::machine::ODT, ""), (crate::machine::BOARD, "--loader-at 20000")]
        {
            let folder = Folder::new(&[("a.pal", &full)]);
            let (_simulator, port) = telnet_console(&folder, console);
            let ran = folder
                .run(&format!(
                    "load a.pal --start GO --baud 115200 --port telnet://127.0.0.1:{port} {option}"
                ))
                .ends(0);
            assert!(ran.out == "OK" && !ran.err.contains("word by word"), "{ran:?}");
            folder
                .run("load a.pal --start GO --port none --loader-at 1000")
                .ends(2)
                .says("does not fit at 001000");
        }
    }
}

#[test]
fn a_break_is_sent_and_a_lost_or_refused_connection_is_named() {
    let (folder, (server, port)) = (Folder::new(&[("a.pal", "GO: HALT\n.END GO")]), listener());
    let heard = thread::spawn(move || {
        let (mut stream, mut heard): (TcpStream, _) = (server.accept().unwrap().0, [0; 17]);
        // It offers an option that the client must refuse.
        stream.write_all(&[255, 251, 34]).unwrap();
        stream.read_exact(&mut heard).map(|()| heard).unwrap()
    });
    folder
        .run(&format!("load a.pal --break --port telnet://127.0.0.1:{port}"))
        .ends(2)
        .says("is lost");
    assert_eq!(heard.join().unwrap()[12..], [255, 254, 34, 255, 243]);
    folder
        .run(&format!("load a.pal --port tcp://127.0.0.1:{port}"))
        .ends(2)
        .says("cannot connect to");
    folder.run("load a.pal --break --port tcp://127.0.0.1:1").ends(2).says("cannot carry a BREAK");
    folder.run("load a.pal --port ssh://127.0.0.1:1").ends(2).says("no kind of port");
}

#[test]
fn a_tape_waits_until_a_slow_server_has_agreed_to_binary_mode() {
    let (folder, (server, port)) = (Folder::new(&[("a.pal", "GO: HALT\n.END GO")]), listener());
    let early = thread::spawn(move || {
        let (mut stream, mut heard) = (server.accept().unwrap().0, [0; 100]);
        thread::sleep(std::time::Duration::from_millis(700));
        stream.read(&mut heard).unwrap()
    });
    folder.run(&format!("load a.pal --console absolute --port telnet://127.0.0.1:{port}")).ends(2);
    assert_eq!(early.join().unwrap(), 12, "only the four requests of three bytes");
}
