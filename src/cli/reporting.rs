//! The options that every command which checks has in common, and the files that they ask for.

use std::path::{Path, PathBuf};

use super::{Exit, Format, terminal};
use crate::checker::Code;
use crate::error::{Diagnostic, Result};
use crate::files::{self, OutputFile};
use crate::monitor::{CycleLog, ExcerptRecorder, Observer, Observers, PageOperations, Subjects};
use crate::part::Part;
use crate::render::{Document, html, junit};
use crate::report::{Policy, Verdict};
use crate::time::Time;
use crate::wave::{self, Window};

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct ReportArguments {
    /// Also write a page with timing diagrams
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Also write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Fail on warnings too
    #[arg(long)]
    pub deny_warnings: bool,

    /// List findings of this code, as in tWP or sequence, but do not count them; repeatable
    #[arg(long, value_name = "CODE", value_parser = code)]
    allow: Vec<Code>,

    /// Make findings of this code errors; repeatable
    #[arg(long, value_name = "CODE", value_parser = code)]
    deny: Vec<Code>,
}

fn code(name: &str) -> Result<Code, String> {
    Code::named(name).map_err(|advice| format!("no finding has this code; {advice}"))
}

/// For an option whose time cannot be negative.
pub(super) fn duration(text: &str) -> Result<Time> {
    let time: Time = text.parse()?;
    if time < Time::ZERO { Err(Diagnostic::new("it cannot be negative").into()) } else { Ok(time) }
}

/// For the commands that are given pins, and find the bus cycles in them.
#[derive(clap::Args)]
pub(super) struct CycleArguments {
    /// Address changes this close together are one, with no read between them [default: 10ns]
    #[arg(long, value_name = "TIME", value_parser = duration, help_heading = None)]
    pub skew: Option<Time>,

    /// List every read and write
    #[arg(long, help_heading = "Reports")]
    cycles: bool,
}

impl CycleArguments {
    pub fn observer(&self) -> Option<Box<dyn Observer>> {
        self.cycles.then(|| Box::new(CycleLog::default()) as Box<dyn Observer>)
    }
}

impl ReportArguments {
    pub fn policy(&self) -> Result<Policy> {
        if let Some(code) = self.allow.iter().find(|code| self.deny.contains(code)) {
            let mistake = Diagnostic::new(format!("`{code}` is both allowed and denied"));
            return Err(mistake.help("keep one of the two options").into());
        }
        Ok(Policy {
            allowed: self.allow.iter().map(|&code| (code, None)).collect(),
            denied: self.deny.iter().copied().collect(),
            deny_warnings: self.deny_warnings,
        })
    }

    /// Refuses these reports, or the `other` outputs, where one would cost the user a file.
    pub fn keep_apart<'a>(
        &'a self,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
        other: &[(&'a str, &'a Option<PathBuf>)],
    ) -> Result<()> {
        let own = [("--html", &self.html), ("--junit", &self.junit)];
        files::keep_apart(inputs, other.iter().copied().chain(own))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct WaveArguments {
    /// Write the waveform, as .vcd or .fst, and beside it layouts for GTKWave and Surfer
    #[arg(long, value_name = "FILE")]
    pub wave: Option<PathBuf>,

    /// Start the waveform at this time, as in 1.5ms
    #[arg(long, value_name = "TIME", requires = "wave")]
    wave_from: Option<Time>,

    /// End the waveform at this time
    #[arg(long, value_name = "TIME", requires = "wave")]
    wave_to: Option<Time>,
}

impl WaveArguments {
    pub fn output(&self) -> (&'static str, &Option<PathBuf>) {
        ("--wave", &self.wave)
    }

    /// The waveform's recorder, if one was asked for.
    pub fn observers(&self, part: Part) -> Result<Observers> {
        self.wave.iter().map(|path| self.recorder(path, part)).collect()
    }

    /// A recorder for `path` instead of the file that was asked for, as when there are several.
    pub fn recorder(&self, path: &Path, part: Part) -> Result<Box<dyn Observer>> {
        let from = self.wave_from.unwrap_or(Window::WHOLE.from);
        let to = self.wave_to.unwrap_or(Window::WHOLE.to);
        if from < Time::ZERO || to <= from {
            let mistake = Diagnostic::new("the waveform's window holds no time of the run");
            let help = "give --wave-from as 0ns or more, and --wave-to as a later time";
            return Err(mistake.help(help).into());
        }
        wave::windowed_recorder(path, part, Window { from, to })
    }
}

/// The reports that were asked for. Their files are opened before the work, so that a bad name
/// is refused at once.
pub(super) struct Reporting {
    format: Format,
    html: Option<OutputFile>,
    junit: Option<OutputFile>,
    pub policy: Policy,
}

impl Reporting {
    pub fn open(arguments: &ReportArguments, format: Format) -> Result<Self> {
        let policy = arguments.policy()?;
        let create = |path: &Option<PathBuf>| path.as_deref().map(OutputFile::create).transpose();
        let (html, junit) = (create(&arguments.html)?, create(&arguments.junit)?);
        Ok(Self { format, html, junit, policy })
    }

    /// What must watch each run of `part` for these reports to be made.
    pub fn observers(&self, part: Part) -> Observers {
        if self.html.is_some() {
            let recorder = ExcerptRecorder::new(Subjects::FindingsAndRows);
            vec![Box::new(recorder), Box::new(PageOperations::new(part))]
        } else if matches!(self.format, Format::Text) || self.junit.is_some() {
            vec![Box::new(ExcerptRecorder::new(Subjects::Findings))]
        } else {
            Vec::new()
        }
    }

    /// Whether more is asked for than a regression's text, which only counts the cases that pass.
    pub fn shows_every_report(&self) -> bool {
        self.html.is_some() || self.junit.is_some() || self.format != Format::Text
    }

    pub fn deliver(self, document: &mut impl Document) -> Result<Exit> {
        document.reports_mut().into_iter().for_each(|report| report.apply(&self.policy));
        if let Some(file) = self.html {
            file.commit_with(html::render(document).as_bytes())?;
        }
        if let Some(file) = self.junit {
            file.commit_with(junit::render(document).as_bytes())?;
        }
        match self.format {
            Format::Text => terminal::print(&document.text())?,
            Format::Json => terminal::print_json(document)?,
        }
        Ok(if document.verdict() == Verdict::Fail { Exit::Failed } else { Exit::Passed })
    }
}
