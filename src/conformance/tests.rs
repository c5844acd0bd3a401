use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::*;
use crate::bench::{Bench, IdealHost};
use crate::checker::{Conditions, Severity};
use crate::error::Result;
use crate::monitor::Observer;
use crate::part::{Catalogue, Part};
use crate::pins::{Activity, Answer, Command, Complaint, Mode, Pins, Width};
use crate::report::Report;
use crate::time::Time;

#[test]
fn every_file_of_the_folder_is_built_in() {
    let folder = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("conformance"));
    let mut files: Vec<_> = folder.unwrap().map(|entry| entry.unwrap().file_name()).collect();
    files.sort();
    let name = |source: Source| source.path.file_name().unwrap().to_owned();
    assert_eq!(sources().into_iter().map(name).collect::<Vec<_>>(), files);
}

#[test]
fn every_script_names_its_section_and_expects_something() {
    for Source { path, text, .. } in sources() {
        assert!(text.starts_with("# "), "{path:?} does not start with the section that it proves");
        assert!(text.contains("expect "), "{path:?} expects nothing");
    }
}

/// The values that the event port has shown.
#[derive(Default)]
struct Seen {
    commands: BTreeSet<Command>,
    complaints: BTreeSet<Complaint>,
    activities: BTreeSet<Activity>,
    modes: BTreeSet<Mode>,
    answers: BTreeSet<Answer>,
}

struct Coverage(Arc<Mutex<Seen>>);

impl Observer for Coverage {
    fn instant(&mut self, _: Time, Pins { trace, .. }: &Pins) {
        let mut seen = self.0.lock().unwrap();
        seen.commands.insert(trace.command);
        seen.complaints.insert(trace.complaint);
        seen.activities.insert(trace.activity);
        seen.modes.insert(trace.mode);
        seen.answers.insert(trace.answer);
    }

    fn finish(self: Box<Self>, _: &mut Report) -> Result<()> {
        Ok(())
    }
}

#[track_caller]
fn assert_reaches<T: Ord + std::fmt::Debug>(seen: &BTreeSet<T>, all: &[T]) {
    let missed: Vec<&T> = all.iter().filter(|value| !seen.contains(value)).collect();
    assert!(missed.is_empty(), "no script reaches {missed:?}");
}

/// The original variants, and one from each later datasheet.
fn one_of_each_kind() -> Vec<Part> {
    let is_first = |part: &Part| part.name() == part.datasheet.variants[0].name;
    Part::built_in().filter(|part| part.has_own_top() || is_first(part)).collect()
}

#[test]
fn the_suite_passes_without_a_warning_and_reaches_every_event() -> Result<()> {
    let seen = Arc::<Mutex<Seen>>::default();
    let mut failures = String::new();
    let offered = one_of_each_kind();
    for source in sources() {
        for (slowest, width) in source.targets(&offered)? {
            // `norbench regress` takes the slowest grade, so the two cover both ends.
            let part = slowest.grades().next().unwrap_or(slowest);
            let script = source.clone().compile(Some(part), Some(width))?;
            let (host, coverage) = (Box::new(IdealHost::new(part)), Coverage(Arc::clone(&seen)));
            let (options, conditions) = (script.options(), Conditions::default());
            let bench =
                Bench::assemble(part, &options, &conditions, host, vec![Box::new(coverage)])?;
            let report = script.run(bench, &mut |_, _, _| (), |_| Ok(()))?;
            let counts = |severity| matches!(severity, Severity::Error | Severity::Warning);
            if let Some(first) = report.findings.iter().find(|one| counts(one.severity)) {
                let (path, line) = (source.path.display(), first.line.unwrap_or_default());
                failures += &format!("\n{path}:{line}: {part} {width}: {}", first.message);
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");

    let seen = seen.lock().unwrap();
    assert_reaches(&seen.commands, Command::ALL);
    assert_reaches(&seen.complaints, Complaint::ALL);
    assert_reaches(&seen.activities, Activity::ALL);
    assert_reaches(&seen.modes, Mode::ALL);
    assert_reaches(&seen.answers, Answer::ALL);
    Ok(())
}

/// Each instant at which a pin or the event port changed.
struct Changes(Arc<Mutex<Vec<(Time, Pins)>>>);

impl Observer for Changes {
    fn instant(&mut self, time: Time, pins: &Pins) {
        let mut changes = self.0.lock().unwrap();
        if changes.last().is_none_or(|(_, last)| last != pins) {
            changes.push((time, *pins));
        }
    }

    fn finish(self: Box<Self>, _: &mut Report) -> Result<()> {
        Ok(())
    }
}

fn changes(source: &Source, part: Part, width: Width) -> Result<Vec<(Time, Pins)>> {
    let script = source.clone().compile(Some(part), Some(width))?;
    let changes = Arc::<Mutex<Vec<_>>>::default();
    let bench = Bench::observed(part, &script.options(), vec![Box::new(Changes(changes.clone()))])?;
    script.run(bench, &mut |_, _, _| (), |_| Ok(()))?;
    Ok(std::mem::take(&mut changes.lock().unwrap()))
}

/// The Am29LV800B's runs every script that it can. The others run those that it cannot.
#[test]
fn a_copy_of_each_original_file_gives_the_same_pins_as_its_hand_written_top() -> Result<()> {
    let is_usual = |(part, _): &(Part, Width)| part.name().starts_with("am29lv800b");
    for (index, source) in sources().iter().enumerate() {
        let mut targets = source.targets(&one_of_each_kind())?;
        targets.retain(|(part, _)| part.has_own_top());
        if targets.iter().any(is_usual) {
            targets.retain(is_usual);
        }
        for (slowest, width) in targets {
            // The scripts take turns at the grades.
            let part = slowest.grades().nth(index % slowest.grades().count()).unwrap();
            let copies = Catalogue::new().with_text("copy.toml", &part.datasheet.text)?;
            let copy = copies.part(&part.to_string())?;
            assert!(!copy.has_own_top());
            let [own, copied] = [changes(source, part, width)?, changes(source, copy, width)?];
            let difference = own.iter().zip(&copied).find(|(own, copied)| own != copied);
            assert_eq!(difference, None, "{} on the {part} {width}", source.path.display());
            assert_eq!(own.len(), copied.len(), "{} on the {part} {width}", source.path.display());
        }
    }
    Ok(())
}
