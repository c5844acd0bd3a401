//! The self-test's stimulus. Each delay is started alone, so that none hides behind another.
//!
//! One plan can suit several parts: each ignores the pins that it lacks, and the commands are given
//! once for each pair of unlock addresses. Only ones are programmed, so the cells stay erased.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::Answer;
use super::figure::Figure;
use crate::model::apply;
use crate::model::binding::{Inputs, Outputs, Verilated};
use crate::part::commands::{CHIP_ERASE, ERASE_SETUP, PROGRAM, SECTOR_ERASE, SUSPEND, UNLOCK_DATA};
use crate::part::{PAGE_BYTES, Parameter, Part};
use crate::pins::Level::{High, HighVoltage, Low};
use crate::pins::Pin::{Acc, ByteN, CeN, OeN, ResetN, Vcc, WeN};
use crate::pins::{Bits, HostPins, Level, Pin};
use crate::time::Time;

/// From one edge to the next: longer than a glitch, and shorter than any tREADY.
pub(super) const PAUSE: Time = Time::ns(10);

/// How many of the core's deadlines it takes, at most, to see what an edge has started.
const DEADLINES: u8 = 4;

/// One clock with new inputs, and then one at each of the next `deadlines` that the core has.
struct Row {
    inputs: Inputs,
    deadlines: u8,
}

/// The measurement of one figure, which counts from the first of the `rows`.
pub(super) struct Trial {
    pub figure: Figure,
    pub rows: Range<usize>,
    /// It is only for the parts with these unlock addresses.
    pub unlock: Option<[u32; 2]>,
}

pub(crate) struct Plan {
    rows: Vec<Row>,
    pub(super) trials: Vec<Trial>,
    /// The pins as of the last row.
    host: HostPins,
    /// The addresses that commands are being given at.
    unlock: Option<[u32; 2]>,
}

impl Plan {
    /// A plan that asks nothing.
    pub const EMPTY: Self =
        Self { rows: Vec::new(), trials: Vec::new(), host: HostPins::IDLE, unlock: None };

    /// The test of any one of `parts`.
    pub fn new(parts: impl IntoIterator<Item = Part>) -> Self {
        let mut plan = Self::EMPTY;
        plan.renew();
        plan.reads();
        plan.wake_ups();

        let mut latencies: BTreeMap<[u32; 2], BTreeSet<Time>> = BTreeMap::new();
        for sheet in parts.into_iter().map(|part| part.datasheet) {
            let latency = Some(sheet.performance.suspend).filter(|&time| time > Time::ZERO);
            latencies.entry(sheet.unlock).or_default().extend(latency);
        }
        for (unlock, latencies) in latencies {
            plan.renew();
            plan.unlock = Some(unlock);
            plan.programs();
            plan.abort();
            plan.erases();
            plan.suspend(latencies);
        }
        plan
    }

    fn renew(&mut self) {
        for _ in 0..2 {
            self.edge(&[]);
            self.last_row().inputs.reset = 1;
        }
    }

    fn reads(&mut self) {
        self.settle(&[(CeN, Low), (OeN, Low)]);
        self.host.a = Bits::known(PAGE_BYTES);
        self.time(&[], &[Figure::Access(Parameter::Acc), Figure::Hold]);
        self.host.a = Bits::known(PAGE_BYTES + 1);
        self.time(&[], &[Figure::Access(Parameter::Pacc)]);
        let floats = [Figure::LowLanesFloat, Figure::HighLanesFloat(Parameter::Df)];
        for (strobe, access) in [(CeN, Parameter::Ce), (OeN, Parameter::Oe)] {
            self.time(&[(strobe, High)], &floats);
            self.time(&[(strobe, Low)], &[Figure::Access(access)]);
        }
        self.time(&[(ByteN, Low)], &[Figure::HighLanesFloat(Parameter::Flqz)]);
        self.time(&[(ByteN, High)], &[Figure::Access(Parameter::Fhqv)]);
    }

    /// A long RESET# pulse and a short one, in the read that `reads` has left open.
    fn wake_ups(&mut self) {
        self.settle(&[(ResetN, Low)]);
        self.time(&[(ResetN, High)], &[Figure::Access(Parameter::Rh)]);
        let fell = self.edge(&[(ResetN, Low)]);
        self.settle(&[(ResetN, High)]);
        self.measure(fell, Figure::Access(Parameter::ReadyIdle));
        self.settle(&[(CeN, High), (OeN, High)]);
    }

    fn programs(&mut self) {
        for (accelerated, acc) in [(false, High), (true, HighVoltage)] {
            for narrow in [false, true] {
                self.host.controls.set(Acc, acc);
                self.host.controls.set(ByteN, Level::from(!narrow));
                // VHH puts the part in unlock bypass.
                if !accelerated {
                    self.unlock();
                }
                self.command(PROGRAM);
                let written = self.write(0, u32::MAX);
                self.last_row().deadlines = DEADLINES;
                if !accelerated {
                    self.measure(written, Figure::Busy);
                }
                self.measure(written, Figure::Program { narrow, accelerated });
            }
        }
        self.edge(&[(Acc, High), (ByteN, High)]);
    }

