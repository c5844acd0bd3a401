//! What can be said from the lines that a capture has, and what cannot.

use super::geometry::Geometry;
use super::lookahead::Facts;
use crate::capture::decode::{Drivers, Layout, LowestLine};
use crate::capture::mapping::{Connections, Role};
use crate::checker::Code;
use crate::part::commands::UNLOCK_DATA;
use crate::part::{Feature, Parameter as P, Part, Side};
use crate::pins::{Answer, Command, Complaint, Mode, Offset, Pin, Trace, Width};
use crate::report::Report;
use crate::time::Time;

/// What the part owes on DQ in a read.
pub(super) const ACCESS: [P; 6] = [P::Acc, P::Ce, P::Oe, P::Pacc, P::Fhqv, P::Oh];
const ADDRESS_ROWS: [P; 8] = [P::Rc, P::Acc, P::Pacc, P::Wc, P::As, P::Ah, P::Aso, P::Aht];
const DATA_ROWS: [P; 3] = [P::Ds, P::Dh, P::Df];

/// What a capture has shown, as it goes, of how far the model can be trusted.
#[derive(Default)]
pub(super) struct Doubts {
    /// Writes may be missing from it.
    pub misses_writes: bool,
    /// The model has ignored a write that the chip may have taken, and has taken no command since.
    is_derailed: bool,
}

pub(crate) struct Coverage {
    /// In units of the bus width.
    pub unseen_address: u32,
    pub unseen_data: u32,
    /// There are lines enough to tell one command from another.
    pub decodes: bool,
    /// All the address lines that commands depend on were captured.
    has_unlock_lines: bool,
    /// And so were those that tell the banks apart.
    pub(super) shows_banks: bool,
    /// Both: a command that the model takes is the one that the chip got, in the same bank.
    pub(super) shows_commands: bool,
    /// The part has a RESET#, and it was not captured.
    pub(super) lacks_reset: bool,
    pub(super) resolution: Time,
    /// A legal write pulse can fall between two samples.
    pub(super) is_coarse: bool,
    pub(super) geometry: Geometry,
    /// Some of the lines that the flash drives were captured.
    shows_output: bool,
    part: Part,
    width: Width,
    pub unobservable: Vec<(P, Side)>,
}

impl Coverage {
    pub fn new(layout: &Layout, connections: &Connections, resolution: Time) -> Self {
        let (unseen_address, unseen_data) = (layout.unseen_address(), layout.unseen_data());
        let [first, second] = layout.part.unlock_addresses(layout.width);
        let unlock_lines = first.0 | second.0;
        let decodes = unseen_data & 0xFF == 0 && unlock_lines & !unseen_address != 0;

        let lacks = |role| !connections.has(role);
        let no_address = lacks(Role::Address);
        let no_data = unseen_data == layout.width.mask();
        let no_output = no_data || (lacks(Role::Dq) && lacks(Role::FlashDq));
        let (shows_host, shows_z) = match layout.drivers {
            Drivers::Apart | Drivers::Floats => (true, true),
            Drivers::Enable { floats } => (true, floats),
            Drivers::Unknown => (false, false),
        };
        let shows_narrowing = layout.drivers == Drivers::Apart
            || (shows_z && !lacks(Role::Byte) && !no_output && layout.upper_lanes() != 0);
        let host: [(bool, &[P]); 10] = [
            (no_address, &[P::Rc, P::Acc, P::Pacc, P::As, P::Ah]),
            (no_data, &[P::Ds, P::Dh]),
            (!shows_host, &[P::Df]),
            (!decodes, &[P::OehPolling, P::Aso, P::Aht, P::Oeph, P::ReadyBusy, P::Ida]),
            (lacks(Role::Byte), &[P::Elfl, P::Elfh, P::Fhqv]),
            (lacks(Role::Reset), &[P::Rp, P::Rh, P::ReadyBusy, P::ReadyIdle]),
            (lacks(Role::Ready), &[P::Rb, P::Rrb]),
            (lacks(Role::Vcc), &[P::Vcs, P::PuRead]),
            (lacks(Role::ResetVid), &[P::Rsp, P::Vlht, P::Oesp, P::Rrb]),
            (no_address, &[P::Aso, P::Aht]),
        ];
        let device: [(bool, &[P]); 7] = [
            // Data that follows an address line that was not captured would seem late.
            (no_output || unseen_address != 0, &ACCESS),
            (no_output || !shows_z, &[P::Df]),
            (!shows_narrowing, &[P::Flqz]),
            (lacks(Role::Byte), &[P::Fhqv]),
            (lacks(Role::Ready) || !decodes, &[P::Busy, P::ReadyBusy]),
            (lacks(Role::Reset), &[P::ReadyBusy]),
            (!decodes, &[P::Whwh1, P::Whwh2]),
        ];
        let rows = |table: &[(bool, &[P])], side| -> Vec<(P, Side)> {
            let missing = table.iter().filter(|(is_missing, _)| *is_missing);
            missing.flat_map(|(_, rows)| rows.iter().map(move |&row| (row, side))).collect()
        };
        let (part, geometry) = (layout.part, Geometry::new(layout.part));
        let has_unlock_lines = unlock_lines & unseen_address == 0;
        let shows_banks = geometry.bank_lines() & (unseen_address * layout.width.bytes()) == 0;
        Self {
            unseen_address,
            unseen_data,
            decodes,
            has_unlock_lines,
            shows_banks,
            shows_commands: has_unlock_lines && shows_banks,
            lacks_reset: part.has_pin(Pin::ResetN) && lacks(Role::Reset),
            resolution,
            is_coarse: part.limit(P::Wp).is_some_and(|pulse| resolution > pulse),
            geometry,
            shows_output: !no_output,
            part,
            width: layout.width,
            unobservable: [rows(&host, Side::Host), rows(&device, Side::Device)].concat(),
        }
    }

