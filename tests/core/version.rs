//! `norbench --version`.

use crate::common::Folder;

#[test]
fn the_version_names_the_verilator_that_built_the_models() {
    let folder = Folder::new();
    let verilator = option_env!("VERILATOR").unwrap_or("verilator");
    let banner = folder.tool(verilator, "--version").exits(0).stdout;
    let name_and_number = banner.split_whitespace().take(2).collect::<Vec<_>>().join(" ");
    let version = folder.norbench("--version").exits(0).stdout;
    let expected =
        format!("norbench {}\nmodels built by {name_and_number}", env!("CARGO_PKG_VERSION"));
    assert!(version.starts_with(&expected), "{version}");
}
