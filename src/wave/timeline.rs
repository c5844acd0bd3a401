//! Turns batches of pins and captions into value changes, in order of time.

use std::collections::VecDeque;
use std::io;
use std::mem::{replace, take};

use super::captions::Caption;
use super::signals::{Signal, TEXT_BYTES};
use crate::files::OutputFile;
use crate::part::Part;
use crate::pins::{Bits, Controls, FlashPins, HostPins, Level, Pin, Width};
use crate::time::Time;

/// A file format.
pub(super) trait Dump: Send + 'static {
    /// Starts an instant that is later than the last.
    fn stamp(&mut self, time: Time);

    fn line(&mut self, signal: Signal, level: Level);

    fn bus(&mut self, signal: Signal, value: Bits, bits: u32);

    fn text(&mut self, signal: Signal, text: &[u8]);

    /// Ends the file, ready to be committed. A failure on the way is reported here.
    fn close(self) -> io::Result<OutputFile>;
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub time: Time,
    pub host: HostPins,
    pub flash: FlashPins,
    pub sampled: bool,
    /// What the host got from its last read.
    pub last_sampled: Bits,
}

#[derive(Default)]
pub(super) struct Batch {
    pub frames: Vec<Frame>,
    pub captions: Vec<(Time, Caption)>,
}

/// The values of the signals in the scope `flash`.
struct Values {
    address: Bits,
    dq: Bits,
    by_host: Bits,
    by_flash: Bits,
    controls: Controls,
    ready: Level,
    sample: bool,
    last_sampled: Bits,
}

impl Values {
    const IDLE: Self = Self {
        address: HostPins::IDLE.a,
        dq: Bits::FLOATING,
        by_host: Bits::FLOATING,
        by_flash: Bits::FLOATING,
        controls: Controls::IDLE,
        ready: Level::High,
        sample: false,
        last_sampled: Bits::FLOATING,
    };
}

/// The values of the signals in the scope `norbench`.
#[derive(Clone, Default)]
struct Words {
    state: String,
    operation: String,
    finding: String,
    finding_count: u32,
}

pub(super) struct Timeline<D> {
    dump: D,
    widest: Width,
    address_bits: u32,
    pins: Vec<Pin>,
    raised: Vec<Pin>,
    has_ready: bool,
    /// The instant that is being put together. It is written once, when time moves on.
    now: Frame,
    words: Words,
    reworded: bool,
    last_finding: Option<Time>,
    /// The piece of a fact that belongs to this instant. The first instant has an empty line.
    told: Option<[u8; TEXT_BYTES]>,
    /// What the file has so far.
    written: Values,
    written_words: Option<Words>,
    stamped: Option<Time>,
    /// In order of time.
    captions: VecDeque<(Time, Caption)>,
}

impl<D: Dump> Timeline<D> {
    /// All that comes before `start` adds up to the first instant.
    pub fn new(dump: D, part: Part, start: Time) -> Self {
        let (mut pins, mut raised) = (Vec::new(), Vec::new());
        for signal in Signal::all(part) {
            match signal {
                Signal::Pin(pin) => pins.push(pin),
                Signal::HighVoltage(pin) => raised.push(pin),
                _ => {}
            }
        }
        Self {
            dump,
            widest: part.widest(),
            address_bits: part.address_pins(),
            pins,
            raised,
            has_ready: Signal::all(part).contains(&Signal::Ready),
            now: Frame {
                time: start,
                host: HostPins::IDLE,
                flash: FlashPins::IDLE,
                sampled: false,
                last_sampled: Bits::FLOATING,
            },
            words: Words::default(),
            reworded: true,
            last_finding: None,
            told: Caption::pieces("").next(),
            written: Values::IDLE,
            written_words: None,
            stamped: None,
            captions: VecDeque::new(),
        }
    }

    /// Takes captions for frames that have yet to be played.
    pub fn announce(&mut self, captions: impl Iterator<Item = (Time, Caption)>) {
        self.captions.extend(captions);
        self.captions.make_contiguous().sort_by_key(|(time, _)| *time);
    }

    pub fn play(&mut self, frames: &[Frame]) {
        for frame in frames {
            self.caption_until(frame.time);
            self.move_to(frame.time);
            self.now.sampled |= frame.sampled && frame.time == self.now.time;
            (self.now.host, self.now.flash) = (frame.host, frame.flash);
            self.now.last_sampled = frame.last_sampled;
        }
    }

    pub fn close(mut self, end: Time) -> io::Result<OutputFile> {
        self.caption_until(end);
        if self.stamped.is_none() {
            self.now.time = self.now.time.min(end.max(Time::ZERO));
        }
        self.write_instant();
        self.now.time = self.now.time.max(end);
        self.stamp();
        self.dump.close()
    }

    #[inline]
    fn caption_until(&mut self, limit: Time) {
        while let Some(&(time, caption)) = self.captions.front()
            && time <= limit
        {
            self.captions.pop_front();
            self.move_to(time);
            self.reword(time, caption);
        }
    }

