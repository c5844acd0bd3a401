//! The run's end of a waveform: it fills batches, and hands them to the thread that writes.

use std::io;
use std::mem::{replace, take};
use std::sync::mpsc::{self, Receiver, Sender};

use super::Window;
use super::captions::Caption;
use super::layout::Layouts;
use super::timeline::{Batch, Dump, Frame, Timeline};
use super::worker::Worker;
use crate::checker::Note;
use crate::error::{Error, Result};
use crate::files::OutputFile;
use crate::monitor::{Fact, Observer};
use crate::part::Part;
use crate::pins::{Activity, Bits, Command, Mode, Pins};
use crate::report::Report;
use crate::time::Time;

const BATCH_FRAMES: usize = 4096;

enum Message {
    Batch(Batch),
    /// The file ends at this time. A run that is abandoned never says so.
    End(Time),
}

pub(super) struct Recorder {
    part: Part,
    window: Window,
    batch: Batch,
    state: Option<(Activity, Mode)>,
    last_sampled: Bits,
    /// When the last piece of a fact is written.
    told: Time,
    /// Batches that have been written, to be filled again.
    spent: Receiver<Batch>,
    /// It returns the finished file, or none if the run was abandoned.
    writer: Worker<Message, Option<OutputFile>>,
    layouts: Layouts,
}

impl Recorder {
    pub fn start(dump: impl Dump, part: Part, window: Window, layouts: Layouts) -> Self {
        let (recycle, spent) = mpsc::channel();
        let writer =
            Worker::spawn(move |messages| write(dump, part, window.from, &messages, &recycle));
        let (batch, last_sampled) = (Batch::default(), Bits::FLOATING);
        let told = Time::ZERO;
        Self { part, window, batch, state: None, last_sampled, told, spent, writer, layouts }
    }

    #[inline]
    fn record(&mut self, time: Time, pins: &Pins, sampled: bool) {
        // Not after the push: the read that this instant ends is noted next, and goes into its frame.
        if self.batch.frames.len() == BATCH_FRAMES {
            self.hand_over();
        }
        let (Pins { host, flash, .. }, last_sampled) = (*pins, self.last_sampled);
        self.batch.frames.push(Frame { time, host, flash, sampled, last_sampled });
    }

    #[cold]
    fn hand_over(&mut self) {
        let full = replace(&mut self.batch, self.spent.try_recv().unwrap_or_default());
        self.writer.send(Message::Batch(full));
    }

    #[cold]
    fn caption(&mut self, time: Time, pins: &Pins) {
        let (trace, captions) = (&pins.trace, &mut self.batch.captions);
        let before = self.state.replace((trace.activity, trace.mode));
        if before != self.state {
            captions.push((time, Caption::State(trace.activity, trace.mode)));
        }
        let was_busy = before.is_some_and(|(activity, _)| activity.is_busy());
        if was_busy && !trace.activity.is_busy() {
            captions.push((time, Caption::Done));
        }
        // A write that a running operation ignores does not take that operation's place.
        if trace.command != Command::None || (trace.has_event() && !was_busy) {
            let width = self.part.width(pins.host.is_narrow());
            let (command, complaint, data) = (trace.command, trace.complaint, trace.data);
            let address = trace.offset.address(width);
            captions.push((time, Caption::Write { command, complaint, address, data, width }));
        }
    }
}

impl Observer for Recorder {
    fn instant(&mut self, time: Time, pins: &Pins) {
        // The first instant counts wherever the window is, since a file needs first values.
        if time > self.window.to && self.state.is_some() {
            return;
        }
        if pins.trace.has_event() || self.state != Some((pins.trace.activity, pins.trace.mode)) {
            self.caption(time, pins);
        }
        self.record(time, pins, false);
    }

    fn sample(&mut self, time: Time, pins: &Pins) {
        if time <= self.window.to {
            self.record(time, pins, true);
        }
    }

    fn note(&mut self, note: &Note) {
        match *note {
            Note::Finding { time, code, .. } if time <= self.window.to => {
                self.batch.captions.push((time, Caption::Finding(code)));
            }
            Note::Cycle(read) if !read.is_write && read.time <= self.window.to => {
                self.last_sampled = read.data;
                if let Some(latest) = self.batch.frames.last_mut() {
                    latest.last_sampled = read.data;
                }
            }
            _ => {}
        }
    }

    /// An instant holds one piece, so they follow the latest instant a picosecond apart.
    fn told(&mut self, fact: &Fact) {
        self.told = self.batch.frames.last().map_or(self.told, |last| last.time.max(self.told));
        for piece in Caption::pieces(&fact.to_string()) {
            self.told += Time::ps(1);
            if (self.window.from..=self.window.to).contains(&self.told) {
                self.batch.captions.push((self.told, Caption::Told(piece)));
            }
        }
    }

    fn wants_cycles(&self) -> bool {
        true
    }

    fn finish(mut self: Box<Self>, report: &mut Report) -> Result<()> {
        let end = report.duration.max(self.told);
        let window = Window { to: self.window.to.min(end), ..self.window };
        if window.from > window.to {
            report.notes.push(format!(
                "the run ended before the waveform's window, which starts at {}",
                window.from
            ));
        }
        self.writer.send(Message::Batch(take(&mut self.batch)));
        self.writer.send(Message::End(window.to));
        let file = self.writer.join().map_err(Error::writing(self.layouts.wave()))?;
        file.map_or(Ok(()), OutputFile::commit)?;
        self.layouts.commit(report, window)
    }
}

fn write(
    dump: impl Dump,
    part: Part,
    from: Time,
    messages: &Receiver<Message>,
    recycle: &Sender<Batch>,
) -> io::Result<Option<OutputFile>> {
    let Ok(Message::Batch(mut held)) = messages.recv() else { return Ok(None) };
    let start = held.frames.first().map_or(from, |first| first.time.max(from));
    let mut timeline = Timeline::new(dump, part, start);
    timeline.announce(held.captions.drain(..));
    // One batch is held back, because a finding may be about an instant that has passed.
    for message in messages {
        match message {
            Message::Batch(mut next) => {
                timeline.announce(next.captions.drain(..));
                timeline.play(&held.frames);
                held.frames.clear();
                let _ = recycle.send(replace(&mut held, next));
            }
            Message::End(end) => {
                timeline.play(&held.frames);
                return timeline.close(end).map(Some);
            }
        }
    }
    Ok(None)
}
