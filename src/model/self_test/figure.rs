//! The delays that the self-test measures: where the table has each, and how it shows.

use std::fmt;

use super::Answer;
use super::plan::PAUSE;
use crate::model::{Drive, Durations};
use crate::part::commands::DQ3;
use crate::part::{Duration, Feature, Parameter, Part};
use crate::pins::Pin;
use crate::time::Time;

#[derive(Clone, Copy)]
pub(super) enum Figure {
    /// Until the data is valid.
    Access(Parameter),
    /// tOH.
    Hold,
    /// tDF, on the lanes of the narrow mode.
    LowLanesFloat,
    /// tDF or tFLQZ, on the other lanes.
    HighLanesFloat(Parameter),
    /// tBUSY.
    Busy,
    /// tREADY, for a running operation.
    Abort,
    Program {
        narrow: bool,
        accelerated: bool,
    },
    EraseWindow,
    SectorErase,
    ChipErase,
    Suspend,
}

impl Figure {
    /// `None` if the part has no such delay, or no pin to show it.
    pub fn in_table(self, part: Part, durations: Durations) -> Option<Time> {
        let performance = &part.datasheet.performance;
        let chosen = |duration: Duration| match durations {
            Durations::Typical => duration.typical,
            Durations::Max => duration.max,
        };
        match self {
            Self::Busy | Self::Abort | Self::Suspend if !part.has(Feature::ReadyPin) => None,
            Self::Suspend if !part.has(Feature::EraseSuspend) => None,
            Self::EraseWindow if !part.has(Feature::Dq3) => None,
            // tRH counts from the end of the short pulse.
            Self::Access(Parameter::ReadyIdle) => {
                let woken = PAUSE + part.limit(Parameter::Rh).unwrap_or_default();
                part.limit(Parameter::ReadyIdle).map(|ready| ready.max(woken))
            }
            Self::Access(parameter) | Self::HighLanesFloat(parameter) => part.limit(parameter),
            Self::Hold => part.limit(Parameter::Oh),
            Self::LowLanesFloat => part.limit(Parameter::Df),
            Self::Busy => part.limit(Parameter::Busy),
            Self::Abort => part.limit(Parameter::ReadyBusy),
            Self::Program { accelerated: true, .. } if !part.has_pin(Pin::Acc) => None,
            Self::Program { narrow, accelerated } => {
                Some(chosen(part.program_time(part.width(narrow), accelerated)))
            }
            Self::EraseWindow => Some(performance.erase_window),
            Self::SectorErase => Some(chosen(performance.sector_erase)),
            Self::ChipErase => Some(chosen(performance.chip_erase)),
            Self::Suspend => Some(performance.suspend),
        }
    }

    /// `timeline` starts at the edge that the delay counts from.
    pub fn measure(self, timeline: &[(Time, Answer)], part: Part) -> Option<Time> {
        let first = |shows: fn(Drive) -> bool| {
            timeline.iter().find(|(_, answer)| shows(answer.drive)).map(|&(time, _)| time)
        };
        let for_good = |shows: fn(Drive) -> bool| {
            let at_the_end = timeline.iter().rev().take_while(|(_, answer)| shows(answer.drive));
            at_the_end.last().map(|&(time, _)| time)
        };
        // An erase takes a clock for each row of cells, so it is cut short, and asked what was left.
        let planned_end = || timeline.last().map(|&(time, answer)| time + answer.remaining);
        match self {
            Self::Access(_) => for_good(|drive| drive.valid() && drive.low_on() && !drive.narrow()),
            Self::Hold => first(|drive| !drive.valid()),
            Self::LowLanesFloat => for_good(|drive| !drive.low_on()),
            Self::HighLanesFloat(_) => for_good(|drive| !drive.high_on()),
            Self::Busy => first(|drive| !drive.ready()),
            // Its last deadline is when the data has settled.
            Self::Program { .. } if !part.has(Feature::ReadyPin) => {
                Some(timeline.last()?.0 - part.datasheet.performance.data_settle)
            }
            Self::Abort | Self::Program { .. } | Self::Suspend => for_good(|drive| drive.ready()),
            Self::EraseWindow => for_good(|drive| drive.valid() && drive.dq() & DQ3 != 0),
            Self::SectorErase => Some(planned_end()? - part.datasheet.performance.erase_window),
            Self::ChipErase => planned_end(),
        }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Access(parameter) | Self::HighLanesFloat(parameter) => parameter.name(),
            Self::Hold => Parameter::Oh.name(),
            Self::LowLanesFloat => Parameter::Df.name(),
            Self::Busy => Parameter::Busy.name(),
            Self::Abort => Parameter::ReadyBusy.name(),
            Self::Program { .. } => Parameter::Whwh1.name(),
            Self::EraseWindow => "the erase window",
            Self::SectorErase => Parameter::Whwh2.name(),
            Self::ChipErase => "a chip erase",
            Self::Suspend => "an erase suspend",
        })
    }
}
