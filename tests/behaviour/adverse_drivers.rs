//! One small driver, right and with each classic bug. Only the right one does its job on an adverse
//! part. The job is an update of an Am29LV800BB, with one worn word and one interrupt.

use norbench::{Bench, Result, Time};

use crate::adverse::{adverse, begin_erase, command, read};

const DQ7: u32 = 0x80;
const DQ5: u32 = 0x20;
const DQ3: u32 = 0x08;

const SECTORS: [u32; 2] = [0x2000, 0x3000];
const WORN: u32 = 0x2040;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    NoReadAfterDq7,
    NoDq5Check,
    NoSecondLook,
    ShortTimeOut,
    NoDq3Check,
    TrustsUndefinedBits,
}

#[derive(Debug, PartialEq)]
enum Failure {
    UnknownChip,
    ChipGaveUp,
    TimedOut,
    WrongData,
    NotErased,
}

type Outcome<T = ()> = Result<std::result::Result<T, Failure>>;

/// Passes on the driver's own failure, as `?` does the bench's.
macro_rules! attempt {
    ($outcome:expr) => {
        match $outcome? {
            Ok(value) => value,
            Err(failure) => return Ok(Err(failure)),
        }
    };
}

struct Driver {
    bench: Bench,
    bug: Option<Bug>,
}

impl Driver {
    fn has(&self, bug: Bug) -> bool {
        self.bug == Some(bug)
    }

    fn identify(&mut self) -> Outcome {
        command(&mut self.bench, 0x90)?;
        let lines = if self.has(Bug::TrustsUndefinedBits) { 0xFFFF } else { 0xFF };
        let manufacturer = read(&mut self.bench, 0)? & lines;
        self.bench.write(0, 0xF0)?;
        Ok(if manufacturer == 0x01 { Ok(()) } else { Err(Failure::UnknownChip) })
    }

    /// Data# polling, as Figure 5 has it. Returns the word that is there at the end.
    fn poll(&mut self, address: u32, data: u32, pause: Time, patience: Time) -> Outcome<u32> {
        let give_up_at = self.bench.now() + patience;
        let is_true = |status: u32| (status ^ data) & DQ7 == 0;
        let last = loop {
            let status = read(&mut self.bench, address)?;
            if is_true(status) {
                break status;
            }
            if status & DQ5 != 0 && !self.has(Bug::NoDq5Check) {
                let again = read(&mut self.bench, address)?;
                if is_true(again) && !self.has(Bug::NoSecondLook) {
                    break again;
                }
                self.bench.write(0, 0xF0)?;
                return Ok(Err(Failure::ChipGaveUp));
            }
            if self.bench.now() > give_up_at {
                return Ok(Err(Failure::TimedOut));
            }
            self.bench.wait(pause)?;
        };
        Ok(Ok(if self.has(Bug::NoReadAfterDq7) { last } else { read(&mut self.bench, address)? }))
    }

    fn program(&mut self, address: u32, data: u32) -> Outcome {
        command(&mut self.bench, 0xA0)?;
        self.bench.write(address, data)?;
        // The short one is five times the typical time, but for the word that it knows to be slow.
        let is_short = self.has(Bug::ShortTimeOut) && address != WORN;
        let patience = Time::us(if is_short { 55 } else { 400 });
        let found = attempt!(self.poll(address, data, Time::us(4), patience));
        Ok(if found == data { Ok(()) } else { Err(Failure::WrongData) })
    }

    fn await_erase(&mut self, sector: u32) -> Outcome<u32> {
        self.poll(sector, 0xFFFF, Time::ms(400), Time::s(40))
    }

    fn erase(&mut self) -> Outcome {
        let [first, second] = SECTORS;
        begin_erase(&mut self.bench, first)?;
        // An interrupt, which outlasts the window.
        self.bench.wait(Time::us(60))?;
        if self.has(Bug::NoDq3Check) || read(&mut self.bench, first)? & DQ3 == 0 {
            self.bench.write(second, 0x30)?;
        } else {
            attempt!(self.await_erase(first));
            begin_erase(&mut self.bench, second)?;
            attempt!(self.await_erase(second));
        }
        attempt!(self.await_erase(first));
        Ok(if read(&mut self.bench, second)? == 0xFFFF { Ok(()) } else { Err(Failure::NotErased) })
    }

    fn update(&mut self) -> Outcome {
        attempt!(self.identify());
        attempt!(self.erase());
        for address in SECTORS[0]..SECTORS[0] + 16 {
            attempt!(self.program(address, address ^ 0x5A00));
        }
        match self.program(WORN, 0)? {
            Err(Failure::ChipGaveUp) => self.program(WORN + 1, 0),
            Ok(()) => unreachable!("a stuck word does not program"),
            failure => Ok(failure),
        }
    }
}

fn update(mut bench: Bench, bug: Option<Bug>) -> Outcome {
    SECTORS.iter().try_for_each(|&sector| bench.load(sector, &[0; 64]))?;
    bench.stick_word(WORN)?;
    Driver { bench, bug }.update()
}

const PART: &str = "am29lv800bb-90";

#[test]
fn the_right_driver_does_its_job_whatever_the_seed() -> Result<()> {
    for seed in 0..4 {
        assert_eq!(update(adverse(PART, seed)?, None)?, Ok(()), "seed {seed}");
    }
    Ok(())
}

#[test]
fn four_bugs_fail_only_on_an_adverse_part() -> Result<()> {
    for (bug, failure) in [
        (Bug::NoReadAfterDq7, Failure::WrongData),
        (Bug::NoSecondLook, Failure::ChipGaveUp),
        (Bug::ShortTimeOut, Failure::TimedOut),
        (Bug::TrustsUndefinedBits, Failure::UnknownChip),
    ] {
        assert_eq!(update(Bench::new(PART.parse()?), Some(bug))?, Ok(()), "{bug:?}");
        assert_eq!(update(adverse(PART, 0)?, Some(bug))?, Err(failure), "{bug:?}");
    }
    Ok(())
}

#[test]
fn two_bugs_fail_at_the_worn_word_and_the_interrupt() -> Result<()> {
    for (bug, failure) in
        [(Bug::NoDq5Check, Failure::TimedOut), (Bug::NoDq3Check, Failure::NotErased)]
    {
        assert_eq!(update(adverse(PART, 0)?, Some(bug))?, Err(failure), "{bug:?}");
    }
    Ok(())
}
