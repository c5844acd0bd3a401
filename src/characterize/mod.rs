//! Measures the RTL and the checker against the datasheet tables.
//!
//! One bench exercises every host-side parameter exactly at its limit, and its report also holds
//! the measures of the device side. A second bench goes 1 ps inside each limit.

mod durations;
mod figures;
mod lab;
mod stimulus;
mod text;

use serde::{Serialize, Serializer};

use durations::Timed;
use lab::Lab;

use crate::checker::{Code, Sampling, Severity};
use crate::error::{Error, Result};
use crate::model::Durations;
use crate::monitor::Observers;
use crate::part::{Bound, Catalogue, Feature, Parameter, Part, Side};
use crate::pins::Width;
use crate::render::Document;
use crate::report::{Collection, Finding, Policy, Report, Status, TimingRow};
use crate::time::Time;

/// What the checker made of a cycle 1 ps inside a host's limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Inside {
    Objected,
    /// The strobes changed places, and it was judged as the other kind of write. That is all
    /// that can happen to tCS and tWS, whose limit is 0.
    OtherKind,
    Missed,
}

#[derive(Clone, Debug, Serialize)]
struct Challenge {
    parameter: Parameter,
    outcome: Inside,
}

#[derive(Serialize)]
pub(crate) struct Characterization {
    #[serde(flatten)]
    pub report: Report,
    inside_limits: Vec<Challenge>,
    durations: Vec<Timed>,
    /// Why no other command will use this model, if it has failed its self-test.
    #[serde(skip)]
    pub refusal: Option<Error>,
}

/// Every part in every grade, on each of its buses.
pub(crate) fn targets(catalogue: &Catalogue) -> impl Iterator<Item = (Part, Width)> + use<> {
    catalogue.parts().flat_map(Part::on_each_bus)
}

/// `observers` watch the bench that keeps to the limits.
pub(crate) fn characterize(
    part: Part,
    width: Width,
    observers: Observers,
) -> Result<Characterization> {
    let logical = Parameter::ALL.iter().copied().filter(|parameter| !parameter.is_analog());
    let limits: Vec<(Parameter, Time)> =
        logical.filter_map(|one| Some((one, figures::host_limit(part, one)?))).collect();

    let mut lab = Lab::new(part, width, Durations::Max, observers)?;
    // Where tREADY.idle equals tRP, a cycle at that limit must break tRH, so that is not yet scored.
    let (first, rest): (Vec<_>, Vec<_>) =
        limits.iter().partition(|(one, _)| *one == Parameter::ReadyIdle);
    for (scores_trh, limits) in [(false, first), (true, rest)] {
        lab.bench.rig.monitor.set_observable(Parameter::Rh, Side::Host, scores_trh);
        for (parameter, limit) in limits {
            stimulus::exercise(&mut lab, parameter, stimulus::reachable(part, parameter, limit))?;
        }
    }
    let mut durations = durations::operations(&mut lab, Durations::Max)?;
    let slowest_model = lab.bench.rig.verify_model();
    let mut report = lab.bench.finish()?;
    if !part.has(Feature::ReadyPin) {
        take_polled_times(&mut report, &durations);
    }

    let mut lab = Lab::new(part, width, Durations::Typical, Vec::new())?;
    durations.extend(durations::operations(&mut lab, Durations::Typical)?);
    durations.sort_by(|first, second| first.what.cmp(&second.what));
    let challenge = |&(parameter, limit)| challenge(&mut lab, parameter, limit);
    let inside_limits = limits.iter().map(challenge).collect::<Result<_>>()?;
    for (parameter, alone) in durations::access_times(&mut lab)? {
        let is_its = |row: &&mut TimingRow| (row.parameter, row.side) == (parameter, Side::Device);
        if let Some(row) = report.timing.iter_mut().find(is_its).filter(|row| alone != row.limit) {
            (row.worst, row.slack) = (Some(alone), Some(row.limit - alone));
        }
    }
    durations.extend(durations::delays(&mut lab)?);

    let refusal = slowest_model.and(lab.bench.rig.verify_model()).err();
    let mut result = Characterization { report, inside_limits, durations, refusal };
    result.judge();
    Ok(result)
}

/// The checker times a program and an erase by RY/BY#. Without it, the lab has timed them by DQ7.
fn take_polled_times(report: &mut Report, longest: &[Timed]) {
    for (parameter, what) in [(Parameter::Whwh1, "program"), (Parameter::Whwh2, "sector erase")] {
        let timed = longest.iter().find(|timed| timed.what.starts_with(what));
        let row = report.timing.iter_mut().find(|row| row.parameter == parameter);
        if let Some((row, timed)) = row.zip(timed) {
            (row.worst, row.slack) = (Some(timed.measured), Some(row.limit - timed.measured));
            (row.count, row.status) = (1, Status::Pass);
        }
    }
}

