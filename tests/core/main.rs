//! The testbench, the checker and the commands around them.

#[path = "../common/mod.rs"]
mod common;

mod characterize;
mod checker_read;
mod checker_reset;
mod checker_write;
mod firmware;
mod images;
mod library;
mod limits;
mod output_edges;
mod pins;
mod regress;
mod retiming;
mod vcd;
