//! Times whole processes, and takes their peak memory.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

/// Each job of a comparison runs this often, in turn with the others, and its best time counts.
const ROUNDS: usize = 3;

#[derive(Clone)]
pub struct Measure {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

impl Measure {
    pub fn report(&self) -> Value {
        serde_json::from_str(&self.output).expect("a JSON report")
    }

    /// The bus cycles of a norbench run.
    pub fn cycles(&self) -> f64 {
        let cycles = &self.report()["cycles"];
        ["reads", "writes"].iter().filter_map(|kind| cycles[kind].as_f64()).sum()
    }

    pub fn cycles_a_second(&self) -> f64 {
        self.cycles() / self.seconds
    }
}

/// A scratch folder in which the jobs run.
pub struct Lab(tempfile::TempDir);

impl Lab {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).expect("room in the scratch folder");
    }

    /// Runs a command, whose words are split at spaces. `norbench` is the one just built.
    pub fn run(&self, command: &str) -> Measure {
        let mut words: Vec<&str> = command.split_whitespace().collect();
        if words[0] == "norbench" {
            words[0] = env!("CARGO_BIN_EXE_norbench");
        }
        let start = Instant::now();
        let output = Command::new("/usr/bin/time")
            .args(["--format=%M", "--output=peak"])
            .args(words)
            .current_dir(self.0.path())
            .output()
            .expect("GNU time, which scripts/bench installs");
        let seconds = start.elapsed().as_secs_f64();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        assert!(
            output.status.success(),
            "`{command}` failed:\n{}{}",
            text(&output.stdout),
            text(&output.stderr)
        );
        let peak = std::fs::read_to_string(self.path("peak")).expect("the output of time");
        let kibibytes: f64 = peak.trim().parse().expect("a peak in KiB");
        Measure { seconds, megabytes: kibibytes * 1024.0 / 1e6, output: text(&output.stdout) }
    }

    /// Runs the commands side by side.
    pub fn compare<const N: usize>(&self, commands: [&str; N]) -> [Measure; N] {
        let round = || commands.map(|command| self.run(command));
        (1..ROUNDS).fold(round(), |best, _| {
            let next = round();
            std::array::from_fn(|i| {
                if next[i].seconds < best[i].seconds { &next[i] } else { &best[i] }.clone()
            })
        })
    }

    /// Copies a file of the checkout into the folder.
    pub fn fetch(&self, path: &str) {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
        let name = source.file_name().expect("a file's name");
        std::fs::copy(&source, self.0.path().join(name)).expect("a file of the checkout");
    }
}
