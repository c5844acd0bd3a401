//! How a file's lines lie on the package's pins: the width, A-1, and what is missing.

use super::frame::Frame;
use crate::capture::mapping::{Connections, Role};
use crate::part::Part;
use crate::part::commands::UNLOCK_DATA;
use crate::pins::{Bits, Controls, HostPins, Level, Pin, Width};
use crate::time::Time;

/// The pins at one instant, as far as the capture shows them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instant {
    pub time: Time,
    /// Its `dq` is the whole bus, unless the file has the host's drive apart.
    pub host: HostPins,
    /// The data bus, or the flash's drive if the file has that apart.
    pub bus: Bits,
    /// Some DQ line that the narrow mode leaves alone is not Z.
    pub has_upper_lanes_driven: bool,
    /// High where it was not captured.
    pub ready: Level,
    /// `dq_oe`.
    pub drives: bool,
    pub sample: bool,
    pub sample_clock: bool,
    /// Nothing was recorded between the last instant and this one.
    pub resumes: bool,
}

/// What shows who drives DQ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drivers {
    /// The file has the host's drive and the flash's apart.
    Apart,
    /// `dq_oe`; and whether the bus is ever Z.
    Enable { floats: bool },
    /// The bus is Z between drivers.
    Floats,
    /// Nothing does.
    Unknown,
}

/// Where A-1 is in the narrow mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LowestLine {
    Own,
    TopDq,
    Address,
}

#[derive(Clone)]
pub(crate) struct Layout {
    pub part: Part,
    /// At the first bus cycle, and what shows it.
    pub width: Width,
    pub width_reason: &'static str,
    pub a_m1: LowestLine,
    pub drivers: Drivers,
    /// For the address and the data: by how much to shift them after turning them end for end.
    pub reversal: [Option<u32>; 2],
    /// `--map sample=` says when the host samples.
    pub names_samples: bool,
    has_byte: bool,
    has_ready: bool,
    host_role: Role,
    bus_role: Option<Role>,
    seen_a: u32,
    seen_dq: u32,
    address_mask: u32,
    /// The data lanes of the wide mode and the narrow one, and the top DQ pin.
    lanes: [u32; 2],
    top_pin: u32,
}

impl Layout {
    /// `frames` are the first of the file, and `width` is what the user gave, of those that
    /// the part has.
    pub fn new(
        part: Part,
        width: Option<Width>,
        connections: &Connections,
        frames: &[Frame],
    ) -> Self {
        let has = |role| connections.has(role);
        let host_role = if has(Role::HostDq) { Role::HostDq } else { Role::Dq };
        let apart = has(Role::HostDq) && has(Role::FlashDq);
        let mut seen_dq = connections.mask(host_role) & part.widest().mask();
        let lanes = [false, true].map(|narrow| part.width(narrow).mask());
        let is_open_ended = connections.roles.get(&host_role).is_some_and(|dq| dq.open_ended);
        if is_open_ended && width != Some(part.widest()) {
            let used = frames.iter().fold(0, |used, frame| used | frame.bus(host_role).ones());
            seen_dq = lanes[usize::from(used & !lanes[1] == 0)];
        }

        let (width, width_reason) = match width {
            Some(width) => (width, "as --width says"),
            None if seen_dq == 0 => (part.widest(), "the part's widest"),
            None => (part.width(seen_dq & !lanes[1] == 0), "by the data bus"),
        };
        let top_pin = part.widest().bits() - 1;
        let a_m1 = match (has(Role::AMinus1), seen_dq >> top_pin) {
            (true, _) => LowestLine::Own,
            (false, 0) => LowestLine::Address,
            (false, _) => LowestLine::TopDq,
        };
        let bus_role = if apart { Some(Role::FlashDq) } else { has(Role::Dq).then_some(Role::Dq) };
        let is_z = |frame: &Frame| frame.bus(Role::Dq).floating() & lanes[1] != 0;
        let floats = frames.iter().any(is_z);
        let drivers = match (apart, has(Role::DqOe), floats) {
            (true, ..) => Drivers::Apart,
            (_, true, _) => Drivers::Enable { floats },
            (.., true) if !has(Role::HostDq) => Drivers::Floats,
            _ => Drivers::Unknown,
        };

        let mut layout = Self {
            part,
            width,
            width_reason,
            a_m1,
            drivers,
            reversal: [None; 2],
            names_samples: has(Role::SampleClock),
            has_byte: has(Role::Byte),
            has_ready: has(Role::Ready),
            host_role,
            bus_role,
            seen_a: connections.mask(Role::Address),
            seen_dq,
            address_mask: (1 << part.address_pins()) - 1,
            lanes,
            top_pin,
        };
        if layout.has_byte {
            let hosts = || frames.iter().map(|frame| layout.decode(frame).host);
            let in_cycle = |host: &HostPins| host.bus().reading || host.bus().write_pulse;
            let narrow =
                hosts().find(in_cycle).or(hosts().next_back()).is_some_and(|host| host.is_narrow());
            (layout.width, layout.width_reason) = (part.width(narrow), "by the level of its pin");
        }
        layout.oriented(connections, frames)
    }

