//! What changed at an instant, and when each pin last changed.

use super::NEVER;
use super::scoreboard::Scoreboard;
use crate::part::{Feature, PAGE_BYTES, Parameter, Part};
use crate::pins::{BusState, Level, Pin, Pins};
use crate::time::Time;

/// One change of the host's pins.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub now: Time,
    pub before: &'a Pins,
    pub after: &'a Pins,
    pub was: &'static BusState,
    pub is: &'static BusState,
    pub address_moved: bool,
    /// The address moved, and not just within a page.
    pub page_moved: bool,
    /// The data lanes after it.
    pub lanes: u32,
    /// Before it or after, the part is asleep, or a control pin is X, Z or at a high voltage; or
    /// else another control pin than a strobe moved. Most rules for those look at no other step.
    pub is_unusual: bool,
    /// The pins that became low or ceased to be.
    toggled: u16,
}

impl Step<'_> {
    /// The same step, which must be a usual one between these states, with all that as constants.
    #[inline(always)]
    pub fn between(self, was: &'static BusState, is: &'static BusState) -> Self {
        Self { was, is, is_unusual: false, toggled: self.toggled & Pin::STROBE_MASK, ..self }
    }

    #[inline]
    pub fn touches_controls(&self) -> bool {
        self.toggled != 0
    }

    #[inline]
    pub fn touched(&self, pin: Pin) -> bool {
        self.toggled & pin.mask() != 0
    }

    #[inline]
    pub fn fell(&self, pin: Pin) -> bool {
        self.touched(pin) && self.is_low(pin)
    }

    #[inline]
    pub fn rose(&self, pin: Pin) -> bool {
        self.touched(pin) && !self.is_low(pin)
    }

    #[inline]
    pub fn is_low(&self, pin: Pin) -> bool {
        self.after.host.controls.is_low(pin)
    }

    #[inline]
    pub fn width_changed(&self) -> bool {
        self.touched(Pin::ByteN)
    }
}

/// The latest edges that more than one rule measures from.
pub(super) struct Edges {
    pub ce_fell: Time,
    pub oe_fell: Time,
    pub we_fell: Time,
    /// The end of the last OE# pulse that was for this part: CE# was low during some of it.
    pub oe_rose: Time,
    oe_is_ours: bool,
    pub address: Time,
    /// The first of the latest address changes that lie within one skew window.
    pub transition: Time,
    pub window: Time,
    /// The last address change that page mode does not speed up.
    pub page: Time,
    /// BYTE# or WORD# rose.
    pub widened: Time,
    /// The last change of the address, BYTE# or WORD#.
    pub location: Time,
    /// The end of the last read pulse or write.
    pub cycle_ended: Time,
    /// The address lines that select a word within a page; none without page mode.
    in_page: u32,
    /// The data lanes, in the wide mode and in the narrow one.
    lanes: [u32; 2],
}

/// The edges that a read's data waits for, each with the parameter that says how long.
pub(super) type Access = [(Parameter, Time); 5];

impl Edges {
    pub fn new(part: Part, window: Time, pins: &Pins) -> Self {
        let page_words = PAGE_BYTES / part.widest().bytes();
        Self {
            ce_fell: NEVER,
            oe_fell: NEVER,
            we_fell: NEVER,
            oe_rose: NEVER,
            oe_is_ours: pins.host.bus().output_enabled,
            address: NEVER,
            transition: NEVER,
            window,
            page: NEVER,
            widened: NEVER,
            location: NEVER,
            cycle_ended: NEVER,
            in_page: if part.has(Feature::PageMode) { page_words - 1 } else { 0 },
            lanes: [false, true].map(|narrow| part.width(narrow).mask()),
        }
    }

    #[inline(always)]
    pub fn step<'a>(&self, now: Time, before: &'a Pins, after: &'a Pins) -> Step<'a> {
        let (old, new) = (&before.host, &after.host);
        let lines = old.a.differences(new.a);
        // The wide mode reads the low half, so entering the narrow one at A-1 = 0 moves nothing.
        let a_m1 =
            new.is_narrow() && new.a_m1 != if old.is_narrow() { old.a_m1 } else { Level::Low };
        let a9_vid =
            (old.controls.high_voltage() ^ new.controls.high_voltage()) & Pin::A9.mask() != 0;
        let address_moved = lines != 0 || a_m1 || a9_vid;
        let stays_in_page = || {
            self.in_page != 0
                && lines & !self.in_page == 0
                && old.controls.is_low(Pin::CeN)
                && old.address().undefined() | new.address().undefined() == 0
                && !a9_vid
        };
        let toggled = old.controls.low() ^ new.controls.low();
        Step {
            now,
            before,
            after,
            was: before.host.bus(),
            is: after.host.bus(),
            address_moved,
            page_moved: address_moved && !stays_in_page(),
            lanes: self.lanes(after),
            is_unusual: toggled & !Pin::STROBE_MASK != 0
                || !old.controls.are_usual()
                || !new.controls.are_usual(),
            toggled,
        }
    }

    #[inline(always)]
    pub fn update(&mut self, step: &Step) {
        let mark = |time: &mut Time, happened: bool| {
            if happened {
                *time = step.now;
            }
        };
        if step.address_moved {
            (self.address, self.location) = (step.now, step.now);
            mark(&mut self.page, step.page_moved);
            let moves_anew = step.now - self.transition > self.window;
            mark(&mut self.transition, moves_anew);
        }
        if !step.touches_controls() {
            return;
        }
        mark(&mut self.ce_fell, step.fell(Pin::CeN));
        mark(&mut self.we_fell, step.fell(Pin::WeN));
        if step.is_low(Pin::OeN) {
            mark(&mut self.oe_fell, step.touched(Pin::OeN));
            self.oe_is_ours |= step.is_low(Pin::CeN);
        } else {
            mark(&mut self.oe_rose, std::mem::take(&mut self.oe_is_ours));
        }
        if step.width_changed() {
            self.location = step.now;
            mark(&mut self.widened, step.rose(Pin::ByteN));
        }
        let (was, is) = (step.was, step.is);
        mark(&mut self.cycle_ended, was.read_pulse && !is.read_pulse || was.writing && !is.writing);
        if is.read_pulse && !was.read_pulse {
            // The address that a read pulse starts on is no part of a transition within it.
            self.transition = NEVER;
        }
    }

    #[inline]
    pub fn lanes(&self, pins: &Pins) -> u32 {
        self.lanes[usize::from(pins.host.is_narrow())]
    }

    #[inline]
    pub fn access(&self) -> Access {
        [
            (Parameter::Acc, self.page),
            (Parameter::Ce, self.ce_fell),
            (Parameter::Oe, self.oe_fell),
            (Parameter::Pacc, if self.address > self.page { self.address } else { NEVER }),
            (Parameter::Fhqv, self.widened),
        ]
    }
}

/// When the datasheet promises the data.
#[inline]
pub(super) fn due(access: &Access, scoreboard: &Scoreboard) -> Time {
    access.iter().fold(NEVER, |due, &(parameter, edge)| due.max(edge + scoreboard.limit(parameter)))
}
