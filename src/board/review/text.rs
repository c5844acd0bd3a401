//! A board's report for the terminal: the tightest margins first.

use super::{Analysis, HostSummary, Unsolved};
use crate::board::analysis::{HighestClock, Sum};
use crate::part::{Part, Side};
use crate::render::table::{BOLD, labelled, styled, wrapped};
use crate::render::text;
use crate::report::{Status, TimingRow, Verdict};
use crate::time::Time;

/// How many margins lead the report, if fewer are broken.
const TIGHTEST_SHOWN: usize = 5;

/// The model meeting its own datasheet is no news on a board.
pub(super) fn is_news(row: &TimingRow) -> bool {
    row.side == Side::Host || row.violations > 0
}

impl Analysis {
    pub(super) fn report_text(&self) -> String {
        let report = &self.report;
        let margins = self.margins().into_iter().enumerate();
        let tightest =
            margins.filter(|(rank, (row, _))| *rank < TIGHTEST_SHOWN || row.status == Status::Fail);
        let sums = tightest.map(|(_, (row, sum))| (row.parameter.name(), sum.to_string()));
        text::join([
            text::title(report, "the tightest margins"),
            labelled(sums),
            labelled(self.facts()),
            text::timing_of(report, is_news),
            self.assumed(),
            text::findings(report),
            self.solution(),
            text::verdict(report),
        ])
    }

    /// The host's rows, the tightest first. Those whose two edges may come together are last.
    pub(super) fn margins(&self) -> Vec<(&TimingRow, &Sum)> {
        let row = |sum: &Sum| self.report.row(sum.parameter, Side::Host);
        let mut margins: Vec<_> =
            self.sums.iter().filter_map(|sum| Some((row(sum)?, sum))).collect();
        margins.sort_by_key(|(row, sum)| {
            let counts = row.measure.is_some_and(|measure| measure.takes_margin());
            (row.status != Status::Fail, !counts, row.status == Status::Pass, sum.slack)
        });
        margins
    }

    /// A fact may have several lines.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let HostSummary { kind, mode, clock, grade, settings, read_cycle, .. } = &self.host;
        let mut host = kind.unwrap_or("described by the board").to_owned();
        host.extend(mode.as_ref().map(|mode| format!(", in mode {mode}")));
        host.extend(clock.map(|clock| format!(", at {clock}")));
        host.extend(grade.map(|grade| format!(" (the {grade} grade)")));
        let mut facts = vec![("host", crate::prose::printable(&host))];
        facts.extend((!settings.0.is_empty()).then(|| ("settings", settings.to_string())));
        let (chips, bits, margin) = (self.inputs.chips, self.host.bus_bits, self.inputs.margin);
        facts.extend(
            (chips > 1).then(|| ("bus", format!("{chips} chips side by side, on {bits} lines"))),
        );
        facts.extend((margin > Time::ZERO).then(|| ("margin", format!("at least {margin}"))));

        let megabytes = self.host.read_bytes_per_second as f64 / 1e6;
        facts.push(("read cycle", format!("{read_cycle}, for a bandwidth of {megabytes:.2} MB/s")));
        facts.extend(self.host.page_cycle.map(|time| ("page cycle", time.to_string())));
        let write_cycle = self.host.write_cycle.map_or("none".to_owned(), |time| time.to_string());
        facts.push(("write cycle", write_cycle));
        facts.push(("corners", format!("{} simulated; each row is from its worst", self.corners)));
        facts.push(("grades that pass", grades(&self.passing_grades)));
        let highest = match self.highest_clock {
            Some(HighestClock { hz, is_ceiling: false }) => format!("{hz} with these settings"),
            Some(HighestClock { hz, .. }) if grade.is_some() => {
                format!("{hz}, the limit of the host's own grade")
            }
            Some(_) => "these settings pass at any".to_owned(),
            None => "these settings pass at none".to_owned(),
        };
        facts.extend(clock.map(|_| ("highest clock", highest)));
        facts
    }

    fn assumed(&self) -> String {
        let lines = self.inputs.assumptions.iter().map(|one| wrapped(&format!("- {one}")));
        let uncovered = wrapped(&format!("not covered: {}", self.inputs.not_covered.join("; ")));
        let heading = format!("  {}\n", styled(BOLD, "assumed"));
        text::notes(&self.report) + &heading + &lines.collect::<String>() + &uncovered
    }

    pub(super) fn why_unsolved(&self) -> Option<String> {
        let Unsolved { tried, obstacles } = self.unsolved.as_ref()?;
        let names: Vec<&str> = obstacles.iter().map(|code| code.name()).collect();
        Some(format!(
            "None of the {tried} settings passes. This report is of the slowest. In the way: {}.",
            names.join(", ")
        ))
    }

    fn solution(&self) -> String {
        let Some(settings) = &self.settings else {
            return self.why_unsolved().map(|why| wrapped(&why)).unwrap_or_default();
        };
        if settings.0.is_empty() {
            return "This host has no settings to choose.\n".to_owned();
        }
        format!("The fastest settings that pass, for [host]:\n\nsettings = {{ {settings} }}\n")
    }

    /// `code` under a comment that gives the verdict, so that it is not pasted unawares.
    pub(super) fn stamped(&self, code: &str) -> String {
        let report = &self.report;
        let mut verdict = format!("{:?}", report.verdict).to_uppercase();
        if report.verdict != Verdict::Pass {
            let codes: Vec<&str> =
                super::obstacles(report).iter().map(|code| code.name()).collect();
            verdict += &format!(" by {}", codes.join(", "));
        }
        let clock = self.host.clock.map(|clock| format!(" at {clock}")).unwrap_or_default();
        let (part, settings) = (report.part, &self.host.settings);
        format!("// norbench: {verdict}, for the {part}{clock}\n// {settings}\n{code}")
    }
}

/// A line for each supply and load, with the grades that hold under those.
fn grades(parts: &[Part]) -> String {
    let line = |alike: &[Part]| {
        let names: Vec<String> =
            alike.iter().map(|part| format!("-{}", part.grade().to_uppercase())).collect();
        let (conditions, mut line) = (alike[0].conditions(), names.join(", "));
        line.extend(conditions.vcc.map(|[low, high]| format!(" at {low} to {high}")));
        line.extend(conditions.load.map(|load| format!(" with up to {load}")));
        line
    };
    let lines: Vec<String> =
        parts.chunk_by(|one, next| one.conditions() == next.conditions()).map(line).collect();
    if lines.is_empty() { "none".to_owned() } else { lines.join("\n") }
}
