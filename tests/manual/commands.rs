//! Runs the commands of the README, the docs and the help texts.
//!
//! Those in `console` blocks run in a copy of `examples/`, and must print the lines that are shown
//! under them. The others name files that only a user has, so only their options are checked.

use std::fs;
use std::path::{Path, PathBuf};

use crate::common::{Folder, Run, repository};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain([repository("README.md")]).collect()
}

/// The text of each fenced block of this language, with continued lines joined.
fn blocks(page: &Path, language: &str) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let fenced = text.split("```").skip(1).step_by(2);
    let body =
        |block: &str| Some(block.strip_prefix(language)?.strip_prefix('\n')?.replace("\\\n", " "));
    fenced.filter_map(body).collect()
}

fn shell(folder: &Folder, line: &str) -> Run {
    let programs = Path::new(env!("CARGO_BIN_EXE_norbench")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    folder.command("bash").env("PATH", path).args(["-c", line]).output().unwrap().into()
}

#[test]
fn the_console_blocks_print_what_they_show() {
    let mut commands = 0;
    for page in pages() {
        let folder = Folder::new();
        assert!(
            folder
                .command("cp")
                .arg("-r")
                .arg(repository("examples"))
                .arg(".")
                .status()
                .unwrap()
                .success()
        );
        for block in blocks(&page, "console") {
            for session in format!("\n{block}").split("\n$ ").skip(1) {
                let (line, shown) = session.split_once('\n').unwrap_or((session, ""));
                let shown: Vec<_> = shown
                    .lines()
                    .map(str::trim)
                    .filter(|line| !["", "..."].contains(line))
                    .collect();
                let shows = |start: &str| shown.iter().any(|line| line.starts_with(start));
                let status = if shows("error:") { 2 } else { i32::from(shows("FAIL")) };

                let run = shell(&folder, line);
                let output = format!("{}{}", run.stdout, run.stderr);
                assert_eq!(run.status, status, "{}: {line}\n{output}", page.display());
                let mut printed = output.lines().map(str::trim);
                for expected in shown {
                    assert!(
                        printed.any(|line| line == expected),
                        "{}: `{expected}` is not in\n{output}",
                        page.display()
                    );
                }
                commands += 1;
            }
        }
    }
    assert!(commands >= 8);
}

#[test]
fn every_other_command_has_options_that_exist() {
    let folder = Folder::new();
    let mut texts: Vec<String> = pages().iter().flat_map(|page| blocks(page, "sh")).collect();
    for command in [""].iter().chain(&crate::interface::COMMANDS) {
        let help = folder.norbench(&format!("{command} --help")).exits(0).stdout;
        texts.push(
            help.split_once("Example")
                .unwrap_or_else(|| panic!("{command} has no example"))
                .1
                .to_owned(),
        );
    }
    for line in texts.iter().flat_map(|text| text.lines()) {
        let Some((_, arguments)) = line.split_once("norbench ") else { continue };
        let arguments =
            arguments.split("  ").next().unwrap().split([';', '|', '>', '#']).next().unwrap();
        let words = shlex::split(arguments).unwrap();
        if crate::interface::COMMANDS.contains(&words[0].as_str()) {
            // With --help last, clap checks what comes before it and runs nothing.
            let mut command = folder.command(env!("CARGO_BIN_EXE_norbench"));
            let run: Run = command.args(words).arg("--help").output().unwrap().into();
            assert_eq!(run.status, 0, "{line}\n{}", run.stderr);
        }
    }
}

#[test]
fn the_links_between_pages_lead_somewhere() {
    for page in pages() {
        for link in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.contains("://") || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