    /// With 0 on the lines that were not captured.
    pub(super) fn seen(&self, offset: Offset) -> Offset {
        Offset(offset.0 & !(self.unseen_address * self.width.bytes()))
    }

    /// A 1 for each bank that an access may be of, if its captured lines give `offset`.
    pub(super) fn banks_at(&self, offset: Offset) -> u32 {
        if self.shows_banks { 1 << self.geometry.bank_at(offset) } else { u32::MAX }
    }

    /// Whether the captured lines tell every sector from every other.
    pub(super) fn shows_sectors(&self) -> bool {
        let smallest = self.geometry.sectors.iter().map(|sector| sector.bytes()).min();
        self.unseen_address * self.width.bytes() < smallest.unwrap_or_default()
    }

    /// Whether the host's pulses are as short as the samples are far apart, so that some may be
    /// missing. If no write has been seen, its reads tell how quick it is.
    #[inline]
    pub(super) fn may_miss_writes(&self, facts: &Facts) -> bool {
        self.is_coarse && if facts.has_write { facts.has_brief_write } else { facts.has_brief_read }
    }

    /// Takes out of the model's account whatever may be due to what the capture lacks.
    #[inline]
    pub(super) fn censor(&self, trace: &mut Trace, doubts: &mut Doubts) {
        let misses_writes = doubts.misses_writes;
        use Complaint as C;
        if self.unseen_address == 0 && self.decodes && !misses_writes {
            return;
        }
        let code = Code::of_complaint(trace.complaint);
        let fits_no_command = matches!(
            trace.complaint,
            C::BadUnlock1 | C::BadUnlock2 | C::BadCommandAddress | C::BadCommand
        );
        let is_sure = match trace.complaint {
            _ if matches!(code, Code::Glitch | Code::WriteInhibited) => true,
            _ if !self.decodes || misses_writes => false,
            C::WrongBank | C::OutsideBypassBank | C::SuspendedSector | C::NoErase => false,
            C::ZeroToOne | C::Protected | C::WriteProtected | C::NotAllProtected => false,
            C::BypassOtherBank | C::SecSiNotLeft | C::PpbLockOverruled => false,
            // The missing lines were given the levels that suit, so a captured one is at fault.
            _ if fits_no_command
                && !doubts.is_derailed
                && !self.may_be_protection_command(trace) =>
            {
                true
            }
            _ => code != Code::Sequence || self.has_unlock_lines,
        };
        if !matches!(trace.command, Command::None | Command::Cycle) {
            doubts.is_derailed = false;
        }
        if !is_sure {
            doubts.is_derailed |=
                code == Code::Sequence && !matches!(trace.complaint, C::None | C::NoErase);
            trace.complaint = C::None;
        }
        if trace.answer == Answer::StatusElsewhere {
            trace.answer = Answer::Status;
        }
        if !self.decodes {
            trace.command = Command::None;
        }
        // A wrong unlock cycle is best explained with the whole address that it was meant to have.
        if !(fits_no_command && is_sure && self.is_meant_to_unlock(trace)) {
            trace.offset = self.seen(trace.offset);
        }
    }

    /// Those have addresses of their own, which the missing lines were not given.
    fn may_be_protection_command(&self, trace: &Trace) -> bool {
        let is_unlock = matches!(trace.complaint, Complaint::BadUnlock1 | Complaint::BadUnlock2);
        self.part.has(Feature::AdvancedProtection) && !(is_unlock && trace.mode == Mode::Array)
    }

