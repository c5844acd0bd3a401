//! What kind of model a flash is, and whether a verdict can rest on it.

use crate::checker::{Code, Severity};
use crate::cosim::models::{self, Passport};
use crate::cosim::records::{Settings, States};
use crate::error::{Diagnostic, Error, Result};
use crate::model::self_test::{Answer, Plan, miscompiled};
use crate::model::{self, Durations, Straps};
use crate::part::{Catalogue, Parameter, Part};
use crate::pins::HostPins;
use crate::report::{Finding, Report};
use crate::time::Time;

const USERS_SIMULATOR: &str = "your simulator";

const TWO_STATES: &str = "Verilator has two states: it cannot show a floating pin, or a host that \
    drives only zeros or X, or the part's own 1s, while the part drives; Icarus shows more";

const NO_STRENGTHS: &str = "in this simulator the model cannot tell a host that drives X from the \
    part's own X; under Icarus it can";

const SAME_VALUE: &str = "a host that drives DQ only while the data is valid, and with the very \
    same value, cannot be seen";

const UNTESTED: &str = "another version of norbench wrote these models, so nothing has tested that \
    the simulator compiled them rightly; run export-rtl again";

/// All that a model says of itself.
pub(super) struct Model {
    pub name: String,
    pub grade: u32,
    pub durations: Durations,
    pub states: States,
    pub settings: Settings,
    /// Of a fast model.
    pub passport: Option<String>,
    /// Of a clocked model.
    pub period: Option<Time>,
    /// The digest of a plain model's self-test, and what came of that test.
    pub plan: Option<u32>,
    pub answers: Vec<Answer>,
    /// The digest of a plain model's part file.
    pub file: u32,
    /// The instant that it took for two, if any.
    pub split_at: Option<Time>,
    /// The edge after which a clocked model first lost a pulse.
    pub lost_at: Option<Time>,
}

impl Model {
    pub fn new(name: String, grade: u32, durations: Durations, states: States) -> Self {
        let (settings, answers) = (Settings::default(), Vec::new());
        let (passport, period, plan, split_at) = (None, None, None, None);
        Self {
            name,
            grade,
            durations,
            states,
            settings,
            passport,
            period,
            plan,
            answers,
            file: 0,
            split_at,
            lost_at: None,
        }
    }

    pub fn part(&self, given: &Catalogue) -> Result<Part> {
        let own = self.passport.as_deref().map(Passport::catalogue).transpose()?;
        let variant =
            own.as_ref().unwrap_or(given).variants().find(|part| part.name() == self.name);
        let described = given.added().find(|part| part.name() == self.name);
        let own_file = variant.filter(|_| own.is_some()).map_or(self.file, models::file_digest);
        if own_file != described.map_or(0, models::file_digest)
            && (own.is_none() || described.is_some())
        {
            return Err(self.other_file(described));
        }
        let mut grades = variant.into_iter().flat_map(models::grades);
        let found = grades.find(|&(number, _)| number == self.grade);
        found.map(|(_, part)| part).ok_or_else(|| {
            let (name, grade) = (self.name.escape_debug(), self.grade);
            let mistake =
                Diagnostic::new(format!("a model says that it is an unknown part, {name}-{grade}"));
            mistake.help("give the --part-file that export-rtl was given").into()
        })
    }

    fn other_file(&self, described: Option<Part>) -> Error {
        let name = self.name.escape_debug();
        let Some(path) = described.and_then(Part::file) else {
            let mistake =
                Diagnostic::new(format!("a part file described the {name} of this simulation"));
            return mistake.help("give the --part-file that export-rtl was given").into();
        };
        let mistake = Diagnostic::new(format!(
            "the simulation's {name} was not made from this file as it is now"
        ));
        mistake
            .in_file(path)
            .help("give it as --part-file to flags or export-rtl, and compile again")
            .into()
    }

    /// Fails if the model does not keep to its part's table.
    pub fn verify(&self, part: Part) -> Result<()> {
        if self.passport.is_some() {
            // Its passport shows that it has the very code of this program's own core.
            let straps = Straps { durations: self.durations, ..Straps::default() };
            return model::Model::new(part, straps, &HostPins::IDLE).verify();
        }
        let plan = Plan::new([part]);
        let fault = plan.fault(&self.answers, part, self.durations, USERS_SIMULATOR);
        fault
            .filter(|_| self.is_tested(part))
            .map_or(Ok(()), |fault| Err(Error::Miscompiled(fault)))
    }

    fn is_tested(&self, part: Part) -> bool {
        self.passport.is_some() || self.plan == Some(models::plan_digest(&Plan::new([part])))
    }

    pub fn overslept(&self, part: Part, by: Time) -> Error {
        let symptom = format!("an output changes at least {by} later than the table has");
        let fault = miscompiled(part, USERS_SIMULATOR, &symptom);
        Error::Miscompiled(if self.passport.is_some() && self.states == States::Two {
            fault.help(format!(
                "a C++ testbench must evaluate the design at every nextTimeSlot(), or else use {}_clocked",
                part.name()
            ))
        } else {
            fault
        })
    }

    /// The flash's own rows that this model does not show as the datasheet has them.
    pub fn shortened(&self) -> &'static [Parameter] {
        if self.settings.speedup > 1 { &[Parameter::Whwh1, Parameter::Whwh2] } else { &[] }
    }

    /// Says what a verdict on this model does not cover.
    pub fn qualify(&self, report: &mut Report) {
        let Settings { speedup, adverse, seed } = self.settings;
        if speedup > 1 {
            report.caveat(format!(
                "program and erase times were shortened by a speed-up of {speedup}, so tWHWH1, \
                 tWHWH2 and the host's own waits and time-outs are not tested, nor is a reset or a \
                 suspend that would have met the part still busy"
            ));
            // A reset that found the part idle might have found it busy, and had to wait longer.
            if report.operations.iter().flatten().any(|operation| operation.ending.is_some()) {
                report.withhold(|parameter, _| parameter == Parameter::ReadyIdle);
            }
        }
        if let Some(period) = self.period {
            report.caveat(format!(
                "as PERIOD_PS says, the clock has a period of {period}, and is high for half of \
                 it; the pins are taken to change at its edges, and until the first edge after a \
                 read, a host is not seen on the lines that the part drives high"
            ));
        }
        if let Some(time) = self.split_at {
            report.caveat(format!(
                "at {time}, pins changed more delta cycles apart than ever before, and were \
                 judged one after the other; set NORBENCH_PATIENT=1 to have them taken together"
            ));
        }
        if let Some(time) = self.lost_at {
            let summary = "a strobe pulsed between two edges of clk, so that pulse was not checked";
            let help =
                "keep clk running and drive the strobes from it, or use the model with delays";
            let finding = Finding::worded(
                Severity::Warning,
                Code::Truncated,
                time,
                summary.into(),
                help.into(),
            );
            report.findings.push(Finding { is_undecided: true, ..finding });
            report.judge();
        }
        match self.states {
            States::Two => report.caveat(TWO_STATES.to_owned()),
            States::Four => report.caveat(NO_STRENGTHS.to_owned()),
            States::Strengths => report.notes.push(SAME_VALUE.to_owned()),
        }
        if !self.is_tested(report.part) {
            report.caveat(UNTESTED.to_owned());
        }
        if adverse {
            report.notes.push(format!("the part was adverse, with seed {seed}"));
        }
    }
}
