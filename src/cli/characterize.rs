//! `norbench characterize`.

use super::{Format, Outcome};
use crate::error::{Diagnostic, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn execute(_: Arguments, _: Format) -> Result<Outcome> {
    Err(Diagnostic::new("this command is not in this build").into())
}
