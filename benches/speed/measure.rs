//! Times whole processes, and takes their peak memory.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

/// Each job of a comparison runs this often, in turn with the others, and its best time counts.
const ROUNDS: usize = 5;

#[derive(Default)]
pub struct Measure {
    pub seconds: f64,
    /// Of the process and all that it started.
    pub cpu_seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

impl Measure {
    pub fn report(&self) -> Result<Value> {
        serde_json::from_str(&self.output).context("the job printed no JSON report")
    }

    /// The bus cycles of a norbench run, or of the first flash in a simulation.
    pub fn cycles(&self) -> Result<f64> {
        let report = self.report()?;
        let cycles = &report.pointer("/reports/0").unwrap_or(&report)["cycles"];
        let count = |kind: &str| cycles[kind].as_f64().context("the report counts no cycles");
        Ok(count("reads")? + count("writes")?)
    }

    pub fn cycles_a_second(&self) -> Result<f64> {
        Ok(self.cycles()? / self.seconds)
    }
}

/// A scratch folder in which the jobs run.
pub struct Lab(tempfile::TempDir);

impl Lab {
    pub fn new() -> Result<Self> {
        tempfile::tempdir().map(Self).context("cannot make a scratch folder")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        std::fs::write(self.path(name), contents).with_context(|| format!("cannot write {name}"))
    }

    /// Runs a command, whose words are split at spaces. `norbench` is the one just built.
    pub fn run(&self, command: &str) -> Result<Measure> {
        let mut words: Vec<&str> = command.split_whitespace().collect();
        if words[0] == "norbench" {
            words[0] = env!("CARGO_BIN_EXE_norbench");
        }
        let start = Instant::now();
        let output = Command::new("/usr/bin/time")
            .args(["--format=%M %U %S", "--output=peak"])
            .args(words)
            .current_dir(self.0.path())
            .output()
            .context("cannot run GNU time, which scripts/bench installs")?;
        let seconds = start.elapsed().as_secs_f64();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        ensure!(
            output.status.success(),
            "`{command}` failed:\n{}{}",
            text(&output.stdout),
            text(&output.stderr)
        );
        let peak = std::fs::read_to_string(self.path("peak")).context("time left no output")?;
        let figures: Vec<f64> = peak.split_whitespace().flat_map(str::parse).collect();
        let [kibibytes, user, system] = figures[..] else { bail!("time gave `{peak}`") };
        Ok(Measure {
            seconds,
            cpu_seconds: user + system,
            megabytes: kibibytes * 1024.0 / 1e6,
            output: text(&output.stdout),
        })
    }

    /// Runs the commands side by side.
    pub fn compare<const N: usize>(&self, commands: [&str; N]) -> Result<[Measure; N]> {
        let mut best = commands.map(|_| Measure {
            seconds: f64::INFINITY,
            cpu_seconds: f64::INFINITY,
            ..Measure::default()
        });
        for _ in 0..ROUNDS {
            for (best, command) in best.iter_mut().zip(commands) {
                let next = self.run(command)?;
                let cpu_seconds = next.cpu_seconds.min(best.cpu_seconds);
                if next.seconds < best.seconds {
                    *best = next;
                }
                best.cpu_seconds = cpu_seconds;
            }
        }
        Ok(best)
    }

    /// Copies a file of the checkout into the folder.
    pub fn fetch(&self, path: &str) -> Result<()> {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
        let name = source.file_name().with_context(|| format!("{path} names no file"))?;
        std::fs::copy(&source, self.0.path().join(name))
            .with_context(|| format!("cannot copy {path}"))?;
        Ok(())
    }
}
