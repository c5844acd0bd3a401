//! What a board's verdict rests on that its file does not show.

use crate::board::Board;
use crate::board::timing::{Clock, Kind, Path};
use crate::part::Feature;
use crate::report::Report;
use crate::time::Time;

pub(super) const NOT_COVERED: [&str; 5] = [
    "RESET#, power-up and the protection voltages",
    "signal integrity: slow edges, ringing, crosstalk and logic levels",
    "cycles for other chips, and glitches or a late release of the decoder in those",
    "contention on the host's side of a buffer",
    "the set-up and hold times of latches and registers in the glue",
];

impl Board {
    /// Adds what every report on this board must say. A `solved` board uses no default settings.
    pub(in crate::board) fn annotate(&self, report: &mut Report, solved: bool) {
        let host = &self.host;
        if let Some(mode) = host.mode.as_ref().filter(|_| host.is_mode_defaulted) {
            report.notes.push(format!("the board gives no `mode`, so mode {mode} is assumed"));
        }
        if !solved && !host.defaulted.is_empty() {
            let names = host.defaulted.join(", ");
            report
                .notes
                .push(format!("the board does not set {names}, so the host's default is assumed"));
        }
        if host.has(Kind::Page) && !self.part.has(Feature::PageMode) {
            let part = self.part.title();
            report
                .notes
                .push(format!("the {part} has no page mode, so the host must not use [host.page]"));
        }
        self.caveats().into_iter().for_each(|caveat| report.caveat(caveat));
    }

    /// What the file says, or leaves out, that the verdict cannot take in.
    fn caveats(&self) -> Vec<String> {
        let is_tied = |path| self.host.tied.contains(&path);
        let takes_time = |path| self.wiring().delay(path).span().max > Time::ZERO;
        let promised = self.part.conditions();
        let mut caveats = self.beyond_the_host();
        let mut say =
            |applies: bool, words: &str| caveats.extend(applies.then(|| words.to_owned()));
        say(
            is_tied(Path::CeN) && takes_time(Path::CeN),
            "the strobe for CE# is tied low, so the `ce_n` delay is not used; all that lies between \
             the address and CE# belongs in `address_to_ce_n`",
        );
        say(
            self.conditions.vcc.is_some() && promised.vcc.is_none(),
            "the part's file gives no supply range, so `vcc` is not checked",
        );
        say(
            self.conditions.load.is_some() && promised.load.is_none(),
            "the part's file gives no load, so `load` is not checked",
        );
        for (path, glue) in &self.host.about.needs {
            let words =
                format!("the board gives no `{}` delay, which leaves out {glue}", path.key());
            say(!takes_time(*path), &words);
        }
        caveats
    }

    /// Where the board asks more of the host than its figures are for.
    fn beyond_the_host(&self) -> Vec<String> {
        /// A crystal's tolerance is within any grade's.
        const CRYSTAL: f64 = 1.001;
        let (host, bits, mut all) = (&self.host, self.bus_bits(), Vec::new());
        if let Some(widest) = host.about.widths.iter().max().filter(|&&widest| widest < bits) {
            all.push(format!(
                "the host has {widest} data lines and the flash {bits}, so the bandwidth is too high; give the board its `width`"
            ));
        }
        let Some(clock) = host.clock else { return all };
        let fastest = Clock(clock.0 * (1.0 + host.imperfection.tolerance));
        if let Some(grade) = host.grade().filter(|grade| fastest.0 > grade.fastest.0 * CRYSTAL) {
            all.push(format!(
                "with its tolerance the clock can reach {}, and the host's figures hold only up to {}",
                fastest.rounded_down(),
                grade.fastest.rounded_down()
            ));
        }
        if let Some(([least, most], needed)) = host.imperfection.duty.zip(host.shortest_phase()) {
            let phase = Time::ps((clock.period_ps() * least.min(1.0 - most)).round() as i64);
            all.extend((phase < needed).then(|| {
                format!("the clock can be high or low for only {phase}, and the host's figures need {needed}")
            }));
        }
        all
    }

    /// Each as a sentence.
    pub(super) fn assumptions(&self, solved: bool) -> Vec<String> {
        let mut all = self.host.about.assumes.clone();
        all.extend(self.assumed_of_host(solved));
        let gates = self.delays.iter().flatten().flat_map(|entry| &entry.gates);
        let mut parts: Vec<&str> =
            gates.filter(|gate| gate.lacks_minimum).map(|gate| &gate.part[..]).collect();
        parts.sort_unstable();
        parts.dedup();
        if !parts.is_empty() {
            all.push(format!(
                "The least delay of the {} is 0, since no minimum is given.",
                parts.join(" and the ")
            ));
        }
        let is_used = |path: &Path| match path {
            Path::WeN | Path::WriteData => self.host.has(Kind::Write),
            _ => !self.host.tied.contains(path),
        };
        let missing =
            Path::DIRECT.into_iter().filter(is_used).filter(|&path| self.entry(path).is_none());
        let missing: Vec<&str> = missing.map(Path::key).collect();
        if !missing.is_empty() {
            all.push(format!("There is no delay on {}.", missing.join(", ")));
        }
        if self.host.kind.is_some() || self.delays.iter().flatten().any(|one| !one.gates.is_empty())
        {
            all.push(
                "The host and any glue have the supply and load that their own figures are for."
                    .to_owned(),
            );
        }
        let promised = self.part.conditions();
        if let (None, Some([low, high])) = (self.conditions.vcc, promised.vcc) {
            all.push(format!("The flash's supply stays within {low} to {high}."));
        }
        if let (None, Some(load)) = (self.conditions.load, promised.load) {
            all.push(format!("The load on each DQ line is at most {load}."));
        }
        all
    }

    fn assumed_of_host(&self, solved: bool) -> Vec<String> {
        let (host, mut all) = (&self.host, Vec::new());
        if let Some(grade) = host.grade().filter(|_| !host.is_grade_named && host.grades.len() > 1)
        {
            all.push(format!(
                "The host is of the {} grade, the slowest that can run at this clock.",
                grade.name
            ));
        }
        for setting in host.settings().iter().filter(|one| !solved && one.value.is_none()) {
            let followed = setting.follows.map(|index| &host.settings()[index].name);
            all.extend(followed.map(|other| format!("{} is the same as {other}.", setting.name)));
        }
        let clock = host.imperfection;
        let ideal = [
            (clock.tolerance == 0.0, "is exact"),
            (clock.jitter == Time::ZERO, "has no jitter"),
            (clock.duty.is_none(), "is high for half its period"),
        ];
        let ideal: Vec<&str> = ideal.iter().filter(|one| one.0).map(|one| one.1).collect();
        match ideal.split_last().filter(|_| host.clock.is_some()) {
            Some((only, [])) => all.push(format!("The clock {only}.")),
            Some((last, others)) => {
                all.push(format!("The clock {} and {last}.", others.join(", ")))
            }
            None => {}
        }
        all
    }
}
