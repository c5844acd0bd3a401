//! Whether the control pins make a read or a write.

use super::{Controls, Pin};

/// What the control pins add up to. A pin that is X or Z counts as high.
#[derive(Clone, Copy)]
pub(crate) struct BusState {
    /// VCC is on and RESET# is not low.
    pub awake: bool,
    /// CE# and OE# are low.
    pub output_enabled: bool,
    /// They are low on a part that is awake, so it drives DQ.
    pub read_pulse: bool,
    /// A read pulse with WE# high.
    pub reading: bool,
    /// CE# and WE# are low.
    pub write_pulse: bool,
    /// A write pulse with OE# high.
    pub writing: bool,
}

impl BusState {
    pub const IDLE: Self = Self::derive(0);
    pub const READING: Self = Self::derive(Pin::CeN.mask() | Pin::OeN.mask());
    pub const WRITING: Self = Self::derive(Pin::CeN.mask() | Pin::WeN.mask());

    /// The pins that count all lie in this many low bits of the masks.
    const PINS: u16 = Pin::Vcc as u16 + 1;

    /// By the mask of the pins that are low. Looking it up is quicker than working it out.
    const TABLE: [Self; 1 << Self::PINS] = {
        let mut table = [Self::derive(0); 1 << Self::PINS];
        let mut low = 0;
        while low < table.len() {
            table[low] = Self::derive(low as u16);
            low += 1;
        }
        table
    };

    const fn derive(low: u16) -> Self {
        let (ce, oe) = (low & Pin::CeN.mask() != 0, low & Pin::OeN.mask() != 0);
        let we = low & Pin::WeN.mask() != 0;
        let awake = low & (Pin::Vcc.mask() | Pin::ResetN.mask()) == 0;
        let (output_enabled, write_pulse) = (ce && oe, ce && we);
        let read_pulse = awake && output_enabled;
        let (reading, writing) = (read_pulse && !we, write_pulse && !oe);
        Self { awake, output_enabled, read_pulse, reading, write_pulse, writing }
    }

    #[inline]
    pub fn of(controls: Controls) -> &'static Self {
        &Self::TABLE[usize::from(controls.low()) % Self::TABLE.len()]
    }
}