    fn abort(&mut self) {
        self.unlock();
        self.command(PROGRAM);
        self.write(0, u32::MAX);
        let fell = self.edge(&[(ResetN, Low)]);
        self.settle(&[(ResetN, High)]);
        self.measure(fell, Figure::Abort);
    }

    fn erases(&mut self) {
        let written = self.erase(0, SECTOR_ERASE);
        self.settle(&[(CeN, Low), (OeN, Low)]);
        self.measure(written, Figure::EraseWindow);
        self.cut_short(written, Figure::SectorErase);

        let written = self.erase(self.unlock_addresses()[0], CHIP_ERASE);
        self.cut_short(written, Figure::ChipErase);
    }

    fn cut_short(&mut self, written: usize, erase: Figure) {
        self.edge(&[(CeN, High), (OeN, High), (Vcc, Low)]);
        self.measure(written, erase);
        self.edge(&[(Vcc, High)]);
    }

    /// A running erase has a deadline every picosecond, so this looks only on either side of the
    /// `latencies` that the tables have, and once long after.
    fn suspend(&mut self, latencies: BTreeSet<Time>) {
        self.erase(0, SECTOR_ERASE);
        self.last_row().deadlines = DEADLINES;
        let written = self.write(0, SUSPEND);
        let either_side = latencies.iter().flat_map(|&latency| [latency - Time::ps(1), latency]);
        let mut last = Time::ZERO;
        for time in either_side.chain(latencies.last().map(|&longest| longest * 2)) {
            self.edge(&[]);
            self.last_row().inputs.dt = (time - last).as_ps().unsigned_abs();
            last = time;
        }
        self.measure(written, Figure::Suspend);
    }

    fn erase(&mut self, address: u32, command: u32) -> usize {
        self.unlock();
        self.command(ERASE_SETUP);
        self.unlock();
        self.write(address, command)
    }

    fn unlock_addresses(&self) -> [u32; 2] {
        self.unlock.expect("commands come after their addresses are chosen")
    }

    fn command(&mut self, opcode: u32) {
        self.write(self.unlock_addresses()[0], opcode);
    }

    fn unlock(&mut self) {
        for (address, data) in self.unlock_addresses().into_iter().zip(UNLOCK_DATA) {
            self.write(address, data);
        }
    }

    /// Returns the row in which the write ends. In the narrow mode, the unlock addresses go on
    /// with their alternating bits into A-1.
    fn write(&mut self, address: u32, data: u32) -> usize {
        (self.host.a, self.host.dq) = (Bits::known(address), Bits::known(data));
        self.host.a_m1 = Level::from(address & 1 == 0);
        self.edge(&[(CeN, Low), (WeN, Low)]);
        self.edge(&[(CeN, High), (WeN, High)])
    }

    /// Adds a row, and returns its number.
    fn edge(&mut self, changes: &[(Pin, Level)]) -> usize {
        changes.iter().for_each(|&(pin, level)| self.host.controls.set(pin, level));
        let mut inputs = Inputs { dt: PAUSE.as_ps().unsigned_abs(), ..Inputs::default() };
        apply(&mut inputs, &self.host, u32::MAX);
        self.rows.push(Row { inputs, deadlines: 0 });
        self.rows.len() - 1
    }

    /// An edge, and the wait for all that comes of it.
    fn settle(&mut self, changes: &[(Pin, Level)]) -> usize {
        let row = self.edge(changes);
        self.last_row().deadlines = DEADLINES;
        row
    }

    fn time(&mut self, changes: &[(Pin, Level)], figures: &[Figure]) {
        let row = self.settle(changes);
        figures.iter().for_each(|&figure| self.measure(row, figure));
    }

    /// The rows so far, `from` that one on, show `figure`.
    fn measure(&mut self, from: usize, figure: Figure) {
        self.trials.push(Trial { figure, rows: from..self.rows.len(), unlock: self.unlock });
    }

    fn last_row(&mut self) -> &mut Row {
        self.rows.last_mut().expect("an edge has been made")
    }

    /// Plays the rows on a built-in core, which then needs a reset.
    pub(in crate::model) fn play(&self, core: &mut Verilated) -> Vec<Answer> {
        let (mut answers, mut outputs) = (Vec::new(), Outputs::default());
        for (row, &Row { mut inputs, deadlines }) in self.rows.iter().enumerate() {
            for _ in 0..=deadlines {
                core.step(&inputs, &mut outputs);
                answers.push(Answer::new(row, inputs.dt, outputs.drive, outputs.trace_remaining));
                inputs.dt = outputs.wake;
                if outputs.wake == u64::MAX {
                    break;
                }
            }
        }
        answers
    }

    /// The rows in hexadecimal, as the plain drop-in models carry them.
    pub fn table(&self) -> Vec<String> {
        self.rows.iter().map(Row::hex).collect()
    }
}

impl Row {
    /// In whole digits, which `nor_stream.sv` cuts down to the ports.
    fn hex(&self) -> String {
        let Inputs { reset, dt, control, address, dq, .. } = self.inputs;
        format!("{:02x}{:x}{dt:08x}{control:03x}{address:06x}{dq:08x}", self.deadlines, 1 - reset)
    }
}
