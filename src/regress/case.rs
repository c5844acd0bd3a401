//! The cases of a regression, and how to find, run and repeat them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::bench::Bench;
use crate::error::{Diagnostic, Error, Result};
use crate::files::{has_extension, read_text};
use crate::monitor::Observers;
use crate::part::{Catalogue, Part, is_part_file};
use crate::pins::Width;
use crate::report::{Policy, Report};
use crate::script::{Source, require_evidence};
use crate::{board, characterize, conformance};

const CHARACTERIZE: &str = "characterize";

/// Chooses the cases of a regression.
#[derive(Default)]
pub(crate) struct Filter {
    pub catalogue: Catalogue,
    /// Users' scripts that name no part run on every one, and not only on the original seven.
    pub all_parts: bool,
    /// Without a grade, it keeps every grade.
    pub part: Option<Part>,
    pub width: Option<Width>,
    /// A piece of the case's name.
    pub name: Option<String>,
    pub chip: Chip,
}

/// Which chip of its kind a user's script runs on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Chip {
    pub adverse: bool,
    pub seed: u16,
}

enum Work {
    Script(Arc<Source>, Part, Width),
    Conformance(Arc<Source>, Part, Width),
    Characterize(Part, Width),
    Board(PathBuf, Catalogue),
    /// It could not even be read, for this reason.
    Unreadable(String),
}

pub(crate) struct Case {
    /// A file's path, or the name of something built in.
    pub name: Arc<str>,
    work: Work,
    chip: Chip,
}

impl Filter {
    /// The variants for a user's script that names none.
    fn offered(&self) -> Vec<Part> {
        if self.all_parts {
            return self.catalogue.variants().collect();
        }
        Part::variants().chain(self.part).collect()
    }

    fn keeps(&self, case: &Case) -> bool {
        let keeps_part = |part: Part| {
            self.part.is_none_or(|only| {
                only.name() == part.name()
                    && (only.grade_is_assumed || only.grade() == part.grade())
            })
        };
        let keeps_target =
            |(part, width)| keeps_part(part) && self.width.is_none_or(|only| only == width);
        case.target().is_none_or(keeps_target)
            && self.name.as_ref().is_none_or(|name| case.name.contains(name.as_str()))
    }
}

/// The cases at `paths`, or the built-in ones if there is no path, always in the same order.
pub(crate) fn collect(paths: &[PathBuf], filter: &Filter) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    if paths.is_empty() {
        let characterization = |(part, width)| Case {
            name: CHARACTERIZE.into(),
            work: Work::Characterize(part, width),
            chip: Chip::default(),
        };
        // The longest cases go first, so that no core is left with one at the end.
        cases.extend(characterize::targets(&filter.catalogue).map(characterization));
        let every_variant: Vec<Part> = filter.catalogue.variants().collect();
        for source in conformance::sources() {
            let source = source.knowing(filter.catalogue.clone());
            cases.extend(script_cases(source, &every_variant, true, Work::Conformance)?);
        }
    }
    let mut files = Vec::new();
    paths.iter().try_for_each(|path| find_files(path, &mut files))?;
    files.sort();
    files.dedup();
    let offered = filter.offered();
    for path in files {
        let whole = |work| {
            vec![Case { name: path.display().to_string().into(), work, chip: Chip::default() }]
        };
        cases.extend(if has_extension(&path, "toml") {
            whole(Work::Board(path.clone(), filter.catalogue.clone()))
        } else {
            // A script that names no part runs on the slowest grade, unless one is asked for.
            let every_grade = filter.part.is_some_and(|part| !part.grade_is_assumed);
            Source::read(&path, filter.catalogue.clone())
                .and_then(|source| {
                    let every_grade = every_grade && !source.names_part();
                    script_cases(source, &offered, every_grade, Work::Script)
                })
                .unwrap_or_else(|error| whole(Work::Unreadable(error.to_string())))
        });
    }
    cases.retain(|case| filter.keeps(case));
    for case in cases.iter_mut().filter(|case| matches!(case.work, Work::Script(..))) {
        case.chip = filter.chip;
    }
    if cases.is_empty() {
        let help = "give .nor scripts, .toml boards or folders of them, and check --part, --width and --case";
        return Err(Diagnostic::new("there is no case to run").help(help).into());
    }
    Ok(cases)
}

fn script_cases(
    source: Source,
    offered: &[Part],
    every_grade: bool,
    work: fn(Arc<Source>, Part, Width) -> Work,
) -> Result<Vec<Case>> {
    let name: Arc<str> = source.path.display().to_string().into();
    let (source, mut cases) = (Arc::new(source), Vec::new());
    for (part, width) in source.targets(offered)? {
        let grades = part.grades().filter(|&grade| every_grade || grade == part);
        cases.extend(grades.map(|part| Case {
            name: Arc::clone(&name),
            work: work(Arc::clone(&source), part, width),
            chip: Chip::default(),
        }));
    }
    Ok(cases)
}

