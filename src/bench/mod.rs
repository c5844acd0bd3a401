//! The testbench: pins, bus cycles and whole algorithms, with every edge checked.

mod algorithms;
mod expectations;
mod host;
mod images;
mod options;
mod plan;
mod rig;
mod service;
mod times;

pub use algorithms::Identity;
pub(crate) use host::{Host, IdealHost};
pub use options::Options;
pub(crate) use rig::Rig;
pub(crate) use times::Times;

use crate::checker::{Conditions, Fault, Scoreboard, Timeout};
use crate::error::{Error, Result};
use crate::monitor::Observers;
use crate::part::{Feature, Parameter, Part};
use crate::pins::{Address, Bits, Level, Pin, Width};
use crate::report::{Policy, Report};
use crate::time::Time;
use crate::wave;

/// One Verilated part on a bus of its own, with the checker watching.
///
/// At time 0 the part is powered, settled and erased, the strobes are high, the address is 0 and
/// DQ floats. Bus cycles follow each other as closely as the datasheet allows; setting or probing
/// pins straight after one first lets it finish. A method returns an error only for a request that
/// makes no sense. Whatever the part or the timing does wrong becomes a finding in the [`Report`].
///
/// ```
/// use norbench::{Bench, Level, Parameter, Pin, Time};
///
/// let mut bench = Bench::new("am29lv800bb-90".parse()?);
/// bench.set_address(0x100)?;
/// bench.set(Pin::CeN, Level::Low)?;
/// bench.set(Pin::OeN, Level::Low)?;
/// bench.wait(Time::ns(89))?;
/// assert_eq!(bench.probe()?.value(), None); // Still X.
/// bench.set(Pin::OeN, Level::High)?;
///
/// let report = bench.finish()?;
/// assert!(report.has(Parameter::Acc), "{report}");
/// # Ok::<(), norbench::Error>(())
/// ```
pub struct Bench {
    pub(crate) rig: Rig,
    host: Box<dyn Host>,
    /// The width at the start, which the report states.
    first_width: Width,
    stuck_words: usize,
    /// The host has relied on RY/BY#.
    watches_ready: bool,
    image_notes: Vec<String>,
    measures_model: bool,
    figures: algorithms::Figures,
    policy: Policy,
}

impl Bench {
    /// The part on its widest bus, with typical program and erase times.
    pub fn new(part: Part) -> Self {
        let (options, conditions) = (Options::default(), Conditions::default());
        let rig = Rig::new(part, part.widest(), &options, &conditions, Vec::new());
        Self::on(rig, Box::new(IdealHost::new(part)))
    }

    /// Fails if the part lacks something that `options` asks for, or the waveform's file cannot
    /// be created, or with [`Error::Miscompiled`].
    pub fn with_options(part: Part, options: &Options) -> Result<Self> {
        Self::observed(part, options, Vec::new())
    }

    pub(crate) fn observed(part: Part, options: &Options, observers: Observers) -> Result<Self> {
        let host = Box::new(IdealHost::new(part));
        Self::assemble(part, options, &Conditions::default(), host, observers)
    }

    pub(crate) fn assemble(
        part: Part,
        options: &Options,
        conditions: &Conditions,
        host: Box<dyn Host>,
        mut observers: Observers,
    ) -> Result<Self> {
        let width = part.choose_width(options.width)?;
        if options.straps.factory_locked && !part.has(Feature::SecSi) {
            return Err(part.lacks("SecSi sector for the factory to lock"));
        }
        if let Some(path) = &options.wave {
            observers.push(wave::recorder(path, part)?);
        }
        let rig = Rig::new(part, width, options, conditions, observers);
        let (measures_model, policy) = (options.measures_model, options.policy.clone());
        let bench = Self { measures_model, policy, ..Self::on(rig, host) };
        bench.verify_model().map(|()| bench)
    }

    fn verify_model(&self) -> Result<()> {
        if self.measures_model { Ok(()) } else { self.rig.verify_model() }
    }

    fn on(rig: Rig, host: Box<dyn Host>) -> Self {
        let figures = algorithms::Figures::of(rig.part);
        Self {
            first_width: rig.width(),
            rig,
            host,
            stuck_words: 0,
            watches_ready: false,
            image_notes: Vec::new(),
            measures_model: false,
            figures,
            policy: Policy::default(),
        }
    }

    /// The part under test.
    pub fn part(&self) -> Part {
        self.rig.part
    }

    /// The width that BYTE# or WORD# selects now.
    pub fn width(&self) -> Width {
        self.rig.width()
    }

    /// The simulated time.
    pub fn now(&self) -> Time {
        self.rig.now()
    }

    /// Sets a pin. No time passes, and all changes at one instant are simultaneous.
    pub fn set(&mut self, pin: Pin, level: Level) -> Result<()> {
        self.part().check_level(pin, level)?;
        self.settle()?;
        let host = &mut self.rig.host;
        if pin == Pin::A9 && level != Level::HighVoltage {
            host.a = host.a.with_line(9, level);
            host.controls.set(pin, Level::High);
        } else {
            host.controls.set(pin, level);
        }
        Ok(())
    }

    /// Sets the address pins, in units of the bus width: in the narrow mode bit 0 is A-1.
    pub fn set_address(&mut self, address: impl Into<Bits>) -> Result<()> {
        let address = address.into();
        self.check_address(Address(address.ones()))?;
        self.settle()?;
        self.rig.set_address(address);
        Ok(())
    }

    /// Drives the data lanes, or lets go of them with [`Bits::FLOATING`].
    pub fn set_data(&mut self, data: impl Into<Bits>) -> Result<()> {
        let data = data.into();
        self.width().check(data.ones())?;
        self.settle()?;
        self.rig.set_data(data);
        Ok(())
    }

