//! Makes the report on a capture's instants, with notes on all that it had to assume.

use super::Settings;
use super::decode::{Instant, Layout, LowestLine};
use super::formats::End;
use super::mapping::{self, Connections, Role};
use super::replay::{Coverage, Lookahead, Replay};
use super::signal::Origin;
use super::told::Told;
use crate::checker::Conditions;
use crate::error::Result;
use crate::monitor::Observers;
use crate::monitor::OperationLog;
use crate::report::Report;
use crate::time::Time;

/// What is known of a file by the time that its first instants have been read.
pub(super) struct Evidence<'a> {
    pub layout: &'a Layout,
    pub connections: &'a Connections,
    pub origin: Origin,
    pub resolution: Time,
    pub told: Option<Told>,
    /// norbench wrote it for this part. A part file may have changed since, so it never counts.
    pub is_same_part: bool,
}

impl Evidence<'_> {
    /// Replays the `opening` and the `rest`. `conclude` then says how the file ended, and no
    /// waveform is written unless it is sound. There is no report if no cycle began.
    pub fn judge(
        self,
        opening: Vec<Instant>,
        rest: &mut dyn Iterator<Item = Vec<Instant>>,
        conclude: impl FnOnce() -> Result<End>,
        settings: &Settings,
        mut observers: Observers,
    ) -> Result<(Option<Report>, End)> {
        let Self { layout, connections, origin, resolution, told, is_same_part } = self;
        let coverage = Coverage::new(layout, connections, resolution);
        let mut ahead = Lookahead::new(layout.part, &coverage);
        opening.into_iter().for_each(|instant| ahead.push(instant));
        let Some(first) = ahead.instants.front() else { return Ok((None, conclude()?)) };

        let conditions = Conditions {
            setup: settings.setup,
            skew: settings.skew,
            resolution,
            sides: settings.sides.clone(),
            is_whole_run: origin == Origin::Norbench,
            // norbench's own waveforms say whether their model did.
            preprograms: origin != Origin::Norbench,
            ..Conditions::default()
        };
        let log = OperationLog::new(layout.part);
        observers.push(Box::new(log.without_lines(coverage.unseen_address, coverage.unseen_data)));
        let mut replay =
            Replay::new(layout, &coverage, conditions, origin, (first, &ahead), observers);
        replay.told = told;
        replay.is_of_same_part(is_same_part);
        replay.run(&mut ahead, rest);
        let end = conclude()?;
        if !ahead.facts.has_cycle {
            return Ok((None, end));
        }

        let mut report = replay.finish(&ahead)?;
        let notes = width_note(layout).into_iter();
        report.notes.splice(..0, notes.chain(coverage.notes(layout)));
        coverage.withhold_passes(&mut report);
        report.resolution = Some(resolution);
        Ok((Some(report), end))
    }
}

/// What to try if no cycle reached the part: a pin that holds it off may have the other polarity.
pub(super) fn waking_advice(connections: &Connections) -> Option<String> {
    let advice = |(role, pin, opposite): (Role, &str, &str)| {
        let signal = &connections.roles.get(&role)?.text;
        let inverse = signal.strip_prefix('!').map_or_else(|| format!("!{signal}"), str::to_owned);
        let option = mapping::option(role, &inverse);
        Some(format!(
            "{pin} is taken from {signal}; if that is {opposite}, invert it with {option}"
        ))
    };
    let pins = [(Role::Reset, "RESET#", "high in reset"), (Role::Vcc, "VCC", "low with power on")];
    pins.into_iter().filter_map(advice).reduce(|one, other| format!("{one}. {other}"))
}

fn width_note(layout: &Layout) -> Option<String> {
    let place = match layout.a_m1 {
        _ if layout.width == layout.part.widest() => "",
        LowestLine::Own => "",
        LowestLine::TopDq => ", with A-1 on the top DQ pin",
        LowestLine::Address => ", with A-1 as the address's lowest bit",
    };
    let turned = if layout.reversal == [None; 2] {
        ""
    } else {
        "; an ascending range starts at its lowest line"
    };
    let note = format!("the bus is {}, {}{place}{turned}", layout.width, layout.width_reason);
    (layout.part.widths().len() > 1 || !turned.is_empty()).then_some(note)
}
