//! Commands that never become a write, and a reset of the wrong polarity.

use crate::bus::F016;

#[test]
fn a_command_that_is_no_write_names_the_likely_wiring() {
    for (strobes, cause) in [
        ("strobes ce_n", "WE# stayed high"),
        ("strobes oe_n we_n", "CE# and OE# look swapped"),
        ("strobes we_n", "CE# stayed high"),
    ] {
        for command in ["command 90; r 0 4C; r 1 80", "program 9 0; r 9 FF", "erase 0; r 5 3C 3C"] {
            let bus = F016.bus(strobes).then(command);
            bus.check().is("pass", &["write-inhibited"]).says(cause);
        }
    }
}

#[test]
fn a_chip_that_answers_such_a_command_is_not_blamed() {
    let bus = F016.bus("r 9 FF; strobes ce_n; program 9 12; poll 9 80 5us; r 9 12 12");
    bus.check().is("pass", &["write-inhibited"]);
}

#[test]
fn commands_for_another_chip_draw_no_warning() {
    for steps in [
        // This chip is not asked for the answer, or is read between the cycles, or takes writes.
        "command 90; r 40 1; r 41 2",
        "command 90; a=0; oe_n=0; 300ns; oe_n=1; r 0 4C",
        "command 90; w 0 F0; r 0 4C",
        "w 555 AA; r 7 0; w 2AA 55; r 8 0; w 555 90; r 0 4C",
        "command 90; r 0 4C; strobes ce_n we_n; w 0 F0",
    ] {
        F016.bus("strobes we_n").then(steps).check().passes_clean();
    }
}

#[test]
fn a_reset_that_is_always_low_gets_the_map_that_inverts_it() {
    let bus = F016.bus("flash_rst=0; r 0 0; r 1 0").from(1000);
    bus.run("").refuses(&["nothing was judged", "--map 'reset_n=!tb.flash_rst'"]);
    bus.check_with("--map reset_n=!tb.flash_rst").passes_clean();
}
