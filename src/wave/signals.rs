//! The signals that a waveform holds.

use crate::part::Part;
use crate::pins::{Bits, Level, Pin, Pins, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Address,
    /// The bus as a probe sees it.
    Dq,
    Pin(Pin),
    Ready,
    /// 1 while the pin is at VID or VHH.
    HighVoltage(Pin),
    HostDq,
    FlashDq,
    /// Flips each time that the host says it samples.
    Sample,
}

/// What a waveform shows at one instant.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub pins: Pins,
    pub sample: bool,
}

impl Signal {
    pub fn all(part: Part) -> Vec<Self> {
        use Pin::{A9, Acc, ByteN, CeN, OeN, ResetN, Vcc, WeN, WpN};
        let present = |pin: &Pin| part.has_pin(*pin);
        let pins = [CeN, OeN, WeN, ResetN, ByteN, WpN, Acc, Vcc].into_iter().filter(present);
        let raised = [ResetN, A9, Acc].into_iter().filter(present);
        let mut signals = vec![Self::Address, Self::Dq];
        signals
            .extend(pins.map(Self::Pin).chain([Self::Ready]).chain(raised.map(Self::HighVoltage)));
        signals.extend([Self::HostDq, Self::FlashDq, Self::Sample]);
        signals
    }

    pub fn name(self, part: Part) -> String {
        match self {
            Self::Address => "a",
            Self::Dq => "dq",
            Self::Pin(pin) => return part.pin_name(pin),
            Self::Ready => "ry_by_n",
            Self::HighVoltage(Pin::ResetN) => "reset_vid",
            Self::HighVoltage(Pin::A9) => "a9_vid",
            Self::HighVoltage(_) => "acc_vhh",
            Self::HostDq => "host_drive",
            Self::FlashDq => "flash_drive",
            Self::Sample => "host_sample",
        }
        .to_owned()
    }

    pub fn bits(self, part: Part) -> u32 {
        match self {
            Self::Address => part.address_pins(),
            Self::Dq | Self::HostDq | Self::FlashDq => part.widest().bits(),
            _ => 1,
        }
    }

    #[inline]
    pub fn value(self, frame: &Frame, widest: Width) -> Bits {
        let pins = &frame.pins;
        let line = |level: Level| Bits::known(0).with_line(0, level);
        match self {
            Self::Address => pins.host.a,
            Self::Dq => pins.resolved_dq(widest),
            Self::Pin(pin) => line(pins.host.controls.level(pin)),
            Self::Ready => line(pins.flash.ready),
            Self::HighVoltage(pin) => line(pins.host.controls.at_high_voltage(pin).into()),
            Self::HostDq => pins.host.package_dq(widest),
            Self::FlashDq => pins.flash.dq.masked(widest.mask()),
            Self::Sample => line(frame.sample.into()),
        }
    }
}
