//! The modules that `export-rtl` writes, as Icarus sees them.

use crate::common::Folder;
use crate::{entries, released_files};

/// The released files, with today's models in `models/`.
fn exported() -> Folder {
    let folder = released_files();
    folder.norbench("export-rtl models").exits(0);
    folder
}

/// Compiles `design.vvp` from the models' list, as the manual does, and these `arguments`.
#[track_caller]
fn compile(folder: &Folder, arguments: &str) {
    let list = folder.text("models/files.f");
    let models: String = list.lines().map(|file| format!("models/{file} ")).collect();
    folder.tool("iverilog", &format!("-g2012 -o design.vvp {models} {arguments}")).exits(0);
}

/// Runs a testbench, which says "kept" once all its checks have passed.
#[track_caller]
fn simulate(folder: &Folder, top: &str, arguments: &str) {
    compile(folder, &format!("-s {top} {arguments} rtl/{top}.sv"));
    let run = folder.tool("vvp", "design.vvp");
    assert!(
        run.status == 0 && run.stdout.lines().any(|line| line == "kept"),
        "{arguments}: {run:?}"
    );
}

/// Each module with its promised ports.
fn modules() -> impl Iterator<Item = (&'static str, Vec<&'static str>)> {
    entries(include_str!("files/rtl/ports.txt")).flat_map(|line| {
        let (modules, ports) = line.split_once(": ").unwrap();
        modules.split(' ').map(|module| (module, ports.split(", ").collect()))
    })
}

/// Reads a top's ports from Icarus's output, where one is `.port_info 0 /INPUT 21 "a";`.
fn ports(design: &str, top: &str) -> Vec<String> {
    let heading = format!(r#".scope module, "{top}" "{top}""#);
    let scope = design.split_once(&heading).unwrap().1.split(".scope").next().unwrap();
    let port = |line: &str| {
        let (_, port) = line.trim().strip_prefix(".port_info")?.split_once('/')?;
        let (direction, width_and_name) = port.split_once(' ')?;
        Some(format!("{} {}", direction.to_lowercase(), width_and_name.replace(['"', ';'], "")))
    };
    scope.lines().filter_map(port).collect()
}

#[test]
fn every_module_starts_with_its_released_ports() {
    let folder = exported();
    compile(&folder, &modules().map(|(module, _)| format!("-s {module} ")).collect::<String>());
    let design = folder.text("design.vvp");
    for (module, promised) in modules() {
        let mut found = ports(&design, module);
        found.truncate(promised.len());
        assert_eq!(found, promised, "{module}");
    }
}

#[test]
fn the_package_and_the_modules_keep_their_files() {
    let list = exported().text("models/files.f");
    let file = |(module, _): (&str, _)| {
        format!("{}/{module}.sv", if module.ends_with("_core") { "parts" } else { "sim" })
    };
    for file in modules().map(file).chain(["nor_pkg.sv".to_owned()]) {
        assert!(list.lines().any(|line| line == file), "{file} is not in\n{list}");
    }
}

#[test]
fn the_types_of_the_ports_keep_their_layout_and_values() {
    simulate(&exported(), "port_types", "");
}

#[test]
fn the_drop_in_models_keep_their_parameters_and_controls() {
    let folder = exported();
    for (part, address_bits, data_bits, slowest) in [
        ("am29f016", 21, 8, 150),
        ("am29f032b", 22, 8, 90),
        ("am29lv800bt", 19, 16, 120),
        ("am29lv800bb", 19, 16, 120),
        ("am29dl400bt", 18, 16, 120),
        ("am29dl400bb", 18, 16, 120),
        ("am29pdl128g", 22, 32, 90),
    ] {
        let pins = format!("-DADDRESS_BITS={address_bits} -DDATA_BITS={data_bits}");
        let family = if part == "am29pdl128g" { "-DPDL" } else { "" };
        simulate(&folder, "drop_in", &format!("-DPART={part} -DSLOWEST={slowest} {pins} {family}"));
    }
}
