//! Runs a script on a bench.

use std::path::Path;

use super::Script;
use super::statement::{Checks, Setting, Statement};
use super::words::statement_text;
use crate::bench::Bench;
use crate::checker::Fault;
use crate::error::{Diagnostic, Error, Result};
use crate::image::Image;
use crate::pins::{Address, Bits, Level, Offset};
use crate::report::{Policy, ReadEntry, Report};
use crate::time::Time;

/// Is told the line that is running, and how many of its bytes are done out of how many.
type Progress<'a> = &'a mut dyn FnMut(usize, usize, usize);

/// The bytes between two reports of progress. A multiple of every bus width.
const PROGRESS_BYTES: usize = 1 << 14;

struct Runner<'a> {
    bench: &'a mut Bench,
    progress: Progress<'a>,
    line: usize,
    reads: Vec<ReadEntry>,
    notes: Vec<String>,
    last: Option<Look>,
    policy: Policy,
}

/// What a `read` or `sample` saw.
#[derive(Clone, Copy)]
struct Look {
    address: Option<Address>,
    data: Bits,
    /// When CE# and OE# had become low.
    pulse: Time,
}

impl Script {
    /// Runs to the end, whatever is found on the way. `before_finish` may still use the bench.
    pub fn run(
        &self,
        mut bench: Bench,
        progress: Progress,
        before_finish: impl FnOnce(&mut Bench) -> Result<()>,
    ) -> Result<Report> {
        let (reads, notes) = (Vec::new(), Vec::new());
        let mut runner = Runner {
            bench: &mut bench,
            progress,
            line: 0,
            reads,
            notes,
            last: None,
            policy: Policy::default(),
        };
        for (line, statement) in &self.statements {
            runner.line = *line;
            runner.execute(statement).map_err(|error| {
                let mistake = Diagnostic::new(error.to_string());
                Error::from(mistake.in_file(&self.source.path).at_line(*line))
            })?;
        }
        let Runner { reads, notes, policy, .. } = runner;
        complete_write(&mut bench)?;
        before_finish(&mut bench)?;

        bench.allow(&policy);
        let mut report = bench.finish()?;
        report.source = Some(self.source.path.display().to_string());
        report.has_evidence |= report.timing.iter().any(|row| row.worst.is_some())
            || !report.findings.is_empty()
            || self.statements.iter().any(|(_, statement)| statement.looks_at_pins());
        report.reads = reads;
        report.notes.extend(notes);
        for finding in &mut report.findings {
            let text = finding.line.and_then(|line| self.source.text.lines().nth(line - 1));
            finding.statement = text.map(|text| statement_text(text).to_owned());
        }
        Ok(report)
    }
}

/// Refuses the `report` of a script that did nothing.
pub(crate) fn require_evidence(report: &Report, path: &Path) -> Result<()> {
    let lack = "the script measures, checks and saves nothing";
    let help = "add a bus cycle such as `read 0`, or see whether its `if` lines leave any";
    Ok(report.require_evidence(lack, help).map_err(|mistake| mistake.in_file(path))?)
}

/// On a board, the last write may still be on its way to the part. Any wait first lets it end.
fn complete_write(bench: &mut Bench) -> Result<()> {
    bench.wait(Time::ZERO)
}

