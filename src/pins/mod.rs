//! The state of a part's pins at an instant: the one type in which everything meets.

mod bits;
mod bus_state;
mod controls;
mod trace;
mod width;

pub use bits::Bits;
pub(crate) use bus_state::BusState;
pub(crate) use controls::Controls;
pub use controls::{Level, Pin};
pub(crate) use trace::{Activity, Answer, Command, Complaint, Mode, Trace};
pub(crate) use width::Offset;
pub use width::{Address, Width};

/// What the host drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HostPins {
    // First, since a comparison stops at the first difference, and most changes are here.
    pub controls: Controls,
    /// The address pins, from A0 up.
    pub a: Bits,
    /// It shares the top DQ pin, and counts only in the narrow mode.
    pub a_m1: Level,
    /// The data lanes; those that the host leaves alone are floating.
    pub dq: Bits,
}

impl HostPins {
    /// Powered and deselected, at address 0, in the wide mode.
    pub const IDLE: Self =
        Self { a: Bits::known(0), a_m1: Level::Low, dq: Bits::FLOATING, controls: Controls::IDLE };

    #[inline]
    pub fn bus(&self) -> &'static BusState {
        BusState::of(self.controls)
    }

    /// Whether BYTE# or WORD# selects the narrow mode.
    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.controls.is_low(Pin::ByteN)
    }

    /// The address in units of the bus width.
    #[inline]
    pub fn address(&self) -> Bits {
        if self.is_narrow() { self.a.append(self.a_m1) } else { self.a }
    }

    /// What the host drives on the DQ pins of a package that is `widest` wide, A-1 included.
    pub fn package_dq(&self, widest: Width) -> Bits {
        let dq = self.dq.masked(widest.mask());
        if self.is_narrow() { dq.with_line(widest.bits() - 1, self.a_m1) } else { dq }
    }
}

/// What the flash drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FlashPins {
    pub dq: Bits,
    /// RY/BY#, as seen with its pull-up.
    pub ready: Level,
}

impl FlashPins {
    pub const IDLE: Self = Self { dq: Bits::FLOATING, ready: Level::High };
}

/// Both sides of the pins, and the model's account of what it made of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pins {
    pub host: HostPins,
    pub flash: FlashPins,
    pub trace: Trace,
}

impl Pins {
    pub const IDLE: Self =
        Self { host: HostPins::IDLE, flash: FlashPins::IDLE, trace: Trace::IDLE };
}