    fn is_meant_to_unlock(&self, trace: &Trace) -> bool {
        let unlocks = self.part.unlock_addresses(self.width).map(|address| address.0);
        let address = trace.offset.address(self.width).0 & (unlocks[0] | unlocks[1]);
        unlocks.contains(&address) || UNLOCK_DATA.contains(&(trace.data & 0xFF))
    }

    /// Says which of the flash's captured pins never answered.
    pub(super) fn tell_of_silence(
        &self,
        facts: &Facts,
        has_missed_ready: bool,
        report: &mut Report,
    ) {
        if self.shows_output && report.cycles.reads > 0 && !facts.flash_drives {
            let note = "no read changed what was on DQ, so nothing shows that a flash answers";
            report.caveat(note.to_owned());
        }
        if has_missed_ready && !facts.ready_falls {
            let note = "RY/BY# never fell for a program or erase; it is taken to be unconnected, \
                        but a chip that took no command would look the same";
            report.caveat(note.to_owned());
        }
    }

    /// Says what coarse sampling may hide.
    pub(super) fn tell_of_pulses(&self, misses_writes: bool, report: &mut Report) {
        let (resolution, pulse) = (self.resolution, self.part.limit(P::Wp).unwrap_or_default());
        let risk = format!(
            "pulses shorter than a sample may be missing, since the samples are {resolution} apart \
             and a write needs only {pulse}"
        );
        if misses_writes {
            report.caveat(format!(
                "{risk}; so neither the commands nor the chip's answers are judged. Sample faster"
            ));
        } else if self.is_coarse {
            report.notes.push(format!("{risk}; those that were seen are longer"));
        }
    }

    /// A limit that some lines of a bus meet may be broken by the others, so it has not passed.
    pub fn withhold_passes(&self, report: &mut Report) {
        let is_partial = |parameter: P, side: Side| match side {
            Side::Host if ADDRESS_ROWS.contains(&parameter) => self.unseen_address != 0,
            Side::Host => DATA_ROWS.contains(&parameter) && self.unseen_data != 0,
            Side::Device => {
                (ACCESS.contains(&parameter) || parameter == P::Df) && self.unseen_data != 0
            }
        };
        let met = report.withhold(is_partial);
        if !met.is_empty() {
            report.notes.push(format!("the lines that were captured meet {}", met.join(", ")));
        }
    }

    pub fn notes(&self, layout: &Layout) -> Vec<String> {
        let first_line = -i32::from(layout.width != layout.part.widest());
        let missing =
            [spans("A", self.unseen_address, first_line), spans("DQ", self.unseen_data, 0)];
        let missing = missing.concat();
        let mut notes = Vec::new();
        if !missing.is_empty() {
            let is_shifted = first_line < 0 && layout.a_m1 != LowestLine::Address;
            let tie = top_run(self.unseen_address >> u32::from(is_shifted)).map(|(high, low)| {
                format!("; if they are tied, say so, as in --map 'a[{high}:{low}]=0'")
            });
            notes.push(format!(
                "the capture lacks {}, so no limit on those lines can pass{}",
                missing.join(" and "),
                tie.unwrap_or_default()
            ));
        }
        if !self.decodes {
            let note = "commands are not decoded, nor the chip's answers judged: that takes \
                        DQ7-DQ0 and one of A10-A0";
            notes.push(note.to_owned());
        } else if !self.has_unlock_lines {
            notes
                .push("commands are decoded as if the missing address lines were right".to_owned());
        }
        if self.decodes && self.unseen_address != 0 {
            let note =
                "two reads are not known to be of one cell, so the array's data is not judged";
            notes.push(note.to_owned());
        }
        notes
    }
}

/// The highest and lowest bit of the highest run of ones.
fn top_run(mask: u32) -> Option<(u32, u32)> {
    let high = mask.checked_ilog2()?;
    Some((high, high + 1 - (mask << (31 - high)).leading_ones()))
}

/// The runs of lines in `mask`, as in `A18 to A11`. `first` is the number of the lowest bit's line.
fn spans(bus: &str, mut mask: u32, first: i32) -> Vec<String> {
    let mut spans = Vec::new();
    while let Some((high, low)) = top_run(mask) {
        let name = |bit: u32| format!("{bus}{}", bit as i32 + first);
        spans.push(if high == low {
            name(high)
        } else {
            format!("{} to {}", name(high), name(low))
        });
        mask &= (1 << low) - 1;
    }
    spans
}
