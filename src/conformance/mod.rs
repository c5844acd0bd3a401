//! The conformance suite: the scripts of `conformance/`, built into the program.

use crate::script::Source;

macro_rules! scripts {
    ($($name:literal)+) => {
        [$((
            concat!("conformance/", $name, ".nor"),
            include_str!(concat!("../../conformance/", $name, ".nor")),
        ),)+]
    };
}

/// Each script's path in the repository, and its text.
const SCRIPTS: &[(&str, &str)] = &scripts! {
    "autoselect"
};

/// The scripts, in order of name. Each passes on all its [`Source::targets`] with warnings denied.
pub(crate) fn sources() -> Vec<Source> {
    SCRIPTS.iter().map(|&(path, text)| Source { path: path.into(), text: text.into() }).collect()
}
