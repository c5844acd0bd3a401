//! The rows of a diagram, and which of them each parameter's edges are on.

use crate::part::{Parameter, Part, Side};
use crate::pins::{Bits, Level, Pin, Width};
use crate::report::excerpt::{Delays, Leeway, Moment};
use crate::time::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lane {
    Address,
    Pin(Pin),
    HostDq,
    FlashDq,
    /// The lanes that the flash lets go of in the narrow mode.
    UpperDq,
    Ready,
    /// When the host latches DQ. It has marks, and no value.
    Sample,
}

/// What a lane shows for a while.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Low,
    High,
    HighVoltage,
    /// Hexadecimal digits.
    Data(String),
    Unknown,
    Floating,
    /// The excerpt does not have it.
    Unseen,
}

const CE: Lane = Lane::Pin(Pin::CeN);
const OE: Lane = Lane::Pin(Pin::OeN);
const WE: Lane = Lane::Pin(Pin::WeN);
const RESET: Lane = Lane::Pin(Pin::ResetN);
const BYTE: Lane = Lane::Pin(Pin::ByteN);

impl Lane {
    /// From top to bottom.
    pub const ALL: [Self; 15] = [
        Self::Pin(Pin::Vcc),
        RESET,
        Self::Pin(Pin::WpN),
        Self::Pin(Pin::Acc),
        Self::Pin(Pin::A9),
        BYTE,
        Self::Address,
        CE,
        OE,
        WE,
        Self::HostDq,
        Self::FlashDq,
        Self::UpperDq,
        Self::Sample,
        Self::Ready,
    ];

    pub fn title(self, part: Part) -> String {
        match self {
            Self::Address => "Address",
            Self::Pin(Pin::A9) => "A9 at VID",
            Self::Pin(pin) => return part.pin_title(pin),
            Self::HostDq => "DQ host",
            Self::FlashDq => "DQ flash",
            Self::UpperDq => "DQ upper",
            Self::Ready => "RY/BY#",
            Self::Sample => "Sample",
        }
        .to_owned()
    }

    /// Whether every diagram has it. The others appear when they have something to show.
    pub fn is_essential(self) -> bool {
        [Self::Address, CE, OE, WE].contains(&self)
    }

    /// Whether it is worth showing even while it stays at `value`.
    pub fn is_notable(self, value: &Value) -> bool {
        match (self, value) {
            (_, Value::Unseen) | (Self::Pin(Pin::ByteN | Pin::Acc | Pin::A9), Value::Low) => false,
            (Self::HostDq | Self::FlashDq, _) => *value != Value::Floating,
            _ => *value != Value::High,
        }
    }

    pub fn value(self, moment: &Moment, part: Part) -> Value {
        let (host, width) = (&moment.host, part.width(moment.host.is_narrow()));
        let address_lines = part.address_pins() + u32::from(host.is_narrow());
        match self {
            Self::Address => bus(host.address(), u32::MAX >> (32 - address_lines)),
            Self::Pin(Pin::A9) => line(host.controls.at_high_voltage(Pin::A9).into()),
            Self::Pin(pin) => line(host.controls.level(pin)),
            Self::HostDq => data(host.dq, width.mask()),
            Self::FlashDq => data(moment.flash.dq, width.mask()),
            Self::UpperDq => data(moment.flash.dq, part.widest().mask() & !part.width(true).mask()),
            Self::Ready => line(moment.flash.ready),
            Self::Sample => Value::Unseen,
        }
    }

    /// From when to when its edge at `time` may come, on a board.
    pub fn range(self, delays: &Delays, time: Time) -> Option<[Time; 2]> {
        let path = match self {
            Self::Address => &delays.address,
            CE => &delays.ce_n,
            OE => &delays.oe_n,
            WE => &delays.we_n,
            Self::HostDq => &delays.write_data,
            // The longer the data's way back, the sooner it must leave the flash.
            Self::Sample => {
                let Leeway { earlier, later } = delays.read_data.wire;
                return Some([time - later, time + earlier]);
            }
            _ => return None,
        };
        let gate = path.gates.iter().find(|(edge, _)| *edge == time).map(|(_, gate)| *gate);
        let (wire, gate) = (path.wire, gate.unwrap_or_default());
        Some([time - wire.earlier - gate.earlier, time + wire.later + gate.later])
    }
}

