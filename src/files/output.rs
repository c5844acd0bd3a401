//! An output file that replaces the old one only once it is whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// Every temporary file that this process has made. Those that are gone by now do no harm.
static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporaries() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the unfinished files, and ends the process. No destructor would do it on a signal.
pub(crate) fn abandon_and_exit(status: i32) -> ! {
    // Holding the lock keeps other threads from starting a new file meanwhile.
    let unfinished = temporaries();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    std::process::exit(status)
}

/// Writes beside its destination, and moves there on [`Self::commit`]. Dropped before that, it
/// leaves nothing behind. It is not buffered.
pub(crate) struct OutputFile {
    file: File,
    /// The name as the user gave it.
    path: PathBuf,
    /// The temporary file and its destination. A device or a pipe is written in place.
    pending: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Fails at once if the file cannot be written, so call it before any long work.
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(Error::writing(path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { file: File::create(path)?, path: path.to_owned(), pending: None });
        }
        // Following a link keeps it a link.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = destination.parent().unwrap_or(&destination);
        let mut temporaries = temporaries();
        // Not `tempfile_in`, whose files are private to their owner.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".norbench-")
            .make_in(folder, |name| File::create_new(name))?
            .into_parts();
        temporaries.push(temporary.to_path_buf());
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file, path: path.to_owned(), pending: Some((temporary, destination)) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes `contents` after anything written so far, and commits.
    pub fn commit_with(mut self, contents: &[u8]) -> Result<()> {
        self.file.write_all(contents).map_err(Error::writing(&self.path))?;
        self.commit()
    }

    pub fn commit(self) -> Result<()> {
        let Some((temporary, destination)) = self.pending else { return Ok(()) };
        temporary.persist(destination).map_err(|failure| Error::writing(&self.path)(failure.error))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_stays_until_the_new_one_is_committed() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("image.bin");
        fs::write(&path, "old").unwrap();

        let mut abandoned = OutputFile::create(&path).unwrap();
        abandoned.write_all(b"half").unwrap();
        drop(abandoned);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

        OutputFile::create(&path).unwrap().commit_with(b"new").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    }
}
