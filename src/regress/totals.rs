//! What the summary says of all the cases, so that the reports of those that pass need not be kept.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::checker::{Code, Severity};
use crate::prose::plural;
use crate::render::text;
use crate::report::{Report, Verdict};

#[derive(Default)]
pub(super) struct Totals {
    pub judged: usize,
    /// The cases that did not fail, with reads for which nothing said when the host samples.
    assuming: u64,
    allowed: BTreeMap<Code, u64>,
    /// The parts that users' files described.
    described: BTreeSet<(&'static str, &'static Path)>,
}

impl Totals {
    pub fn add(&mut self, report: &Report) {
        self.judged += 1;
        self.assuming += u64::from(report.verdict != Verdict::Fail && report.assumes_sample());
        for finding in report.findings.iter().filter(|one| one.severity == Severity::Allowed) {
            *self.allowed.entry(finding.code).or_default() += finding.count;
        }
        self.described.extend(report.part.file().map(|file| (report.part.title(), file)));
    }

    /// What the cases' verdicts rest on, and what was allowed in them.
    pub fn notes(&self) -> String {
        let described = self
            .described
            .iter()
            .map(|(title, file)| format!("the {title} is as {} describes it", file.display()));
        let assumption = (self.assuming > 0).then(|| {
            let cases = plural(self.assuming, "case");
            format!("in {cases}, reads made with `set` pass only if the host samples at their end")
        });
        let allowed = self
            .allowed
            .iter()
            .map(|(code, &count)| format!("{code} is allowed ({})", plural(count, "finding")));
        described.chain(assumption).chain(allowed).map(|note| text::note(&note)).collect()
    }
}