    /// `a[0:18]` may have A0 at either end, so take the way that shows more unlock cycles.
    fn oriented(self, connections: &Connections, frames: &[Frame]) -> Self {
        let ways = |role| {
            let bus = connections.roles.get(&role).filter(|bus| bus.ascends);
            let reversed = bus.map(|bus| Some(32 - bus.lines.len().clamp(1, 32) as u32));
            [None].into_iter().chain(reversed)
        };
        let unlocks = |layout: &Self| {
            let address = layout.part.unlock_addresses(layout.width)[0].0;
            let lines = address.next_power_of_two() - 1;
            let hosts = frames.iter().map(|frame| layout.decode(frame).host);
            let unlocks = |host: &HostPins| {
                host.address().masked(lines) == address && host.dq.masked(0xFF) == UNLOCK_DATA[0]
            };
            hosts.filter(|host| host.bus().write_pulse && unlocks(host)).count()
        };
        let pairs = ways(Role::Address).flat_map(|a| ways(self.host_role).map(move |dq| [a, dq]));
        let layouts = pairs.map(|reversal| Self { reversal, ..self.clone() });
        layouts
            .reduce(|best, next| if unlocks(&next) > unlocks(&best) { next } else { best })
            .unwrap_or(self)
    }

    /// The address lines that were not captured, in units of the bus width.
    pub fn unseen_address(&self) -> u32 {
        let is_narrow = self.width != self.part.widest();
        let all = self.address_mask << u32::from(is_narrow) | 1;
        let shifted = is_narrow && self.a_m1 != LowestLine::Address;
        all & !if shifted { self.seen_a << 1 | 1 } else { self.seen_a }
    }

    #[inline]
    pub fn lanes(&self, host: &HostPins) -> u32 {
        self.lanes[usize::from(host.is_narrow())]
    }

    /// The captured DQ lines that the narrow mode leaves alone. The top one is not: it is A-1.
    #[inline]
    pub fn upper_lanes(&self) -> u32 {
        self.seen_dq & !self.lanes[1] & !(1 << self.top_pin)
    }

    pub fn unseen_data(&self) -> u32 {
        self.width.mask() & !self.seen_dq
    }

    /// Lines that were not captured read 0.
    #[inline]
    pub fn decode(&self, frame: &Frame) -> Instant {
        const VOLTAGES: [(u32, Pin); 3] = [
            (Role::ResetVid as u32, Pin::ResetN),
            (Role::A9Vid as u32, Pin::A9),
            (Role::AccVhh as u32, Pin::Acc),
        ];
        let singles = frame.singles();
        let is_set = |role: Role| singles.ones() >> role as u32 & 1 != 0;
        let mut controls = Controls::of_lines(singles, Pin::LOGIC_MASK).raised(singles, VOLTAGES);
        if !self.has_byte && self.lanes[0] != self.width.mask() {
            controls.set(Pin::ByteN, Level::Low);
        }

        let narrow = controls.is_low(Pin::ByteN);
        let a = reversed(frame.bus(Role::Address), self.reversal[0]);
        let dq = |role| reversed(frame.bus(role), self.reversal[1]);
        let (a, a_m1) = match self.a_m1 {
            _ if !narrow => (a, Level::Low),
            LowestLine::Own => (a, singles.line(Role::AMinus1 as u32)),
            LowestLine::TopDq => (a, dq(self.host_role).line(self.top_pin)),
            LowestLine::Address => a.split_lowest(),
        };
        let lanes = self.lanes[usize::from(narrow)];
        let data = |role, lanes: u32| {
            let bus: Bits = dq(role);
            let seen = self.seen_dq & lanes;
            let all_float = seen != 0 && bus.driven() & seen == 0;
            if all_float { Bits::FLOATING } else { bus.masked(seen).driving(lanes) }
        };
        let flash_lanes = if self.drivers == Drivers::Apart { self.lanes[0] } else { lanes };
        let is_busy = self.has_ready && singles.line(Role::Ready as u32) == Level::Low;
        Instant {
            time: frame.time,
            host: HostPins {
                a: a.masked(self.address_mask),
                a_m1,
                dq: data(self.host_role, lanes),
                controls,
            },
            bus: self.bus_role.map_or(Bits::FLOATING, |role| data(role, flash_lanes)),
            has_upper_lanes_driven: dq(Role::Dq).driven() & self.upper_lanes() != 0,
            ready: Level::from(!is_busy),
            drives: is_set(Role::DqOe),
            sample: is_set(Role::Sample),
            sample_clock: is_set(Role::SampleClock),
            resumes: frame.resumes,
        }
    }
}

#[inline]
fn reversed(bus: Bits, shift: Option<u32>) -> Bits {
    let Some(shift) = shift else { return bus };
    let turn = |lines: u32| lines.reverse_bits() >> shift;
    Bits::new(turn(bus.ones()), turn(bus.unknown()), turn(bus.floating()))
}
