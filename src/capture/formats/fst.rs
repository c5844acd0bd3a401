//! GTKWave's Fast Signal Trace.

use std::cell::Cell;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::Once;

use flate2::read::GzDecoder;
use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
    ReadSignalsError,
};

use super::number::Tick;
use super::{Body, End, Opened, Result, spool, too_late, unreadable, vcd};
use crate::capture::signal::{Header, Origin, Signal};
use crate::capture::sink::Sink;
use crate::error::Diagnostic;

/// The header block's type and length.
const SIGNATURE: [u8; 9] = [0, 0, 0, 0, 0, 0, 0, 0x01, 0x49];
/// The type of a block that holds a whole file, gzipped, after two lengths.
const WRAPPER: u8 = 254;
const WRAPPER_BYTES: usize = 17;
// The types of the other blocks that state sizes
const GEOMETRY: u8 = 3;
const HIERARCHY: [u8; 3] = [4, 6, 7];
const VALUES: [u8; 3] = [1, 5, 8];
/// More than two rounds of LZ4 achieve.
const BEST_COMPRESSION: u64 = 1 << 16;

pub(super) fn has_signature(start: &[u8]) -> bool {
    let gzipped = start.get(WRAPPER_BYTES..).is_some_and(|rest| rest.starts_with(b"\x1F\x8B"));
    start.starts_with(&SIGNATURE) || (start.starts_with(&[WRAPPER]) && gzipped)
}

pub(super) fn open(file: File) -> Result<Opened> {
    let mut file = unwrapped(file)?;
    check_blocks(&mut file)?;
    let mut reader = guarded(|| FstReader::open(BufReader::new(file)).map_err(corrupt))?;
    let about = reader.get_header();
    let tick = Tick::power_of_ten(about.timescale_exponent.into());
    let tick = tick.ok_or_else(|| corrupt("its time scale is out of range"))?;
    let mut header = Header::new("FST", Origin::Simulator);
    header.written_by(&about.version, tick.period());

    let mut scopes: Vec<Rc<str>> = Vec::new();
    let mut declare = |entry| {
        let scope = scopes.last().cloned().unwrap_or_default();
        match entry {
            FstHierarchyEntry::Scope { name, .. } => scopes.push(vcd::enter(&scope, &name)?),
            FstHierarchyEntry::UpScope => drop(scopes.pop()),
            FstHierarchyEntry::Var { tpe, name, length: width @ 1.., handle, .. }
                if !tpe.is_real() && !matches!(tpe, FstVarType::Parameter | FstVarType::Event) =>
            {
                if handle.get_index() as u64 >= about.max_handle {
                    return Err(corrupt("a signal has no values"));
                }
                header.declare(Signal::new(scope, &name, Some(width), handle.get_index()))?;
            }
            _ => {}
        }
        Ok(())
    };
    let mut outcome = Ok(());
    let each = |entry| outcome = outcome.clone().and_then(|()| declare(entry));
    guarded(|| reader.read_hierarchy(each).map_err(corrupt))?;
    outcome?;
    let codes = header.signals.iter().map(|signal| signal.code + 1).max().unwrap_or(0);
    Ok((header, Box::new(Changes { reader, tick, codes })))
}

/// The decoder would unpack a wrapped file into memory, however large.
fn unwrapped(mut file: File) -> Result<File> {
    let mut start = [0; WRAPPER_BYTES];
    file.read_exact(&mut start).map_err(corrupt)?;
    if start[0] == WRAPPER { spool(GzDecoder::new(file)) } else { Ok(file) }
}

/// The decoder allocates whatever a block says it needs, and a failure to do so cannot be caught.
fn check_blocks(file: &mut File) -> Result<()> {
    let size = file.metadata().map_err(unreadable)?.len();
    let mut place = 0;
    while place < size {
        let [kind] = bytes_at(file, place)?;
        let length = number_at(file, place + 1)?;
        let broken = || corrupt(format!("the block at byte {place} is incomplete"));
        if kind == WRAPPER || length < 8 || length >= size - place {
            return Err(broken());
        }
        let (start, end) = (place + 9, place + 1 + length);
        let sizes = match kind {
            GEOMETRY => vec![start, start + 8],
            _ if HIERARCHY.contains(&kind) => vec![start],
            _ if VALUES.contains(&kind) => {
                // It ends with its index and its times, each followed by its sizes.
                let times = number_at(file, end.saturating_sub(16))?;
                let index =
                    times.checked_add(32).filter(|&tail| tail < length).ok_or_else(broken)?;
                vec![end - 24, end - 8, end - index]
            }
            _ => Vec::new(),
        };
        for field in sizes {
            if number_at(file, field)? / BEST_COMPRESSION > length {
                return Err(broken());
            }
        }
        place = end;
    }
    file.rewind().map_err(unreadable)
}

fn bytes_at<const N: usize>(file: &mut File, place: u64) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(place)).and_then(|_| file.read_exact(&mut bytes)).map_err(corrupt)?;
    Ok(bytes)
}

fn number_at(file: &mut File, place: u64) -> Result<u64> {
    bytes_at(file, place).map(u64::from_be_bytes)
}

fn corrupt(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("the FST file is corrupt or unfinished: {cause}"))
        .help("write it again, and let the simulation end by itself, or dump a VCD")
}

/// Runs the decoder, which panics on some corrupt files.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static IS_DECODING: Cell<bool> = const { Cell::new(false) });
    static SILENCE: Once = Once::new();
    SILENCE.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |about| {
            if !IS_DECODING.get() {
                usual(about);
            }
        }));
    });
    IS_DECODING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(false);
    outcome.unwrap_or_else(|_| Err(corrupt("its data does not decode")))
}

struct Changes {
    reader: FstReader<BufReader<File>>,
    tick: Tick,
    codes: usize,
}

impl Body for Changes {
    fn read(self: Box<Self>, sink: &mut Sink) -> Result<End> {
        let Self { mut reader, tick, codes } = *self;
        let wanted = (0..codes).filter(|&code| sink.wants(code));
        let filter = FstFilter::filter_signals(wanted.map(FstSignalHandle::from_index).collect());
        let mut latest = 0;
        let change = |ticks: u64, handle: FstSignalHandle, value: FstSignalValue| {
            if ticks < std::mem::replace(&mut latest, ticks) {
                return Err(corrupt(format!("time runs backwards, to #{ticks}")));
            }
            sink.at(tick.times(ticks).ok_or_else(too_late)?);
            match value {
                FstSignalValue::String(digits) if sink.set(handle.get_index(), digits) => Ok(()),
                _ => Err(corrupt(format!("a value at #{ticks} is no logic level"))),
            }
        };
        guarded(|| {
            reader.read_signals(&filter, change).map_err(|error| match error {
                ReadSignalsError::CallbackError(mistake) => mistake,
                ReadSignalsError::ReadError(cause) => corrupt(cause),
            })
        })?;
        sink.at(tick.times(reader.get_header().end_time.max(latest)).ok_or_else(too_late)?);
        Ok(End::Complete)
    }
}