    #[cold]
    fn reword(&mut self, time: Time, caption: Caption) {
        let (words, text) = (&mut self.words, caption.text());
        self.reworded = true;
        match caption {
            Caption::State(..) => words.state = text,
            Caption::Write { .. } | Caption::Done => words.operation = text,
            Caption::Told(piece) => self.told = Some(piece),
            Caption::Finding(_) => {
                words.finding_count = words.finding_count.wrapping_add(1);
                if self.last_finding.replace(time) != Some(time) {
                    words.finding = text;
                } else if words.finding.len() + text.len() < TEXT_BYTES {
                    words.finding += &format!(" {text}");
                }
            }
        }
    }

    #[inline]
    fn move_to(&mut self, time: Time) {
        if time > self.now.time {
            self.write_instant();
            (self.now.time, self.now.sampled) = (time, false);
        }
    }

    #[inline(always)]
    fn stamp(&mut self) {
        if self.stamped != Some(self.now.time) {
            self.stamped = Some(self.now.time);
            self.dump.stamp(self.now.time);
        }
    }

    fn write_instant(&mut self) {
        if self.stamped.is_none() {
            self.write_changes::<true>();
        } else {
            self.write_changes::<false>();
        }
        if take(&mut self.reworded) {
            self.write_words();
        }
    }

    /// With `ALL`, it also writes what has not changed.
    #[inline]
    fn write_changes<const ALL: bool>(&mut self) {
        let Frame { host, flash, sampled, last_sampled, .. } = self.now;
        if ALL || host.a.differences(self.written.address) != 0 {
            self.written.address = host.a;
            self.write_bus(Signal::Address, host.a, self.address_bits);
        }
        let (by_host, bits) = (host.package_dq(self.widest), self.widest.bits());
        let by_flash = flash.dq.masked(self.widest.mask());
        let host_changed = ALL || by_host.differences(self.written.by_host) != 0;
        let flash_changed = ALL || by_flash.differences(self.written.by_flash) != 0;
        if host_changed || flash_changed {
            let dq = by_host.resolve(by_flash);
            if replace(&mut self.written.dq, dq) != dq || ALL {
                self.write_bus(Signal::Dq, dq, bits);
            }
            (self.written.by_host, self.written.by_flash) = (by_host, by_flash);
        }
        if host_changed {
            self.write_bus(Signal::HostDq, by_host, bits);
        }
        if flash_changed {
            self.write_bus(Signal::FlashDq, by_flash, bits);
        }
        let controls = replace(&mut self.written.controls, host.controls);
        if ALL || controls != host.controls {
            self.write_controls((!ALL).then_some(controls), host.controls);
        }
        if (replace(&mut self.written.ready, flash.ready) != flash.ready || ALL) && self.has_ready {
            self.stamp();
            self.dump.line(Signal::Ready, flash.ready);
        }
        if replace(&mut self.written.last_sampled, last_sampled) != last_sampled || ALL {
            self.write_bus(Signal::SampledData, last_sampled, bits);
        }
        if ALL || sampled {
            self.written.sample ^= sampled;
            self.stamp();
            self.dump.line(Signal::Sample, self.written.sample.into());
        }
    }

    #[inline(always)]
    fn write_bus(&mut self, signal: Signal, value: Bits, bits: u32) {
        self.stamp();
        self.dump.bus(signal, value, bits);
    }

    #[inline]
    fn write_controls(&mut self, old: Option<Controls>, new: Controls) {
        self.stamp();
        let (mut levels, voltages) = old.map_or((u16::MAX, u16::MAX), |old| {
            let undefined = (old.unknown() ^ new.unknown()) | (old.floating() ^ new.floating());
            ((old.low() ^ new.low()) | undefined, old.high_voltage() ^ new.high_voltage())
        });
        for &pin in &self.pins {
            if levels == 0 {
                break;
            } else if levels & pin.mask() != 0 {
                levels ^= pin.mask();
                self.dump.line(Signal::Pin(pin), new.level(pin));
            }
        }
        if voltages != 0 {
            for &pin in self.raised.iter().filter(|pin| voltages & pin.mask() != 0) {
                self.dump.line(Signal::HighVoltage(pin), new.at_high_voltage(pin).into());
            }
        }
    }

    #[cold]
    fn write_words(&mut self) {
        self.stamp();
        let old = self.written_words.replace(self.words.clone());
        let (old, new) = (old.as_ref(), &self.words);
        for (signal, old, new) in [
            (Signal::State, old.map(|old| &old.state), &new.state),
            (Signal::Operation, old.map(|old| &old.operation), &new.operation),
            (Signal::Finding, old.map(|old| &old.finding), &new.finding),
        ] {
            if old != Some(new) {
                self.dump.text(signal, new.as_bytes());
            }
        }
        if let Some(piece) = self.told.take() {
            self.dump.text(Signal::Told, &piece);
        }
        if old.is_none_or(|old| old.finding_count != new.finding_count) {
            self.dump.bus(Signal::FindingCount, Bits::known(new.finding_count), u32::BITS);
        }
    }
}