/// A file that is named is always a case. In a folder, hidden entries, part files and links to
/// folders are passed over.
fn find_files(path: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if !fs::metadata(path).map_err(Error::reading(path))?.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    for entry in fs::read_dir(path).map_err(Error::reading(path))? {
        let entry = entry.map_err(Error::reading(path))?;
        let (name, path) = (entry.file_name(), entry.path());
        if name.as_encoded_bytes().starts_with(b".") || name == "Cargo.toml" {
            continue;
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            find_files(&path, files)?;
        } else if has_extension(&path, "nor") || is_board(&path) {
            files.push(path);
        }
    }
    Ok(())
}

fn is_board(path: &Path) -> bool {
    has_extension(path, "toml")
        && !read_text(path).is_ok_and(|text| is_part_file(&text) || board::is_glue_file(&text))
}

impl Case {
    /// `observers` watch every corner of a board, and `wave` only the tightest.
    pub fn run(
        &self,
        observers: &dyn Fn(Part) -> Observers,
        mut wave: Observers,
    ) -> Result<Report> {
        match &self.work {
            Work::Script(source, part, width) | Work::Conformance(source, part, width) => {
                let script = Source::clone(source).compile(Some(*part), Some(*width))?;
                wave.extend(observers(*part));
                let mut options = script.options().seed(self.chip.seed);
                options.straps.adverse |= self.chip.adverse;
                let bench = Bench::observed(*part, &options, wave)?;
                let mut report = script.run(bench, &mut |_, _, _| {}, |_| Ok(()))?;
                require_evidence(&report, &source.path)?;
                if matches!(self.work, Work::Conformance(..)) {
                    report.apply(&Policy::denying_warnings());
                }
                Ok(report)
            }
            Work::Characterize(part, width) => {
                wave.extend(observers(*part));
                let result = characterize::characterize(*part, *width, wave)?;
                result.refusal.map_or(Ok(result.report), Err)
            }
            Work::Board(path, catalogue) => board::check(path, catalogue, observers, wave),
            Work::Unreadable(reason) => Err(Diagnostic::new(reason.clone()).into()),
        }
    }

    /// `None` where the file alone says.
    pub fn target(&self) -> Option<(Part, Width)> {
        match self.work {
            Work::Script(_, part, width)
            | Work::Conformance(_, part, width)
            | Work::Characterize(part, width) => Some((part, width)),
            Work::Board(..) | Work::Unreadable(_) => None,
        }
    }

    /// The command that runs this case alone, ready to paste into a shell.
    pub fn command(&self, policy: &Policy, part_files: &[PathBuf]) -> String {
        let name = argument(&self.name);
        let mut command = match self.work {
            Work::Script(..) | Work::Unreadable(_) => format!("norbench run {name}"),
            Work::Conformance(..) => format!("norbench regress --case {name}"),
            Work::Characterize(..) => "norbench characterize".to_owned(),
            Work::Board(..) => format!("norbench board {name}"),
        };
        if let Some((part, width)) = self.target() {
            command +=
                &format!(" --part {}-{} --width {}", part.name(), part.grade(), width.bits());
        }
        command.extend(self.chip.adverse.then_some(" --adverse"));
        command.extend((self.chip.seed != 0).then(|| format!(" --seed {}", self.chip.seed)));
        let part_file =
            |path: &PathBuf| format!(" --part-file {}", argument(&path.to_string_lossy()));
        command.extend(part_files.iter().map(part_file));
        command.extend(policy.allowed.keys().map(|code| format!(" --allow {code}")));
        command.extend(policy.denied.iter().map(|code| format!(" --deny {code}")));
        command + if policy.deny_warnings { " --deny-warnings" } else { "" }
    }

    /// The name with the target, which tells the case from every other.
    pub fn title(&self) -> String {
        let target = self.target().map(|(part, width)| format!(" {part} {width}"));
        format!("{}{}", self.name, target.unwrap_or_default())
    }
}

/// `path` as a shell needs it. A leading dash would make it an option.
fn argument(path: &str) -> String {
    let path = if path.starts_with('-') { format!("./{path}") } else { path.to_owned() };
    shlex::try_quote(&path).unwrap_or_default().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::regress::{Settings, run};
    use crate::time::Time;

    #[test]
    fn a_model_that_is_off_its_table_stops_the_regression_and_is_no_failed_case() {
        let part: Part = "am29f016-90".parse().unwrap();
        let part = part.with_table(|table| table.performance.erase_window += Time::ps(1));
        let source = Arc::new(Source::new("read.nor", "read 0"));
        for work in [Work::Script(source, part, Width::X8), Work::Characterize(part, Width::X8)] {
            let settings = Settings {
                jobs: None,
                policy: &Default::default(),
                part_files: &[],
                keeps_reports: false,
                waves: None,
                observers: &|_| Vec::new(),
                progress: &|| (),
            };
            let outcome = run(&[Case { name: "".into(), work, chip: Chip::default() }], &settings);
            assert!(matches!(outcome, Err(Error::Miscompiled(_))));
        }
    }
}
