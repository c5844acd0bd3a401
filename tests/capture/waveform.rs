//! A waveform of an x16 bus, built cycle by cycle on a grid of 10 ns.

use std::fmt::Write;

pub const STEP: u64 = 10;

#[derive(Clone, Copy, PartialEq)]
pub struct Levels {
    pub a: u32,
    /// `None` while nothing drives it.
    pub dq: Option<u32>,
    /// CE#, OE# and WE#.
    pub strobes: [bool; 3],
    pub ready: bool,
}

#[derive(Clone)]
pub struct Waveform {
    /// Each time in nanoseconds, with the levels from then on.
    pub changes: Vec<(u64, Levels)>,
    /// The length of a write pulse; and the flash's delays from CE# and OE# to data and to Z.
    pub pulse: u64,
    pub access: u64,
    pub float: u64,
    pub has_ready: bool,
}

impl Waveform {
    pub fn new() -> Self {
        let idle = Levels { a: 0, dq: None, strobes: [true; 3], ready: true };
        Self { changes: vec![(0, idle)], pulse: 60, access: 70, float: 20, has_ready: false }
    }

    pub fn now(&self) -> u64 {
        self.changes.last().unwrap().0
    }

    pub fn after(&mut self, ns: u64, change: impl FnOnce(&mut Levels)) -> &mut Self {
        let (time, mut levels) = *self.changes.last().unwrap();
        change(&mut levels);
        self.changes.push((time + ns, levels));
        self
    }

    pub fn wait(&mut self, ns: u64) -> &mut Self {
        self.after(ns, |_| {})
    }

    pub fn ready_after(&mut self, ns: u64, ready: bool) -> &mut Self {
        self.has_ready = true;
        self.after(ns, |pins| pins.ready = ready)
    }

    /// It ends 20 ns after WE# rises.
    pub fn write(&mut self, address: u32, data: u32) -> &mut Self {
        let pulse = self.pulse;
        self.after(50, |pins| (pins.a, pins.dq, pins.strobes[0]) = (address, Some(data), false))
            .after(30, |pins| pins.strobes[2] = false)
            .after(pulse, |pins| pins.strobes[2] = true)
            .after(20, |pins| (pins.dq, pins.strobes[0]) = (None, true))
    }

    pub fn command(&mut self, data: u32) -> &mut Self {
        self.write(0x555, 0xAA).write(0x2AA, 0x55).write(0x555, data)
    }

    pub fn program(&mut self, address: u32, data: u32) -> &mut Self {
        self.command(0xA0).write(address, data)
    }

    pub fn erase(&mut self, address: u32) -> &mut Self {
        self.command(0x80).write(0x555, 0xAA).write(0x2AA, 0x55).write(address, 0x30)
    }

    /// Its strobe starts after 50 ns, and lasts 120 ns.
    pub fn read(&mut self, address: u32, data: u32) -> &mut Self {
        let (access, float) = (self.access, self.float);
        self.after(50, |pins| (pins.a, pins.strobes) = (address, [false, false, true]))
            .after(access, |pins| pins.dq = Some(data))
            .after(120 - access, |pins| pins.strobes = [true; 3])
            .after(float, |pins| pins.dq = None)
    }

    /// Reads `status` with DQ6 toggling, every `pause` until `until`.
    pub fn poll(&mut self, address: u32, status: u32, pause: u64, until: u64) -> &mut Self {
        while self.now() < until {
            self.read(address, status).read(address, status | 0x40).wait(pause);
        }
        self
    }

    /// As a trigger would leave it, with nothing before `time`.
    pub fn from(&self, time: u64) -> Self {
        let mut changes = vec![(time, self.at(time))];
        changes.extend(self.changes.iter().filter(|(later, _)| *later > time));
        Self { changes, ..*self }
    }

    fn at(&self, time: u64) -> Levels {
        self.changes.iter().rfind(|(earlier, _)| *earlier <= time).unwrap().1
    }

    /// With pull-ups on DQ, as an analyser sees it.
    pub fn pulled_up(&self) -> Self {
        let pull =
            |&(time, pins): &(u64, Levels)| (time, Levels { dq: pins.dq.or(Some(0xFFFF)), ..pins });
        Self { changes: self.changes.iter().map(pull).collect(), ..*self }
    }

    pub fn samples(&self) -> Vec<(u64, Levels)> {
        (0..=self.now() / STEP).map(|index| (index * STEP, self.at(index * STEP))).collect()
    }

    pub fn vcd(&self) -> String {
        let mut text = String::from(
            "$timescale 1ns $end\n$scope module tb $end\n$var wire 19 A a [18:0] $end\n\
             $var wire 16 D dq [15:0] $end\n$var wire 1 C ce_n $end\n$var wire 1 O oe_n $end\n\
             $var wire 1 W we_n $end\n",
        );
        let ready = if self.has_ready { "ry_by_n" } else { "spare" };
        writeln!(text, "$var wire 1 R {ready} $end\n$upscope $end\n$enddefinitions $end").unwrap();
        for (time, pins) in &self.changes {
            let dq = pins.dq.map_or("z".to_owned(), |data| format!("{data:b}"));
            let ([ce, oe, we], ready) = (pins.strobes.map(u8::from), u8::from(pins.ready));
            writeln!(text, "#{time}\nb{:b} A\nb{dq} D\n{ce}C\n{oe}O\n{we}W\n{ready}R", pins.a)
                .unwrap();
        }
        text
    }

    /// As Saleae's Logic 2 exports the channels for which `is_probed` holds.
    pub fn saleae(&self, is_probed: impl Fn(&str) -> bool) -> String {
        let probed = |cells: Vec<String>| {
            let pairs = channels().into_iter().zip(cells).filter(|(name, _)| is_probed(name));
            pairs.map(|(_, cell)| cell).collect::<Vec<_>>().join(",")
        };
        let row =
            |(time, pins): &(u64, Levels)| format!("0.{time:09},{}\r\n", probed(pins.cells()));
        let rows: String = self.pulled_up().changes.iter().map(row).collect();
        format!("Time [s],{}\r\n{rows}", probed(channels()))
    }
}

/// The names of an analyser's channels, in the order of [`Levels::cells`].
pub fn channels() -> Vec<String> {
    let buses =
        (0..19).map(|line| format!("A{line}")).chain((0..16).map(|line| format!("D{line}")));
    ["CE#", "OE#", "WE#"].map(String::from).into_iter().chain(buses).collect()
}

impl Levels {
    pub fn cells(&self) -> Vec<String> {
        let lines = |value: u32, count| (0..count).map(move |line| value >> line & 1);
        let buses = lines(self.a, 19).chain(lines(self.dq.unwrap(), 16));
        self.strobes.map(u32::from).into_iter().chain(buses).map(|bit| bit.to_string()).collect()
    }
}

/// A program whose last write pulse is 15 ns too short, and the polls until it is done.
pub fn short_pulse() -> Waveform {
    let mut wave = Waveform::new();
    wave.command(0xA0).pulse = 20;
    wave.write(0x48001, 0x1234).poll(0x48001, 0x80, 1000, 5000);
    wave.read(0x48001, 0x1234).read(0x48001, 0x1234).wait(100);
    wave
}
