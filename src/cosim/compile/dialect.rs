//! Lets a `.v` file be SystemVerilog, or Verilog-2001 that has `do` or `bit` for a name.
//!
//! Every file is first taken for SystemVerilog. One that the simulator then finds fault with is
//! given the older keywords, and the build is tried again.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex_lite::Regex;

use super::tool::Said;
use crate::error::{Error, Result};

/// The file and line of a syntax error, as Verilator and Icarus word it.
static SYNTAX_ERROR: LazyLock<Regex> = LazyLock::new(|| {
    let pattern =
        r"(?m)^(?:%Error[\w-]*: )?(.+?):(\d+):(?:\d+:)? (?:syntax error|Unexpected|Unsupported)";
    Regex::new(pattern).expect("the pattern is valid")
});

#[derive(PartialEq)]
struct Place {
    file: PathBuf,
    line: u64,
}

/// Has `compile` build `files`, and returns what it said on the try that got furthest.
pub(super) fn compile_in_either(
    files: &[OsString],
    libraries: &[PathBuf],
    scratch: &Path,
    compile: impl Fn(&[OsString]) -> Result<Said>,
) -> Result<Said> {
    let mut files = files.to_vec();
    let mut said = compile(&files)?;
    let mut tried = Vec::new();
    while let Some(place) = first_syntax_error(&said).filter(|place| !tried.contains(&place.file)) {
        let is_there = |file: &OsString| is_same(Path::new(file), &place.file);
        let is_in_library =
            |folder: &PathBuf| place.file.parent().is_some_and(|own| is_same(own, folder));
        if !files.iter().any(is_there) && libraries.iter().any(is_in_library) {
            files.push(place.file.clone().into());
        }
        // An included file has the keywords of whichever file includes it.
        let is_included = !files.iter().any(is_there);
        let mut changed = false;
        for (index, file) in files.iter_mut().enumerate() {
            if Path::new(file).extension() == Some("v".as_ref()) && (is_included || is_there(file))
            {
                *file = with_old_keywords(Path::new(file), scratch, index)?.into();
                changed = true;
            }
        }
        if !changed {
            break;
        }
        let again = compile(&files)?;
        let got_no_further =
            |next: Place| is_same(&next.file, &place.file) && next.line <= place.line;
        if first_syntax_error(&again).is_some_and(got_no_further) {
            break;
        }
        said = again;
        tried.push(place.file);
    }
    Ok(said)
}

fn first_syntax_error(said: &Said) -> Option<Place> {
    let found = SYNTAX_ERROR.captures(&said.words).filter(|_| !said.succeeded)?;
    Some(Place { file: found[1].into(), line: found[2].parse().ok()? })
}

fn is_same(one: &Path, other: &Path) -> bool {
    let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
    real(one).is_some_and(|one| Some(one) == real(other))
}

/// Writes a file that includes `file` as Verilog, and returns its path.
fn with_old_keywords(file: &Path, scratch: &Path, index: usize) -> Result<PathBuf> {
    let (wrapper, file) = (scratch.join(format!("verilog{index}.sv")), file.display());
    let text = format!("`begin_keywords \"1364-2005\"\n`include \"{file}\"\n`end_keywords\n");
    fs::write(&wrapper, text).map_err(Error::writing(&wrapper))?;
    Ok(wrapper)
}
