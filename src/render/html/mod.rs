//! The report as one page, which needs nothing else and stays small however long the run was.

mod review;

use askama::Template;

pub(crate) use review::{Review, Sheet};

use super::Document;
use super::diagram::{Scene, Tone, vector};
use super::text::{self, Folded};
use crate::checker::{Code, Severity};
use crate::part::{Part, Side};
use crate::prose::{plural, printable};
use crate::report::excerpt::Excerpt;
use crate::report::operations::{self, Operation};
use crate::report::{Finding, ReadEntry, Report, Status, TimingRow, Verdict};
use crate::time::Time;

/// How much of a report the page shows.
struct Allowance {
    /// How many operations are listed, and how many reads.
    listed: usize,
    /// How many of the tightest passing parameters of each side are drawn.
    tightest_of_host: usize,
    tightest_of_device: usize,
}

const ALONE: Allowance = Allowance { listed: 200, tightest_of_host: 4, tightest_of_device: 2 };
const IN_A_REVIEW: Allowance = Allowance { listed: 0, tightest_of_host: 0, tightest_of_device: 0 };
const AMONG_SEVERAL: Allowance =
    Allowance { listed: 25, tightest_of_host: 2, tightest_of_device: 0 };

// Of several reports, those that failed come first
const INDEXED_REPORTS: usize = 1000;
const INDEXED_CODES: usize = 4;
const DETAILED_REPORTS: usize = 12;
const SHARED_DIAGRAMS: usize = 48;

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    title: String,
    verdict: Verdict,
    counts: String,
    facts: Vec<(String, String)>,
    review: Option<Review<'a>>,
    /// Those of the review, drawn.
    charts: Vec<String>,
    broken: Vec<(String, String)>,
    /// Empty for a single report.
    index: Vec<Entry<'a>>,
    unindexed: usize,
    sections: Vec<Section<'a>>,
}

/// A line of the index.
struct Entry<'a> {
    report: &'a Report,
    /// Its most serious kinds of finding.
    codes: String,
    least_slack: String,
}

struct Section<'a> {
    report: &'a Report,
    cards: Vec<Card<'a>>,
    tightest: Vec<Figure<'a>>,
    operations: &'a [Operation],
    operation_totals: String,
    reads: &'a [ReadEntry],
}

/// The findings of one code and severity, and their pictures.
struct Card<'a> {
    tone: Tone,
    findings: Vec<Folded<'a>>,
    figures: Vec<Figure<'a>>,
}

struct Figure<'a> {
    number: usize,
    row: Option<&'a TimingRow>,
    caption: String,
    svg: String,
}

/// Numbers the figures of a page, and stops at its limit.
struct FigureBudget {
    drawn: usize,
    limit: usize,
}

pub(crate) fn render(document: &impl Document) -> String {
    let mut reports = document.reports();
    let broken = document.broken();
    let several = reports.len() != 1 || !broken.is_empty();
    reports.sort_by_key(|report| (std::cmp::Reverse(report.verdict), report.is_clean()));

    let mut budget =
        FigureBudget { drawn: 0, limit: if several { SHARED_DIAGRAMS } else { usize::MAX } };
    let review = document.review();
    let allowance = match review {
        Some(_) => &IN_A_REVIEW,
        None if several => &AMONG_SEVERAL,
        None => &ALONE,
    };
    let detailed = reports.iter().take(DETAILED_REPORTS);
    let sections = detailed.map(|report| Section::new(report, allowance, &mut budget)).collect();
    let indexed = reports.iter().take(if several { INDEXED_REPORTS } else { 0 });
    let printed = |(name, reason): &(&str, &str)| (printable(name), printable(reason));
    let charts = review.iter().flat_map(|review| review.charts).zip(budget.drawn + 1..);
    let charts = charts.map(|(chart, number)| chart.draw(number)).collect();
    let page = Page {
        title: if several { plural(reports.len() as u64, "report") } else { title(reports[0]) },
        verdict: document.verdict(),
        counts: if several {
            verdicts(&reports, broken.len())
        } else {
            qualified_counts(reports[0])
        },
        facts: document.summary(),
        review,
        charts,
        broken: broken.iter().take(INDEXED_REPORTS).map(printed).collect(),
        index: indexed.map(|report| Entry::new(report)).collect(),
        unindexed: reports.len().saturating_sub(INDEXED_REPORTS),
        sections,
    };
    page.render().expect("writing HTML to a string cannot fail") + "\n"
}

fn title(report: &Report) -> String {
    let part = || format!("{} {}", report.part, report.width);
    report.source.as_deref().map_or_else(part, printable)
}

fn qualified_counts(report: &Report) -> String {
    let condition = report.proviso().map(|text| format!(", {text}"));
    text::counts(report) + &condition.unwrap_or_default()
}

fn verdicts(reports: &[&Report], broken: usize) -> String {
    let with = |verdict| reports.iter().filter(|report| report.verdict == verdict).count();
    let counts = [
        (with(Verdict::Fail), "failed"),
        (broken, "could not be run"),
        (with(Verdict::Uncertain), "uncertain"),
        (with(Verdict::Pass), "passed"),
    ];
    let some = counts.iter().filter(|(count, _)| *count > 0);
    some.map(|(count, outcome)| format!("{count} {outcome}")).collect::<Vec<_>>().join(", ")
}

fn verdict_word(verdict: &Verdict) -> String {
    format!("{verdict:?}").to_lowercase()
}

