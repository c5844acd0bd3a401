//! Runs the commands of the manual and of the help texts.
//!
//! Those in a page's `console` blocks run in order, in one copy of `examples/`, and must print the
//! lines that are shown under them. The others name files that only a user has, so only their
//! options are checked.

use std::path::Path;

use crate::common::{Folder, Run, repository};
use crate::pages::Page;

/// A command of a `console` block, and the lines that are shown under it.
struct Example {
    command: String,
    shown: Vec<String>,
}

impl Example {
    fn all_on(page: &Page) -> Vec<Self> {
        let text = format!("\n{}", page.blocks("console").concat());
        text.split("\n$ ").skip(1).map(Self::parse).collect()
    }

    fn parse(text: &str) -> Self {
        let mut lines = text.lines().map(str::trim).map(str::to_owned);
        let command = lines.next().unwrap();
        Self { command, shown: lines.filter(|line| !line.is_empty() && line != "...").collect() }
    }

    /// The exit status that goes with what is shown.
    fn status(&self) -> i32 {
        let shows = |start: &str| self.shown.iter().any(|line| line.starts_with(start));
        if shows("error:") { 2 } else { i32::from(shows("FAIL")) }
    }

    fn check(&self, folder: &Folder, page: &Page) {
        let run = shell(folder, &self.command);
        let output = format!("{}{}", run.stdout, run.stderr);
        assert_eq!(run.status, self.status(), "{page}: {}\n{output}", self.command);
        let mut printed = output.lines().map(str::trim);
        for expected in &self.shown {
            assert!(
                printed.any(|line| line == expected),
                "{page}: `{expected}` is not in\n{output}"
            );
        }
    }
}

fn shell(folder: &Folder, line: &str) -> Run {
    let programs = Path::new(env!("CARGO_BIN_EXE_norbench")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let mut shell = folder.command("bash");
    shell.env("PATH", path).env("XDG_CACHE_HOME", folder.path("cache"));
    shell.args(["-c", line]).output().unwrap().into()
}

/// Those that `norbench --help` lists.
fn subcommands() -> Vec<String> {
    let help = Folder::new().norbench("--help").exits(0).stdout;
    let (_, list) = help.split_once("Commands:\n").unwrap();
    let entries = list.lines().map_while(|line| line.strip_prefix("  "));
    // A description that is wrapped goes on at a deeper indent, and so has no first word here.
    let names = entries.filter_map(|entry| entry.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

#[test]
fn the_console_blocks_print_what_they_show() {
    for page in Page::all() {
        let folder = Folder::new();
        let mut copy = folder.command("cp");
        assert!(copy.arg("-r").arg(repository("examples")).arg(".").status().unwrap().success());
        Example::all_on(&page).iter().for_each(|example| example.check(&folder, &page));
    }
}

#[test]
fn the_tutorial_goes_from_failing_to_passing() {
    let examples = Example::all_on(&Page::read(repository("docs/tutorial.md")));
    let checks = examples.iter().filter(|one| one.command == "norbench board my-board.toml");
    assert_eq!(checks.map(Example::status).collect::<Vec<_>>(), [1, 0]);
}

#[test]
fn every_other_command_has_options_that_exist() {
    let (folder, subcommands) = (Folder::new(), subcommands());
    assert!(subcommands.iter().any(|name| name == "completions"), "{subcommands:?}");

    let mut texts: Vec<String> = Page::all().iter().flat_map(|page| page.blocks("sh")).collect();
    for command in subcommands.iter().map(String::as_str).chain([""]) {
        let help = folder.norbench(&format!("{command} --help")).exits(0).stdout;
        let (_, examples) =
            help.split_once("Example").unwrap_or_else(|| panic!("`{command}` has no example"));
        texts.push(examples.to_owned());
    }
    for line in texts.iter().flat_map(|text| text.lines()) {
        let Some((_, arguments)) = line.split_once("norbench ") else { continue };
        let arguments = arguments
            .split("  ")
            .next()
            .unwrap()
            .split([';', '|', '>', '#', ')', '`'])
            .next()
            .unwrap();
        let words = shlex::split(arguments).unwrap();
        if words.first().is_some_and(|first| subcommands.contains(first)) {
            // With --help last, clap checks what comes before it and runs nothing.
            let mut command = folder.command(env!("CARGO_BIN_EXE_norbench"));
            let words = words.iter().take_while(|word| *word != "--");
            let run: Run = command.args(words).arg("--help").output().unwrap().into();
            assert_eq!(run.status, 0, "{line}\n{}", run.stderr);
        }
    }
}
