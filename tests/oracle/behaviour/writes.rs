//! What a write does. Where the datasheets allow several outcomes, all of them are returned.

use std::collections::BTreeSet;

use norbench::{Time, ZeroToOne};

use super::chip::{Family, REFUSED_ERASE, SECSI_BYTES};
use super::commands::{self, ADD_SECTOR, Command, PROTECT, RESET, SUSPEND, VERIFY, VERIFY_PPB};
use super::flash::{Erase, Flash, Outcome, Phase, Program, Pulse, Vid, View};
use crate::step::{bytes, mask};

/// `None` where the datasheet sets no bounds on what happens, or the model does not reach.
pub type Outcomes<'a> = Option<Vec<Flash<'a>>>;

impl<'a> Flash<'a> {
    pub fn write(mut self, offset: u32, data: u32, now: Time) -> Outcomes<'a> {
        let code = data as u8;
        if !self.powered || self.reset_since.is_some() {
            return Some(vec![self]);
        } else if now < self.deaf_until || self.a9_at_vid {
            return None;
        }
        if self.vid == Vid::Undecided {
            if code == PROTECT && self.chip.is_low_voltage() {
                let plain = self.state.view == View::Array && self.state.bypass.is_none();
                (self.vid, self.state.view) = (Vid::InSystemProtect, View::Undefined);
                return (plain && !self.state.secsi && !self.accelerated).then(|| vec![self]);
            }
            self.vid = Vid::TemporaryUnprotect;
        }