impl<'a> Entry<'a> {
    fn new(report: &'a Report) -> Self {
        let groups = report.grouped_findings();
        let faults = groups.iter().filter(|group| group[0].severity.counts());
        let codes: Vec<&str> =
            faults.take(INDEXED_CODES).map(|group| group[0].code.name()).collect();
        let slacks = report.timing.iter().filter_map(|row| Some((row.slack?, row)));
        // The model meets its own limits exactly, which would hide the host's margin.
        let least = slacks
            .min_by_key(|(slack, row)| (row.side == Side::Device && *slack >= Time::ZERO, *slack));
        let least = least.map(|(slack, row)| format!("{slack} ({})", row.parameter));
        Self { report, codes: codes.join(", "), least_slack: least.unwrap_or_default() }
    }
}

impl<'a> Section<'a> {
    fn new(report: &'a Report, allowance: &Allowance, budget: &mut FigureBudget) -> Self {
        let mut undrawn: Vec<&TimingRow> = report.timing.iter().collect();
        let groups = report.grouped_findings();
        let card = |group: &Vec<_>| Card::new(group, &mut undrawn, report.part, budget);
        let cards = groups.iter().map(card).collect();
        let tightest = tightest(undrawn, allowance).into_iter();
        let operations = operations_of(report);
        Self {
            report,
            cards,
            tightest: tightest.filter_map(|row| budget.row(row, report.part)).collect(),
            operations: &operations[..allowance.listed.min(operations.len())],
            operation_totals: operations::totals(operations),
            reads: &report.reads[..allowance.listed.min(report.reads.len())],
        }
    }

    /// The number of the figure that shows `row`.
    fn figure_of(&self, row: &TimingRow) -> Option<usize> {
        let mut figures = self.cards.iter().flat_map(|card| &card.figures).chain(&self.tightest);
        let shows_it = |figure: &&Figure| figure.row.is_some_and(|own| std::ptr::eq(own, row));
        figures.find(shows_it).map(|figure| figure.number)
    }

    fn lists_every_operation(&self) -> bool {
        operations_of(self.report).len() == self.operations.len()
    }
}

fn operations_of(report: &Report) -> &[Operation] {
    report.operations.as_ref().unwrap_or(&report.page_operations)
}

/// The passing rows to draw. Without any of the host's, the part's take their places.
fn tightest<'a>(mut rows: Vec<&'a TimingRow>, allowance: &Allowance) -> Vec<&'a TimingRow> {
    rows.retain(|row| row.status == Status::Pass && row.excerpt.is_some());
    // A limit of zero is met by any two edges in the right order, so it shows the least.
    rows.sort_by_key(|row| (row.slack, row.limit == Time::ZERO));
    let (host, device): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.side == Side::Host);
    let of_device =
        if host.is_empty() { allowance.tightest_of_host } else { allowance.tightest_of_device };
    let host = host.into_iter().take(allowance.tightest_of_host);
    host.chain(device.into_iter().take(of_device)).collect()
}

impl<'a> Card<'a> {
    /// Takes the rows that it draws out of `undrawn`.
    fn new(
        group: &[&'a Finding],
        undrawn: &mut Vec<&'a TimingRow>,
        part: Part,
        budget: &mut FigureBudget,
    ) -> Self {
        let first = group[0];
        let tone = match first.severity {
            Severity::Error => Tone::Fail,
            Severity::Warning => Tone::Warn,
            Severity::Expected => Tone::Pass,
            Severity::Allowed => Tone::Warn,
        };
        let is_its = |row: &mut &TimingRow| {
            first.code == Code::Timing(row.parameter) && row.status != Status::Pass
        };
        let rows = undrawn.extract_if(.., is_its);
        let mut figures: Vec<Figure> = rows.filter_map(|row| budget.row(row, part)).collect();
        if let Some(excerpt) = first.excerpt.as_ref().filter(|_| figures.is_empty()) {
            let caption = format!("The pins at {}.", first.time);
            figures.extend(budget.figure(excerpt, first.code.name(), part, tone, caption));
        }
        Self { tone, findings: text::fold(group), figures }
    }
}

impl FigureBudget {
    fn row<'a>(&mut self, row: &'a TimingRow, part: Part) -> Option<Figure<'a>> {
        let tone = Tone::of(row.status);
        let which =
            if row.count > 1 { format!("The worst of {}", row.count) } else { "Once".into() };
        let caption = format!(
            "{}: {}, owed by the {}. {which}, at {}.",
            row.parameter,
            row.parameter.title(),
            row.side,
            row.measure.map(|measure| measure.from.max(measure.to))?
        );
        let figure =
            self.figure(row.excerpt.as_ref()?, row.parameter.name(), part, tone, caption)?;
        Some(Figure { row: Some(row), ..figure })
    }

    fn figure<'a>(
        &mut self,
        excerpt: &Excerpt,
        name: &'static str,
        part: Part,
        tone: Tone,
        mut caption: String,
    ) -> Option<Figure<'a>> {
        if self.drawn == self.limit {
            return None;
        }
        self.drawn += 1;
        let scene = Scene::new(excerpt, name, part);
        if scene.has_ranges() {
            caption += " Blue shading is where the board's delays can put an edge.";
        }
        let svg = vector::draw(&scene, tone, self.drawn);
        Some(Figure { number: self.drawn, row: None, caption, svg })
    }
}
