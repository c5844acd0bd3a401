//! Finds the files that the build reads.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

/// The files at or under `roots`, sorted by path. Cargo runs the build again when one changes,
/// comes or goes.
pub fn watched_files(roots: &[&str]) -> Result<Vec<String>> {
    let mut files = Vec::new();
    for root in roots {
        println!("cargo::rerun-if-changed={root}");
        collect(root, &mut files)?;
    }
    files.sort();
    Ok(files)
}

fn collect(path: &str, files: &mut Vec<String>) -> Result<()> {
    if Path::new(path).is_file() {
        files.push(path.to_owned());
        return Ok(());
    }
    for entry in fs::read_dir(path).with_context(|| format!("cannot read {path}"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        // Editors leave hidden files about.
        if !name.starts_with('.') {
            collect(&format!("{path}/{name}"), files)?;
        }
    }
    Ok(())
}
