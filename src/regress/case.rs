//! The cases of a regression, and how to find, run and repeat them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::bench::Bench;
use crate::error::{Diagnostic, Error, Result};
use crate::files::has_extension;
use crate::monitor::Observers;
use crate::part::Part;
use crate::pins::Width;
use crate::report::{Policy, Report};
use crate::script::{Source, require_evidence};
use crate::{board, characterize, conformance};

const CHARACTERIZE: &str = "characterize";

/// Narrows a regression to some of its cases.
#[derive(Default)]
pub(crate) struct Filter {
    /// Without a grade, it keeps every grade.
    pub part: Option<Part>,
    pub width: Option<Width>,
    /// A piece of the case's name.
    pub name: Option<String>,
}

enum Work {
    Script(Source, Part, Width),
    Conformance(Source, Part, Width),
    Characterize(Part, Width),
    Board(PathBuf),
    /// It could not even be read, for this reason.
    Unreadable(String),
}

pub(crate) struct Case {
    /// A file's path, or the name of something built in.
    pub name: String,
    work: Work,
}

impl Filter {
    fn keeps(&self, case: &Case) -> bool {
        let keeps_part = |part: Part| {
            self.part.is_none_or(|only| {
                only == part || (only.grade_is_assumed && only.name() == part.name())
            })
        };
        let keeps_target =
            |(part, width)| keeps_part(part) && self.width.is_none_or(|only| only == width);
        case.target().is_none_or(keeps_target)
            && self.name.as_ref().is_none_or(|name| case.name.contains(name))
    }
}

/// The cases at `paths`, or the built-in ones if there is no path, always in the same order.
pub(crate) fn collect(paths: &[PathBuf], filter: &Filter) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    if paths.is_empty() {
        let characterization = |(part, width)| Case {
            name: CHARACTERIZE.to_owned(),
            work: Work::Characterize(part, width),
        };
        // The longest cases go first, so that no core is left with one at the end.
        cases.extend(characterize::targets().map(characterization));
        for source in conformance::sources() {
            cases.extend(script_cases(&source, true, Work::Conformance)?);
        }
    }
    let mut files = Vec::new();
    paths.iter().try_for_each(|path| find_files(path, &mut files))?;
    files.sort();
    files.dedup();
    for path in files {
        let whole = |work| vec![Case { name: path.display().to_string(), work }];
        cases.extend(if has_extension(&path, "toml") {
            whole(Work::Board(path.clone()))
        } else {
            // A script that names no part runs on the slowest grade, unless one is asked for.
            let every_grade = filter.part.is_some_and(|part| !part.grade_is_assumed);
            Source::read(&path)
                .and_then(|source| {
                    script_cases(&source, every_grade && !source.names_part(), Work::Script)
                })
                .unwrap_or_else(|error| whole(Work::Unreadable(error.to_string())))
        });
    }
    cases.retain(|case| filter.keeps(case));
    if cases.is_empty() {
        let help = "give .nor scripts, .toml boards or folders of them, and check --part, --width and --case";
        return Err(Diagnostic::new("there is no case to run").help(help).into());
    }
    Ok(cases)
}

fn script_cases(
    source: &Source,
    every_grade: bool,
    work: fn(Source, Part, Width) -> Work,
) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (part, width) in source.targets()? {
        let grades = part.grades().filter(|&grade| every_grade || grade == part);
        cases.extend(grades.map(|part| Case {
            name: source.path.display().to_string(),
            work: work(source.clone(), part, width),
        }));
    }
    Ok(cases)
}

/// A file that is named is always a case. In a folder, hidden entries and links to folders are
/// passed over.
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
        } else if has_extension(&path, "nor") || has_extension(&path, "toml") {
            files.push(path);
        }
    }
    Ok(())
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
                let script = source.clone().compile(Some(*part), Some(*width))?;
                wave.extend(observers(*part));
                let bench = Bench::observed(*part, &script.options(), wave)?;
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
            Work::Board(path) => board::check(path, observers, wave),
            Work::Unreadable(reason) => Err(Diagnostic::new(reason.clone()).into()),
        }
    }

    /// `None` where the file alone says.
    pub fn target(&self) -> Option<(Part, Width)> {
        match self.work {
            Work::Script(_, part, width)
            | Work::Conformance(_, part, width)
            | Work::Characterize(part, width) => Some((part, width)),
            Work::Board(_) | Work::Unreadable(_) => None,
        }
    }

    /// The command that runs this case alone, ready to paste into a shell.
    pub fn command(&self, policy: &Policy) -> String {
        // A leading dash would make the name an option.
        let name =
            if self.name.starts_with('-') { format!("./{}", self.name) } else { self.name.clone() };
        let name = shlex::try_quote(&name).unwrap_or_default();
        let mut command = match self.work {
            Work::Script(..) | Work::Unreadable(_) => format!("norbench run {name}"),
            Work::Conformance(..) => format!("norbench regress --case {name}"),
            Work::Characterize(..) => "norbench characterize".to_owned(),
            Work::Board(_) => format!("norbench board {name}"),
        };
        if let Some((part, width)) = self.target() {
            command +=
                &format!(" --part {}-{} --width {}", part.name(), part.grade(), width.bits());
        }
        command.extend(policy.allowed.keys().map(|code| format!(" --allow {code}")));
        command.extend(policy.denied.iter().map(|code| format!(" --deny {code}")));
        command + if policy.deny_warnings { " --deny-warnings" } else { "" }
    }

    /// The name with the target, which tells the case from every other.
    pub fn title(&self) -> String {
        let target = self.target().map(|(part, width)| format!(" {part} {width}"));
        self.name.clone() + &target.unwrap_or_default()
    }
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
        let source = Source { path: "read.nor".into(), text: "read 0".into() };
        for work in [Work::Script(source, part, Width::X8), Work::Characterize(part, Width::X8)] {
            let settings = Settings {
                jobs: None,
                policy: &Default::default(),
                waves: None,
                observers: &|_| Vec::new(),
                progress: &|| (),
            };
            let outcome = run(&[Case { name: String::new(), work }], &settings);
            assert!(matches!(outcome, Err(Error::Miscompiled(_))));
        }
    }
}
