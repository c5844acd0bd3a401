//! Users' files: reading text however it was saved, and writing without ever leaving half a file.

mod output;
mod text;

pub(crate) use output::{OutputFile, abandon_and_exit};
pub(crate) use text::{decode_text, read_bytes, read_text};
