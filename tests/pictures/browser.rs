//! The page in a real browser.

use std::os::unix::fs::MetadataExt;

use serde_json::Value;

use crate::between;
use crate::common::{Folder, Run};

const BROWSERS: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                     --disable-background-networking --disable-component-update \
                     --allow-file-access-from-files --user-data-dir=profile --dump-dom";

/// A name and a comment that would be markup, if they were not escaped.
const NAME: &str = "<img src=x>&amp;.nor";
const SCRIPT: &str = "\
part am29pdl128g
program 100 12345678
timing tWP=20ns tOE=5ns
write 0 F0
read 100 expect 12345678 # </p><script>document.title = 'run'</script>
set reset_n=0
wait 100ns
set reset_n=1
wait 20us
";

/// What `inspect.html` finds in `test.html`, at each of its widths.
fn inspect(folder: &Folder) -> Vec<Value> {
    folder.write("inspect.html", include_str!("inspect.html"));
    // The browser refuses to start as root with its sandbox.
    let is_root = folder.path("inspect.html").metadata().unwrap().uid() == 0;
    let run = BROWSERS.iter().find_map(|browser| {
        let mut command = folder.command(browser);
        command.args(FLAGS.split_whitespace()).args(is_root.then_some("--no-sandbox"));
        command.arg(format!("file://{}", folder.path("inspect.html").display())).output().ok()
    });
    let run = Run::from(run.expect("Chromium is needed; scripts/test installs it")).exits(0);
    serde_json::from_str(between(&run.stdout, "<pre>", "</pre>")[0]).unwrap()
}

#[test]
fn the_page_is_whole_and_legible_on_a_phone_and_on_a_desk() {
    let folder = Folder::new();
    let mut command = folder.write(NAME, SCRIPT).command(env!("CARGO_BIN_EXE_norbench"));
    Run::from(command.args(["run", NAME, "--html", "test.html"]).output().unwrap()).exits(1);
    let views = inspect(&folder);
    assert_eq!(views.len(), 2);
    for view in views {
        assert_eq!(view["heading"], serde_json::json!(NAME.as_bytes()), "{view}");
        assert_eq!(view["verdict"], "FAIL", "{view}");
        assert!(view["diagrams"].as_u64().unwrap() >= 8, "{view}");
        assert!(view["smallestText"].as_f64().unwrap() >= 7.5, "{view}");
        for fault in ["overflow", "foreign", "deadLinks", "clipped", "colliding"] {
            assert_eq!(view[fault], serde_json::json!([]), "{fault} in {view}");
        }
    }
}
