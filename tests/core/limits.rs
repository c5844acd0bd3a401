//! No input and no mishap leaves a panic or half a file behind.

use std::process::Stdio;

use crate::common::{Folder, Run};

const NORBENCH: &str = env!("CARGO_BIN_EXE_norbench");
const SCRIPT: &str = "part am29lv800bb-90\nidentify\n";

#[test]
fn an_endless_file_is_refused_under_a_memory_cap() {
    let folder = Folder::new();
    folder.write("job.nor", SCRIPT);
    for arguments in [
        "run /dev/zero",
        "run job.nor --image /dev/zero",
        "board /dev/zero",
        "check /dev/zero --part am29f016-90",
    ] {
        folder.under("ulimit -v 1000000", arguments).refuses(&["/dev/zero"]);
    }
}

#[test]
fn a_line_or_a_run_that_is_too_long_is_refused() {
    let folder = Folder::new();
    folder.write("wide.nor", format!("{SCRIPT}program 0{}\n", " 0".repeat(40_000)));
    folder.norbench("run wide.nor").refuses(&["wide.nor:3", "65536"]);
    folder.write("long.nor", format!("{SCRIPT}wait 600000s\nwait 600000s\n"));
    folder.norbench("run long.nor").refuses(&["long.nor:4", "1000000 s"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    folder.write("job.nor", SCRIPT);
    for arguments in [&["parts", "am29pdl128g"][..], &["run", "job.nor"], &["completions", "bash"]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run: Run =
            folder.command(NORBENCH).args(arguments).stdout(writer).output().unwrap().into();
        assert_eq!(run.exits(0).stderr, "");
    }
}

fn names(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_full_disk_leaves_the_old_files() {
    let folder = Folder::new();
    folder.write("job.nor", SCRIPT);
    for (option, name) in
        [("--save", "a.bin"), ("--wave", "a.vcd"), ("--junit", "a.xml"), ("--html", "a.html")]
    {
        folder.write(name, "good");
        // Past this size every write fails, as on a full disk.
        folder
            .under("trap '' XFSZ; ulimit -f 1", &format!("run job.nor {option} {name}"))
            .refuses(&[name]);
        assert_eq!(folder.text(name), "good");
    }
    assert_eq!(names(&folder), ["a.bin", "a.html", "a.vcd", "a.xml", "job.nor"]);
}

#[test]
fn ctrl_c_leaves_the_old_files_and_no_others() {
    let folder = Folder::new();
    folder
        .write("big.bin", vec![0; 4 << 20])
        .write("job.nor", "part am29f032b\nprogram-file big.bin\n");
    folder.write("a.bin", "good");
    let mut command = folder.command(NORBENCH);
    let mut child =
        command.args(["run", "job.nor", "--save", "a.bin"]).stdout(Stdio::null()).spawn().unwrap();
    while names(&folder).len() == 3 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    folder.tool("bash", &format!("-c kill$IFS-INT$IFS$0 {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(folder.text("a.bin"), "good");
    assert_eq!(names(&folder), ["a.bin", "big.bin", "job.nor"]);
}

#[test]
fn an_output_that_cannot_be_made_is_refused_before_the_run() {
    let folder = Folder::new();
    folder.write("job.nor", SCRIPT);
    for option in ["--save", "--wave", "--junit", "--html"] {
        let run = folder.norbench(&format!("run job.nor {option} missing/a.vcd"));
        assert_eq!(run.stdout, "");
        run.refuses(&["cannot write missing/a.vcd"]);
    }
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let folder = Folder::new();
    folder.write("job.nor", SCRIPT).write("a.bin", "image").write("a.toml", "").write("a.vcd", "");
    let board =
        "part = 'am29f016'\nglue_file = 'glue.toml'\nhost = { kind = 'z80', clock = '4MHz' }";
    folder.write("board.toml", board).write("glue.toml", "[glue]");
    for (arguments, phrase) in [
        ("board board.toml --html glue.toml", "--html would replace an input"),
        ("run job.nor --board board.toml --save glue.toml", "--save would replace an input"),
        ("run job.nor --save ./job.nor", "--save would replace an input"),
        ("run job.nor --image a.bin --junit a.bin", "--junit would replace an input"),
        ("run job.nor --html new --junit ./new", "--junit would replace the file of --html"),
        ("board a.toml --html a.toml", "--html would replace an input"),
        ("check a.vcd --wave a.vcd", "--wave would replace an input"),
        ("cosim a.bin --top tb --junit a.bin", "--junit would replace an input"),
        ("regress job.nor --junit job.nor", "--junit would replace an input"),
    ] {
        folder.norbench(arguments).refuses(&[phrase]);
    }
    let shared = "--image a.bin --save a.bin --html /dev/null --junit /dev/null";
    folder.norbench(&format!("run job.nor {shared}")).exits(0);
}
