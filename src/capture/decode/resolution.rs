//! How far a capture's measures may be off, and why.

use super::grid;
use super::layout::Instant;
use crate::capture::signal::{Header, Origin};
use crate::error::Diagnostic;
use crate::time::Time;

/// The uncertainty of every measure.
#[derive(Clone, Copy)]
pub(crate) struct Resolution {
    pub time: Time,
    reason: &'static str,
    given: Option<Time>,
}

impl Resolution {
    /// `given` is the user's, and `opening` are the file's first instants.
    pub fn new(header: &Header, given: Option<Time>, opening: &[Instant]) -> Self {
        let (time, reason) = match (given, header.origin) {
            (Some(given), _) => (given, "as --resolution says"),
            (_, Origin::Sampled(period)) => (period, "which is the sample period"),
            (_, Origin::Gridded(step)) => {
                // The first and last rows are where the export was cut, which need not be on the grid.
                let inner = opening.get(1..opening.len().saturating_sub(1)).unwrap_or_default();
                let edges: Vec<Time> = inner.iter().map(|instant| instant.time).collect();
                (
                    grid::period(&edges, step).unwrap_or(step),
                    "by the grid that the edges lie on; if the sample period is known, \
                     give it with --resolution",
                )
            }
            _ if header.is_exact_by_assumption => (
                Time::ZERO,
                "since exact times are assumed: the file does not name a simulator that norbench \
                 knows. If an analyser made it, give its sample period with --resolution",
            ),
            _ => (Time::ZERO, "since the times of a simulator or an on-chip analyser are exact"),
        };
        Self { time, reason, given }.with(header.rounding)
    }

    /// Allows for the `step` of the times' last digit, unless the user has called them exact.
    fn with(self, step: Time) -> Self {
        if step == Time::ZERO || self.given == Some(Time::ZERO) {
            return self;
        }
        let (own, last_digit) = (self.time.as_ps(), step.as_ps());
        if last_digit > own && last_digit % own.max(1) == 0 {
            Self { time: step, reason: "which is the last digit of the times", ..self }
        } else if own % last_digit != 0
            && last_digit > own / 10
            && (last_digit > own || self.given.is_none())
        {
            let reason = "which is the sample period and the last digit of the times together";
            Self { time: self.time + step, reason, ..self }
        } else {
            self
        }
    }

    pub fn note(self) -> String {
        format!("the resolution is {}, {}", self.time, self.reason)
    }

    /// Times of so many significant digits grow coarser as they grow. `rounding` is the whole file's.
    pub fn confirm(self, rounding: Time) -> Result<(), Diagnostic> {
        let needed = self.with(rounding).time;
        if rounding <= self.time || needed == self.time {
            return Ok(());
        }
        let message =
            format!("the later times are rounded to {rounding}, more coarsely than the first");
        Err(Diagnostic::new(message).help(format!(
            "export them with more digits, or give --resolution {}",
            needed.to_string().replace(' ', "")
        )))
    }
}
