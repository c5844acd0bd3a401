//! JUnit XML, for CI servers.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Document, text};
use crate::checker::Code;
use crate::report::{Finding, Report, Status, TimingRow, Verdict};

/// One report becomes a case for each parameter and one for its behaviour. Several become a case
/// each.
pub(crate) fn render(document: &impl Document) -> String {
    let mut suite = TestSuite::new("norbench");
    let broken = document.broken();
    match &document.reports()[..] {
        [report] if broken.is_empty() => suite.add_test_cases(by_parameter(report)),
        reports => suite.add_test_cases(reports.iter().map(|report| whole(report))),
    };
    for (name, reason) in broken {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status.set_message(reason);
        suite.add_test_case(TestCase::new(name, status));
    }
    let mut junit = quick_junit::Report::new("norbench");
    junit.add_test_suite(suite);
    let xml = junit.to_string().expect("writing XML to a string cannot fail");
    // Jenkins's schema has this count on a suite, but not on the list of suites, which comes first.
    xml.replacen(&format!(" skipped=\"{}\"", junit.skipped), "", 1)
}

fn title(report: &Report) -> String {
    let source = report.source.as_deref().map(|source| format!("{source} ")).unwrap_or_default();
    format!("{source}{} {}", report.part, report.width)
}

fn whole(report: &Report) -> TestCase {
    let mut case = overall(title(report), report, |_| true);
    case.set_classname(report.part.name());
    case
}

/// A case that carries the verdict's own lines, and is skipped if what `concerns` it is undecided.
fn overall(name: String, report: &Report, concerns: impl Fn(&Finding) -> bool) -> TestCase {
    let is_undecided = |finding: &Finding| finding.is_undecided && finding.severity.counts();
    let undecided = report.findings.iter().find(|one| is_undecided(one) && concerns(one));
    let mut status = status(report, &concerns);
    if let (Some(finding), TestCaseStatus::Success { .. }) = (undecided, &status) {
        status = TestCaseStatus::skipped();
        status.set_message(format!("uncertain: {}", finding.summary));
    }
    let mut case = TestCase::new(name, status);
    case.set_system_out(anstream::adapter::strip_str(&text::verdict(report)).to_string());
    case
}

fn by_parameter(report: &Report) -> Vec<TestCase> {
    let timed = report.timing.iter().map(|row| {
        let is_its = |finding: &Finding| answers_for(row, finding);
        let mut status = status(report, is_its);
        let is_decided = matches!(row.status, Status::Pass | Status::Warn | Status::Fail);
        if !is_decided && matches!(status, TestCaseStatus::Success { .. }) {
            status = TestCaseStatus::skipped();
            status.set_message(row.status.to_string());
        }
        TestCase::new(format!("{} ({})", row.parameter, row.side), status)
    });
    // Whatever no row answers for, so that a failed run always has a failed case.
    let is_other = |finding: &Finding| !report.timing.iter().any(|row| answers_for(row, finding));
    let mut cases: Vec<TestCase> = timed.collect();
    cases.push(overall("behaviour".to_owned(), report, is_other));
    for case in &mut cases {
        case.set_classname(title(report));
    }
    cases
}

fn answers_for(row: &TimingRow, finding: &Finding) -> bool {
    let has_findings = row.violations > 0 || row.status == Status::Uncertain;
    has_findings && finding.code == Code::Timing(row.parameter)
}

/// Fails if one of the findings that `concerns` it is what failed the run.
fn status(report: &Report, concerns: impl Fn(&Finding) -> bool) -> TestCaseStatus {
    let worst = report.findings.iter().map(|finding| finding.severity).min();
    let failed = report.verdict == Verdict::Fail;
    let counts = |finding: &&Finding| {
        failed && Some(finding.severity) == worst && finding.severity.counts() && concerns(finding)
    };
    let findings: Vec<Finding> = report.findings.iter().filter(counts).cloned().collect();
    let Some(first) = findings.first() else { return TestCaseStatus::success() };
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
    status.set_type(first.code.name()).set_message(first.message.as_str());
    let details = text::findings(&Report { findings, ..report.clone() });
    status.set_description(anstream::adapter::strip_str(&details).to_string());
    status
}
