//! The testbench, and the commands around it.

#[allow(dead_code, reason = "it is here for its tests")]
#[path = "../../build/verilator.rs"]
mod build_script;
#[path = "../common/mod.rs"]
mod common;

mod characterize;
mod firmware;
mod images;
mod library;
mod limits;
mod output_edges;
mod regress;
mod retiming;
mod vcd;
mod version;