        if let Some(pulse) = self.state.pulse.take() {
            self.end_pulse(pulse, offset, code, now)
        } else if let Some(program) = &self.state.program {
            if program.outcome != Outcome::Failed || code != RESET {
                return Some(vec![self]);
            }
            (self.state.program, self.state.toggles) = (None, [None; 2]);
            // It "returns to reading array data", which may or may not end unlock bypass.
            Some(self.or(|flash| flash.state.bypass = None))
        } else if self.is_running() {
            self.write_while_erasing(offset, code, now)
        } else {
            self.decode(offset, data, now)
        }
    }

    /// This state, and the one that `change` makes of it.
    fn or(self, change: impl FnOnce(&mut Self)) -> Vec<Self> {
        let mut other = self.clone();
        change(&mut other);
        vec![self, other]
    }

    pub fn is_in_erasing_bank(&self, offset: u32) -> bool {
        let bank = |&sector: &usize| self.chip.bank(self.chip.span(sector).start);
        let selected = self.state.erase.iter().flat_map(|erase| &erase.selected);
        selected.map(bank).any(|bank| bank == self.chip.bank(offset))
    }

    fn write_while_erasing(mut self, offset: u32, code: u8, now: Time) -> Outcomes<'a> {
        let suspends = code == SUSPEND && self.is_in_erasing_bank(offset);
        let mut erase = self.state.erase.clone()?;
        match erase.phase {
            _ if erase.whole_chip || self.is(Family::Sst39sf) => {}
            _ if suspends && erase.sectors.is_empty() => return None,
            Phase::Window { .. } if suspends => {
                erase.phase = Phase::Suspended { left: self.erase_time(&erase) };
            }
            Phase::Window { .. } if code == ADD_SECTOR => self.select(&mut erase, offset, now),
            // Another command "resets that bank", so one for another bank may do nothing.
            Phase::Window { .. } if !self.is_in_erasing_bank(offset) => {
                return Some(self.or(|flash| flash.state.erase = None));
            }
            Phase::Window { .. } => {
                self.state.erase = None;
                return Some(vec![self]);
            }
            Phase::Erasing { until } if suspends => {
                erase.phase = Phase::Suspending { at: now + self.chip.suspend, until };
            }
            _ => {}
        }
        self.state.erase = Some(erase);
        Some(vec![self])
    }

    fn erasable(&self, sector: usize) -> bool {
        !(self.refuses(sector) || (self.state.secsi && sector == 0))
    }

    fn select(&self, erase: &mut Erase, offset: u32, now: Time) {
        let sector = self.chip.sector(offset);
        erase.selected.insert(sector);
        erase.sectors.extend(self.erasable(sector).then_some(sector));
        erase.phase = Phase::Window { until: now + self.chip.erase_window };
    }

    pub fn accepts(&self, command: Command) -> bool {
        use Command::*;
        let (page_mode, suspended) = (self.is(Family::Pdl128g), self.is_suspended());
        let in_system = self.vid == Vid::InSystemProtect;
        let bypass = self.state.bypass.is_some() || self.accelerated;
        match command {
            ProtectInSystem | UnprotectInSystem => in_system,
            _ if in_system => false,
            BypassProgram | LeaveBypass => bypass,
            BypassQuery => bypass && page_mode,
            BypassErase => bypass && page_mode && !suspended,
            _ if bypass => false,
            Program => true,
            Resume => suspended,
            ChipErase | SectorErase => !suspended,
            LeaveSecsi => self.state.secsi,
            Autoselect => !(self.state.secsi || (suspended && self.is(Family::F016))),
            EnterBypass => self.chip.is_low_voltage(),
            Query => page_mode || self.is(Family::Lv160d),
            EnterSecsi | WriteDyb | LockPpbs | ProtectionStatus | ProgramPpb | ErasePpbs => {
                page_mode
            }
        }
    }

    /// Whether the cycles so far are the first of `command`.
    fn has_begun(&self, command: Command) -> bool {
        let (wanted, written) = (command.cycles(), &self.state.cycles);
        let fits = |(&(at, wanted), &(offset, code)): (&commands::Cycle, &(u32, u8))| {
            at.near(offset, self.chip, self.width) == offset && wanted.is_none_or(|it| it == code)
        };
        let elsewhere =
            self.is(Family::Dl400b) && self.state.bypass != Some(self.chip.bank(written[0].0));
        !(command == Command::LeaveBypass && elsewhere)
            && written.len() <= wanted.len()
            && wanted.iter().zip(written).all(fits)
    }

    fn decode(mut self, offset: u32, data: u32, now: Time) -> Outcomes<'a> {
        let code = data as u8;
        self.state.cycles.push((offset, code));
        let begun = Command::ALL.into_iter().find(|&it| self.accepts(it) && self.has_begun(it));
        let Some(command) = begun else { return self.wrong_cycle(code) };
        let is_undefined = self.state.view == View::Undefined && self.vid != Vid::InSystemProtect;
        if is_undefined || (command == Command::WriteDyb && self.is_suspended()) {
            return None;
        } else if self.state.cycles.len() < command.cycles().len() {
            // So far this is the autoselect command too.
            if command == Command::LeaveSecsi && self.state.cycles.len() == 3 {
                self.state.view = View::Autoselect { bank: self.chip.bank(offset) };
                return Some(vec![self]);
            }
            if self.state.view == View::Array {
                return Some(vec![self]);
            }
            // Nothing says at which cycle another command ends autoselect, or is given up.
            let either = self.or(|flash| flash.state.view = View::Array).into_iter();
            return Some(either.flat_map(|it| it.or(|flash| flash.state.cycles.clear())).collect());
        }

        self.state.cycles.clear();
        let before = self.clone();
        if command == Command::Query && self.is(Family::Lv160d) {
            // Nothing says where a second query leads back to.
            self.state.after_query =
                Some(before.state.view).filter(|it| !matches!(it, View::Query { .. }))?;
        }
        self.state.view = View::Array;
        let mut outcomes = self.obey(command, offset, data, now)?;
        // Only the reset command is said to leave autoselect, so another may be a wrong cycle.
        let promised = matches!(
            (before.state.view, command),
            (View::Array, _)
                | (View::Autoselect { .. }, Command::Query | Command::LeaveSecsi)
                | (_, Command::ProtectInSystem | Command::UnprotectInSystem)
        );
        if !promised {
            outcomes.extend(before.or(|flash| flash.state.view = View::Array));
        }
        Some(outcomes)
    }

    fn wrong_cycle(mut self, code: u8) -> Outcomes<'a> {
        let cycles = std::mem::take(&mut self.state.cycles);
        let unmodelled = match cycles[..] {
            [(_, PROTECT)] => self.state.secsi,
            [_, _, _] => commands::UNMODELLED.contains(&code),
            // After 60h come the locking bits; after 90h in the SecSi sector, perhaps a new sequence.
            [_, _, (_, PROTECT | 0x90), _] => code != RESET,
            _ => false,
        };
        if self.vid == Vid::InSystemProtect || (unmodelled && self.is(Family::Pdl128g)) {
            return None;
        }
        let queries = matches!(self.state.view, View::Query { .. });
        let back = if queries { self.state.after_query } else { View::Array };
        if code == RESET && (cycles.len() == 1 || back == View::Array) {
            self.state.view = back;
            return Some(vec![self]);
        }
        // A wrong cycle "resets the device to reading array data", and yet the reset command
        // "must" be written to leave autoselect.
        let either = self.or(|flash| flash.state.view = back).into_iter();
        Some(either.flat_map(|it| it.or(|flash| flash.state.view = View::Array)).collect())
    }

    /// `offset` and `data` are those of the command's last cycle.
    fn obey(mut self, command: Command, offset: u32, data: u32, now: Time) -> Outcomes<'a> {
        use Command::*;
        let (bank, sector) = (self.chip.bank(offset), self.chip.sector(offset));
        let pulse =
            |protects, verify, time| Some(Pulse { offset, protects, verify, until: now + time });
        let suspended = self.is_suspended();
        match command {
            Program | BypassProgram => return self.start_program(offset, data, now),
            Autoselect => self.state.view = View::Autoselect { bank },
            Query | BypassQuery => self.state.view = View::Query { bank },
            Resume if self.is_in_erasing_bank(offset) => {
                let erase = self.state.erase.as_mut()?;
                let Phase::Suspended { left } = erase.phase else { return None };
                erase.phase = Phase::Erasing { until: now + left };
                self.state.toggles = [None; 2];
            }
            Resume => {}
            LeaveBypass if self.accelerated => return None,
            LeaveBypass => self.state.bypass = None,
            // The datasheets list reads, programs and autoselect for erase suspend, and stop there.
            EnterBypass if suspended => return Some(self.or(|it| it.state.bypass = Some(bank))),
            _ if suspended => return None,
            EnterBypass if self.state.secsi => return None,
            EnterBypass => self.state.bypass = Some(bank),
            BypassErase if self.accelerated => return None,
            ChipErase | BypassErase => {
                let selected: BTreeSet<_> = (0..self.chip.sectors()).collect();
                let sectors: BTreeSet<_> =
                    selected.iter().copied().filter(|&sector| self.erasable(sector)).collect();
                let time = if sectors.is_empty() { REFUSED_ERASE } else { self.chip.chip_erase };
                let phase = Phase::Erasing { until: now + time };
                self.state.erase = Some(Erase { whole_chip: true, selected, sectors, phase });
                self.state.toggles = self.first_toggles();
            }
            SectorErase => {
                let (selected, sectors) = Default::default();
                let phase = Phase::Window { until: now };
                let mut erase = Erase { whole_chip: false, selected, sectors, phase };
                self.select(&mut erase, offset, now);
                (self.state.erase, self.state.toggles) = (Some(erase), self.first_toggles());
            }
            EnterSecsi => self.state.secsi = true,
            LeaveSecsi => self.state.secsi = false,
            ProtectionStatus => self.state.view = View::ProtectionStatus { bank },
            LockPpbs => (self.state.ppb_lock, self.state.view) = (true, View::Undefined),
            WriteDyb => {
                match data as u8 {
                    0 => self.state.dybs.remove(&sector),
                    1 => self.state.dybs.insert(sector),
                    _ => return None,
                };
                self.state.view = View::Undefined;
            }
            ProgramPpb => self.state.pulse = pulse(true, VERIFY_PPB, Time::us(100)),
            ErasePpbs => self.state.pulse = pulse(false, VERIFY, Time::us(1200)),
            ProtectInSystem => self.state.pulse = pulse(true, VERIFY, Time::us(150)),
            UnprotectInSystem => self.state.pulse = pulse(false, VERIFY, Time::ms(15)),
        }
        if self.state.pulse.is_some() {
            self.state.view = View::Undefined;
        }
        Some(vec![self])
    }

    fn end_pulse(mut self, pulse: Pulse, offset: u32, code: u8, now: Time) -> Outcomes<'a> {
        if (offset, code) != (pulse.offset, pulse.verify) {
            return None;
        }
        if now >= pulse.until && !self.state.ppb_lock {
            if pulse.protects {
                self.protected.insert(self.chip.group(self.chip.sector(offset)));
            } else {
                self.protected.clear();
            }
        }
        self.state.view = View::Verify { offset };
        Some(vec![self])
    }

    fn start_program(mut self, offset: u32, data: u32, now: Time) -> Outcomes<'a> {
        let (sector, data) = (self.chip.sector(offset), data & mask(self.width));
        let (time, limit) = self.chip.program_times(self.width, self.accelerated);
        self.state.toggles = self.first_toggles();
        let start = |outcome, time| {
            let mut flash = self.clone();
            flash.state.program = Some(Program { offset, data, outcome, until: now + time });
            flash
        };
        let refused = start(Outcome::Refused, self.chip.refused_program);

        // Nothing says how much of SA0's state the SecSi sector shares, or what is beside it.
        let is_unclear = offset >= SECSI_BYTES || self.refuses(sector) || self.is_suspended();
        if self.state.secsi && sector == 0 && is_unclear {
            return None;
        } else if self.state.erase.as_ref().is_some_and(|erase| erase.selected.contains(&sector)) {
            // It is not allowed, and nothing says whether the part polls before it gives up.
            return Some(vec![refused, self]);
        } else if self.refuses(sector) {
            return Some(vec![refused]);
        }
        let old = self.cells.get(self.cell(offset), bytes(self.width));
        let strict = self.zero_to_one == ZeroToOne::Fail && !self.is(Family::Sst39sf);
        let must_fail = strict && data & old.known & !old.value != 0;
        let may_fail = must_fail || (strict && data & !old.known != 0);
        let succeeds = (!must_fail).then(|| start(Outcome::Succeeds, time));
        Some(succeeds.into_iter().chain(may_fail.then(|| start(Outcome::Fails, limit))).collect())
    }
}
