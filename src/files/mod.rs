//! Users' files: reading text however it was saved, and writing without ever leaving half a file.

pub(crate) mod nodes;
mod output;
mod text;

use std::path::Path;

pub(crate) use output::{OutputFile, abandon_and_exit, keep_apart};
pub(crate) use text::{decode_text, read_bytes, read_text};

/// Whether the name ends in `.extension`, in any case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