fn line(level: Level) -> Value {
    match level {
        Level::Low => Value::Low,
        Level::High => Value::High,
        Level::HighVoltage => Value::HighVoltage,
        Level::Unknown => Value::Unknown,
        Level::Floating => Value::Floating,
    }
}

/// With every digit of the `lines`, which start at a whole digit.
fn data(bits: Bits, lines: u32) -> Value {
    let bits = bits.masked(lines);
    if bits.floating() == lines {
        Value::Floating
    } else if bits.undefined() == lines {
        Value::Unknown
    } else {
        let (digits, used) = (bits.hex(Width::X32), u32::BITS - lines.trailing_zeros());
        Value::Data(digits[lines.leading_zeros() as usize / 4..used as usize / 4].to_owned())
    }
}

/// Without leading zeros, as the datasheets write addresses.
fn bus(bits: Bits, lines: u32) -> Value {
    match data(bits, lines) {
        Value::Data(digits) => {
            let (upper, lowest) = digits.split_at(digits.len() - 1);
            Value::Data(format!("{}{lowest}", upper.trim_start_matches('0')))
        }
        other => other,
    }
}

/// The lanes that a parameter's first and second edge may be on, the likeliest first.
pub(super) fn edges(parameter: Parameter, side: Side) -> [&'static [Lane]; 2] {
    use Lane::{Address, FlashDq, HostDq, Ready, Sample};
    use Parameter as P;
    const WRITE: &[Lane] = &[WE, CE, OE];
    const READ: &[Lane] = &[OE, CE, WE];
    const CYCLE: &[Lane] = &[CE, OE, WE, Sample];
    const ADDRESS: &[Lane] = &[Address, BYTE];
    let data: &[Lane] = if side == Side::Host { &[Sample] } else { &[FlashDq] };
    match parameter {
        P::Rc => [ADDRESS, ADDRESS],
        P::Acc | P::Pacc => [ADDRESS, data],
        P::Ce => [&[CE], data],
        P::Oe => [READ, data],
        P::Fhqv => [&[BYTE], data],
        P::Df if side == Side::Host => [READ, &[HostDq]],
        P::Df => [READ, &[FlashDq]],
        // It starts at the host's own sample, which no pin shows.
        P::Oh if side == Side::Host => [&[], &[FlashDq, OE, CE, Address]],
        P::Oh => [&[OE, CE, Address], &[FlashDq]],
        P::Oeh | P::OehPolling => [WRITE, &[OE]],
        P::Aso => [ADDRESS, &[OE]],
        P::Aht => [READ, ADDRESS],
        P::Oeph => [&[OE], &[OE]],
        P::Wc => [&[Address, WE, CE], &[Address, WE, CE]],
        P::As => [ADDRESS, WRITE],
        P::Ah => [WRITE, ADDRESS],
        P::Ds => [&[HostDq], WRITE],
        P::Dh => [WRITE, &[HostDq]],
        P::Wp | P::Wph => [WRITE, WRITE],
        P::Cp | P::Cph => [&[CE, WE, OE], &[CE, WE, OE]],
        P::Cs | P::Wh => [&[CE], &[WE]],
        P::Ch | P::Ws => [&[WE], &[CE]],
        P::Ghwl | P::Oes | P::Oesp => [&[OE], WRITE],
        P::Ghel => [&[OE], &[CE, WE]],
        P::Srw => [READ, WRITE],
        P::Busy | P::Whwh1 => [WRITE, &[Ready, FlashDq]],
        P::Whwh2 => [&[WE], &[Ready, FlashDq]],
        P::Rb => [&[Ready], &[WE, CE, OE, Sample]],
        P::Elfl | P::Elfh => [&[CE], &[BYTE]],
        P::Flqz => [&[BYTE], &[Lane::UpperDq]],
        P::Rp | P::Rpd | P::Vidr => [&[RESET], &[RESET]],
        P::ReadyBusy if side == Side::Device => [&[RESET], &[Ready]],
        P::Rh | P::ReadyBusy | P::ReadyIdle => [&[RESET], CYCLE],
        P::Vcs => [&[Lane::Pin(Pin::Vcc)], WRITE],
        P::PuRead => [&[Lane::Pin(Pin::Vcc)], CYCLE],
        P::Ida => [WRITE, CYCLE],
        P::Rsp | P::Vlht => [&[RESET], WRITE],
        P::Rrb => [&[Ready], &[RESET]],
        P::Vhh => [&[Lane::Pin(Pin::Acc)], &[Lane::Pin(Pin::Acc)]],
    }
}
