//! Writes a value change dump as the run goes.

use std::io::{self, Write};

use super::signals::{Frame, Signal};
use crate::error::{Error, Result};
use crate::files::OutputFile;
use crate::monitor::Observer;
use crate::part::Part;
use crate::pins::{Bits, Level, Pins, Width};
use crate::report::Report;
use crate::time::Time;

const BUFFER_BYTES: usize = 1 << 16;

struct Variable {
    signal: Signal,
    bits: u32,
    code: u8,
    written: Option<Bits>,
}

pub(super) struct VcdWriter {
    file: OutputFile,
    buffer: Vec<u8>,
    /// The first failure to write. The run goes on, and it is reported at the end.
    status: io::Result<()>,
    widest: Width,
    variables: Vec<Variable>,
    /// The latest instant. It is written when time moves on, so that it is written once.
    time: Time,
    frame: Frame,
    stamped: Option<Time>,
}

impl VcdWriter {
    pub fn new(file: OutputFile, part: Part) -> Self {
        let version = env!("CARGO_PKG_VERSION");
        let mut header = format!(
            "$version norbench {version} $end\n$comment part {part} $end\n\
             $timescale 1ps $end\n$scope module flash $end\n"
        );
        let mut variables = Vec::new();
        for (code, signal) in (b'A'..).zip(Signal::all(part)) {
            let (name, bits) = (signal.name(part), signal.bits(part));
            let range = if bits > 1 { format!(" [{}:0]", bits - 1) } else { String::new() };
            header += &format!("$var wire {bits} {} {name}{range} $end\n", char::from(code));
            variables.push(Variable { signal, bits, code, written: None });
        }
        header += "$upscope $end\n$enddefinitions $end\n";
        Self {
            file,
            buffer: header.into_bytes(),
            status: Ok(()),
            widest: part.widest(),
            variables,
            time: Time::ZERO,
            frame: Frame { pins: Pins::IDLE, sample: false },
            stamped: None,
        }
    }

    fn move_to(&mut self, time: Time) {
        if time > self.time {
            self.write_frame();
            self.time = time;
        }
    }

    fn write_frame(&mut self) {
        for index in 0..self.variables.len() {
            let variable = &mut self.variables[index];
            let value = variable.signal.value(&self.frame, self.widest);
            if variable.written.replace(value) == Some(value) {
                continue;
            }
            let (bits, code) = (variable.bits, variable.code);
            self.stamp();
            let digits = (0..bits).rev().map(|line| match value.line(line) {
                Level::Low => b'0',
                Level::High | Level::HighVoltage => b'1',
                Level::Unknown => b'x',
                Level::Floating => b'z',
            });
            self.buffer.extend((bits > 1).then_some(b'b'));
            self.buffer.extend(digits);
            self.buffer.extend((bits > 1).then_some(b' '));
            self.buffer.extend([code, b'\n']);
        }
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush();
        }
    }

    fn stamp(&mut self) {
        if self.stamped.replace(self.time) != Some(self.time) {
            self.buffer.push(b'#');
            self.buffer.extend(itoa::Buffer::new().format(self.time.as_ps()).as_bytes());
            self.buffer.push(b'\n');
        }
    }

    fn flush(&mut self) {
        if self.status.is_ok() {
            self.status = self.file.write_all(&self.buffer);
        }
        self.buffer.clear();
    }
}

impl Observer for VcdWriter {
    fn instant(&mut self, time: Time, pins: &Pins) {
        self.move_to(time);
        self.frame.pins = *pins;
    }

    fn sample(&mut self, time: Time, _: &Pins) {
        self.move_to(time);
        self.frame.sample ^= true;
    }

    fn finish(mut self: Box<Self>, report: &mut Report) -> Result<()> {
        self.write_frame();
        self.time = report.duration;
        self.stamp();
        self.flush();
        self.status.map_err(Error::writing(self.file.path()))?;
        self.file.commit()
    }
}
