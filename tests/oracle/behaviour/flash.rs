//! One state that the part may be in, and what time and the control pins do to it.
//!
//! The model knows how long operations take, and nothing of edges or AC parameters.

use std::collections::BTreeSet;

use norbench::{Level, Pin, Time, Width, ZeroToOne};

use super::cells::Cells;
use super::chip::{Chip, Family, REFUSED_ERASE, SECSI_BYTES};
use crate::step::{bytes, mask};

const RESET_PULSE: Time = Time::ns(500);
const RESET_OF_AN_OPERATION: Time = Time::us(20);

/// What reads show while no operation answers them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Array,
    Autoselect {
        bank: usize,
    },
    Query {
        bank: usize,
    },
    ProtectionStatus {
        bank: usize,
    },
    Verify {
        offset: u32,
    },
    /// A protection command is over or under way, and the reset command has yet to come.
    Undefined,
}

/// What VID on RESET# means, which the first write decides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Vid {
    Off,
    Undecided,
    TemporaryUnprotect,
    InSystemProtect,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Succeeds,
    Refused,
    Fails,
    Failed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub offset: u32,
    pub data: u32,
    pub outcome: Outcome,
    pub until: Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Window { until: Time },
    Erasing { until: Time },
    Suspending { at: Time, until: Time },
    Suspended { left: Time },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Erase {
    pub whole_chip: bool,
    pub selected: BTreeSet<usize>,
    /// Those of the selected sectors that are not protected.
    pub sectors: BTreeSet<usize>,
    pub phase: Phase,
}

/// A protect or unprotect pulse, which the host times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    pub offset: u32,
    pub protects: bool,
    pub verify: u8,
    pub until: Time,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Flash<'a> {
    pub chip: &'a Chip,
    pub zero_to_one: ZeroToOne,
    pub width: Width,
    /// The array, and after it the SecSi sector.
    pub cells: Cells,
    /// The groups that are protected for good, or whose PPB is set.
    pub protected: BTreeSet<usize>,
    pub write_protect: bool,
    pub accelerated: bool,
    pub vid: Vid,
    pub a9_at_vid: bool,
    pub powered: bool,
    /// When RESET# fell, while it is low.
    pub reset_since: Option<Time>,
    /// Until when the part takes no cycles, and until when it holds RY/BY# low, after a reset.
    pub deaf_until: Time,
    pub busy_until: Time,
    /// Until when only DQ7 is valid, after an operation.
    pub unsettled_until: Time,
    pub state: Volatile,
}

/// What RESET# and loss of power clear.
#[derive(Clone, Debug, PartialEq)]
pub struct Volatile {
    /// The offsets and codes of the sequence so far.
    pub cycles: Vec<(u32, u8)>,
    pub view: View,
    /// What the reset command leads to from the CFI query.
    pub after_query: View,
    /// The bank that entered unlock bypass.
    pub bypass: Option<usize>,
    pub program: Option<Program>,
    pub erase: Option<Erase>,
    pub pulse: Option<Pulse>,
    pub secsi: bool,
    pub dybs: BTreeSet<usize>,
    pub ppb_lock: bool,
    /// DQ6 and DQ2 as they were last read.
    pub toggles: [Option<bool>; 2],
}

impl Volatile {
    const CLEAR: Self = Self {
        cycles: Vec::new(),
        view: View::Array,
        after_query: View::Array,
        bypass: None,
        program: None,
        erase: None,
        pulse: None,
        secsi: false,
        dybs: BTreeSet::new(),
        ppb_lock: false,
        toggles: [None; 2],
    };
}

impl<'a> Flash<'a> {
    pub fn new(chip: &'a Chip, width: Width, zero_to_one: ZeroToOne) -> Self {
        Self {
            chip,
            zero_to_one,
            width,
            cells: Cells::default(),
            protected: BTreeSet::new(),
            write_protect: false,
            accelerated: false,
            vid: Vid::Off,
            a9_at_vid: false,
            powered: true,
            reset_since: None,
            deaf_until: Time::ZERO,
            busy_until: Time::ZERO,
            unsettled_until: Time::ZERO,
            state: Volatile::CLEAR,
        }
    }

