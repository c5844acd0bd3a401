//! `norbench run`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::reporting::{ReportArguments, Reporting, WaveArguments};
use super::{Format, Outcome, terminal};
use crate::bench::{Bench, IdealHost, Options};
use crate::checker::Conditions;
use crate::error::Result;
use crate::files::OutputFile;
use crate::image::{self, Image};
use crate::model::{Durations, Straps, ZeroToOne};
use crate::part::Part;
use crate::pins::{Offset, Width};
use crate::script::Source;

const EXAMPLES: &str = "\
Examples:
  norbench run boot.nor --wave boot.vcd
  norbench run update.nor --part am29f016-90 --image old.bin --save new.hex --durations max";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The .nor script
    script: PathBuf,

    /// The part, as in am29lv800bb-90 [default: the script's]
    #[arg(long, value_name = "NAME-GRADE")]
    part: Option<Part>,

    /// The bus width [default: the script's, or the part's widest]
    #[arg(long, value_name = "8|16|32")]
    width: Option<Width>,

    /// What the array holds at the start: raw, Intel HEX or S-records
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,

    /// Write the array at the end: .hex is Intel HEX, .srec is S-records, and others are raw
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// How long programs and erases take
    #[arg(long, default_value = "typical", ignore_case = true,
          value_parser = choice([("typical", Durations::Typical), ("max", Durations::Max)]))]
    durations: Durations,

    /// What programming a 1 over a 0 does; the datasheets allow either
    #[arg(long, default_value = "fail", ignore_case = true,
          value_parser = choice([("fail", ZeroToOne::Fail), ("succeed", ZeroToOne::Succeed)]))]
    zero_to_one: ZeroToOne,

    /// The Am29PDL128G's SecSi sector comes locked, with a serial number
    #[arg(long)]
    factory_locked: bool,

    /// Chooses the cells that an interrupted operation leaves changed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u16,

    #[command(flatten)]
    wave: WaveArguments,

    #[command(flatten)]
    reports: ReportArguments,
}

/// Reads one of two words, which keeps clap's traits off the library's public types.
fn choice<T: Copy + Send + Sync + 'static>(
    choices: [(&'static str, T); 2],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name))
        .map(move |word| choices[usize::from(word.eq_ignore_ascii_case(choices[1].0))].1)
}

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Outcome> {
    let Arguments { durations, zero_to_one, factory_locked, seed, .. } = arguments;
    let script = Source::read(&arguments.script)?.compile(arguments.part, arguments.width)?;
    let part = script.part;
    let image = arguments.image.map(|path| Image::read(&path, part, Offset(0))).transpose()?;
    let save = arguments.save.as_deref().map(OutputFile::create).transpose()?;
    let reporting = Reporting::open(&arguments.reports, format)?;

    let straps = Straps { durations, zero_to_one, factory_locked, seed };
    let options = Options { straps, ..Options::default() }.width(script.width);
    let mut observers = arguments.wave.observers(part)?;
    observers.extend(reporting.observers(part));
    let host = Box::new(IdealHost::new(part));
    let mut bench = Bench::assemble(part, &options, &Conditions::default(), host, observers)?;
    for (start, bytes) in image.unwrap_or_default().segments {
        bench.load_at(start, &bytes);
    }

    let bar = terminal::progress_bar("{bytes} of {total_bytes}");
    let mut progress = |line: usize, done: usize, total: usize| {
        bar.set_message(format!("line {line}"));
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    };
    let mut report = script.run(bench, &mut progress, |bench| {
        save.map_or(Ok(()), |file| image::save(file, &bench.contents()))
    })?;
    bar.finish_and_clear();
    reporting.deliver(&mut report)
}
