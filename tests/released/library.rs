//! Every public Rust item, with its signature and its traits. The test is that this compiles.
//!
//! The variants of the enums that reports print are in `names.rs`.
#![allow(dead_code, reason = "the compiler checks these functions, and nothing need call them")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::str::FromStr;

use norbench::{
    Address, Bench, Bits, Bound, Code, Cycles, Diagnostic, Durations, Error, Finding, Identity,
    Level, Options, Parameter, Part, Pin, Report, Result, Sector, Severity, Side, Status, Time,
    TimingRow, Verdict, Width, ZeroToOne,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Each of the types before a colon has the traits after it.
macro_rules! implement {
    ($($($type:ty),+ : [$($bounds:tt)+];)+) => {
        $(implement!(@each [$($bounds)+] $($type),+);)+
    };
    (@each [$($bounds:tt)+] $($type:ty),+) => {
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };
    };
}

implement! {
    Address, Bits, Bound, Code, Cycles, Diagnostic, Durations, Finding, Identity, Level, Options,
    Parameter, Part, Pin, Report, Sector, Severity, Side, Status, Time, TimingRow, Verdict, Width,
    ZeroToOne: [Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static];

    Address, Bits, Bound, Code, Cycles, Durations, Level, Parameter, Part, Pin, Sector, Severity,
    Side, Status, Time, Verdict, Width, ZeroToOne: [Copy + Eq];

    Address, Bound, Code, Cycles, Finding, Parameter, Report, Severity, Side, Status, Time,
    TimingRow, Verdict, Width: [Serialize];

    Address, Bound, Code, Parameter, Part, Pin, Report, Sector, Side, Status, Time,
    Width: [Display];

    Address, Bits, Bound, Code, Level, Parameter, Pin, Severity, Side, Time, Width: [Hash];
    Address, Code, Parameter, Sector, Severity, Side, Time, Verdict, Width: [Ord];
    Address, Cycles, Durations, Options, Time, ZeroToOne: [Default];
    Parameter, Width: [DeserializeOwned];
    Part, Time, Width: [FromStr<Err = Error>];
    Diagnostic, Error: [std::error::Error + Send + Sync + Unpin + 'static];

    Address, Bits: [From<u32>];
    Bench: [Send + Unpin + 'static];
    Bits: [PartialEq<u32>];
    Code: [From<Parameter>];
    Error: [From<Diagnostic>];
    Identity: [Eq];
    Level: [From<bool>];
    Time: [Add<Output = Time> + AddAssign + Sub<Output = Time> + Neg<Output = Time>];
    Time: [Mul<i64, Output = Time> + Div<i64, Output = Time>];
    Width: [TryFrom<u32, Error = Error>];
    u32: [From<Width>];
}

// Functions whose arguments have one type.

const _: fn(Part) -> Bench = Bench::new;
const _: fn(Part, &Options) -> Result<Bench> = Bench::with_options;
const _: fn(&Bench) -> Part = Bench::part;
const _: fn(&Bench) -> Width = Bench::width;
const _: fn(&Bench) -> Time = Bench::now;
const _: fn(&mut Bench, Pin, Level) -> Result<()> = Bench::set;
const _: fn(&mut Bench, Time) -> Result<()> = Bench::wait;
const _: fn(&mut Bench) -> Result<()> = Bench::wait_ready;
const _: fn(&mut Bench) -> Result<Bits> = Bench::probe;
const _: fn(&mut Bench) -> bool = Bench::is_ready;
const _: fn(&mut Bench, Parameter, Time) -> Result<()> = Bench::set_timing;
const _: fn(&mut Bench) -> Result<Identity> = Bench::identify;
const _: fn(&mut Bench) -> Result<()> = Bench::erase_chip;
const _: fn(&mut Bench) -> Vec<u8> = Bench::contents;
const _: fn(Bench) -> Result<Report> = Bench::finish;

const _: fn(Options, Width) -> Options = Options::width;
const _: fn(Options, Durations) -> Options = Options::durations;
const _: fn(Options, ZeroToOne) -> Options = Options::zero_to_one;
const _: fn(Options, bool) -> Options = Options::factory_locked;
const _: fn(Options, u16) -> Options = Options::seed;

const _: [fn(Part) -> &'static str; 2] = [Part::name, Part::grade];
const _: fn(Part) -> u32 = Part::bytes;
const _: fn(Part) -> &'static [Width] = Part::widths;
const _: fn(Part, Parameter) -> Option<Time> = Part::limit;
const _: fn(Sector, Width) -> Address = Sector::address;
const _: fn(Sector) -> u32 = Sector::bytes;

const _: fn(&Report) -> bool = Report::is_clean;
const _: fn(&Report, Parameter, Side) -> Option<&TimingRow> = Report::row;
const _: fn(Code) -> &'static str = Code::name;

// Constants, and functions that a constant may call.

const _: fn(i64) -> [Time; 5] =
    |count| [Time::ps, Time::ns, Time::us, Time::ms, Time::s].map(|unit| unit(count));
const _: [Time; 5] = [Time::ps(1), Time::ns(1), Time::us(1), Time::ms(1), Time::s(1)];
const _: [i64; 2] = [Time::ZERO.as_ps(), Time::LIMIT.as_ps()];
const _: [Bits; 3] = [Bits::UNKNOWN, Bits::FLOATING, Bits::known(0_u32)];
const _: Option<u32> = Bits::UNKNOWN.value();
const _: [u32; 3] = [Bits::UNKNOWN.ones(), Bits::UNKNOWN.unknown(), Bits::UNKNOWN.floating()];
const _: u32 = Width::X8.bits();
const _: &str = Parameter::Wp.name();

// Functions with generic arguments or results. Each is given no more than its released bound.

fn addressed<A: Into<Address>>(bench: &mut Bench, address: fn() -> A, data: u32, bytes: &[u8]) {
    let _: Result<Bits> = bench.read(address());
    let _: [Result<()>; 9] = [
        bench.write(address(), data),
        bench.verify(address(), data),
        bench.program(address(), data),
        bench.program_bytes(address(), bytes),
        bench.verify_bytes(address(), bytes),
        bench.load(address(), bytes),
        bench.protect(address()),
        bench.stick_word(address()),
        bench.stick_sector(address()),
    ];
}

fn erased<A: Into<Address>>(bench: &mut Bench, sectors: impl IntoIterator<Item = A>) -> Result<()> {
    bench.erase_sectors::<A>(sectors)
}

fn driven(bench: &mut Bench, address: impl Into<Bits>, data: impl Into<Bits>) -> [Result<()>; 2] {
    [bench.set_address(address), bench.set_data(data)]
}

fn judged<C: Into<Code>>(bench: &mut Bench, report: &Report, code: fn() -> C) -> ((), bool) {
    (bench.expect_finding(code()), report.has(code()))
}

fn recorded(options: Options, path: impl Into<PathBuf>) -> Options {
    options.wave(path)
}

fn all_parts() -> impl Iterator<Item = Part> + Send + 'static {
    Part::all()
}

fn sectors(part: Part) -> impl Iterator<Item = Sector> + Send + 'static {
    part.sectors()
}

fn aliased(result: Result<u8>, other: Result<u8, u16>) {
    let _: (std::result::Result<u8, Error>, std::result::Result<u8, u16>) = (result, other);
}

// Fields.

fn fields(report: Report, row: TimingRow, finding: Finding, identity: Identity, cycles: Cycles) {
    let _: (Verdict, Part, Width) = (report.verdict, report.part, report.width);
    let _: (Time, Cycles) = (report.duration, report.cycles);
    let _: (Vec<TimingRow>, Vec<Finding>) = (report.timing, report.findings);

    let _: (Parameter, Side, Bound, Status) = (row.parameter, row.side, row.bound, row.status);
    let _: (Time, Option<Time>, Option<Time>) = (row.limit, row.worst, row.slack);
    let _: (u64, u64) = (row.count, row.violations);

    let _: (Severity, Code, Time) = (finding.severity, finding.code, finding.time);
    let _: (Option<usize>, String, u64) = (finding.line, finding.message, finding.count);

    let _: (Bits, Vec<Bits>) = (identity.manufacturer, identity.device);
    let _: (u64, u64) = (cycles.reads, cycles.writes);
    let _: fn(u32) -> Address = Address;
}

// Enums.

/// These are not `non_exhaustive`, so a new variant would break a user's `match`.
fn exhaustive(verdict: Verdict, side: Side, bound: Bound, width: Width) {
    let (Verdict::Pass | Verdict::Uncertain | Verdict::Fail) = verdict;
    let (Side::Host | Side::Device) = side;
    let (Bound::Min | Bound::Max) = bound;
    let (Width::X8 | Width::X16 | Width::X32) = width;
}

const _: () = assert!(Width::X8 as u32 == 8 && Width::X16 as u32 == 16 && Width::X32 as u32 == 32);
const _: [Durations; 2] = [Durations::Typical, Durations::Max];
const _: [ZeroToOne; 2] = [ZeroToOne::Fail, ZeroToOne::Succeed];
const _: [Level; 5] =
    [Level::Low, Level::High, Level::Unknown, Level::Floating, Level::HighVoltage];
const _: [Pin; 9] =
    [Pin::CeN, Pin::OeN, Pin::WeN, Pin::ResetN, Pin::ByteN, Pin::WpN, Pin::Vcc, Pin::Acc, Pin::A9];

/// A variant's fields are exhaustive, so building it holds their names, types and number.
fn errors(text: fn() -> String, word: &'static str, cause: fn() -> io::Error, input: Diagnostic) {
    let (part, width, address) = (word, Width::X8, Address(0));
    let _: [Error; 15] = [
        Error::Time { text: text(), reason: word },
        Error::UnknownPart { name: text(), advice: text() },
        Error::UnknownGrade { part, grade: text(), grades: text() },
        Error::UnknownWidth { text: text() },
        Error::NoSuchWidth { part, width, widths: text() },
        Error::NoSuchFeature { part, feature: text() },
        Error::Level { pin: Pin::Vcc, level: Level::Low, advice: word },
        Error::Address { part, address, width, last: address },
        Error::Data { data: 0_u32, width },
        Error::Timing { parameter: word, reason: word },
        Error::TimeLimit,
        Error::TooManyStuckWords { most: 0_usize },
        Error::Read { path: PathBuf::new(), cause: cause() },
        Error::Write { path: PathBuf::new(), cause: cause() },
        Error::Input(input),
    ];
}
