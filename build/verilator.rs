//! Finds Verilator, and runs it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, anyhow, ensure};

/// The oldest release that the models are tested under.
const OLDEST: Release = (5, 6);

pub const HELP: &str = "On Debian 12, Ubuntu 24.04 or later: `sudo apt-get install verilator g++`; \
    on Fedora: `sudo dnf install verilator gcc-c++`; on macOS: `brew install verilator`. \
    Set VERILATOR to use one that is not on the PATH. docs/install.md has more";

/// 5.020 is `(5, 20)`.
type Release = (u32, u32);

pub struct Verilator {
    /// As in `Verilator 5.020`.
    pub title: String,
    /// The folder of its runtime's headers and sources.
    pub runtime: PathBuf,
    program: String,
}

impl Verilator {
    /// The one that `VERILATOR` names, or else the one on the path, unless it is too old.
    pub fn find() -> Result<Self> {
        println!("cargo::rerun-if-env-changed=VERILATOR");
        let program = env::var("VERILATOR").unwrap_or_else(|_| "verilator".to_owned());
        let title = title(&program, run(&program, &["--version"])?.trim())?;
        let root = run(&program, &["--getenv", "VERILATOR_ROOT"])?;
        let runtime = Path::new(root.trim()).join("include");
        Ok(Self { title, runtime, program })
    }

    pub fn run(&self, arguments: &[&str]) -> Result<()> {
        run(&self.program, arguments).map(drop)
    }
}

/// A `banner` looks like `Verilator 5.020 2024-01-01 rev v5.020`. Some builds print no number,
/// and are let through: the models test themselves in any case.
fn title(program: &str, banner: &str) -> Result<String> {
    let number = banner.split_whitespace().nth(1).unwrap_or_default();
    let Some(release) = release(number) else {
        return Ok(banner.split_whitespace().collect::<Vec<_>>().join(" "));
    };
    let (major, minor) = OLDEST;
    ensure!(
        release >= OLDEST,
        "`{program}` is Verilator {number}, which is too old: norbench needs {major}.{minor:03} \
         or later.\n{HELP}"
    );
    Ok(format!("Verilator {number}"))
}

fn release(number: &str) -> Option<Release> {
    let (major, minor) = number.split_once('.')?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}

/// Returns what the program printed.
fn run(program: &str, arguments: &[&str]) -> Result<String> {
    let output = Command::new(program).args(arguments).output().map_err(|cause| {
        anyhow!("norbench needs Verilator, and cannot run `{program}`: {cause}.\n{HELP}")
    })?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "`{program}` failed:\n{complaint}\n{HELP}");
    Ok(String::from_utf8(output.stdout)?)
}

/// Cargo runs no tests of a build script, so `tests/core` takes this file in.
#[cfg(test)]
mod tests {
    use super::title;

    #[test]
    fn a_verilator_before_5_006_is_refused_in_plain_words() {
        for number in ["4.038", "4.228", "5.004"] {
            let refusal =
                title("verilator", &format!("Verilator {number} 2020-07-11")).unwrap_err();
            let expected = format!("is Verilator {number}, which is too old: norbench needs 5.006");
            assert!(refusal.to_string().contains(&expected), "{refusal}");
        }
    }

    #[test]
    fn a_later_verilator_or_one_with_no_number_is_taken() {
        for (banner, expected) in [
            ("Verilator 5.006 2023-01-22 rev (Debian 5.006-3)", "Verilator 5.006"),
            ("Verilator 6.002 devel", "Verilator 6.002"),
            ("Verilator  rev vUNKNOWN-4e853d8", "Verilator rev vUNKNOWN-4e853d8"),
        ] {
            assert_eq!(title("verilator", banner).unwrap(), expected);
        }
    }
}
