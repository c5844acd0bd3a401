//! Cases on which norbench and the naive checker once disagreed, and norbench was wrong.

use crate::common::{codes, row, run_script};

#[test]
fn a_short_read_is_not_excused_by_a_write_long_after_it() {
    let script = "part am29lv800bb-90
        set ce_n=0
        wait 1us
        set a=100 oe_n=0
        wait 50ns
        set oe_n=1
        wait 1ms
        set we_n=0 dq=F0
        wait 100ns
        set we_n=1
        wait 1us";
    let report = run_script(script, "").exits(1).json();
    assert_eq!(row(&report, "tACC", "host")["status"], "fail");
}

#[test]
fn a_change_of_width_long_before_a_read_is_not_in_that_read() {
    let script = "part am29lv800bb-90
        set ce_n=0
        wait 1ms
        set byte_n=0
        wait 1ms
        set oe_n=0
        wait 200ns
        set oe_n=1
        wait 1us";
    let report = run_script(script, "").exits(0).json();
    assert_eq!(codes(&report), [""; 0]);
}

#[test]
fn another_devices_read_does_not_count_for_the_set_up_at_vid() {
    let script = "part am29f016-90
        set reset_n=vid
        wait 10us
        set oe_n=0
        wait 100ns
        set oe_n=1
        wait 100ns
        write 0 F0";
    let report = run_script(script, "").exits(0).json();
    assert_eq!(row(&report, "tOESP", "host")["violations"], 0);
}

#[test]
fn the_address_of_a_status_read_is_held_until_the_first_change_of_a_transition() {
    let script = "part am29dl400bb-90
        write 555 AA
        write 2AA 55
        write 555 A0
        write 0 0
        wait 1us
        set ce_n=0 oe_n=0
        wait 200ns
        set a=1
        wait 5ns
        set a=3
        wait 1ns
        set ce_n=1 oe_n=1
        wait 1us";
    let report = run_script(script, "").exits(0).json();
    assert_eq!(row(&report, "tAHT", "host")["worst_ps"], -6000);
}