impl Runner<'_> {
    fn execute(&mut self, statement: &Statement) -> Result<()> {
        self.take_line(statement)?;
        let bench = &mut *self.bench;
        match statement {
            Statement::Write(address, data) => bench.write(*address, *data)?,
            Statement::Read(address, checks) => {
                let data = bench.read(*address)?;
                let (time, ready) = bench.rig.last_sample;
                self.record(time, Some(*address), data, ready);
                self.check(Some(*address), Some(*address), data, checks);
            }
            Statement::Sample(checks) => {
                let data = bench.probe()?;
                let (time, pins) = (bench.now(), *bench.rig.probe());
                let address = pins.host.address().value().map(Address);
                let ready = bench.rig.ready();
                self.record(time, address, data, ready);
                self.check(None, address, data, checks);
            }
            Statement::Wait(time) => bench.wait(*time)?,
            Statement::WaitReady => bench.wait_ready()?,
            Statement::Set(settings) => settings.iter().try_for_each(|setting| match *setting {
                Setting::Pin(pin, level) => bench.set(pin, level),
                Setting::Address(address) => bench.set_address(address),
                Setting::Data(data) => bench.set_data(data),
            })?,
            Statement::Timing(times) => {
                times
                    .iter()
                    .try_for_each(|&(parameter, time)| bench.set_timing(parameter, time))?;
            }
            Statement::Unlock => bench.unlock().map(drop)?,
            Statement::Command(address, opcode) => {
                bench.unlock()?;
                bench.write(*address, *opcode)?;
            }
            Statement::Identify => self.identify()?,
            Statement::Program(start, data) => {
                (start.0..)
                    .zip(data)
                    .try_for_each(|(address, &data)| bench.program(address, data))?;
            }
            Statement::EraseSectors(addresses) => bench.erase_sectors(addresses.iter().copied())?,
            Statement::EraseChip => bench.erase_chip()?,
            Statement::ProgramFile(image) => self.walk(image, Bench::program_at)?,
            Statement::VerifyFile(image) => self.walk(image, Bench::verify_at)?,
            Statement::Protect(addresses) => {
                addresses.iter().try_for_each(|&one| bench.protect(one))?
            }
            Statement::StickWord(address) => bench.stick_word(*address)?,
            Statement::StickSector(address) => bench.stick_sector(*address)?,
            Statement::ExpectFinding(code) => bench.expect_finding(*code),
            Statement::Allow(codes) => codes.iter().for_each(|&code| self.policy.allow(code)),
            Statement::ExpectReady(expected) => {
                if bench.is_ready() != *expected {
                    bench.rig.report(Fault::Ready { expected: *expected });
                }
            }
        }
        Ok(())
    }

    /// Pins reach the part only when time moves on or something looks at them. A finding must
    /// point at the statement that set them, not at the one that let them through.
    fn take_line(&mut self, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Wait(Time::ZERO) | Statement::Timing(_) | Statement::Allow(_) => {
                return Ok(());
            }
            Statement::Wait(_) | Statement::WaitReady | Statement::Sample(_) => {
                self.bench.rig.probe();
            }
            Statement::ExpectFinding(_)
            | Statement::ExpectReady(_)
            | Statement::Protect(_)
            | Statement::StickWord(_)
            | Statement::StickSector(_) => {
                complete_write(self.bench)?;
                self.bench.rig.probe();
            }
            _ => {}
        }
        self.bench.at_line(self.line);
        Ok(())
    }

    fn record(&mut self, time: Time, address: Option<Address>, data: Bits, ready: Level) {
        let (data, ready) = (data.hex(self.bench.width()), ready == Level::High);
        self.reads.push(ReadEntry { line: self.line, time, address, data, ready });
    }

    /// `named` is the address that a mismatch names, which a probe does not.
    fn check(
        &mut self,
        named: Option<Address>,
        address: Option<Address>,
        data: Bits,
        checks: &Checks,
    ) {
        let look = Look { address, data, pulse: self.bench.read_pulse_started() };
        let last = self.last.replace(look);
        if let Some((expected, mask)) = checks.expected {
            self.bench.compare(named, data, expected, mask);
            // One that looks at single lines, or foresees the whole status, is no read of data.
            if mask < 0xFF || data.differences(expected) & mask & self.bench.width().mask() == 0 {
                self.bench.status_was_checked(address);
            }
        }
        let Some(last) = last.filter(|_| checks.toggles | checks.holds != 0) else { return };
        self.bench.status_was_checked(last.address);
        self.bench.status_was_checked(address);
        let changed = data.differences(last.data);
        let undefined = data.undefined() | last.data.undefined();
        let in_one_pulse = look.pulse == last.pulse;
        for (lines, should_toggle) in [
            (checks.toggles & (!changed | undefined), true),
            (checks.holds & (changed | undefined), false),
        ] {
            if lines != 0 {
                self.bench.rig.report(Fault::Toggle { lines, should_toggle, in_one_pulse });
            }
        }
    }

    fn identify(&mut self) -> Result<()> {
        let (identity, width) = (self.bench.identify()?, self.bench.width());
        let device: Vec<String> = identity.device.iter().map(|word| word.hex(width)).collect();
        let (manufacturer, device) = (identity.manufacturer.hex(width), device.join(" "));
        let note = format!("identify read manufacturer {manufacturer}, device {device}");
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
        Ok(())
    }

    /// Applies `algorithm` to the image a piece at a time. No piece ends within a word.
    fn walk(
        &mut self,
        image: &Image,
        algorithm: fn(&mut Bench, Offset, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.bench.note_image(image);
        let (mut done, total) = (0, image.len());
        for (start, bytes) in &image.segments {
            let (mut offset, mut rest) = (start.0 as usize, &bytes[..]);
            while !rest.is_empty() {
                let length = (PROGRESS_BYTES - offset % PROGRESS_BYTES).min(rest.len());
                algorithm(self.bench, Offset(offset as u32), &rest[..length])?;
                (offset, rest, done) = (offset + length, &rest[length..], done + length);
                (self.progress)(self.line, done, total);
            }
        }
        Ok(())
    }
}
