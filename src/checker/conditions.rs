//! What a source of pins says of itself before its first instant.

use crate::part::{Parameter, Side};
use crate::time::Time;

/// Address changes this close together are one transition, unless the sampling is coarser.
pub(crate) const SKEW_WINDOW: Time = Time::ns(10);

/// What is known about the source of the pins.
#[derive(Clone, Debug)]
pub(crate) struct Conditions {
    /// How long before the end of a read the host samples, if the user has said.
    pub setup: Option<Time>,
    /// In place of [`SKEW_WINDOW`].
    pub skew: Option<Time>,
    /// The uncertainty of every measure.
    pub resolution: Time,
    /// Whose obligations to check.
    pub sides: Vec<Side>,
    /// What the source cannot show. With the host's tDF goes `contention`.
    pub unobservable: Vec<(Parameter, Side)>,
    /// Undefined pins are no fault until the first bus cycle, as in a simulation before its reset.
    pub starts_undefined: bool,
    /// The host is the user's own, simulated or recorded. A script or a driver is handed what it
    /// reads, and can say what it expects.
    pub host_is_opaque: bool,
    /// The host's input hold time is known, so that tOH binds it too.
    pub host_holds: bool,
    /// The host does nothing after the last instant. A recording may stop anywhere.
    pub is_whole_run: bool,
    /// An erase first programs its sectors to 0, which the datasheets' erase times leave out.
    pub preprograms: bool,
    /// Address lines are missing, so each sector of an erase may be a new one, of any size.
    pub hides_sectors: bool,
}

impl Default for Conditions {
    fn default() -> Self {
        Self {
            setup: None,
            skew: None,
            resolution: Time::ZERO,
            sides: Side::BOTH.to_vec(),
            unobservable: Vec::new(),
            starts_undefined: false,
            host_is_opaque: false,
            host_holds: false,
            is_whole_run: true,
            preprograms: false,
            hides_sectors: false,
        }
    }
}