    pub fn is(&self, family: Family) -> bool {
        self.chip.family == family
    }

    /// Where in `cells` an access at `offset` goes.
    pub fn cell(&self, offset: u32) -> u32 {
        if self.state.secsi && offset < SECSI_BYTES { self.chip.bytes() + offset } else { offset }
    }

    pub fn has_protection_bit(&self, sector: usize) -> bool {
        self.protected.contains(&self.chip.group(sector)) || self.state.dybs.contains(&sector)
    }

    pub fn refuses(&self, sector: usize) -> bool {
        let lifted = self.vid == Vid::TemporaryUnprotect || self.accelerated;
        let outermost = sector < 2 || sector >= self.chip.sectors() - 2;
        (self.write_protect && outermost) || (self.has_protection_bit(sector) && !lifted)
    }

    /// DQ6 and DQ2 as an operation starts: on SST's parts, DQ6 "is always high first".
    pub fn first_toggles(&self) -> [Option<bool>; 2] {
        [self.is(Family::Sst39sf).then_some(false), None]
    }

    pub fn is_suspended(&self) -> bool {
        matches!(self.state.erase, Some(Erase { phase: Phase::Suspended { .. }, .. }))
    }

    pub fn is_running(&self) -> bool {
        self.state.program.is_some() || (self.state.erase.is_some() && !self.is_suspended())
    }

    /// Whether nothing at all is under way, so that protection and the width may change.
    pub fn is_at_rest(&self) -> bool {
        let Volatile { cycles, program, erase, pulse, .. } = &self.state;
        cycles.is_empty() && program.is_none() && erase.is_none() && pulse.is_none()
    }

    /// RY/BY#, if the datasheet gives it.
    pub fn is_ready(&self, now: Time) -> Option<bool> {
        let in_reset = self.reset_since.is_some() && self.is(Family::F016);
        self.powered.then_some(!(self.is_running() || now < self.busy_until || in_reset))
    }

    /// The moments at which the part changes by itself.
    pub fn deadlines(&self) -> impl Iterator<Item = Time> {
        let erase = self.state.erase.as_ref().and_then(|erase| match erase.phase {
            Phase::Window { until } | Phase::Erasing { until } => Some(until),
            Phase::Suspending { at, until } => Some(at.min(until)),
            Phase::Suspended { .. } => None,
        });
        let program = self.state.program.as_ref().map(|program| program.until);
        let pulse = self.state.pulse.map(|pulse| pulse.until);
        let waits = [self.busy_until, self.deaf_until, self.unsettled_until];
        [erase, program, pulse].into_iter().flatten().chain(waits)
    }

    pub fn advance(&mut self, now: Time) {
        if let Some(program) = self.state.program.take_if(|program| program.until <= now) {
            self.unsettled_until = program.until + self.chip.settling;
            if program.outcome != Outcome::Refused {
                self.clear_bits(&program, Some(false));
            }
            if matches!(program.outcome, Outcome::Fails | Outcome::Failed) {
                self.state.program = Some(Program { outcome: Outcome::Failed, ..program });
            }
        }

        let Some(mut erase) = self.state.erase.take() else { return };
        if let Phase::Window { until } = erase.phase
            && until <= now
        {
            erase.phase = Phase::Erasing { until: until + self.erase_time(&erase) };
        }
        match erase.phase {
            Phase::Suspending { at, until } if at <= now && at < until => {
                erase.phase = Phase::Suspended { left: until - at };
            }
            Phase::Erasing { until } | Phase::Suspending { until, .. } if until <= now => {
                erase.sectors.iter().for_each(|&sector| self.cells.erase(self.chip.span(sector)));
                self.unsettled_until = until + self.chip.settling;
                return;
            }
            _ => {}
        }
        self.state.erase = Some(erase);
    }

