//! Nothing that was there is lost.

use crate::support::*;

fn folder() -> Folder {
    Folder::new(&[("a.pal", "1\n.END\n"), ("bad.pal", "NIL\n.END\n"), ("old", "precious")])
}

#[test]
fn a_failed_run_keeps_the_old_object_but_writes_the_listing_and_the_symbols() {
    let folder = folder();
    folder.run("asm bad.pal -o old -l lst -s sym").ends(1);
    assert_eq!(folder.text("old"), "precious");
    assert_has(&folder.text("lst"), "U 000000 000000 NIL");
    assert_has(&folder.text("sym"), "NIL    = ******");
}

#[test]
fn if_one_output_cannot_be_written_none_is() {
    let folder = folder();
    folder.run("asm a.pal -o old -l none/lst").ends(2).says("cannot write none/lst");
    folder.run("asm a.pal -o old -l .").ends(2).says("it is a folder");
    folder.run("asm a.pal -o old -l old").ends(2).says("two outputs");
    if cfg!(target_os = "linux") {
        folder
            .run("asm a.pal -o old -l /dev/full")
            .ends(2)
            .says("cannot write /dev/full: No space left");
        folder.run("asm a.pal -o old -l /proc/lst").ends(2).says("cannot write /proc/lst");
        for (arguments, output) in
            [("asm a.pal -o old", "old"), ("explain >>old", "standard output")]
        {
            let script = format!("ulimit -f 0; exec \"$0\" {arguments}");
            let mut limited = folder.program("sh", "-c");
            limited.args([&script, env!("CARGO_BIN_EXE_pal11r")]);
            finish(&mut limited, "")
                .ends(2)
                .says(&format!("cannot write {output}: File too large"));
        }
    }
    assert_eq!(folder.text("old"), "precious");
    assert_eq!(folder.names(), ["a.pal", "bad.pal", "old"]);
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let folder = folder();
    std::fs::hard_link(folder.path("a.pal"), folder.path("twin")).unwrap();
    for command in [
        "asm a.pal -o a.pal",
        "asm a.pal -l ./a.pal",
        "build bad.pal a.pal -m twin",
        "link old -o old",
        "dis old -o old",
    ] {
        folder.run(command).ends(2).says("it is also an input");
    }
    let redirected = folder
        .command("asm - -s a.pal")
        .stdin(std::fs::File::open(folder.path("a.pal")).unwrap())
        .output();
    assert_eq!(redirected.unwrap().status.code(), Some(2));
    assert_eq!(folder.text("a.pal"), "1\n.END\n");
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_permissions_are_kept() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder();
    symlink("old", folder.path("link")).unwrap();
    fs::set_permissions(folder.path("old"), Permissions::from_mode(0o444)).unwrap();
    folder.run("build a.pal -o link").ends(2).says("read-only");
    fs::set_permissions(folder.path("old"), Permissions::from_mode(0o640)).unwrap();
    folder.run("build a.pal -o link --format bin").ends(0);
    assert!(folder.path("link").is_symlink());
    assert_eq!(
        (
            folder.read("old"),
            fs::metadata(folder.path("old")).unwrap().permissions().mode() & 0o777
        ),
        (vec![1, 0], 0o640)
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = folder();
    let closed = || std::io::pipe().unwrap().1;
    for command in ["asm a.pal -l -", "dump a.obj", "explain A", "completions bash"] {
        assert_eq!(finish(folder.command(command).stdout(closed()), "").ends(0).err, "");
    }
    finish(folder.command("asm bad.pal").stderr(closed()), "").ends(1);
}

#[cfg(target_os = "linux")]
#[test]
fn any_name_for_an_open_stream_is_written_in_place() {
    for (name, number) in [
        ("/dev/stderr", 2),
        ("old", 2),
        ("/dev/stdout", 1),
        ("/dev/fd/3", 3),
        ("/proc/self/fd/3", 3),
    ] {
        let folder = folder();
        let script = format!("\"$0\" asm bad.pal -l {name} {number}>>old");
        finish(folder.program("sh", "-c").args([&script, env!("CARGO_BIN_EXE_pal11r")]), "")
            .ends(1);
        let log = folder.text("old");
        assert!(log.starts_with("precious") && log.contains("U 000000"), "{name}: {log}");
        assert_eq!(log.contains("error[U]"), number == 2, "{name}: {log}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_leaves_no_temporary_file() {
    use rustix::fs::{CWD, Mode, mkfifoat};
    use rustix::process::{Pid, Signal, kill_process};
    use std::os::unix::process::ExitStatusExt;

    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let folder = folder();
        mkfifoat(CWD, folder.path("pipe"), Mode::RWXU).unwrap();
        // Nobody reads the pipe, so the command waits there with its object staged.
        let mut child = folder.command("asm a.pal -o old -l pipe").spawn().unwrap();
        wait_until(|| folder.names()[0].starts_with(".pal11r"));
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!(folder.names(), ["a.pal", "bad.pal", "old", "pipe"]);
        assert_eq!(folder.text("old"), "precious");
    }
}

/// Only the superuser can set this up.
#[cfg(target_os = "linux")]
#[test]
fn another_users_file_is_not_replaced() {
    use std::os::unix::{fs::PermissionsExt, process::CommandExt};

    if rustix::process::geteuid().is_root() {
        let folder = folder();
        std::fs::set_permissions(folder.path(""), PermissionsExt::from_mode(0o777)).unwrap();
        // Not `fs::copy`: a file that this process has had open for writing may be too busy to run.
        finish(folder.program("cp", "").args([env!("CARGO_BIN_EXE_pal11r"), "."]), "").ends(0);
        finish(folder.program("./pal11r", "asm a.pal -o old").uid(65534), "")
            .ends(2)
            .says("read-only");
        assert_eq!(folder.text("old"), "precious");
    }
}

#[test]
fn a_program_goes_unchanged_to_standard_output_and_over_an_old_file() {
    let folder = Folder::new(&[
        ("a.pal", ".BYTE 12,15,12,32,0,377\n.END"),
        ("a.bin", "an older and longer file"),
    ]);
    let bytes = [0o12, 0o15, 0o12, 0o32, 0, 0o377];
    assert_eq!(folder.command("build a.pal --format bin -o -").output().unwrap().stdout, bytes);
    folder.run("build a.pal -o a.bin").ends(0);
    assert_eq!((folder.read("a.bin"), folder.names().len()), (bytes.into(), 2));
}

#[test]
#[cfg(windows)]
fn windows_devices_and_paths_work() {
    let folder = Folder::new(&[
        ("src/a.mac", ".INCLUDE /INC\\DEFS.MAC/\n.WORD X\n.END"),
        ("src/inc/defs.mac", "X=5\n"),
        ("a.args", "--dialect macro11 src\\a.mac"),
    ]);
    folder.run("build @a.args -o NUL -l nul -m src\\NUL").ends(0);
    folder.run("build @a.args -o COM9").ends(2).says("cannot write COM9");
    folder.run("load @a.args --no-start --port COM9").ends(2).says("cannot open COM9");
    folder.run("build @a.args -o SRC\\A.MAC").ends(2).says("also an input");
    folder.run("build @a.args -o src\\").ends(2).says("folder");
    assert_eq!(folder.names(), ["a.args", "src"]);
    folder.run(&format!("build @a.args -o {}", folder.path("b.bin").display())).ends(0);
    assert_eq!(folder.read("b.bin"), [5, 0]);
}
