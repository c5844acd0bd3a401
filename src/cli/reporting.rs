//! The options that every command which checks has in common, and the files that they ask for.

use std::path::{Path, PathBuf};

use super::{Format, Outcome, terminal};
use crate::error::Result;
use crate::files::OutputFile;
use crate::monitor::Observers;
use crate::part::Part;
use crate::report::{Document, Verdict, junit};
use crate::wave;

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct ReportArguments {
    /// Also write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// Fail on warnings too
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub(super) struct WaveArguments {
    /// Write the waveform, as .vcd
    #[arg(long, value_name = "FILE")]
    pub wave: Option<PathBuf>,
}

impl WaveArguments {
    /// The waveform's recorder, if one was asked for.
    pub fn observers(&self, part: Part) -> Result<Observers> {
        self.wave.iter().map(|path| self.recorder(path, part)).collect()
    }

    /// A recorder for `path` instead of the file that was asked for, as when there are several.
    pub fn recorder(&self, path: &Path, part: Part) -> Result<Box<dyn crate::monitor::Observer>> {
        wave::recorder(path, part)
    }
}

/// The reports that were asked for. Their files are opened before the work, so that a bad name
/// is refused at once.
pub(super) struct Reporting {
    format: Format,
    junit: Option<OutputFile>,
    deny_warnings: bool,
}

impl Reporting {
    pub fn open(arguments: &ReportArguments, format: Format) -> Result<Self> {
        let junit = arguments.junit.as_deref().map(OutputFile::create).transpose()?;
        Ok(Self { format, junit, deny_warnings: arguments.deny_warnings })
    }

    /// What must watch each run of `part` for these reports to be made.
    pub fn observers(&self, _part: Part) -> Observers {
        Vec::new()
    }

    pub fn deliver(self, document: &mut impl Document) -> Result<Outcome> {
        if self.deny_warnings {
            document.reports_mut().into_iter().for_each(|report| report.judge(true));
        }
        if let Some(file) = self.junit {
            file.commit_with(junit::render(document).as_bytes())?;
        }
        match self.format {
            Format::Text => terminal::print(&document.text())?,
            Format::Json => terminal::print_json(document)?,
        }
        Ok(if document.verdict() == Verdict::Fail { Outcome::Failed } else { Outcome::Passed })
    }
}
