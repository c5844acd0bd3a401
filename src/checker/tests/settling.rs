//! Reads in the 1 us for which an SST39SF's data settles after an operation. Its sectors have 4 KiB.

use super::*;

/// The cycles before the last, the pins of that one, and the typical time in nanoseconds.
type Operation = (&'static str, &'static str, f64);

const BYTE_PROGRAM: Operation = ("command A0", "a=105 dq=0", 14e3);
const SECTOR_ERASE: Operation = ("command 80; unlock", "a=1000 dq=30", 18e6);
const CHIP_ERASE: Operation = ("command 80; unlock", "a=5555 dq=10", 70e6);

/// A read of `address` that ends `after` the operation.
fn read((first, last, time): Operation, address: &str, after: f64) -> Judged {
    let start = format!("{first}; {last} ce_n=0 we_n=0; 100; we_n=1 ce_n=1 dq=z; {time}");
    let steps = format!("{start}; {}; a={address} ce_n=0 oe_n=0; 100; oe_n=1", after - 100.0);
    drive(SST39, &steps)
}

#[test]
fn a_read_elsewhere_gets_no_data_until_1_us_after_the_end() {
    read(BYTE_PROGRAM, "200", 999.999).finds("status-as-data").says("had only just ended");
    for after in [1000.0, 1000.001] {
        read(BYTE_PROGRAM, "200", after).finds("");
    }
}

#[test]
fn a_read_in_the_programmed_32_bit_word_is_still_a_poll() {
    for (address, codes) in
        [("103", "status-as-data"), ("104", ""), ("107", ""), ("108", "status-as-data")]
    {
        read(BYTE_PROGRAM, address, 500.0).finds(codes);
    }
}

#[test]
fn a_read_in_the_erased_sector_is_still_a_poll() {
    read(SECTOR_ERASE, "1FFF", 500.0).finds("");
    read(SECTOR_ERASE, "2000", 500.0).finds("status-as-data");
}

#[test]
fn after_a_chip_erase_a_read_in_any_sector_is_still_a_poll() {
    read(CHIP_ERASE, "1F000", 500.0).finds("");
}

#[test]
fn data_that_settles_in_a_read_is_no_late_access() {
    read(BYTE_PROGRAM, "105", 1020.0).finds("").device("tCE", 70.0, "pass");
}

#[test]
fn data_that_changes_in_a_read_once_it_has_settled_is_late() {
    let ended = "activity=Program; 14000; activity=Idle; 900; ce_n=0 oe_n=0 q=x; 70; q=3F";
    feed(SST39, &format!("{ended}; 30; q=0; 50; oe_n=1 q=z")).device("tCE", 70.0, "pass");
    feed(SST39, &format!("{ended}; 30.001; q=0; 50; oe_n=1 q=z")).device("tCE", 100.001, "fail");
}
