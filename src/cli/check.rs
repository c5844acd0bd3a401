//! `norbench check`.

use std::io::BufRead;
use std::path::PathBuf;

use clap::ValueEnum;

use super::cosim_common::Judging;
use super::part_files::PartFiles;
use super::reporting::{CycleArguments, ReportArguments, Reporting, WaveArguments, duration};
use super::{Exit, Format, terminal};
use crate::capture::{Capture, Hints, Radix, Settings};
use crate::checker::{Code, Conditions};
use crate::cosim::stream;
use crate::error::{Diagnostic, Result};
use crate::part::{Part, Side};
use crate::pins::Width;
use crate::render::Document;
use crate::time::Time;

const EXAMPLES: &str = "\
Examples:
  norbench check sim.vcd --part am29lv800bb-90
  norbench check ila.csv --part am29lv800bb-90 --period 10ns --setup 4ns
  norbench check z80.sr --part am29f016-90 --map ce_n=/MREQ --side host
  norbench check 8051.sr --part am29f016-90 --map ad=P0.7..P0.0 --map ale=ALE --map oe_n=PSEN
  norbench check la.csv --part am29f016-90 --map ce_n=0 --map 'we_n=!D0' --map oe_n=D1";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A VCD, FST, sigrok .sr or CSV file, or a +norbench_stream file, perhaps gzipped; - for standard input
    capture: PathBuf,

    /// The part, as in am29lv800bb-90 [default: the file's, if norbench wrote it]
    #[arg(long, value_name = "NAME-GRADE")]
    part: Option<String>,

    #[command(flatten)]
    files: PartFiles,

    /// The bus width, if BYTE# or WORD# was not captured [default: that of the data bus]
    #[arg(long, value_name = "8|16|32")]
    width: Option<Width>,

    /// Say which signal is a pin: ce_n, oe_n, we_n, a, dq, a_m1, dq_oe, reset_n, byte_n, ry_by_n;
    /// ad and ale, a multiplexed bus and its latch's strobe; or sample, which rises when the host samples.
    /// SIGNAL is a name, a slice (bus[7:0]), channels (D7..D0), 0, 1, or a list of these, the most
    /// significant first; ! inverts
    #[arg(long, value_name = "ROLE=SIGNAL")]
    map: Vec<String>,

    /// Whose obligations to check
    #[arg(long, value_enum, ignore_case = true, default_value = "both")]
    side: Sides,

    /// How long before the end of a read the host samples
    #[arg(long, value_name = "TIME", value_parser = duration)]
    setup: Option<Time>,

    /// The uncertainty of every measure [default: an analyser's sample period; 0 for a simulator]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    resolution: Option<Time>,

    /// The time per sample, row or tick, for a file that has no times
    #[arg(long, value_name = "TIME", value_parser = period)]
    period: Option<Time>,

    /// What 1 stands for in a time column or a dump's times, as in ns or 20ns [default: the file's]
    #[arg(long, value_name = "UNIT", value_parser = time_unit)]
    time_unit: Option<Time>,

    /// The radix of a CSV's buses, where it states none [default: what their digits show]
    #[arg(long, value_name = "hex|decimal|octal|binary", value_parser = radix)]
    radix: Option<Radix>,

    /// The level between low and high, for a CSV of voltages from an oscilloscope
    #[arg(long, value_name = "VOLTS", value_parser = volts)]
    threshold: Option<f64>,

    #[command(flatten)]
    cycles: CycleArguments,

    #[command(flatten)]
    wave: WaveArguments,

    #[command(flatten)]
    reports: ReportArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sides {
    Host,
    Device,
    Both,
}

impl Sides {
    fn list(self) -> Vec<Side> {
        match self {
            Self::Host => vec![Side::Host],
            Self::Device => vec![Side::Device],
            Self::Both => Side::BOTH.to_vec(),
        }
    }
}

fn period(text: &str) -> Result<Time> {
    let time = duration(text)?;
    if time == Time::ZERO {
        Err(Diagnostic::new("it must be more than 0").into())
    } else {
        Ok(time)
    }
}

fn time_unit(text: &str) -> Result<Time> {
    if text.starts_with(char::is_alphabetic) { period(&format!("1{text}")) } else { period(text) }
}

fn radix(name: &str) -> Result<Radix, &'static str> {
    Radix::named(name)
        .filter(|&radix| radix != Radix::Other)
        .ok_or("use hex, decimal, octal or binary")
}

fn volts(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches(['V', 'v', ' ']).parse().ok();
    number.filter(|volts: &f64| volts.is_finite()).ok_or("write it in volts, as in 1.5V")
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let inputs = arguments.files.paths.iter().chain([&arguments.capture]);
    arguments.reports.keep_apart(inputs, &[arguments.wave.output()])?;
    let named = arguments.files.part(arguments.part.as_deref())?;
    if let Some(stream) = stream::open(&arguments.capture) {
        return check_stream(stream, named, &arguments, format);
    }
    let Arguments { width, map, setup, resolution, .. } = arguments;
    let Arguments { period, time_unit, radix, threshold, .. } = arguments;
    let capture =
        Capture::open(&arguments.capture, &Hints { period, time_unit, radix, threshold })?;
    let part = if named.is_some() { named } else { capture.part(&arguments.files.catalogue()?)? };
    let Some(part) = part else {
        let help = "name it, as in --part am29lv800bb-90; `norbench parts` lists them";
        return Err(Diagnostic::new("the capture does not say which part it is of")
            .help(help)
            .into());
    };
    let sides = arguments.side.list();

    let reporting = Reporting::open(&arguments.reports, format)?;
    let mut observers = arguments.wave.observers(part)?;
    observers.extend(reporting.observers(part));
    observers.extend(arguments.cycles.observer());
    let skew = arguments.cycles.skew;
    let mut report =
        capture.check(&Settings { part, width, map, sides, setup, skew, resolution }, observers)?;
    // The text report has it among its findings, where a person will see it.
    let cut_short = report.findings.iter().find(|finding| finding.code == Code::Truncated);
    if let Some(finding) = cut_short.filter(|_| format == Format::Json) {
        terminal::remark(&format!("warning: {}", finding.message));
    }
    reporting.deliver(&mut report)
}

/// What the plain models wrote names its own parts, pins and times.
fn check_stream(
    stream: impl BufRead,
    named: Option<Part>,
    arguments: &Arguments,
    format: Format,
) -> Result<Exit> {
    let Arguments { capture, width, map, setup, resolution, period, cycles, wave, reports, .. } =
        arguments;
    let refusal =
        |mistake: String, help: &str| Diagnostic::new(mistake).in_file(capture).help(help).into();
    let has_hints =
        arguments.time_unit.is_some() || arguments.radix.is_some() || arguments.threshold.is_some();
    if width.is_some() || !map.is_empty() || resolution.is_some() || period.is_some() || has_hints {
        let mistake = "this is the models' own stream, which has its pins and exact times";
        return Err(refusal(
            mistake.to_owned(),
            "leave out --width, --map and the options for reading a capture",
        ));
    }
    let conditions =
        Conditions { setup: *setup, sides: arguments.side.list(), ..Conditions::default() };
    let judging =
        Judging { conditions, catalogue: arguments.files.catalogue()?, cycles, wave, reports };
    judging.deliver(format, |judge| {
        let outcome = stream::check(stream, capture, judge)?;
        match named.filter(|&part| outcome.reports().iter().all(|report| report.part != part)) {
            Some(part) => {
                Err(refusal(format!("no flash in this stream is the {part}"), "leave out --part"))
            }
            None => Ok(outcome),
        }
    })
}
