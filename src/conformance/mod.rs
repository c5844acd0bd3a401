//! The conformance suite: the scripts of `conformance/`, built into the program.

#[cfg(test)]
mod tests;

use crate::embedded;
use crate::script::Source;

/// The scripts, in order of name. Each passes on all its [`Source::targets`] with warnings denied.
pub(crate) fn sources() -> Vec<Source> {
    let scripts = embedded::under("conformance");
    scripts.map(|file| Source::new(file.path, file.text)).collect()
}
