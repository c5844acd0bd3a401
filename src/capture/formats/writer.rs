//! What the program that wrote a VCD or FST file means for its times.

use super::number::Tick;
use super::{Hints, Result, needs_period};
use crate::capture::signal::{Header, Origin};
use crate::time::Time;

// Marks in a writer's name, in lower case. One with spaces around it is a whole word.
const ON_CHIP: [&str; 6] =
    ["vivado v", "chipscop", "signaltap", "signal tap", " ila ", "integrated logic"];
const ANALYSERS: [&str; 26] = [
    "sigrok",
    "pulseview",
    "dsview",
    "dslogic",
    "saleae",
    "kingst",
    "digilent",
    "waveforms",
    "chronovu",
    "zeroplus",
    "ikalogic",
    "scanastudio",
    "logicport",
    "intronix",
    "openbench",
    " sump ",
    " ols ",
    " asix ",
    " acute ",
    "picoscope",
    "hantek",
    "keysight",
    "agilent",
    "tektronix",
    "logic analy",
    "logicanaly",
];
const SIMULATORS: [&str; 25] = [
    "norbench",
    "icarus",
    "verilat",
    "ghdl",
    " nvc ",
    "modelsim",
    "questa",
    " vcs ",
    "xmsim",
    "ncsim",
    "xcelium",
    "verilog xl",
    "aldec",
    "riviera",
    "active hdl",
    "xsim",
    " isim ",
    "simulator",
    "systemc",
    "myhdl",
    "pymtl",
    "amaranth",
    "migen",
    "yosys",
    " cvc ",
];

/// What a dump says about its own times.
#[derive(Default)]
pub(super) struct Credits {
    pub version: String,
    /// The first comment, which may name the writer if the version does not.
    pub comment: String,
    pub timescale: Option<Tick>,
    /// The sample rate, which sigrok states.
    pub rate: Option<Tick>,
    /// The ticks in a sample, which SignalTap shows by numbering some.
    pub sample_ticks: Option<u64>,
    /// It lacks `$enddefinitions`, as Migen's files do.
    pub is_migens: bool,
}

impl Credits {
    /// Tells the `header`, which has its signals, what made the file. Returns the time per tick.
    pub fn settle(self, header: &mut Header, hints: &Hints) -> Result<Tick> {
        self.version.trim().clone_into(&mut header.version);
        // Any comment may speak of waveforms or a simulator.
        let comment = self.comment.to_lowercase().replace("waveforms", "").replace("simulator", "");
        let writer = if header.version.is_empty() { &comment } else { &header.version };
        let name =
            format!(" {} ", writer.to_lowercase().replace(|c: char| !c.is_alphanumeric(), " "));
        let is_among = |marks: &[&str]| marks.iter().any(|mark| name.contains(mark));
        let has = |name: &str| header.signals.iter().any(|signal| signal.name == name);
        let is_own = header.version.starts_with("norbench");
        let is_on_chip = self.sample_ticks.is_some()
            || (has("_TRIGGER") && has("_WINDOW"))
            || (is_among(&ON_CHIP) && !is_among(&SIMULATORS));

        let tick = if let Some(unit) = hints.time_unit {
            header.uses_time_unit = true;
            Tick::of(unit)
        } else if is_on_chip {
            header.uses_period = true;
            let lack = || {
                needs_period(
                    "time, since an on-chip analyser counts samples whatever its $timescale says",
                    "sample",
                )
            };
            let sample = hints.period.map(Tick::of).ok_or_else(lack)?;
            sample.divided(self.sample_ticks.unwrap_or(1)).unwrap_or(sample)
        } else {
            self.stated_tick(header, hints)?
        };

        header.origin = match self.rate {
            _ if is_on_chip => Origin::OnChip,
            Some(rate) => Origin::Sampled(rate.period()),
            None if is_own && !header.version.ends_with("excerpt") => Origin::Norbench,
            None if !is_own && is_among(&ANALYSERS) => Origin::Gridded(tick.period()),
            None => {
                header.is_exact_by_assumption = !is_among(&SIMULATORS) && !self.is_migens;
                Origin::Simulator
            }
        };
        if header.origin == Origin::Simulator
            && tick.period() >= Time::ms(1)
            && !header.uses_time_unit
        {
            header.caveats.push(format!(
                "a tick of this dump is {}, as when a design has no `timescale; --time-unit says what was meant",
                tick.period()
            ));
        }
        if name.contains("quartus vcd") && !is_on_chip && !header.uses_time_unit {
            header.caveats.push(
                "if SignalTap wrote this file, its times hold only if the export was given the \
                 sample clock's true period; --time-unit replaces its $timescale"
                    .to_owned(),
            );
        }
        Ok(tick)
    }

    fn stated_tick(&self, header: &mut Header, hints: &Hints) -> Result<Tick> {
        header.uses_period = self.timescale.is_none();
        if let Some(tick) = self.timescale.or(hints.period.map(Tick::of)) {
            return Ok(tick);
        }
        let tick = Tick::power_of_ten(-9).filter(|_| self.is_migens);
        header.caveats.push(
            "the file has no $timescale, and a tick is taken as 1 ns, as is Migen's habit; \
             --period says otherwise"
                .to_owned(),
        );
        tick.ok_or_else(|| needs_period("$timescale", "tick"))
    }
}
