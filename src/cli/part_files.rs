//! `--part-file`, which every command that names a part has.

use std::path::PathBuf;

use crate::error::Result;
use crate::part::{Catalogue, Part};

#[derive(clap::Args)]
pub(super) struct PartFiles {
    /// Add the parts that this file describes; repeatable. `norbench parts` can print one to edit
    #[arg(id = "part_files", long = "part-file", value_name = "FILE")]
    pub paths: Vec<PathBuf>,
}

impl PartFiles {
    pub fn catalogue(&self) -> Result<Catalogue> {
        self.paths.iter().try_fold(Catalogue::new(), Catalogue::with_file)
    }

    /// The part that `--part` names, if it was given. The files are read and checked either way.
    pub fn part(&self, name: Option<&str>) -> Result<Option<Part>> {
        let catalogue = self.catalogue()?;
        name.map(|name| catalogue.part(name)).transpose()
    }
}
