//! Lists the files that are built into the program, for `src/embedded.rs`.

use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use anyhow::Result;

use super::tree::watched_files;

const ROOTS: &[&str] =
    &["conformance", "data", "rtl/core", "rtl/nor_pkg.sv", "rtl/parts", "rtl/sim"];
const EXTENSIONS: [&str; 3] = [".nor", ".sv", ".toml"];

pub fn write_table(out: &Path) -> Result<()> {
    let is_source = |path: &&String| EXTENSIONS.iter().any(|extension| path.ends_with(extension));
    let mut table = String::from("&[\n");
    for path in watched_files(ROOTS)?.iter().filter(is_source) {
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))");
        writeln!(table, "    File {{ path: {path:?}, text: {text} }},")?;
    }
    Ok(fs::write(out.join("embedded.rs"), table + "]\n")?)
}