    /// From the end of the window.
    pub fn erase_time(&self, erase: &Erase) -> Time {
        match erase.sectors.len() {
            0 => REFUSED_ERASE - self.chip.erase_window,
            count => self.chip.sector_erase * count as i64,
        }
    }

    /// Brings the ones that `program` clears to `level`.
    fn clear_bits(&mut self, program: &Program, level: Option<bool>) {
        let (cell, length) = (self.cell(program.offset), bytes(self.width));
        let old = self.cells.get(cell, length);
        let maybe_ones = (old.value | !old.known) & mask(self.width);
        let new = old.with(maybe_ones & !program.data, level);
        self.cells.set(cell, length, new);
    }

    fn interrupt(&mut self) {
        if let Some(program) = self.state.program.take()
            && matches!(program.outcome, Outcome::Succeeds | Outcome::Fails)
        {
            self.clear_bits(&program, None);
        }
        if let Some(erase) = self.state.erase.take()
            && !matches!(erase.phase, Phase::Window { .. })
        {
            erase.sectors.iter().for_each(|&sector| self.cells.half_erase(self.chip.span(sector)));
        }
        self.state = Volatile::CLEAR;
    }

    /// The state after a change of a pin; `None` if the datasheet does not say.
    pub fn set(mut self, pin: Pin, level: Level, now: Time) -> Option<Self> {
        let awake = self.powered && self.reset_since.is_none() && now >= self.deaf_until;
        // A pulse that has had its time but no verify command may or may not have worked.
        if self.state.pulse.is_some_and(|pulse| pulse.until <= now) {
            return None;
        }
        match (pin, level) {
            (Pin::ResetN, _) if !self.chip.has_reset_pin() => return None,
            (Pin::A9, _) if self.is(Family::Sst39sf) => return None,
            (Pin::ResetN, Level::Low) if awake => {
                if self.is_running() {
                    self.busy_until = now + RESET_OF_AN_OPERATION;
                }
                let slow = self.is_running() || self.is(Family::F016);
                self.deaf_until = now + if slow { RESET_OF_AN_OPERATION } else { RESET_PULSE };
                (self.reset_since, self.vid) = (Some(now), Vid::Off);
                self.interrupt();
            }
            (Pin::ResetN, Level::High) if self.reset_since.is_some() => {
                self.reset_since.take().filter(|&since| now - since >= RESET_PULSE)?;
                self.deaf_until = self.deaf_until.max(now + RESET_PULSE);
            }
            (Pin::Vcc, Level::Low) if awake && self.vid == Vid::Off => {
                self.powered = false;
                self.interrupt();
            }
            (Pin::Vcc, Level::High) if !self.powered => {
                (self.powered, self.deaf_until) = (true, now + self.chip.power_up);
            }
            _ if !awake || !self.is_at_rest() => return None,
            (Pin::ResetN, Level::HighVoltage) if self.vid == Vid::Off => self.vid = Vid::Undecided,
            (Pin::ResetN, Level::High) => {
                let verifies = matches!(self.state.view, View::Verify { .. });
                if std::mem::replace(&mut self.vid, Vid::Off) == Vid::InSystemProtect || verifies {
                    self.state.view = View::Undefined;
                }
            }
            (Pin::ByteN, _) => {
                let narrow = Width::try_from(self.chip.widest.bits() / 2).ok()?;
                self.width = if level == Level::Low { narrow } else { self.chip.widest };
            }
            (Pin::WpN, _) => self.write_protect = level == Level::Low,
            _ if self.state.view != View::Array || self.state.secsi => return None,
            (Pin::A9, _) => self.a9_at_vid = level == Level::HighVoltage,
            (Pin::Acc, _) if self.state.bypass.is_none() => {
                self.accelerated = level == Level::HighVoltage;
            }
            _ => return None,
        }
        Some(self)
    }
}
