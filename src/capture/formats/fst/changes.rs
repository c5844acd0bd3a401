//! The blocks of value changes. Each has a track for every signal that changes in it, and one table
//! of times that the tracks count through.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::iter::Peekable;
use std::ops::Range;

use super::declarations::Shape;
use super::fields::{Fields, misfit};
use super::packing::{self, Packing};
use super::{Result, corrupt};
use crate::capture::decode::Sink;
use crate::capture::formats::number::Tick;
use crate::capture::formats::too_late;

/// How the index of a block's tracks is written. Signed is the newer way.
#[derive(Clone, Copy)]
pub(super) enum Index {
    Unsigned,
    Signed,
}

/// A `$dumpon` or `$dumpoff`.
pub(super) struct Switch {
    ticks: u64,
    is_on: bool,
}

pub(super) fn switches(mut block: Fields) -> Result<Vec<Switch>> {
    let (mut switches, mut ticks) = (Vec::new(), 0_u64);
    for _ in 0..block.number()? {
        let is_on = block.byte()? != 0;
        ticks = ticks.saturating_add(block.number()?);
        switches.push(Switch { ticks, is_on });
    }
    if block.is_empty() { Ok(switches) } else { Err(misfit()) }
}

/// Gives the sink the blocks' changes, in order of time.
pub(super) struct Player {
    shapes: Vec<Shape>,
    tick: Tick,
    switches: Peekable<std::vec::IntoIter<Switch>>,
    is_on: bool,
    /// `None` before the first block.
    latest: Option<u64>,
}

impl Player {
    pub fn new(shapes: Vec<Shape>, tick: Tick, switches: Vec<Switch>) -> Self {
        Self { shapes, tick, switches: switches.into_iter().peekable(), is_on: true, latest: None }
    }

    pub fn play(&mut self, mut block: Fields, index: Index, sink: &mut Sink) -> Result<()> {
        let (start, _end, _memory) = (block.word()?, block.word()?, block.word()?);
        let (size, packed_size, signals) = (block.number()?, block.number()?, block.number()?);
        let initial = block.take(packed_size)?;
        if self.latest.is_none() {
            self.move_to(start, sink)?;
            self.begin(Fields(&packing::table(initial, size)?), signals, sink)?;
        }

        let (_count, packed_size, size) =
            (block.last_word()?, block.last_word()?, block.last_word()?);
        let times = packing::table(block.take_last(packed_size)?, size)?;
        let unpacked = wanted_tracks(block, index, sink)?;
        let tracks = unpacked.iter().map(|(&code, bytes)| match self.shapes.get(code) {
            Some(&Shape::Lines(width)) => Ok(Track::new(code, width, bytes, sink)),
            _ => Err(misfit()),
        });
        self.merge(tracks.collect::<Result<_>>()?, Fields(&times), sink)
    }

    /// Takes the values that so many `signals` start with.
    fn begin(&self, mut values: Fields, signals: u64, sink: &mut Sink) -> Result<()> {
        for (code, shape) in (0..signals as usize).zip(&self.shapes) {
            let digits = values.take(shape.initial_bytes())?;
            if sink.wants(code) {
                self.set(code, digits, sink)?;
            }
        }
        if values.is_empty() { Ok(()) } else { Err(misfit()) }
    }

    fn merge(&mut self, mut tracks: Vec<Track>, mut times: Fields, sink: &mut Sink) -> Result<()> {
        let mut due = BinaryHeap::new();
        for (place, track) in tracks.iter_mut().enumerate() {
            due.extend(track.advance()?.map(|step| Reverse((step, place))));
        }
        let (mut steps_taken, mut ticks) = (0, 0_u64);
        while let Some(Reverse((step, place))) = due.pop() {
            while steps_taken <= step {
                (steps_taken, ticks) = (steps_taken + 1, ticks.saturating_add(times.number()?));
            }
            self.move_to(ticks, sink)?;
            let track = &mut tracks[place];
            self.set(track.code, &track.digits, sink)?;
            due.extend(track.advance()?.map(|step| Reverse((step, place))));
        }
        Ok(())
    }

    fn move_to(&mut self, ticks: u64, sink: &mut Sink) -> Result<()> {
        if self.latest.replace(ticks) > Some(ticks) {
            return Err(corrupt(format!("time runs backwards, to #{ticks}")));
        }
        while let Some(switch) = self.switches.next_if(|switch| switch.ticks <= ticks) {
            self.is_on = switch.is_on;
            if !self.is_on {
                sink.at(self.tick.times(switch.ticks).ok_or_else(too_late)?);
                sink.pause();
            }
        }
        sink.at(self.tick.times(ticks).ok_or_else(too_late)?);
        Ok(())
    }

    fn set(&self, code: usize, digits: &[u8], sink: &mut Sink) -> Result<()> {
        // The X that `$dumpoff` gives every signal was never on the pins.
        if !self.is_on || sink.set(code, digits) {
            return Ok(());
        }
        Err(corrupt(format!("a value at #{} is no logic level", self.latest.unwrap_or(0))))
    }

    /// `end` is the last tick that the header knows of.
    pub fn finish(mut self, end: u64, sink: &mut Sink) -> Result<()> {
        self.move_to(end.max(self.latest.unwrap_or(0)), sink)
    }
}

