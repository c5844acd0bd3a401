//! What a board's page holds, for a design review.

use super::Analysis;
use super::inputs::{Figure, PathDelay};
use super::text::is_news;
use crate::board::timing::{Cycle, Edge, Kind, Spacing, Timing};
use crate::render::html::{Review, Sheet};
use crate::render::text;
use crate::time::Time;

impl Analysis {
    pub(super) fn page(&self) -> Review<'_> {
        let inputs = &self.inputs;
        let mut facts = vec![("part", format!("{} {}", self.report.part, self.report.width))];
        facts.extend(self.facts());
        let solved = "These settings are not the file's, but the fastest that pass.".to_owned();
        let mut sheets = vec![self.conditions(), self.delays(), self.figures()];
        sheets.extend(
            inputs.timing.kinds().map(|(kind, cycle)| cycle_sheet(&inputs.timing, kind, cycle)),
        );
        sheets.retain(|sheet| !sheet.rows.is_empty());
        Review {
            facts,
            solution: self.why_unsolved().or(self.settings.as_ref().map(|_| solved)),
            margins: self.margins().into_iter().map(|(row, sum)| (row, sum.to_string())).collect(),
            unmeasured: text::unmeasured_of(&self.report, is_news),
            charts: &self.charts,
            sheets,
            assumed: &inputs.assumptions,
            not_covered: inputs.not_covered,
        }
    }

    fn conditions(&self) -> Sheet {
        const UNSTATED: &str = "not stated";
        let (inputs, part) = (&self.inputs, self.report.part);
        let range = |[low, high]: [_; 2]| format!("{low} to {high}");
        let stated = |value: Option<String>| value.unwrap_or_else(|| UNSTATED.to_owned());
        let promised = |value: Option<String>| {
            value.map(|value| format!("The grade's figures hold {value}")).unwrap_or_default()
        };
        let file = part.file().map(|file| format!(", as {} has it", file.display()));
        let host = inputs.host_title.clone().unwrap_or_else(|| "described by the board".to_owned());
        let mut rows = vec![
            [
                "Flash".into(),
                part.to_string(),
                inputs.datasheet.clone() + &file.unwrap_or_default(),
            ],
            [
                "Supply".into(),
                stated(inputs.vcc.map(range)),
                promised(part.conditions().vcc.map(|vcc| format!("from {}", range(vcc)))),
            ],
            [
                "Load".into(),
                stated(inputs.load.map(|load| load.to_string())),
                promised(part.conditions().load.map(|load| format!("up to {load}"))),
            ],
            ["Host".into(), host, inputs.host_source.clone()],
        ];
        if let Some(clock) = self.host.clock {
            let mut clock = clock.to_string();
            clock.extend(
                (inputs.tolerance_ppm > 0.0).then(|| format!(" ± {} ppm", inputs.tolerance_ppm)),
            );
            clock.extend(
                (inputs.jitter > Time::ZERO).then(|| format!(", each edge ± {}", inputs.jitter)),
            );
            clock.extend(
                inputs.duty_percent.map(|[least, most]| format!(", high for {least}% to {most}%")),
            );
            rows.push(["Clock".into(), clock, super::inputs::THE_FILE.into()]);
        }
        Sheet::new("Parts and conditions", ["", "On this board", "Source"], rows)
    }

    fn delays(&self) -> Sheet {
        let row = |PathDelay { path, kind, fall, rise, sources }: &PathDelay| {
            let kind = if *kind == "bare" { "wire, tried as a gate too" } else { kind };
            [
                path.to_string(),
                kind.to_owned(),
                fall.to_string(),
                rise.to_string(),
                sources.join("\n"),
            ]
        };
        let columns = ["Path", "Kind", "Falling", "Rising", "Source"];
        Sheet::new("Delays", columns, self.inputs.delays.iter().map(row))
    }

    fn figures(&self) -> Sheet {
        let row = |Figure { name, value, is_overridden }: &Figure| {
            let source = if *is_overridden { " (the board's own)" } else { "" };
            [name.clone(), format!("{value}{source}")]
        };
        let sheet = Sheet::new(
            "The host's figures",
            ["Figure", "Value"],
            self.inputs.figures.iter().map(row),
        );
        Sheet {
            is_compact: true,
            note: Some(format!("From {}.", self.inputs.host_source)),
            ..sheet
        }
    }
}

/// Each edge with its window and what is guaranteed after it.
fn cycle_sheet(timing: &Timing, kind: Kind, cycle: &Cycle) -> Sheet {
    let row = |edge: Edge| {
        let nominal = cycle.nominal[edge as usize]?;
        let mut guarantees: Vec<String> = Vec::new();
        // That a pulse ends after it begins goes without saying.
        let is_stated =
            |one: &&Spacing| one.least != Time::ZERO || !Edge::PULSES.contains(&(one.from, one.to));
        for &Spacing { to, least, .. } in
            cycle.spacings.iter().filter(is_stated).filter(|one| one.from == edge)
        {
            guarantees.push(if least < Time::ZERO {
                format!("{} at most {} earlier", to.title(), -least)
            } else {
                format!("{} at least {least} later", to.title())
            });
        }
        for Spacing { to, least, .. } in
            cycle.onward.iter().flatten().filter(|one| one.from == edge)
        {
            let words = format!("the next {} at least {least} later", to.title());
            guarantees.extend((!guarantees.contains(&words)).then_some(words));
        }
        let output = cycle.outputs[edge as usize].to_string();
        Some([edge.title().to_owned(), nominal.to_string(), output, guarantees.join("; ")])
    };
    let [before_read, before_write] = timing.idle[kind as usize];
    let mut note = format!("It lasts {}", cycle.length);
    if before_read.max(before_write) > Time::ZERO {
        note += &format!(
            ", with a pause of {before_read} before a read and {before_write} before a write"
        );
    }
    if kind != Kind::Write {
        note += &format!(". The data needs {} of set-up and {} of hold", cycle.setup, cycle.hold);
        note.extend(
            cycle.access.map(|access| format!(", and must come within {access} of the address")),
        );
        note.extend(
            cycle.float.map(|float| format!(". DQ must float within {float} of the strobe's rise")),
        );
    }
    let columns = ["Edge", "Due at", "Output delay", "Guaranteed"];
    let title = format!("The host's {} cycle", kind.key());
    Sheet {
        note: Some(note + "."),
        ..Sheet::new(&title, columns, Edge::ALL.into_iter().filter_map(row))
    }
}
