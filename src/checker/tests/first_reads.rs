//! The waits before a read of an SST39SF: tPU.read 100 us, and tIDA 150 ns.

use super::*;

/// A read that starts `wait` after the end of a write of `data`.
fn read_after(before: &str, data: &str, wait: f64) -> Judged {
    let write = format!("a=5555 dq={data} ce_n=0 we_n=0; 100; we_n=1 ce_n=1 dq=z a=0");
    sst39(&format!("{before}; {write}; {wait}; {READ}; {READ}"))
}

#[test]
fn tida_runs_from_the_write_that_enters_autoselect_to_the_start_of_the_next_read() {
    read_after("unlock", "90", 150.0).finds("").host("tIDA", 150.0, "pass").counts("tIDA", 1, 0);
    read_after("unlock", "90", 149.999).finds("tIDA").host("tIDA", 149.999, "fail");
}

#[test]
fn tida_binds_the_write_that_leaves_autoselect_too() {
    read_after("command 90; 1000", "F0", 149.999).finds("tIDA").host("tIDA", 149.999, "fail");
}

#[test]
fn a_write_that_leaves_the_mode_alone_owes_no_tida() {
    read_after("0", "F0", 20.0).finds("").unexercised("tIDA");
}

#[test]
fn tpu_read_runs_from_power_on_to_the_start_of_the_first_read() {
    let read = |wait: f64| sst39(&format!("vcc=0; 100; vcc=1; {wait}; {READ}; {READ}"));
    read(100_000.0).finds("").host("tPU.read", 100_000.0, "pass").counts("tPU.read", 1, 0);
    read(99_999.999).finds("tPU.read").host("tPU.read", 99_999.999, "fail");
}

#[test]
fn tpu_read_runs_to_the_sample_if_the_strobes_were_low_already() {
    let read = |wait: f64| sst39(&format!("vcc=0 ce_n=0 oe_n=0; 100; vcc=1; {wait}; oe_n=1"));
    read(100_000.0).finds("").host("tPU.read", 100_000.0, "pass");
    read(99_999.999).finds("tPU.read").host("tPU.read", 99_999.999, "fail");
}

#[test]
fn tpu_read_runs_to_the_start_of_a_read_whose_strobe_falls_as_power_comes() {
    sst39("vcc=0 ce_n=0; 100; vcc=1 oe_n=0; 200000; oe_n=1").host("tPU.read", 0.0, "fail");
}