fn challenge(lab: &mut Lab, parameter: Parameter, limit: Time) -> Result<Challenge> {
    let step = Time::ps(if parameter.bound(Side::Host) == Some(Bound::Max) { 1 } else { -1 });
    let changes_kind = matches!(parameter, Parameter::Cs | Parameter::Ws) && limit == Time::ZERO;
    // Of the writes in a stimulus, only the one under test can be CE#-controlled.
    let watched = if changes_kind { Parameter::Ws } else { parameter };
    let row = |lab: &Lab, of: Parameter| lab.bench.score().row(of, Side::Host).clone();
    let before = row(lab, watched);
    stimulus::exercise(lab, parameter, limit + step)?;
    let after = row(lab, watched);
    lab.recover()?;
    let outcome = if after.errors + after.waived > before.errors + before.waived {
        Inside::Objected
    } else if changes_kind && (after.count > before.count) == (parameter == Parameter::Cs) {
        Inside::OtherKind
    } else {
        Inside::Missed
    };
    Ok(Challenge { parameter, outcome })
}

impl Characterization {
    /// Any difference is an error, though the checker would pass a part that is merely faster.
    fn judge(&mut self) {
        let (part, time) = (self.report.part, self.report.duration);
        let mut differences: Vec<(Code, String)> = Vec::new();
        for row in &mut self.report.timing {
            if (row.parameter, row.side) == (Parameter::ReadyBusy, Side::Device)
                && !part.has(Feature::ReadyPin)
            {
                row.status = Status::Unobservable;
                continue;
            }
            let name = format!("{} ({})", row.parameter, row.side);
            let missed = self.inside_limits.iter().any(|challenge| {
                (challenge.parameter, challenge.outcome, Side::Host)
                    == (row.parameter, Inside::Missed, row.side)
            });
            let measured = if row.parameter.is_analog() {
                figures::host_limit(part, row.parameter)
            } else {
                row.worst
            };
            let nearest = match row.side {
                Side::Host => stimulus::reachable(part, row.parameter, row.limit),
                Side::Device => row.limit,
            };
            let difference = match measured {
                None => format!("{name} was never measured"),
                Some(measured) if !(row.limit..=nearest).contains(&measured) => {
                    format!("{name} measures {measured}, and the table has {}", row.limit)
                }
                Some(_) if missed => format!("the checker let {name} pass 1 ps inside its limit"),
                Some(_) => continue,
            };
            row.status = Status::Fail;
            differences.push((row.parameter.into(), difference));
        }
        for parameter in Parameter::ALL.iter().copied() {
            if figures::host_limit(part, parameter).is_some() && part.limit(parameter).is_none() {
                differences
                    .push((parameter.into(), format!("{parameter} is missing from the table")));
            }
        }
        for Timed { what, datasheet, measured } in &self.durations {
            if measured != datasheet {
                let difference =
                    format!("{what} measures {measured}, and the datasheet has {datasheet}");
                differences.push((Code::Mismatch, difference));
            }
        }
        if let Some(Error::Miscompiled(fault)) = &self.refusal {
            differences.push((Code::Mismatch, fault.0.message.clone()));
        }

        let help = if part.has_own_top() {
            "hold rtl/parts, data/parts/*.toml and src/characterize/figures.rs against the datasheet"
        } else {
            "hold the part's file against the datasheet; its figures may contradict each other"
        };
        let finding =
            |(code, summary)| Finding::worded(Severity::Error, code, time, summary, help.into());
        self.report.findings.retain(|finding| finding.severity != Severity::Expected);
        self.report.findings.extend(differences.into_iter().map(finding));
        self.report.apply(&Policy::denying_warnings());
        // The lab looks at DQ as each of its reads ends.
        self.report.sampling = Sampling::Known;
        self.report.source = Some("characterize".to_owned());
    }
}

impl Document for Characterization {
    fn reports(&self) -> Vec<&Report> {
        vec![&self.report]
    }

    fn reports_mut(&mut self) -> Vec<&mut Report> {
        vec![&mut self.report]
    }

    fn text(&self) -> String {
        text::details(self)
    }
}

/// Several parts, grades and widths.
pub(crate) struct Survey(pub Vec<Characterization>);

impl Serialize for Survey {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Collection::new(self.verdict(), &self.0).serialize(serializer)
    }
}

impl Document for Survey {
    fn reports(&self) -> Vec<&Report> {
        self.0.iter().map(|one| &one.report).collect()
    }

    fn reports_mut(&mut self) -> Vec<&mut Report> {
        self.0.iter_mut().map(|one| &mut one.report).collect()
    }

    fn text(&self) -> String {
        text::summary(self)
    }
}
