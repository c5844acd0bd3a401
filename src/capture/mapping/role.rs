//! What a signal can stand for, and which of a file's lines do.

use std::collections::BTreeMap;

use crate::part::{Feature, Part};
use crate::pins::Pin;

/// How many [`Twin`]s a frame has room for.
pub(super) const MAX_TWINS: usize = 32 - Role::SINGLES;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    // Single lines. The first eight are in the order of `Pin`.
    Ce,
    Oe,
    We,
    Reset,
    Byte,
    Wp,
    Vcc,
    Acc,
    A9Vid,
    ResetVid,
    AccVhh,
    AMinus1,
    Ready,
    /// 1 while the host drives DQ.
    DqOe,
    /// Flips when the host samples.
    Sample,
    /// Rises when the host samples. Only `--map` can say which signal that is.
    SampleClock,
    /// High while a multiplexed bus's address latch is open.
    Latch,
    /// An on-chip analyser's marks: one flips as a window starts, and one is 1 where samples are missing.
    Window,
    Gap,
    // Buses
    Address,
    Dq,
    /// What the host drives, and what the flash does, where the file has them apart.
    HostDq,
    FlashDq,
    /// Multiplexed address and data. It is shared out to those two before any value is read.
    Shared,
}

impl Role {
    /// How many roles are single lines.
    pub const SINGLES: usize = Self::Address as usize;
    pub const STROBES: [Self; 3] = [Self::Ce, Self::Oe, Self::We];

    /// The names that `--map` takes; each role's own comes first.
    pub const NAMES: [(&str, Self); 27] = [
        ("ce_n", Self::Ce),
        ("oe_n", Self::Oe),
        ("we_n", Self::We),
        ("a", Self::Address),
        ("dq", Self::Dq),
        ("a_m1", Self::AMinus1),
        ("dq_oe", Self::DqOe),
        ("reset_n", Self::Reset),
        ("byte_n", Self::Byte),
        ("word_n", Self::Byte),
        ("ry_by_n", Self::Ready),
        ("wp_n", Self::Wp),
        ("acc", Self::Acc),
        ("vcc", Self::Vcc),
        ("reset_vid", Self::ResetVid),
        ("a9_vid", Self::A9Vid),
        ("acc_vhh", Self::AccVhh),
        ("host_drive", Self::HostDq),
        ("dq_o", Self::HostDq),
        ("dq_i", Self::Dq),
        ("flash_drive", Self::FlashDq),
        ("host_sample", Self::Sample),
        ("sample", Self::SampleClock),
        ("ad", Self::Shared),
        ("ale", Self::Latch),
        ("window", Self::Window),
        ("gap", Self::Gap),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, role)| *role == self).map_or("", |(name, _)| name)
    }

    pub fn is_bus(self) -> bool {
        self >= Self::Address
    }

    pub fn exists_on(self, part: Part) -> bool {
        match self {
            Self::Byte | Self::AMinus1 => part.has_pin(Pin::ByteN),
            Self::Reset | Self::ResetVid => part.has_pin(Pin::ResetN),
            Self::Ready => part.has(Feature::ReadyPin),
            Self::Wp => part.has_pin(Pin::WpN),
            Self::Acc | Self::AccVhh => part.has_pin(Pin::Acc),
            _ => true,
        }
    }
}

/// Where one line's level comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Line {
    Tied(bool),
    /// So many digits from the right in the values of a signal.
    Digit {
        code: usize,
        digit: u32,
        inverted: bool,
    },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Connection {
    /// From the lowest up; `None` for a line that was not captured.
    pub lines: Vec<Option<Line>>,
    /// As `--map` would take it.
    pub text: String,
    /// Its range ascends, so that either end may be the lowest line.
    pub ascends: bool,
    /// It is a column of numbers, which does not say how many lines it has.
    pub open_ended: bool,
    /// `--map` has given only some of its lines, and names may give the rest.
    pub is_partial: bool,
}

impl Connection {
    /// This bus with the lines of `mapped` in place of its own.
    pub fn overlaid(mut self, mapped: &Self) -> Self {
        self.lines.resize(self.lines.len().max(mapped.lines.len()), None);
        for (line, given) in self.lines.iter_mut().zip(&mapped.lines) {
            *line = given.or(*line);
        }
        Self { text: format!("{} {}", self.text, mapped.text), ..self }
    }

    /// The signals that its lines come from.
    pub fn codes(&self) -> impl Iterator<Item = usize> {
        self.lines.iter().filter_map(|line| match line {
            Some(Line::Digit { code, .. }) => Some(*code),
            _ => None,
        })
    }

    /// A 1 for each line that it has.
    pub fn mask(&self) -> u32 {
        let present = self.lines.iter().take(32).enumerate().filter(|(_, line)| line.is_some());
        present.fold(0, |mask, (index, _)| mask | 1 << index)
    }
}

/// A second signal that is taken to be the same net as a role's, for as long as the two agree.
#[derive(Clone, Debug)]
pub(crate) struct Twin {
    pub role: Role,
    pub line: Line,
    pub text: String,
}

#[derive(Clone, Default)]
pub(crate) struct Connections {
    pub roles: BTreeMap<Role, Connection>,
    pub twins: Vec<Twin>,
    /// Those that reach the address pins through the latch, if they are address lines.
    pub latched: Vec<Line>,
    /// A `--map` that would let more of the file be checked.
    pub advice: Option<String>,
}

impl Connections {
    pub fn has(&self, role: Role) -> bool {
        self.roles.contains_key(&role)
    }

    /// The lines of `role` that are connected.
    pub fn mask(&self, role: Role) -> u32 {
        self.roles.get(&role).map_or(0, Connection::mask)
    }

    /// A 1 for each address line that goes through the latch.
    pub fn latched_lines(&self) -> u32 {
        let lines = self.roles.get(&Role::Address).into_iter().flat_map(|bus| &bus.lines);
        let is_latched =
            |line: &Line| matches!(line, Line::Digit { .. }) && self.latched.contains(line);
        let latched = (0..32).zip(lines).filter(|(_, line)| line.as_ref().is_some_and(is_latched));
        latched.fold(0, |mask, (index, _)| mask | 1 << index)
    }

    /// Each role with its signal, as in `ce_n=tb.ce_n`.
    pub fn describe(&self) -> String {
        let pairs = self.roles.iter().map(|(role, to)| format!("{}={}", role.name(), to.text));
        pairs.collect::<Vec<_>>().join(" ")
    }
}