/// The unpacked tracks of the signals that the sink wants, by code.
fn wanted_tracks(mut block: Fields, index: Index, sink: &Sink) -> Result<BTreeMap<usize, Vec<u8>>> {
    let index_size = block.last_word()?;
    let entries = Fields(block.take_last(index_size)?);
    let signals = block.number()?;
    let all = block.0;
    let packing = match block.byte()? {
        b'4' => Packing::Lz4,
        b'F' => Packing::FastLz,
        _ => Packing::Zlib,
    };
    let unpack = |(code, span): (usize, Range<usize>)| {
        let mut track = Fields(all.get(span).ok_or_else(misfit)?);
        let bytes = match track.number()? {
            0 => Packing::Plain.unpack(track.0, track.0.len() as u64)?,
            size => packing.unpack(track.0, size)?,
        };
        Ok((code, bytes))
    };
    index.spans(entries, signals, all.len(), sink)?.into_iter().map(unpack).collect()
}

/// What the index says of the next signal.
enum Entry {
    /// Its track starts so far after the last.
    Track(u64),
    /// It shares the track of the signal with this number, counting from 1; or as the last did.
    Shared(Option<u64>),
    /// So many signals have none.
    Idle(u64),
}

impl Index {
    fn entry(self, entries: &mut Fields) -> Result<Entry> {
        let is_odd = entries.0.first().is_some_and(|byte| byte & 1 == 1);
        Ok(match self {
            Self::Signed if is_odd => match entries.signed()? >> 1 {
                0 => Entry::Shared(None),
                value @ ..0 => Entry::Shared(Some(value.unsigned_abs())),
                value => Entry::Track(value.unsigned_abs()),
            },
            _ if is_odd => Entry::Track(entries.number()? >> 1),
            _ => match entries.number()? >> 1 {
                0 => Entry::Shared(Some(entries.number()?)),
                count => Entry::Idle(count),
            },
        })
    }

    /// Where the wanted ones of so many `signals` have their tracks, which stop at `end`.
    fn spans(
        self,
        mut entries: Fields,
        signals: u64,
        end: usize,
        sink: &Sink,
    ) -> Result<Vec<(usize, Range<usize>)>> {
        // The code and the start of every track; and each wanted code, with that of its track.
        let (mut starts, mut wanted) = (Vec::new(), Vec::new());
        let (mut code, mut start, mut shared) = (0_usize, 0_usize, 0);
        while !entries.is_empty() {
            let owner = match self.entry(&mut entries)? {
                Entry::Idle(count) => {
                    code = code.saturating_add(count as usize);
                    continue;
                }
                Entry::Track(distance) => {
                    start = start.saturating_add(distance as usize);
                    starts.push((code, start));
                    code
                }
                Entry::Shared(number) => {
                    shared = number.unwrap_or(shared);
                    (shared as usize).checked_sub(1).ok_or_else(misfit)?
                }
            };
            wanted.extend(sink.wants(code).then_some((code, owner)));
            code = code.saturating_add(1);
        }
        if code as u64 != signals {
            return Err(misfit());
        }
        let span = |(code, owner)| {
            let place = starts.binary_search_by_key(&owner, |&(code, _)| code);
            let place = place.map_err(|_| misfit())?;
            Ok((code, starts[place].1..starts.get(place + 1).map_or(end, |&(_, next)| next)))
        };
        wanted.into_iter().map(span).collect()
    }
}

/// The changes of one signal in one block.
struct Track<'a> {
    code: usize,
    width: usize,
    /// How many digits matter, counting from the right.
    reach: usize,
    rest: Fields<'a>,
    /// The place of the present change in the table of times, and its value.
    step: u64,
    digits: Vec<u8>,
}

impl<'a> Track<'a> {
    fn new(code: usize, width: u32, bytes: &'a [u8], sink: &Sink) -> Self {
        let (width, reach) = (width as usize, sink.reach(code));
        Self { code, width, reach, rest: Fields(bytes), step: 0, digits: Vec::new() }
    }

    /// Moves to the next change, and returns its step. Each starts with a number whose lowest bit
    /// says that the value is not all 0 and 1, and whose upper bits are the steps since the last.
    fn advance(&mut self) -> Result<Option<u64>> {
        const OTHER_LEVELS: &[u8; 8] = b"xzhuwl-?";
        if self.rest.is_empty() {
            return Ok(None);
        }
        let head = self.rest.number()?;
        let (is_binary, head) = (head & 1 == 0, head >> 1);
        let kept = self.width.saturating_sub(self.reach)..self.width;
        self.digits.clear();
        let steps = match (self.width, is_binary) {
            (1, true) => {
                self.digits.push(b'0' + (head & 1) as u8);
                head >> 1
            }
            (1, false) => {
                self.digits.push(OTHER_LEVELS[(head & 7) as usize]);
                head >> 3
            }
            (width, true) => {
                let bits = self.rest.take(width.div_ceil(8) as u64)?;
                self.digits.extend(kept.map(|at| b'0' + (bits[at / 8] >> (7 - at % 8) & 1)));
                head
            }
            (width, false) => {
                self.digits.extend(&self.rest.take(width as u64)?[kept]);
                head
            }
        };
        self.step = self.step.saturating_add(steps);
        Ok(Some(self.step))
    }
}
