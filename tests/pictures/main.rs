//! Waveform files, their viewers' layouts, the page, and the picture in the terminal.

mod browser;
#[path = "../common/mod.rs"]
mod common;
mod dump;
mod layouts;
mod page;
mod terminal;
mod waves;

use common::Folder;

/// A write that meets the Am29LV800BB-90's limits but for tWP: WE# is low from 150 to 180 ns, and
/// the datasheet needs 35 ns.
const SHORT_PULSE: &str = "\
part am29lv800bb-90
wait 100ns
set a=555 dq=AA ce_n=0
wait 50ns
set we_n=0
wait 30ns
set we_n=1
wait 20ns
set ce_n=1 dq=z
wait 100ns
";

/// Programs a word, which takes 11 us, and reads it back.
const PROGRAM: &str = "part am29lv800bb-90\nprogram 8000 C0DE\nread 8000\n";

/// A folder in which `test.nor` has run with these `arguments`, and exited with `status`.
#[track_caller]
fn after(script: &str, arguments: &str, status: i32) -> Folder {
    let folder = Folder::new();
    folder.write("test.nor", script).norbench(&format!("run test.nor {arguments}")).exits(status);
    folder
}

/// Each piece of `text` that lies between `open` and the next `close`.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    text.split(open).skip(1).map(|rest| rest.split_once(close).unwrap().0).collect()
}