    /// Lets time pass.
    pub fn wait(&mut self, duration: Time) -> Result<()> {
        if !(Time::ZERO..=Time::LIMIT).contains(&duration) {
            return Err(Error::TimeLimit);
        }
        let end = self.now() + duration;
        self.host.idle(&mut self.rig, end)
    }

    /// Waits for tBUSY, and then for RY/BY# to be high. If it never will be, that is a `timeout`.
    ///
    /// On a part with no RY/BY# it waits until the operation has ended and its data can be read,
    /// and the report says that a real host could not.
    pub fn wait_ready(&mut self) -> Result<()> {
        self.watches_ready = true;
        self.sleep_until_ready()
    }

    /// It stands for polling, in an algorithm that looks at the result afterwards.
    pub(crate) fn sleep_until_ready(&mut self) -> Result<()> {
        self.wait(self.figures.busy)?;
        self.settle()?;
        if !self.rig.advance_until_ready(None)? {
            let activity = self.rig.settled().trace.activity;
            self.rig.report(Fault::Timeout(Timeout::NeverReady(activity)));
        }
        self.pause(self.part().datasheet.performance.data_settle)
    }

    /// A wait that only some parts need, from the end of the last cycle.
    #[inline]
    fn pause(&mut self, duration: Time) -> Result<()> {
        if duration == Time::ZERO {
            return Ok(());
        }
        self.wait(Time::ZERO)?;
        self.wait(duration)
    }

    /// What is on the data lanes now. A probe is not the host, so looking early is no fault.
    pub fn probe(&mut self) -> Result<Bits> {
        self.settle()?;
        Ok(self.rig.data())
    }

    /// Whether RY/BY# is high; on a part without it, whether no operation is running.
    pub fn is_ready(&mut self) -> bool {
        self.watches_ready = true;
        self.rig.ready() == Level::High
    }

    /// One read cycle, as fast as the grade allows. Returns what the host sampled.
    pub fn read(&mut self, address: impl Into<Address>) -> Result<Bits> {
        let address = address.into();
        self.check_address(address)?;
        self.host.read(&mut self.rig, address)
    }

    /// One write cycle, as fast as the grade allows.
    pub fn write(&mut self, address: impl Into<Address>, data: u32) -> Result<()> {
        let address = address.into();
        self.check_address(address)?;
        self.width().check(data)?;
        self.host.write(&mut self.rig, address, data)
    }

    /// Times later cycles by `time` instead of the datasheet's figure for `parameter`. The other
    /// edges move to keep their limits where they can. tCP, tCPH, tWS, tWH or tGHEL makes writes
    /// CE#-controlled.
    pub fn set_timing(&mut self, parameter: Parameter, time: Time) -> Result<()> {
        self.host.retime(parameter, time)
    }

    /// Ends the run, and completes the waveform if there is one.
    ///
    /// Each model is timed against its table as it is made. If Verilator has compiled it wrongly,
    /// there is no report, but [`Error::Miscompiled`].
    pub fn finish(mut self) -> Result<Report> {
        self.verify_model()?;
        self.settle()?;
        self.rig.probe();
        let now = self.now();
        self.rig.monitor.announce(&self.policy);
        let mut report = self.rig.monitor.finish(now, self.first_width)?;
        report.notes.append(&mut self.image_notes);
        report.notes.extend(self.rig.note);
        if self.watches_ready && !report.part.has(Feature::ReadyPin) {
            report.caveat(format!(
                "the {} has no RY/BY#, so the model said when it was ready; a real host must poll",
                report.part.title()
            ));
        }
        report.apply(&self.policy);
        Ok(report)
    }

    /// Adds what a script allows.
    pub(crate) fn allow(&mut self, policy: &Policy) {
        self.policy.merge(policy);
    }

    /// Says which line of a script is driving the pins.
    pub(crate) fn at_line(&mut self, line: usize) {
        self.rig.monitor.at_line(Some(line));
    }

    pub(crate) fn read_pulse_started(&self) -> Time {
        self.rig.monitor.read_pulse_started()
    }

    /// The host looks at status bits at `address`, so its read there is a poll.
    pub(crate) fn status_was_checked(&mut self, address: Option<Address>) {
        if let Some(address) = address {
            self.rig.monitor.status_was_checked(address.offset(self.width()));
        }
    }

    pub(crate) fn score(&self) -> &Scoreboard {
        self.rig.monitor.score()
    }

    fn settle(&mut self) -> Result<()> {
        self.host.settle(&mut self.rig)
    }

    #[inline]
    fn check_address(&self, address: Address) -> Result<()> {
        // Summing the sector map for each cycle would show in the benchmark.
        if u64::from(address.0) * u64::from(self.width().bytes()) < self.figures.bytes {
            return Ok(());
        }
        self.part().check_address(address, self.width())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `Bench::set` refuses these pins, but every core has the same ports.
    #[test]
    fn a_core_ignores_the_inputs_that_its_part_lacks() {
        for (pin, level) in [(Pin::WpN, Level::Low), (Pin::Acc, Level::HighVoltage)] {
            let mut bench = Bench::new("am29lv800bb-90".parse().unwrap());
            bench.protect(0x8000).unwrap();
            bench.rig.host.controls.set(pin, level);
            let words = [0, 0x8000].map(|address| {
                bench.command(0xA0).unwrap();
                bench.write(address, 0x1234).unwrap();
                bench.wait(Time::us(360)).unwrap();
                bench.read(address).unwrap()
            });
            assert_eq!(words, [0x1234, 0xFFFF].map(Bits::known), "{pin:?}");
        }
    }
}
