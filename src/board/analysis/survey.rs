//! Runs every corner, and makes one report in which each row is from its own worst.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::owners::Owners;
use super::sum::{Ledger, Sum};
use crate::board::Board;
use crate::board::drive::{Placed, Tester};
use crate::board::timing::{Corner, Mark, Path, Spacing, Span, Timing, corner};
use crate::checker::{Code, Severity};
use crate::error::Result;
use crate::monitor::{Fact, Observers};
use crate::part::{Parameter, Side};
use crate::report::excerpt::{Delay, Delays, Leeway};
use crate::report::{Policy, Report};
use crate::time::Time;

pub(crate) struct Survey {
    pub report: Report,
    /// The tightest first.
    pub sums: Vec<Sum>,
    /// The parameter with the least to spare, and the corner where it has.
    pub tightest: Option<Parameter>,
    pub corner: Corner,
    pub corners: usize,
    /// One for each extreme of the clock.
    pub timings: Vec<Timing>,
    /// What is known of the board as a whole.
    pub facts: Vec<Fact>,
}

impl Board {
    /// `observers` is asked for each corner that is reported, and `wave` watches the tightest.
    pub(in crate::board) fn survey(
        &self,
        tester: &mut Tester,
        settings: &[i32],
        policy: &Policy,
        observers: &dyn Fn() -> Observers,
        mut wave: Observers,
    ) -> Result<Survey> {
        let (subject, timings) = (tester.subject, self.timings(settings, &self.wiring())?);
        let corners = corner::all(subject.part, &timings);
        let owners = Owners::find(tester, &timings, &corners, policy)?;
        let (parameter, tightest) = owners.tightest();

        let mut statements = self.standing_faults(subject.part);
        if owners.failures.is_empty() {
            statements.extend(self.edge_skew(tester, settings, policy)?);
        }
        let waivers = self.waivers.allowed.iter();
        let waivers =
            waivers.map(|(&code, why)| Fact::Waiver(code, why.clone().unwrap_or_default()));
        let facts: Vec<Fact> =
            waivers.chain(statements.iter().cloned().map(Fact::Finding)).collect();

        let mut run = |index: usize| {
            let mut watching = observers();
            watching.append(&mut wave);
            let (mut report, cycles) =
                subject.record(&timings, corners[index], &facts, watching)?;
            report.set_delays(&leeways(&timings, &corners[index], &cycles));
            Result::<_>::Ok((report, cycles))
        };
        let mut runs = BTreeMap::from([(tightest, run(tightest)?)]);
        let of_rows = owners.rows.values().map(|owner| owner.1);
        for index in of_rows.chain(owners.findings.values().map(|owner| owner.1)) {
            if let Entry::Vacant(slot) = runs.entry(index) {
                slot.insert(run(index)?);
            }
        }

        let mut report = runs[&tightest].0.clone();
        for (place, row) in report.timing.iter_mut().enumerate() {
            if let Some((_, index)) = owners.rows.get(&(row.parameter, row.side)) {
                *row = runs[index].0.timing[place].clone();
            }
        }
        report
            .findings
            .retain(|finding| statements.iter().any(|one| one.summary == finding.summary));
        for (&index, (run, _)) in &runs {
            let owned = run.findings.iter().filter(|one| owners.is_source(one.code, index, run));
            report.findings.extend(owned.cloned());
        }
        report.findings.sort_by_key(|finding| finding.time);
        report.source = Some(self.path.display().to_string());
        report.apply(policy);

        let explain = |&(parameter, index): &(Parameter, usize)| {
            let ((run, cycles), corner) = (&runs[&index], corners[index]);
            let ledger =
                Ledger { part: subject.part, timing: &timings[corner.beat], corner, cycles };
            Some(ledger.explain(&run.row(parameter, Side::Host)?.measure?))
        };
        let sums: Vec<Sum> = owners.ranking().iter().filter_map(explain).collect();
        self.point_out_minima(&mut report, &sums);
        self.withdraw_unfit_grades(&mut report);
        for Spacing { from, to, least } in timings[0].unreached() {
            let (from, to) = (from.title(), to.title());
            let caveat = format!(
                "the board's figures allow {least} from {from} to {to}, but the host's output delays \
                 never make it so short; override those too"
            );
            if !report.caveats.contains(&caveat) {
                report.caveat(caveat);
            }
        }
        let (corner, corners) = (corners[tightest], corners.len());
        Ok(Survey { report, sums, tightest: parameter, corner, corners, timings, facts })
    }

    /// A finding may suggest a faster grade, which is no cure if the supply or the load rules it out.
    fn withdraw_unfit_grades(&self, report: &mut Report) {
        for grade in report.part.grades().filter(|&one| !self.standing_faults(one).is_empty()) {
            let advice = crate::report::grade_advice(grade);
            for finding in &mut report.findings {
                finding.help = finding.help.replace(&advice, "");
                finding.message = finding.message.replace(&advice, "");
            }
        }
    }

    /// Says which failures a true minimum delay might cure, where a maker gives none.
    fn point_out_minima(&self, report: &mut Report, sums: &[Sum]) {
        let strobes = [Path::CeN, Path::AddressToCeN, Path::OeN].map(|path| (path, Time::ZERO));
        let contention = (Code::Contention, strobes.to_vec());
        let of_sum = |sum: &Sum| {
            let lack = self.margin - sum.slack;
            (sum.parameter.into(), sum.at_minimum.iter().map(|&path| (path, lack)).collect())
        };
        for (code, paths) in sums.iter().map(of_sum).chain([contention]) {
            let is_its = |one: &crate::Finding| one.code == code && one.found_as == Severity::Error;
            if !report.findings.iter().any(is_its) {
                continue;
            }
            let could_cure = |(path, lack): (Path, Time)| {
                self.entry(path).filter(|entry| entry.delay.span().width() >= lack)
            };
            let gates = paths.into_iter().filter_map(could_cure).flat_map(|entry| &entry.gates);
            let mut parts: Vec<&str> =
                gates.filter(|gate| gate.lacks_minimum).map(|gate| &gate.part[..]).collect();
            parts.dedup();
            if !parts.is_empty() {
                report.caveat(format!(
                    "the {code} finding rests on a delay of 0 for the {}, whose maker gives no minimum",
                    parts.join(" and the ")
                ));
            }
        }
    }
}

/// How far the edges of one corner's `cycles` could move, for the diagrams.
pub(crate) fn leeways(timings: &[Timing], corner: &Corner, cycles: &[Placed]) -> Delays {
    let timing = &timings[corner.beat];
    let leeway =
        |range: Span, used: Time| Leeway { earlier: used - range.min, later: range.max - used };
    let [address, ce_n, oe_n, we_n, write_data, read_data] = Path::DIRECT.map(|path| {
        let is_on_path =
            |mark: &Mark| mark.path() == path || (path, *mark) == (Path::CeN, Mark::Select);
        let gates = cycles.iter().flat_map(|placed| {
            Mark::ALL.into_iter().filter(is_on_path).filter_map(move |mark| {
                let gate = timing.cycle(placed.kind)?.route(mark)?.gate;
                Some((placed.at(mark)?, leeway(gate, placed.plan.gates[mark as usize])))
            })
        });
        Delay {
            wire: leeway(timing.wiring.delay(path).wire, corner.wire(path)),
            gates: gates.collect(),
        }
    });
    Delays { address, ce_n, oe_n, we_n, write_data, read_data }
}
