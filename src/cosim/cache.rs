//! The fast models and built simulations, kept under names that are digests of all that went into them.
//!
//! Everything is made in a scratch folder and moved into place whole, so runs may share a cache.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

use tempfile::TempDir;

use crate::error::{Error, Result};

/// What has not been used for this long is removed at the next build.
const SHELF_LIFE: Duration = Duration::from_secs(14 * 24 * 60 * 60);

/// An entry's name is this, a digest in hexadecimal, and an extension.
const ENTRY_PREFIX: &str = "cosim-";
const DIGEST_DIGITS: usize = 16;
const SCRATCH_PREFIX: &str = ".norbench-build-";

pub(crate) struct Cache {
    folder: PathBuf,
}

impl Cache {
    /// Without `folder`, the user's cache folder, or failing that one in the working folder.
    pub fn open(folder: Option<&Path>) -> Result<Self> {
        let variable = |name| env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        let at = |folder: &Path| {
            let open = || -> io::Result<Self> {
                fs::create_dir_all(folder)?;
                tempfile::tempfile_in(folder)?;
                Ok(Self { folder: std::path::absolute(folder)? })
            };
            open().map_err(Error::writing(folder))
        };
        match folder {
            Some(folder) => at(folder),
            None => usual
                .and_then(|usual| at(&usual.join("norbench")).ok())
                .map_or_else(|| at(Path::new(".norbench-cache")), Ok),
        }
    }

    /// The place for what is made from `ingredients`.
    pub(super) fn entry(&self, ingredients: impl Hash, extension: &str) -> PathBuf {
        let mut hasher = DefaultHasher::new();
        ingredients.hash(&mut hasher);
        let digest = hasher.finish();
        self.folder.join(format!("{ENTRY_PREFIX}{digest:0DIGEST_DIGITS$x}.{extension}"))
    }

    /// Whether `entry` has been made. If so, its shelf life starts again.
    pub(super) fn has(&self, entry: &Path) -> bool {
        File::open(entry).inspect(|file| _ = file.set_modified(SystemTime::now())).is_ok()
    }

    pub(super) fn scratch(&self) -> Result<TempDir> {
        let scratch = tempfile::Builder::new().prefix(SCRATCH_PREFIX).tempdir_in(&self.folder);
        scratch.map_err(Error::writing(&self.folder))
    }

    pub(super) fn is_scratch(&self, path: &Path) -> bool {
        let inside = path.strip_prefix(&self.folder);
        inside.is_ok_and(|inside| inside.to_string_lossy().starts_with(SCRATCH_PREFIX))
    }

    /// Moves `made` from a scratch folder to `entry`, unless another run has got there first.
    pub(super) fn keep(&self, made: &Path, entry: &Path) -> Result<()> {
        match fs::rename(made, entry) {
            Err(cause) if !entry.exists() => Err(Error::writing(entry)(cause)),
            _ => Ok(()),
        }
    }

    /// What cannot be removed only takes up room, so errors are ignored.
    pub(super) fn remove_stale_entries(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let age = entry.metadata().and_then(|about| about.modified()).map(|at| at.elapsed());
            let is_stale = matches!(age, Ok(Ok(age)) if age > SHELF_LIFE);
            if is_stale && is_ours(&entry.file_name().to_string_lossy()) {
                let path = entry.path();
                _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
            }
        }
    }
}

/// The folder may be one that also holds the user's own files.
fn is_ours(name: &str) -> bool {
    let is_digest = |digits: &str| {
        digits.len() == DIGEST_DIGITS && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    };
    let entry = name.strip_prefix(ENTRY_PREFIX).and_then(|rest| rest.split_once('.'));
    entry.is_some_and(|(digits, _)| is_digest(digits)) || name.starts_with(SCRATCH_PREFIX)
}
