//! Times the part's delays directly on its pins.

use serde::Serialize;

use super::figures;
use super::lab::{Edge, Lab, fall, rise};
use crate::error::Result;
use crate::model::Durations;
use crate::part::commands::{
    AUTOSELECT, CHIP_ERASE, DQ7, ERASE_SETUP, PROGRAM, RESET, SECTOR_ERASE, SUSPEND,
};
use crate::part::{Duration, Feature, Parameter};
use crate::pins::Pin::{Acc, ByteN, CeN, OeN, ResetN, WeN};
use crate::pins::{Address, Bits, Level};
use crate::time::Time;

// The commands that nothing else in the crate writes.
const PROTECTION: u32 = 0x60;
const PROGRAM_BIT: u32 = 0x68;
const PASSWORD_UNLOCK: u32 = 0x28;

// The words of a sector at which the protection commands are written.
const PROTECT_WORD: u32 = 0x02;
const UNPROTECT_WORD: u32 = 0x42;
const PPB_WORD: u32 = 0x3A;
const PPB_ERASE_WORD: u32 = 0x7A;
const PASSWORD_MODE_WORD: u32 = 0x0A;

/// DQ3, which rises when the sector erase window closes.
const ERASE_TIMER_LINE: u32 = 3;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Timed {
    pub what: String,
    #[serde(rename = "datasheet_ps")]
    pub datasheet: Time,
    #[serde(rename = "measured_ps")]
    pub measured: Time,
}

fn timed(what: &str, datasheet: Time, measured: Time) -> Timed {
    Timed { what: what.to_owned(), datasheet, measured }
}

/// The programs and erases of the performance table.
pub(super) fn operations(lab: &mut Lab, durations: Durations) -> Result<Vec<Timed>> {
    let (part, width) = (lab.bench.part(), lab.bench.width());
    let performance = &part.datasheet.performance;
    let row = |what: &str, figures: Duration, measured: Time| match durations {
        Durations::Typical => timed(&format!("{what}, typical"), figures.typical, measured),
        Durations::Max => timed(&format!("{what}, maximum"), figures.max, measured),
    };
    let mut rows = vec![row("program", part.program_time(width, false), program(lab)?)];
    if part.has_pin(Acc) {
        let (address, data) = lab.fresh_word();
        lab.bench.set(Acc, Level::HighVoltage)?;
        lab.bench.write(address, PROGRAM)?;
        lab.last_write(address, data | DQ7)?;
        rows.push(row("accelerated program", part.program_time(width, true), lab.time_busy()?));
        lab.bench.set(Acc, Level::High)?;
    }

    begin_erase(lab, Address(0), SECTOR_ERASE)?;
    let erase = lab.time_busy()? - performance.erase_window;
    rows.push(row("sector erase", performance.sector_erase, erase));

    begin_erase(lab, part.unlock_addresses(width)[0], CHIP_ERASE)?;
    rows.push(row("chip erase", performance.chip_erase, lab.time_busy()?));
    Ok(rows)
}

fn program(lab: &mut Lab) -> Result<Time> {
    let (address, data) = lab.fresh_word();
    lab.bench.command(PROGRAM)?;
    lab.last_write(address, data | DQ7)?;
    lab.time_busy()
}

/// From the end of a program until every line is right.
fn data_settle(lab: &mut Lab) -> Result<Time> {
    let (programming, (address, data)) = (program(lab)?, lab.fresh_word());
    let lanes = lab.bench.width().mask();
    lab.bench.command(PROGRAM)?;
    lab.last_write(address, data)?;
    Ok(lab.time_read(|dq| dq.masked(lanes) == data)? - programming)
}

fn begin_erase(lab: &mut Lab, address: Address, opcode: u32) -> Result<()> {
    lab.bench.command(ERASE_SETUP)?;
    lab.bench.unlock()?;
    lab.last_write(address, opcode)
}

