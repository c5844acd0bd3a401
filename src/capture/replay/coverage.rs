//! What can be said from the lines that a capture has, and what cannot.

use crate::capture::decode::{Drivers, Layout, LowestLine};
use crate::capture::mapping::{Connections, Role};
use crate::checker::Code;
use crate::part::{Parameter as P, Side};
use crate::pins::{Answer, Command, Complaint, Offset, Trace, Width};
use crate::report::{Report, Status};

/// What the part owes on DQ in a read.
pub(super) const ACCESS: [P; 6] = [P::Acc, P::Ce, P::Oe, P::Pacc, P::Fhqv, P::Oh];
const ADDRESS_ROWS: [P; 8] = [P::Rc, P::Acc, P::Pacc, P::Wc, P::As, P::Ah, P::Aso, P::Aht];
const DATA_ROWS: [P; 3] = [P::Ds, P::Dh, P::Df];

pub(crate) struct Coverage {
    /// In units of the bus width.
    pub unseen_address: u32,
    pub unseen_data: u32,
    /// There are lines enough to tell one command from another.
    pub decodes: bool,
    /// All the address lines that commands depend on were captured.
    has_unlock_lines: bool,
    width: Width,
    pub unobservable: Vec<(P, Side)>,
}

impl Coverage {
    pub fn new(layout: &Layout, connections: &Connections) -> Self {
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
            (layout.drivers != Drivers::Apart, &[P::Flqz]),
            (lacks(Role::Byte), &[P::Fhqv]),
            (lacks(Role::Ready) || !decodes, &[P::Busy, P::ReadyBusy]),
            (lacks(Role::Reset), &[P::ReadyBusy]),
            (!decodes, &[P::Whwh1, P::Whwh2]),
        ];
        let rows = |table: &[(bool, &[P])], side| -> Vec<(P, Side)> {
            let missing = table.iter().filter(|(is_missing, _)| *is_missing);
            missing.flat_map(|(_, rows)| rows.iter().map(move |&row| (row, side))).collect()
        };
        Self {
            unseen_address,
            unseen_data,
            decodes,
            has_unlock_lines: unlock_lines & unseen_address == 0,
            width: layout.width,
            unobservable: [rows(&host, Side::Host), rows(&device, Side::Device)].concat(),
        }
    }

    /// Takes out of the model's account whatever may be due to lines that were not captured.
    #[inline]
    pub fn censor(&self, trace: &mut Trace) {
        use Complaint as C;
        if self.unseen_address == 0 && self.decodes {
            return;
        }
        let code = Code::of_complaint(trace.complaint);
        let is_sure = match trace.complaint {
            _ if matches!(code, Code::Glitch | Code::WriteInhibited) => true,
            _ if !self.decodes => false,
            C::WrongBank | C::OutsideBypassBank | C::SuspendedSector | C::NoErase => false,
            C::ZeroToOne | C::Protected | C::WriteProtected | C::NotAllProtected => false,
            C::BypassOtherBank | C::SecSiNotLeft | C::PpbLockOverruled => false,
            _ => code != Code::Sequence || self.has_unlock_lines,
        };
        if !is_sure {
            trace.complaint = C::None;
        }
        if trace.answer == Answer::StatusElsewhere {
            trace.answer = Answer::Status;
        }
        if !self.decodes {
            trace.command = Command::None;
        }
        trace.offset = Offset(trace.offset.0 & !(self.unseen_address * self.width.bytes()));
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
        let met = withhold(report, is_partial);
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
            notes.push("commands are not decoded: that takes DQ7-DQ0 and one of A10-A0".to_owned());
        } else if !self.has_unlock_lines {
            notes
                .push("commands are decoded as if the missing address lines were right".to_owned());
        }
        notes
    }
}

/// Marks the chosen rows unobservable, unless they show a fault. Returns the measures that met
/// their limits, as in "tAS (20 ns)".
pub(super) fn withhold(report: &mut Report, is_chosen: impl Fn(P, Side) -> bool) -> Vec<String> {
    let mut met = Vec::new();
    for row in &mut report.timing {
        if is_chosen(row.parameter, row.side)
            && matches!(row.status, Status::Pass | Status::Unexercised)
        {
            met.extend(row.worst.take().map(|worst| format!("{} ({worst})", row.label())));
            (row.status, row.count) = (Status::Unobservable, 0);
            (row.slack, row.measure, row.excerpt) = (None, None, None);
        }
    }
    met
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
