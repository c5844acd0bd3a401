//! `norbench run`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::part_files::PartFiles;
use super::reporting::{ReportArguments, Reporting, WaveArguments};
use super::{Exit, Format, terminal};
use crate::bench::Bench;
use crate::board::{Board, Target};
use crate::error::Result;
use crate::image::{self, ByteOrder, Destination, Image, ImageOptions, Socket};
use crate::model::{Durations, Straps, ZeroToOne};
use crate::part::Part;
use crate::pins::{Offset, Width};
use crate::script::{Source, require_evidence};

const EXAMPLES: &str = "\
Examples:
  norbench run boot.nor --wave boot.vcd
  norbench run update.nor --part am29f016-90 --image old.bin --save new.hex --durations max
  norbench run update.nor --board board.toml";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The .nor script
    script: PathBuf,

    /// Use this board's host and delays. The run fails if the board does, at any corner
    #[arg(long, value_name = "FILE")]
    board: Option<PathBuf>,

    /// The part, as in am29lv800bb-90 [default: the board's, or the script's]
    #[arg(long, value_name = "NAME-GRADE")]
    part: Option<String>,

    #[command(flatten)]
    files: PartFiles,

    /// The bus width [default: the board's, the script's, or the part's widest]
    #[arg(long, value_name = "8|16|32")]
    width: Option<Width>,

    /// What the array holds at the start: raw, Intel HEX, S-records, $readmemh or ELF
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,

    /// Write the array at the end: .hex is Intel HEX, .srec S-records, .mem $readmemh, and others are raw
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// The processor's address of the flash's first byte, in hexadecimal [default: the script's,
    /// or the multiple of the part's size below the image]
    #[arg(long, value_name = "ADDR", value_parser = image::parse_base)]
    base: Option<u32>,

    /// Which byte of an image is a word's low half: the first, or the last [default: the script's, or little]
    #[arg(long, ignore_case = true,
          value_parser = choice([("little", ByteOrder::Little), ("big", ByteOrder::Big)]))]
    byte_order: Option<ByteOrder>,

    /// How long programs and erases take [default: the script's, or typical]
    #[arg(long, ignore_case = true,
          value_parser = choice([("typical", Durations::Typical), ("max", Durations::Max)]))]
    durations: Option<Durations>,

    /// What programming a 1 over a 0 does; the datasheets allow either [default: the script's, or fail]
    #[arg(long, ignore_case = true,
          value_parser = choice([("fail", ZeroToOne::Fail), ("succeed", ZeroToOne::Succeed)]))]
    zero_to_one: Option<ZeroToOne>,

    /// The Am29PDL128G's SecSi sector comes locked, with a serial number
    #[arg(long)]
    factory_locked: bool,

    /// The part takes every liberty that its datasheet allows, to find the bugs of a driver
    #[arg(long)]
    adverse: bool,

    /// Chooses the cells that an interrupted operation leaves changed, and what an adverse part does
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

pub(super) fn execute(arguments: Arguments, format: Format) -> Result<Exit> {
    let Arguments { script, board, image, save, wave, reports, files, .. } = &arguments;
    let inputs = board.iter().chain([script]).chain(&files.paths);
    let outputs = [wave.output(), ("--save", save)];
    reports.keep_apart(inputs, &outputs)?;
    // Saving over the image is how it is updated.
    reports.keep_apart(image, &[wave.output()])?;

    let source = Source::read(script, files.catalogue()?)?;
    let (name, width, catalogue) =
        (arguments.part.as_deref(), arguments.width, source.catalogue()?);
    let read_board = |path: &PathBuf| {
        let targets = source.targets(&Vec::from_iter(Part::variants()));
        let fallback = targets.ok().filter(|all| all.len() == 1).map(|all| all[0].0);
        Board::read(path, Target { catalogue: catalogue.clone(), part: name, width, fallback })
    };
    let board = board.as_ref().map(read_board).transpose()?;
    reports.keep_apart(board.iter().flat_map(|board| &board.named_files), &outputs)?;
    let (part, width) = match &board {
        Some(board) => (Some(board.part), board.width),
        None => (name.map(|name| catalogue.part(name)).transpose()?, width),
    };
    let images = ImageOptions {
        base: arguments.base,
        byte_order: arguments.byte_order,
        host_is_big_endian: board.as_ref().is_some_and(Board::is_big_endian),
    };
    let script = source.compile_with(part, width, images)?;
    let part = script.part;
    let mut socket = Socket { part, width: script.width, options: script.images };
    let image = arguments.image.as_ref().map(|path| Image::read(path, socket, Offset(0)));
    let image = image.transpose()?.unwrap_or_default();
    if arguments.save == arguments.image {
        // A file that is updated keeps its addresses.
        socket.options.base = socket.options.base.or(image.assumed_base);
    }
    let save = arguments.save.map(|path| Destination::create(&path, socket)).transpose()?;
    let reporting = Reporting::open(&arguments.reports, format)?;

    let mut options = script.options();
    let own = options.straps;
    options.straps = Straps {
        durations: arguments.durations.unwrap_or(own.durations),
        zero_to_one: arguments.zero_to_one.unwrap_or(own.zero_to_one),
        factory_locked: arguments.factory_locked || own.factory_locked,
        adverse: arguments.adverse || own.adverse,
        seed: arguments.seed,
        ..own
    };
    let mut observers = arguments.wave.observers(part)?;
    observers.extend(reporting.observers(part));
    let (mut bench, mounted) = if let Some(board) = &board {
        let (bench, mounted) = board.mount(&options, observers, &|| reporting.observers(part))?;
        (bench, Some(mounted))
    } else {
        (Bench::observed(part, &options, observers)?, None)
    };
    bench.fill(&image);

    let bar = terminal::progress_bar("{bytes} of {total_bytes}");
    let mut progress = |line: usize, done: usize, total: usize| {
        bar.set_message(format!("line {line}"));
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    };
    let judges_more = save.is_some() || arguments.wave.wave.is_some() || mounted.is_some();
    let mut report = script.run(bench, &mut progress, |bench| {
        save.map_or(Ok(()), |file| file.save(bench.contents()))
    })?;
    bar.finish_and_clear();
    report.has_evidence |= judges_more;
    require_evidence(&report, &arguments.script)?;
    if let Some(mounted) = mounted {
        mounted.complete(&mut report);
    }
    reporting.deliver(&mut report)
}