/// The part's other delays. Measuring them breaks limits, and leaves sectors protected.
pub(super) fn delays(lab: &mut Lab) -> Result<Vec<Timed>> {
    let part = lab.bench.part();
    let performance = &part.datasheet.performance;
    let limit = |parameter: Parameter| part.limit(parameter).unwrap_or_default();
    let mut rows =
        vec![timed("shortest write pulse", figures::SHORTEST_WRITE, shortest_write(lab)?)];
    if part.has_pin(ResetN) {
        rows.push(timed("RESET# high to data", limit(Parameter::Rh), wake_up(lab, lab.long)?));
        let pulse = Time::ns(1);
        let ready = limit(Parameter::ReadyIdle);
        rows.push(timed("RESET# low to data", ready, wake_up(lab, pulse)? + pulse));
    }
    if performance.data_settle > Time::ZERO {
        rows.push(timed("data after DQ7", performance.data_settle, data_settle(lab)?));
    }

    begin_erase(lab, Address(0), SECTOR_ERASE)?;
    if part.has(Feature::Dq3) {
        let window = lab.time_bit(ERASE_TIMER_LINE, Level::High)?;
        rows.push(timed("erase window", performance.erase_window, window));
    } else {
        lab.bench.wait(performance.erase_window)?;
    }
    if part.has(Feature::EraseSuspend) {
        lab.last_write(Address(0), SUSPEND)?;
        rows.push(timed("erase suspend", performance.suspend, lab.time_busy()?));
    }
    lab.recover()?;

    if part.has(Feature::Protection) {
        for sector in part.sectors() {
            lab.bench.protect(sector.address(lab.bench.width()))?;
        }
        let [refused_program, refused_erase] = figures::refusals(part);
        rows.push(timed("refused program", refused_program, program(lab)?));
        begin_erase(lab, Address(0), SECTOR_ERASE)?;
        rows.push(timed("refused erase", refused_erase, lab.time_busy()?));
    }

    if part.has(Feature::InSystemProtect) {
        lab.bench.set(ResetN, Level::HighVoltage)?;
        lab.bench.write(0, PROTECTION)?;
        rows.push(timed(
            "unprotect pulse",
            figures::UNPROTECT_PULSE,
            pulse(lab, UNPROTECT_WORD, PROTECTION, Level::Low)?,
        ));
        rows.push(timed(
            "protect pulse",
            figures::PROTECT_PULSE,
            pulse(lab, PROTECT_WORD, PROTECTION, Level::High)?,
        ));
        lab.recover()?;
    }
    if part.has(Feature::AdvancedProtection) {
        lab.bench.command(PROTECTION)?;
        rows.push(timed(
            "PPB erase",
            figures::PPB_ERASE,
            pulse(lab, PPB_ERASE_WORD, PROTECTION, Level::Low)?,
        ));
        rows.push(timed(
            "PPB program",
            figures::PPB_PROGRAM,
            pulse(lab, PPB_WORD, PROGRAM_BIT, Level::High)?,
        ));
        // The password is checked only in password mode.
        pulse(lab, PASSWORD_MODE_WORD, PROGRAM_BIT, Level::High)?;
        lab.recover()?;
        lab.bench.command(PASSWORD_UNLOCK)?;
        lab.last_write(Address(0), 0)?;
        rows.push(timed("password check", figures::PASSWORD_CHECK, lab.time_busy()?));
    }
    Ok(rows)
}

/// Each access time on its own, with every other edge long before.
///
/// In an ordinary read several fall due together, and the checker counts the data for all of them,
/// so one that is too short would hide behind the others.
pub(super) fn access_times(lab: &mut Lab) -> Result<Vec<(Parameter, Time)>> {
    let (part, start) = (lab.bench.part(), Address(0x100));
    let is_wide = lab.bench.width() == part.widest();
    let experiments = [
        (Parameter::Acc, Edge::Address(start), Edge::Address(Address(0x200))),
        (Parameter::Pacc, Edge::Address(start), Edge::Address(Address(0x101))),
        (Parameter::Ce, rise(CeN), fall(CeN)),
        (Parameter::Oe, rise(OeN), fall(OeN)),
        (Parameter::Fhqv, fall(ByteN), rise(ByteN)),
    ];
    let mut times = Vec::new();
    for (parameter, before, edge) in experiments {
        if part.limit(parameter).is_none() {
            continue;
        }
        lab.together([fall(CeN), fall(OeN), before])?;
        lab.apply(edge)?;
        let began = lab.bench.now();
        lab.time_until(began, |pins| pins.flash.dq.undefined() & 1 != 0)?;
        times.push((parameter, lab.time_until(began, |pins| pins.flash.dq.undefined() & 1 == 0)?));
        lab.together([rise(CeN), rise(OeN)])?;
    }
    if !is_wide {
        lab.apply(fall(ByteN))?;
    }
    Ok(times)
}

/// How long a protection bit takes to reach `level`.
fn pulse(lab: &mut Lab, word: u32, opcode: u32, level: Level) -> Result<Time> {
    lab.last_write(lab.word_address(word), opcode)?;
    lab.time_bit(0, level)
}

/// From the end of a RESET# pulse of this length, in a read that lasts throughout, to valid data.
fn wake_up(lab: &mut Lab, pulse: Time) -> Result<Time> {
    lab.together([fall(CeN), fall(OeN)])?;
    lab.apply(fall(ResetN))?;
    lab.bench.wait(pulse)?;
    lab.apply(rise(ResetN))?;
    let time = lab.time_until(lab.bench.now(), |pins| pins.flash.dq.undefined() & 1 == 0)?;
    lab.together([rise(CeN), rise(OeN)])?;
    Ok(time)
}

/// Bisects for the shortest pulse that still enters autoselect.
fn shortest_write(lab: &mut Lab) -> Result<Time> {
    let (mut ignored, mut taken) = (Time::ZERO, lab.ample);
    while taken - ignored > Time::ps(1) {
        let pulse = (ignored + taken) / 2;
        let address = lab.bench.unlock()?;
        let setup = [Edge::Address(address), Edge::Data(AUTOSELECT.into()), fall(CeN), fall(WeN)];
        let end = [rise(WeN), rise(CeN), Edge::Data(Bits::FLOATING)];
        lab.play(
            setup.map(|edge| (Time::ZERO, edge)).into_iter().chain(end.map(|edge| (pulse, edge))),
        )?;
        let identifies = lab.bench.read(0)? == lab.manufacturer();
        *(if identifies { &mut taken } else { &mut ignored }) = pulse;
        lab.bench.write(0, RESET)?;
    }
    Ok(taken)
}
