//! Where an analyser recorded nothing. It has no way to see an X, so in its file that means no data.
//!
//! With no data on a strobe there is a gap, across which nothing is measured. With none on some other
//! line the strobes still show their timing, so those frames are set aside to be judged without it.

use std::array::from_fn;
use std::mem::replace;

use super::frame::{Frame, HIGH_UNLESS_CAPTURED, WORDS, place};
use crate::capture::mapping::{Connections, Role};
use crate::pins::{Bits, Level};
use crate::time::Time;

/// The most frames that are set aside.
const MOST_ASIDE: usize = 1 << 17;
/// A write pulse has few changes, unless its strobes are stuck.
const MOST_IN_PULSE: usize = 64;

/// Some of a frame's lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lines([u32; WORDS]);

impl Lines {
    fn of(connections: &Connections) -> Self {
        let mut lines = Self::default();
        for (&role, connection) in &connections.roles {
            let (word, lowest) = place(role);
            lines.0[word] |= connection.mask() << lowest;
        }
        lines
    }

    fn with(self, other: Self, join: fn(u32, u32) -> u32) -> Self {
        Self(from_fn(|word| join(self.0[word], other.0[word])))
    }

    fn unknown_in(self, frame: &Frame) -> Self {
        self.with(Self(frame.words.map(Bits::unknown)), |own, unknown| own & unknown)
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    /// As `--map` would name them.
    pub fn names(self, connections: &Connections) -> String {
        let mut names = Vec::new();
        for (&role, connection) in &connections.roles {
            let (word, lowest) = place(role);
            let own = self.0[word] >> lowest & connection.mask();
            if own != 0 && own == connection.mask() {
                names.push(role.name().to_owned());
            } else {
                let lines = (0..32).filter(|line| own >> line & 1 != 0);
                names.extend(lines.map(|line| format!("{}{line}", role.name())));
            }
        }
        names.join(", ")
    }

    /// The connections as if these lines had not been captured.
    pub fn left_out_of(self, connections: &Connections) -> Connections {
        let mut rest = connections.clone();
        rest.roles.retain(|&role, connection| {
            let (word, lowest) = place(role);
            for (bit, line) in (lowest..32).zip(&mut connection.lines) {
                line.take_if(|_| self.0[word] >> bit & 1 != 0);
            }
            connection.mask() != 0
        });
        rest
    }

    /// Gives these lines the levels of those that were not captured.
    pub fn clear(self, frame: &mut Frame) {
        let high = HIGH_UNLESS_CAPTURED.iter().fold(0, |high, &role| high | 1 << role as u32);
        for (index, word) in frame.words.iter_mut().enumerate() {
            *word = word.mixed(Bits::known(if index == 0 { high } else { 0 }), self.0[index]);
        }
    }
}

/// The frames in which some line had no data.
#[derive(Default)]
pub(crate) struct Aside {
    pub frames: Vec<Frame>,
    pub lines: Lines,
    /// There were more than could be kept, from this time on.
    pub overflow: Option<Time>,
}

/// What became of a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Kept,
    SetAside,
    Dropped,
}

pub(crate) struct Gaps {
    watched: Lines,
    /// Those with no data in all of the first frames, which count as not captured.
    pub absent: Lines,
    pub aside: Aside,
    /// When the strobes first lacked data, other than at the start.
    pub first_gap: Option<Time>,
    window: Option<Level>,
    last: Fate,
    has_kept: bool,
    /// The frames since the last with no write pulse, that one included.
    pulse: Vec<Frame>,
}

impl Gaps {
    /// `None` until some of the `first` frames have data on the strobes.
    pub fn new(connections: &Connections, first: &[Frame]) -> Option<Self> {
        let recorded = || first.iter().filter(|frame| !is_gap(frame));
        recorded().next()?;
        // What shows Z is a simulator after all, and means its X.
        let is_simulated =
            recorded().any(|frame| frame.words.iter().any(|word| word.floating() != 0));
        let watched = if is_simulated { Lines::default() } else { Lines::of(connections) };
        Some(Self {
            watched,
            absent: recorded().fold(watched, |absent, frame| absent.unknown_in(frame)),
            aside: Aside::default(),
            first_gap: None,
            window: None,
            last: Fate::Kept,
            has_kept: false,
            pulse: Vec::new(),
        })
    }

    /// Leaves only the frames that have data on every line.
    pub fn sift(&mut self, frames: &mut Vec<Frame>) {
        frames.retain_mut(|frame| {
            if !self.absent.is_empty() {
                self.absent.clear(frame);
            }
            let window = frame.singles().line(Role::Window as u32);
            frame.resumes |= self.window.replace(window).is_some_and(|last| last != window);
            self.direct(frame) == Fate::Kept
        });
    }

    /// A write pulse that lacks data at any time is set aside whole, so that its width is measured.
    fn direct(&mut self, frame: &mut Frame) -> Fate {
        let lacking = self.watched.unknown_in(frame);
        let was_writing = self.pulse.last().is_some_and(is_writing) && !frame.resumes;
        let fate = match lacking.is_empty() {
            _ if is_gap(frame) => Fate::Dropped,
            true if !(was_writing && self.last == Fate::SetAside) => Fate::Kept,
            _ => Fate::SetAside,
        };
        let last = replace(&mut self.last, fate);
        if (last, fate) == (Fate::Kept, Fate::SetAside) && !self.pulse.is_empty() && !frame.resumes
        {
            let lead_in =
                if was_writing { &self.pulse[..] } else { &self.pulse[self.pulse.len() - 1..] };
            for (index, &earlier) in lead_in.iter().enumerate() {
                self.aside.push(Frame { resumes: index == 0, ..earlier }, lacking);
            }
        } else {
            frame.resumes |= last != fate;
        }
        match fate {
            Fate::Kept if self.has_kept => {}
            Fate::Kept => {
                (self.has_kept, frame.resumes) = (true, false);
                // An idle start loses nothing, as when a latch has yet to open.
                if !self.aside.frames.iter().any(|frame| is_writing(frame) || is_reading(frame)) {
                    self.aside = Aside::default();
                }
            }
            Fate::SetAside => self.aside.push(*frame, lacking),
            Fate::Dropped if self.has_kept => _ = self.first_gap.get_or_insert(frame.time),
            Fate::Dropped => {}
        }
        if !is_writing(frame) || frame.resumes || self.pulse.len() == MOST_IN_PULSE {
            self.pulse.clear();
        }
        self.pulse.push(*frame);
        fate
    }
}

fn are_low(frame: &Frame, roles: [Role; 2]) -> bool {
    roles.iter().all(|&role| frame.singles().line(role as u32) == Level::Low)
}

fn is_writing(frame: &Frame) -> bool {
    are_low(frame, [Role::Ce, Role::We])
}

fn is_reading(frame: &Frame) -> bool {
    are_low(frame, [Role::Ce, Role::Oe])
}

fn is_gap(frame: &Frame) -> bool {
    let singles = frame.singles();
    let is_unknown = |role: Role| singles.unknown() >> role as u32 & 1 != 0;
    Role::STROBES.into_iter().any(is_unknown) || singles.line(Role::Gap as u32) == Level::High
}

impl Aside {
    fn push(&mut self, frame: Frame, lacking: Lines) {
        if self.frames.len() == MOST_ASIDE {
            self.overflow.get_or_insert(frame.time);
            return;
        }
        self.lines = self.lines.with(lacking, |old, new| old | new);
        self.frames.push(Frame { resumes: frame.resumes && !self.frames.is_empty(), ..frame });
    }
}
